//! Runs `cargo xtask bench` as a user does.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};
use wee_benches::texts;

/// What `benches/peers/sdsl_bench.cpp` prints for 200 queries on the text of `checksums`.
const SDSL_CHECKSUMS: [(&str, &str); 14] = [
    ("sa", "8b5bcaedd6ae025a"),
    ("lcp", "a9590cc99f1a268c"),
    ("parent", "cf4fb451207bb646"),
    ("string_depth", "dbc70b20b6cff1c8"),
    ("first_child", "506b460ad40e0d31"),
    ("suffix_link", "38206c7e85857230"),
    ("lca", "6ace032469b93fd4"),
    ("child", "27418f29ff7d302b"),
    ("count", "27172325f3aa6e72"),
    ("matching_statistics", "020aac046c1cfb5a"),
    ("subtree_walk", "ac65ae3c1662c546"),
    ("subtree_walk_depths", "1ca30756ccf8a99e"),
    ("walk", "4ed7ac5a6849901d"),
    ("walk_depths", "a7803f9796725de5"),
];

fn bench(folder: &Path, text: &[u8], flags: &str) -> Output {
    fs::write(folder.join("genome.txt"), text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.current_dir(folder).args(["bench", "--text=genome.txt", "--out=report", "--queries=200", "--tsv"]);
    command.args(flags.split_whitespace()).output().unwrap()
}

/// The checksum of each row, by the name of its figure.
fn checksums(folder: &Path, flags: &str) -> HashMap<String, String> {
    let output = bench(folder, &texts::genome(20_000), flags);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let parse = |row: &str| match row.split('\t').collect::<Vec<_>>()[..] {
        [name, value, _unit, checksum] if value.parse::<f64>().is_ok() => (name.into(), checksum.into()),
        _ => panic!("{row:?} is no row"),
    };
    String::from_utf8(output.stdout).unwrap().lines().map(parse).collect()
}

fn error(output: Output) -> String {
    assert!(!output.status.success());
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn the_workload_is_that_of_the_peer() {
    let folder = tempfile::tempdir().unwrap();
    let checksums = checksums(folder.path(), "--profile=balanced");
    for (name, expected) in SDSL_CHECKSUMS {
        assert_eq!(checksums[name], expected, "{name}");
    }
    for name in ["sa", "lcp", "parent", "string_depth", "first_child", "suffix_link", "lca", "child", "count"] {
        assert_eq!(checksums[&format!("{name}_batch")], checksums[name]);
    }

    let read = |name| fs::read_to_string(folder.path().join("report").join(name)).unwrap();
    let json: serde_json::Value = serde_json::from_str(&read("report.json")).unwrap();
    assert_eq!(json["series"][0]["figures"].as_array().unwrap().len(), checksums.len());
    assert!(read("report.md").contains("| matching_statistics |"));
    assert!(read("operations-genome.svg").contains("suffix_link"));
}

#[test]
fn every_lcp_array_answers_the_lcp_query() {
    let checksums = checksums(tempfile::tempdir().unwrap().path(), "--suite=lcp");
    for name in ["plain", "sadakane", "run_length", "sparse", "wee", "wee_compressed_text", "sadakane_csa", "wee_csa"] {
        assert_eq!(checksums[&format!("{name}.access")], SDSL_CHECKSUMS[1].1, "{name}");
        assert_eq!(checksums[&format!("{name}.size")], "-");
    }
}

#[test]
fn unfit_texts_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    assert!(error(bench(folder.path(), b"short", "")).contains("has 5 bytes"));
    assert!(error(bench(folder.path(), &[0; 200], "--peers")).contains("holds a zero byte"));
}

#[test]
fn an_earlier_report_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let earlier = folder.path().join("report/report.md");
    fs::create_dir(earlier.parent().unwrap()).unwrap();
    fs::write(&earlier, "hours of work").unwrap();
    assert!(error(bench(folder.path(), &texts::run(200), "")).contains("is not empty"));
    assert_eq!(fs::read_to_string(earlier).unwrap(), "hours of work");
}

#[test]
fn the_portable_path_gives_the_answers_of_the_peer() {
    let checksums = checksums(tempfile::tempdir().unwrap().path(), "--suite=paths --profile=small,fast");
    for (name, expected) in &SDSL_CHECKSUMS[..10] {
        assert_eq!(checksums[&format!("fast-portable.{name}")], *expected, "{name}");
    }
}
