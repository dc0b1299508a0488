//! Folders of shards: what they print, what harms them, and builds that are killed.

use crate::{Desk, bases, sample};
use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::process::Stdio;
use std::time::{Duration, Instant, SystemTime};

fn fasta(numbers: std::ops::Range<u64>, len: usize) -> String {
    numbers.map(|number| format!(">s{number}\n{}\n", bases(len, number))).collect()
}

impl Desk {
    /// When each shard file of a folder was written.
    pub fn shard_files(&self, folder: &str) -> BTreeMap<String, SystemTime> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten().flatten();
        let files =
            entries.filter_map(|it| Some((it.file_name().into_string().ok()?, it.metadata().ok()?.modified().ok()?)));
        files
            .filter(|(name, _)| name.starts_with("shard-"))
            .map(|(name, time)| (format!("{folder}/{name}"), time))
            .collect()
    }

    /// Kills a command as soon as `folder` has this many shard files, unless it ends first.
    pub fn kill_at(&self, arguments: &str, folder: &str, shards: usize, delay: Duration) {
        let mut child = self.command(arguments).spawn().unwrap();
        while self.shard_files(folder).len() < shards && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_micros(200));
        }
        std::thread::sleep(delay);
        child.kill().and_then(|()| child.wait()).unwrap();
    }
}

#[test]
fn every_command_prints_what_it_does_for_one_file() {
    let desk = Desk::with_index(sample("genome.fa"), "");
    let (_, summary) = desk.write("reads", sample("reads.fq")).with_notes("build in -o folder --shard-size 100");
    assert!(summary.contains(" in 3 shards\n"), "{summary}");
    for command in [
        "info {} --documents",
        "count {} A gattaca ACGT --both-strands",
        "locate {} GAT TTT --context 5 --json",
        "extract {}",
        "extract {} chr2 --range 7..70",
        "repeats {} -l 10",
        "repeats {} -l 40 --after-first",
        "dedup {} -l 10 -o -",
        "match {} reads",
        "match {} reads -s -l 8 --both-strands --positions all",
        "overlap {} reads -l 61",
    ] {
        let expected = desk.ok(&command.replace("{}", "index"));
        assert!(!expected.is_empty() && desk.ok(&command.replace("{}", "folder")) == expected, "{command}");
    }
    assert!(desk.ok("info folder").contains("documents  3\nlength     1800\nshards     3\n"));
    assert_eq!(desk.ok("verify folder"), "folder: ok\n");
    desk.fails("draw folder", "draw one of its files");
    desk.fails("mummer folder in", "not a folder of shards");
    desk.fails("repeats folder --top 3", "needs an index of one file");
    desk.ok(&format!("draw {}", desk.shard_files("folder").keys().next().unwrap()));
}

#[test]
fn appended_documents_get_distinct_names() {
    let desk = Desk::new();
    desk.write("a", "p\nq\n").write("b", "r\n").ok("build a -o one --format lines --shard-size 1 --profile small");
    desk.ok("build - -o one --format lines --append < b");
    assert_eq!(desk.ok("info one --documents"), "1\t1\n2\t1\n3\t1\n");
    desk.ok("build b a -o many --format lines --shard-size 1M");
    desk.write("c", "s\n").ok("build c -o many --format lines --append");
    assert_eq!(desk.ok("info many --documents"), "b:1\t1\na:1\t1\na:2\t1\nc:1\t1\n");
}

#[test]
fn an_append_refuses_input_prepared_in_another_way() {
    let desk = Desk::with_index(">a\nACGT\n", "--shard-size 1M --profile fast");
    let before = (desk.read("index/manifest.json"), desk.shard_files("index"));
    desk.write("text", "acgt").fails("build text -o index --append", "it is read as raw, and the index holds fasta");
    desk.fails("build in -o index --append --format u16", "prepared in another way");
    desk.write("bad", ">b\nAC\n>c\nA?\n").fails("build bad -o index --append", "bad: line 4");
    desk.fails("build in -o absent --append", "cannot append");
    desk.fails("build in -o text --append", "only a folder of shards");
    assert_eq!((desk.read("index/manifest.json"), desk.shard_files("index")), before);
    desk.write("reads", "@r\nacg\n+\nIII\n").ok("build reads -o index --append");
    assert_eq!(desk.ok("count index ACG"), "ACG\t2\n");
}

#[test]
fn a_build_replaces_only_its_own_files() {
    let desk = Desk::with_index("old", "--shard-size 1M");
    desk.write("other/manifest.json", "{}").fails("build in -o other --shard-size 1M", "pass --force");
    desk.fails("build in -o in --shard-size 1M --force", "is not a folder");
    desk.fails("build index -o index --shard-size 1M", "the output is also an input");
    desk.fails("build in -o new --shard-size 0", "more than zero");
    desk.fails("build in -o new --shard-size 1M --format fastq", "in: line 1");
    desk.fails("build in -o new --shard-size 1M --memory 1K", "too low");
    desk.write("index/notes", "mine")
        .write("index/.wee-left", "")
        .write("in", "new")
        .ok("build in -o index --shard-size 1M");
    assert_eq!((desk.ok("extract index"), desk.read("index/notes")), ("new".to_owned(), b"mine".to_vec()));
    assert!(desk.shard_files("index").len() == 1 && !desk.path("index/.wee-left").exists());
}

