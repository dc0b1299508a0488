//! What every command does with errors, pipes, names and other people's files.

use crate::{Desk, bases, sample};
use std::io::Read;

const COMMANDS: [&str; 13] = [
    "build",
    "info",
    "verify",
    "count",
    "locate",
    "extract",
    "repeats",
    "dedup",
    "match",
    "overlap",
    "draw",
    "mummer",
    "completions",
];

#[test]
fn help_has_examples_and_completions_know_the_commands() {
    let desk = Desk::new();
    assert!(desk.ok("--help").contains("Examples:"));
    for command in COMMANDS {
        assert!(desk.ok(&format!("{command} --help")).contains(&format!("wee {command} ")), "{command}");
        assert!(desk.ok(&format!("{command} -h")).contains("Examples:"), "{command}");
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = desk.ok(&format!("completions {shell}"));
        assert!(COMMANDS.iter().all(|command| script.contains(command)), "{shell}");
    }
}

#[test]
fn a_build_reports_on_standard_error_alone() {
    let desk = Desk::new();
    let built = desk.write("in", sample("genome.fa")).run("build in -o index");
    let summary = String::from_utf8(built.stderr).unwrap();
    assert!(built.stdout.is_empty() && summary.starts_with("wee: index: 1800 symbols in 3 fasta documents, "));
    assert!(summary.lines().last().unwrap().starts_with("wee: index: profile balanced, since "));
    assert_eq!(summary.lines().count(), 2);
    assert_eq!(desk.run("build in -o index --quiet").stderr, b"");
    assert_eq!(desk.files(), ["in", "index"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::with_index(format!(">a\n{}", bases(300_000, 4)), "--profile fast");
    desk.write("patterns", "A\n".repeat(100_000)).write("query", format!(">q\n{}", bases(50_000, 5)));
    for command in [
        "extract index",
        "locate index A --json",
        "count index -f patterns",
        "match index query",
        "mummer -l 9 index query",
    ] {
        let mut child = desk.command(command).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert!(ended.status.success() && ended.stderr.is_empty(), "{command}: {ended:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let ended = Desk::with_index("text", "").command("extract index").stdout(full).output().unwrap();
    assert!(ended.status.code() == Some(1) && ended.stderr.starts_with(b"wee: No space left"), "{ended:?}");
}

#[test]
fn names_and_patterns_cannot_break_a_row() {
    let desk = Desk::with_index(r#"{"id":"a\tb\nc\\","text":"x\ty"}"#, "--name-field id");
    assert_eq!(desk.ok("locate index y"), "a\\tb\\nc\\\\\t2\t3\n");
    assert_eq!(desk.ok("locate index y --json"), "{\"document\":\"a\\tb\\nc\\\\\",\"start\":2,\"end\":3}\n");
    assert_eq!(desk.ok("count index x\ty"), "x\\ty\t1\n");
    assert_eq!(desk.ok("extract index a\tb\nc\\"), "x\ty");
    assert_eq!(desk.ok(r"extract index a\tb\nc\\"), "x\ty");
}

#[test]
fn no_input_and_no_foreign_file_is_overwritten() {
    let desk = Desk::with_index("old", "");
    let old_index = desk.read("index");
    desk.write("folder/text", "new");
    std::fs::hard_link(desk.path("in"), desk.path("link")).unwrap();
    for arguments in ["in -o in", "in -o ./folder/../in", "in -o link", "folder -o folder/text", "- -o in < in"] {
        desk.fails(&format!("build --force {arguments}"), "the output is also an input");
    }
    desk.fails("build folder -o in", "pass --force");
    desk.fails("build in -o folder", "not a regular file");
    desk.fails("build in -o absent/index", "cannot write to the output's folder");
    desk.fails("build in absent -o index", "absent: ");
    desk.fails("build in -o index --format fastq", "in: line 1");
    desk.fails("build - - -o index", "only once");
    assert_eq!((desk.read("in"), desk.read("folder/text")), (b"old".to_vec(), b"new".to_vec()));
    assert_eq!(desk.read("index"), old_index);

    for arguments in ["index", "in --force"] {
        desk.ok(&format!("build folder -o {arguments}"));
    }
    assert_eq!((desk.ok("extract index"), desk.ok("extract in")), ("new".to_owned(), "new".to_owned()));
}

#[test]
fn a_file_that_is_no_whole_index_says_why() {
    let desk = Desk::with_index(sample("genome.fa"), "");
    let mut bytes = desk.read("index");
    desk.write("cut", &bytes[..bytes.len() - 1]);
    *bytes.last_mut().unwrap() ^= 1;
    desk.write("flipped", bytes);
    wee_cst::CompressedSuffixArray::new("text").unwrap().save(desk.path("array")).unwrap();
    for (file, message) in [
        ("cut", "the index is truncated"),
        ("flipped", "the index is corrupt"),
        ("in", "not a wee index"),
        ("array", "it holds another of wee's structures"),
        (".", "an index must be a regular file"),
    ] {
        for command in ["verify {}", "info {}", "count {} A", "extract {}"] {
            desk.fails(&command.replace("{}", file), &format!("wee: {file}: {message}"));
        }
    }
}
