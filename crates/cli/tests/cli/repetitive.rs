//! `--profile repetitive`, and how the program points to it.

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
    assert!(notes("copies -o balanced").contains("--profile repetitive would take"));
    assert!(!notes("copies -o repetitive --profile repetitive").contains("--profile"));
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
    desk.ok("build - -o index --profile repetitive --memory 40M --threads 2 < in");
    assert_eq!(desk.ok(&format!("count index {}", &bases(30_000, 1)[21..39])).split_whitespace().last(), Some("1500"));
    desk.fails("build - -o index --profile repetitive --memory 5M < in", "--memory");
    desk.ok("verify index");
}