#[test]
fn a_missing_damaged_or_swapped_shard_is_named_and_a_rebuild_mends_it() {
    let desk = Desk::with_index(fasta(0..3, 500), "--shard-size 500");
    let files = Vec::from_iter(desk.shard_files("index").into_keys());
    let (name, bytes) = (&files[1], desk.read(&files[1]));
    let mut flipped = bytes.clone();
    flipped[bytes.len() / 2] ^= 1;
    for harm in [None, Some(&bytes[..bytes.len() - 64]), Some(&flipped), Some(&desk.read(&files[0]))] {
        harm.map_or_else(|| fs::remove_file(desk.path(name)), |bytes| fs::write(desk.path(name), bytes)).unwrap();
        for command in ["count index A", "verify index", "repeats index -l 9", "dedup index -l 9 -o out"] {
            desk.fails(command, name);
        }
        desk.ok("build in -o index --shard-size 500");
        assert!(desk.read(name) == bytes);
    }
}

#[test]
fn a_manifest_cannot_lose_a_shard_or_point_outside_its_folder() {
    let desk = Desk::with_index(fasta(0..3, 50), "--shard-size 50");
    let manifest = String::from_utf8(desk.read("index/manifest.json")).unwrap();
    let lines = Vec::from_iter(manifest.split_inclusive('\n'));
    for (changed, message) in [
        ([lines[0], lines[1], lines[3], lines[4]].concat(), "fails its checksum"),
        ([lines[0], lines[2], lines[1], lines[3], lines[4]].concat(), "fails its checksum"),
        (manifest[..manifest.len() / 2].to_owned(), "the manifest is damaged"),
        (manifest.replace("\"wee-shards\":1", "\"wee-shards\":2"), "upgrade wee"),
        (manifest.replace("\"shard-", "\"../index/shard-"), "outside the folder"),
        (manifest.replace("\"shard-", &format!("\"{}", desk.path("index/shard-").display())), "outside the folder"),
    ] {
        desk.write("index/manifest.json", changed).fails("count index A", message);
    }
    #[cfg(unix)]
    {
        let shard = desk.write("index/manifest.json", &manifest).shard_files("index").into_keys().next().unwrap();
        fs::rename(desk.path(&shard), desk.path("moved")).unwrap();
        std::os::unix::fs::symlink("../moved", desk.path(&shard)).unwrap();
        desk.ok("verify index");
        desk.write("moved", "no shard").fails("count index A", &shard);
    }
}

#[test]
fn killed_builds_and_appends_lose_nothing_and_redo_no_shard() {
    const SHARDS: u64 = 6;
    let desk = Desk::new();
    desk.write("a", fasta(0..SHARDS, 3000)).write("b", fasta(SHARDS..2 * SHARDS, 3000));
    let start = Instant::now();
    desk.ok("build a -o first --shard-size 3000");
    let shard_time = start.elapsed() / SHARDS as u32;
    desk.ok("build a b -o both");
    let (first, both) = (desk.ok("extract first"), desk.ok("extract both"));

    // After each shard, and at three moments within the next one or the commit.
    let mut unfinished = 0;
    for (point, third) in (0..=SHARDS as usize).flat_map(|point| (0..3).map(move |third| (point, third))) {
        let folder = format!("at-{point}-{third}");
        for (arguments, shards, old, new) in
            [("a --shard-size 3000", 0, "", &first), ("b --append", SHARDS, &first, &both)]
        {
            let build = format!("build -o {folder} {arguments}");
            desk.kill_at(&build, &folder, shards as usize + point, shard_time * third / 3);
            let (finished, seen) = (desk.shard_files(&folder), desk.run(&format!("extract {folder}")));
            if seen.stdout != new.as_bytes() {
                assert!(seen.stdout == old.as_bytes() && seen.status.success() != old.is_empty(), "{build}: {seen:?}");
                unfinished += 1;
                desk.ok(&build);
                assert!(desk.ok(&format!("extract {folder}")) == *new, "{build}");
            }
            let now = desk.shard_files(&folder);
            assert!(finished.iter().all(|(name, time)| now.get(name) == Some(time)), "{build}");
        }
    }
    assert!(unfinished > 0);
}

#[test]
fn a_resumed_build_notices_changed_input_and_a_second_writer_is_refused() {
    let desk = Desk::new();
    let text = fasta(0..5, 100_000);
    let mut child = desk.command("build - -o index --shard-size 100K").stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    while desk.shard_files("index").len() < 3 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(5));
    }
    let changed = text.replacen(&bases(40, 1), &"N".repeat(40), 1);
    desk.write("in", changed).fails("build in -o index --shard-size 100K", "another build is writing");
    desk.fails("count index A", "if a build stopped here, run it again");
    child.kill().and_then(|()| child.wait()).unwrap();

    let finished = desk.shard_files("index");
    desk.ok("build in -o index --shard-size 100K");
    let now = desk.shard_files("index");
    let kept = finished.iter().filter(|&(name, time)| now.get(name) == Some(time)).count();
    assert_eq!((kept + 1, now.len(), &*desk.ok("count index N")), (finished.len(), 5, "N\t40\n"));
}

#[cfg(unix)]
#[test]
fn a_thousand_shards_need_few_open_files() {
    let desk = Desk::new();
    desk.write("in", String::from_iter((0..1000).map(|number| format!("line {}\n", number % 999))));
    let script = "ulimit -n 32 && \"$0\" build in -o index --format lines --shard-size 1 --profile fast \
                  && \"$0\" count index line && \"$0\" repeats index -l 6 --after-first | tail -n 1";
    let mut limited = std::process::Command::new("sh");
    let ended = limited.args(["-c", script, env!("CARGO_BIN_EXE_wee")]).current_dir(desk.path(".")).output().unwrap();
    assert_eq!(ended.stdout, b"line\t1000\n1000\t0\t6\n", "{ended:?}");
    assert_eq!(desk.shard_files("index").len(), 1000);
}
