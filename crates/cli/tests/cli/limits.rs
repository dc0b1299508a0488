//! Memory limits, the maximum length, and what a build that is cut short leaves behind.

use crate::{Desk, bases};
use flate2::write::GzEncoder;
use std::io::Write;

fn suggested_limit(message: &str) -> u64 {
    message.rsplit_once("--memory ").unwrap().1.trim_end().strip_suffix('M').unwrap().parse().unwrap()
}

#[test]
fn a_low_limit_is_refused_with_the_least_that_does() {
    let desk = Desk::with_index(format!(">a\n{}", bases(1_000_000, 6)), "");
    let least = suggested_limit(&desk.fails("build in -o new --memory 1K", "too low"));
    desk.fails(&format!("build in -o new --memory {}M", least - 1), &format!("--memory {least}M"));
    desk.write("scratch/kept", "").ok(&format!("build in -o new --memory {least}M --scratch-dir scratch"));
    assert!(desk.read("new") == desk.read("index"));
    assert_eq!(std::fs::read_dir(desk.path("scratch")).unwrap().count(), 1);
    desk.fails("build in -o new --scratch-dir absent", "absent: cannot hold scratch files");
    desk.fails("build in -o new --memory lots", "invalid value");
}

#[test]
fn a_text_that_does_not_fit_is_refused_with_a_limit_to_try() {
    let desk = Desk::new();
    desk.write("in", bases(100_000, 7).repeat(200));
    let build = |rest: &str| format!("build -o index --profile balanced {rest}");
    let guess = suggested_limit(&desk.fails(&build("in --memory 20M"), "too low even to read the input"));
    let least = suggested_limit(&desk.fails(&build("in --memory 30M"), "the least that would do"));
    assert!((least..2 * least).contains(&guess), "{guess} for {least}");
    desk.fails(&build("- --memory 20M < in"), "stdin: it runs past the memory limit of 20.0 MB");

    // With no profile named, only its runs are held, as long as they are few.
    assert!(desk.with_notes("build - -o index --memory 20M < in").1.contains("profile repetitive"));
    desk.write("in", bases(20_000_000, 7));
    desk.fails("build in -o new --memory 20M", "too low even to read the input");
}

#[test]
fn compressed_input_is_refused_while_it_expands() {
    let mut member = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    member.write_all(&[b'A'; 1 << 20]).unwrap();
    // A reader that got to the end would report the damage there instead.
    let bomb = [&member.finish().unwrap().repeat(64)[..], b"damage"].concat();
    let desk = Desk::new();
    desk.write("bomb", bomb);
    desk.fails("build bomb -o index --memory 30M --profile balanced", "bomb: it expands past the memory limit");
    desk.write("wide", include_bytes!("packed/wide-window.zst"));
    desk.fails("build wide -o index --memory 1G", "wide: its zstd window needs");
    desk.write("record", format!("{{\"text\":\"{}\"}}", "a".repeat(8_000_000)));
    desk.fails("build record -o index --memory 30M", "record: a long record takes it past the memory limit");
}

#[test]
fn a_numbered_document_costs_at_most_six_bytes() {
    let lines = Vec::from_iter((0..100_000).map(|line| format!("{:07}", line * 7919 % 10_000_000)));
    let (whole, cut) = (Desk::with_index(lines.concat(), ""), Desk::with_index(lines.join("\n"), "--format lines"));
    assert!(cut.read("index").len() <= whole.read("index").len() + 6 * lines.len());
    assert!(cut.ok(&format!("locate index {}", lines[99_998])).contains("99999\t0\t7"));
}

#[cfg(target_os = "linux")]
mod linux {
    use super::*;
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    #[test]
    fn input_past_the_maximum_length_is_refused_unread() {
        let desk = Desk::new();
        std::fs::File::create(desk.path("sparse")).unwrap().set_len(wee_cst::MAX_POSITIONS as u64).unwrap();
        desk.fails("build sparse -o index", "sparse: the input is too long");
        desk.fails("build sparse -o index --shard-size 500M", "sparse: the input is too long");
        let resize = |len: usize| std::fs::File::create(desk.path("sparse")).unwrap().set_len(len as u64).unwrap();
        resize(60_000_000_000);
        desk.fails("build sparse -o index --shard-size 500M --memory 8G", "sparse: one document runs past");
        resize(wee_cst::MAX_REPETITIVE_POSITIONS);
        desk.fails("build sparse -o index --profile repetitive", "sparse: the input is too long");
        desk.fails("build sparse -o index --profile repetitive --shard-size 500M", "sparse: the input is too long");
    }

