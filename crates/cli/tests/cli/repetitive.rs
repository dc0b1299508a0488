//! `--profile repetitive`, and how the program comes to it.

use crate::{Desk, bases};

/// FASTA records of one genome, each with a base of its own in another place.
fn strains(count: usize, len: usize) -> String {
    let genome = bases(len, 1);
    let record = |number: usize| {
        let (before, after) = genome.split_at(number * len / count);
        format!(">s{number}\n{before}N{after}\n")
    };
    (0..count).map(record).collect()
}

#[test]
fn a_build_says_when_another_profile_is_much_smaller() {
    let desk = Desk::new();
    desk.write("copies", strains(100, 3000)).write("noise", bases(100_000, 2));
    let notes = |arguments: &str| desk.with_notes(&format!("build {arguments}")).1;
    assert!(notes("copies -o balanced --profile balanced").contains("--profile repetitive would take"));
    assert!(notes("copies -o auto").contains("profile repetitive, since the text repeats"));
    assert!(notes("noise -o index").contains("profile balanced, since the text repeats too little"));
    assert!(desk.ok("info auto").contains("bwt        runs in cache lines"));
    assert!(!notes("copies -o repetitive --profile repetitive").contains("profile"));
    assert!(desk.read("auto") == desk.read("repetitive"));
    assert!(3 * desk.read("repetitive").len() < desk.read("balanced").len());
    assert!(!notes("noise -o index").contains("--profile"));
    assert!(notes("noise -o index --profile repetitive").contains("--profile small"));
    assert_eq!(notes("copies -o index --quiet"), "");

    for command in ["locate {} ACGTACG", "repeats {} --min-length 50", "extract {}"] {
        assert_eq!(desk.ok(&command.replace("{}", "repetitive")), desk.ok(&command.replace("{}", "balanced")));
    }
}

#[test]
fn info_shows_the_mean_run() {
    // The BWT is ipssm$pissii.
    let desk = Desk::with_index("mississippi", "");
    assert!(desk.ok("info index").contains("\nn/r        1.3 "));
    assert!(desk.ok("info index --json").contains(r#""bwt_runs":9"#));
}

#[test]
fn a_pipe_longer_than_the_memory_limit_is_indexed() {
    let desk = Desk::new();
    desk.write("in", strains(1500, 30_000));
    desk.ok("build - -o index --memory 40M --threads 2 < in");
    assert_eq!(desk.ok(&format!("count index {}", &bases(30_000, 1)[21..39])).split_whitespace().last(), Some("1500"));
    desk.fails("build - -o index --profile repetitive --memory 5M < in", "--memory");
    desk.ok("verify index");
}

#[test]
fn the_shards_of_a_folder_choose_for_themselves_and_keep_a_named_profile() {
    let desk = Desk::new();
    let copies = String::from_iter((0..100).map(|number| format!(">c{number}\n{}\n", bases(1000, 1))));
    desk.write("copies", copies).write("noise", format!(">n\n{}\n", bases(9000, 2)));
    desk.write("named", format!(">kept\n{}\n>gone\nGATTACA\n", bases(500, 3)));
    let profiles = || {
        let manifest: serde_json::Value = serde_json::from_slice(&desk.read("index/manifest.json")).unwrap();
        Vec::from_iter(
            manifest["shards"].as_array().unwrap().iter().map(|it| it["profile"].as_str().unwrap().to_owned()),
        )
    };
    for flags in ["noise --shard-size 1M", "copies --append", "named --append --profile fast", "noise --append"] {
        desk.ok(&format!("build -o index {flags}"));
    }
    desk.ok("build -o index noise --append --profile small");
    desk.ok("remove index gone");
    assert_eq!(profiles(), ["balanced", "repetitive", "fast", "fast", "small"]);
    assert!(desk.ok("info index").contains("balanced (1 of the shards); fast (2 of the shards)"));
    assert!(desk.ok(&format!("count index {}", bases(1000, 1))).ends_with("100\n"));
}