    #[test]
    fn threads_are_capped() {
        let desk = Desk::new();
        let mut child = desk.command("build - -o index --threads 65535").stdin(Stdio::piped()).spawn().unwrap();
        // More than a pipe holds, so the program is reading when this returns.
        child.stdin.as_mut().unwrap().write_all(&[b'a'; 200_000]).unwrap();
        let threads = std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count();
        assert!(child.wait().unwrap().success() && threads < 4096, "{threads}");
    }

    #[test]
    fn a_scratch_file_past_the_limit_is_an_error() {
        let desk = Desk::new();
        desk.write("in", bases(100_000, 9));
        let script = "ulimit -f 20 && exec \"$0\" build in -o index --shard-size 1M";
        let mut limited = Command::new("sh");
        let ended =
            limited.args(["-c", script, env!("CARGO_BIN_EXE_wee")]).current_dir(desk.path(".")).output().unwrap();
        assert!(String::from_utf8_lossy(&ended.stderr).contains("File too large"), "{ended:?}");
        assert_eq!((ended.status.code(), desk.files()), (Some(1), vec!["in".into()]));
    }

    #[test]
    fn a_signal_while_a_shard_is_saved_leaves_no_temporary_file() {
        let desk = Desk::new();
        desk.write("in", String::from_iter((0..2000).map(|line| format!("{line}\n"))));
        for round in 0..8 {
            let folder = desk.path(&format!("index{round}"));
            let has_litter = || {
                let mut entries = std::fs::read_dir(&folder).into_iter().flatten().flatten();
                entries.any(|entry| entry.file_name().as_encoded_bytes().starts_with(b".wee-"))
            };
            let mut child =
                desk.command(&format!("build in -o index{round} --format lines --shard-size 1")).spawn().unwrap();
            while !has_litter() {
                assert!(child.try_wait().unwrap().is_none());
            }
            Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
            assert_eq!((child.wait().unwrap().signal(), has_litter()), (Some(15), false));
        }
    }

    #[test]
    fn a_genome_on_one_line_is_held_once_and_an_interrupt_leaves_nothing() {
        let desk = Desk::with_index("old", "");
        let mut child = desk.command("build - -o index --profile balanced").stdin(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all(b">a\n").unwrap();
        let megabyte = bases(1 << 20, 8);
        (0..48).for_each(|_| input.write_all(megabyte.as_bytes()).unwrap());

        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let kibibytes = |field: &str| -> usize {
            let value = status.lines().find_map(|line| line.strip_prefix(field)?.strip_suffix("kB"));
            value.unwrap().trim().parse().unwrap()
        };
        // How much of the program's own code is resident depends on the kernel and the compiler.
        let peak = kibibytes("VmHWM:") - kibibytes("RssFile:");
        assert!((47 << 10..60 << 10).contains(&peak), "{peak} kB");

        Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(15));
        assert_eq!((desk.files(), desk.ok("extract index")), (vec!["in".into(), "index".into()], "old".into()));
    }

    #[test]
    fn a_limit_on_the_address_space_is_kept_or_named() {
        let desk = Desk::with_index(bases(3_000_000, 10), "");
        let (mut built, mut refused) = (0, 0);
        // The program's own code counts, and its size depends on how it was compiled.
        let code = std::fs::metadata(env!("CARGO_BIN_EXE_wee")).unwrap().len() >> 10;
        for kibibytes in [16_000, 24_000, 32_000, 48_000].map(|room| code + room) {
            let script = format!("ulimit -v {kibibytes} && exec \"$0\" --threads 2 build in -o new");
            let mut limited = Command::new("sh");
            limited.args(["-c", &script, env!("CARGO_BIN_EXE_wee")]).current_dir(desk.path("."));
            let ended = limited.output().unwrap();
            if ended.status.success() {
                assert!(desk.read("new") == desk.read("index"));
                built += 1;
            } else {
                assert!(String::from_utf8_lossy(&ended.stderr).contains("ulimit -v"), "{kibibytes}: {ended:?}");
                refused += 1;
            }
        }
        assert!(built > 0 && refused < 3, "{built} built, {refused} refused");
    }

    #[test]
    fn a_save_that_fails_keeps_the_old_index() {
        let desk = Desk::with_index("old", "");
        desk.write("in", bases(100_000, 9));
        let mut limited = Command::new("sh");
        limited.args(["-c", "ulimit -f 8 && exec \"$0\" build in -o index", env!("CARGO_BIN_EXE_wee")]);
        let ended = limited.current_dir(desk.path(".")).output().unwrap();
        assert!(ended.status.code() == Some(1) && ended.stderr.starts_with(b"wee: index: cannot save"), "{ended:?}");
        assert_eq!((desk.files(), desk.ok("extract index")), (vec!["in".into(), "index".into()], "old".into()));
    }
}
