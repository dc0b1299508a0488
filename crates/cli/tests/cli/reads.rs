//! `wee match --super-maximal --both-strands` on many reads, against bwa and against brute force.

use crate::{Desk, bases, random};
use std::fmt::Write;
use std::process::Command;

fn reverse_complement(bases: &str) -> String {
    bases.chars().rev().map(|base| char::from(b"TGCAN"["ACGTN".find(base).unwrap()])).collect()
}

/// A copy on either strand, in which about one base in 64 is drawn again from `letters`.
fn mutated(bases: &str, letters: &[u8], seed: u64) -> String {
    let dice = random(&Vec::from_iter(0..64), bases.len() + 1, seed);
    let drawn = bases.bytes().zip(random(letters, bases.len(), !seed)).zip(&dice[1..]);
    let copy = String::from_iter(drawn.map(|((base, other), &die)| char::from(if die == 0 { other } else { base })));
    if dice[0] < 32 { copy } else { reverse_complement(&copy) }
}

/// Random bases between near copies of one repeat, and a stretch that is its own reverse complement.
fn genome(copies: u64, letters: &[u8]) -> String {
    let (repeat, arm) = (bases(120, 1), bases(40, 2));
    let parts = (0..copies).map(|copy| bases(150, 10 + copy) + &mutated(&repeat, letters, 100 + copy));
    parts.chain([arm.clone(), reverse_complement(&arm), bases(200, 3)]).collect()
}

fn reads(genome: &str, count: usize, len: usize, letters: &[u8]) -> Vec<String> {
    let read = |k: usize| mutated(&genome[50 + k * 7919 % (genome.len() - len - 100)..][..len], letters, k as u64);
    (0..count).map(read).collect()
}

fn fasta(prefix: &str, records: &[String]) -> String {
    records.iter().enumerate().fold(String::new(), |all, (k, record)| all + &format!(">{prefix}{k}\n{record}\n"))
}

#[test]
fn matches_and_counts_are_those_of_bwa() {
    let genome = genome(60, b"ACGT");
    let desk = Desk::with_index(format!(">chr\n{genome}\n"), "");
    // More reads than one job takes.
    desk.write("reads", fasta("r", &reads(&genome, 5000, 100, b"ACGT")));
    let bwa = |arguments: &[&str]| {
        let output = Command::new("bwa").args(arguments).current_dir(desk.path("")).output();
        let output = output.expect("this test needs bwa: apt-get install bwa");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    bwa(&["index", "in"]);
    for (min_len, threads) in [("12", 1), ("19", 3), ("31", 2)] {
        let (mut expected, mut name) = (String::new(), String::new());
        for line in bwa(&["fastmap", "-w1", "-l", min_len, "in", "reads"]).lines() {
            match line.split('\t').collect::<Vec<_>>()[..] {
                ["SQ", read, ..] => name = read.to_owned(),
                ["EM", start, end, count, ..] => writeln!(expected, "{name}\t{start}\t{end}\t{count}").unwrap(),
                _ => (),
            }
        }
        let flags = format!("-s --both-strands --positions 0 -l {min_len} --threads {threads}");
        assert!(expected.lines().count() > 5000);
        assert!(desk.ok(&format!("match index reads {flags}")) == expected, "{flags}");
    }
}

/// The rows of `--positions all`.
fn brute_force(records: &[String], reads: &[String], min_len: usize) -> String {
    let occurs = |string: &str| {
        [string, &reverse_complement(string)].iter().any(|string| records.iter().any(|record| record.contains(string)))
    };
    let mut rows = String::new();
    for (number, read) in reads.iter().enumerate() {
        let mut end = 0;
        for start in 0..read.len() {
            let known = end;
            end =
                (end.max(start) + 1..=read.len()).find(|&end| !occurs(&read[start..end])).unwrap_or(read.len() + 1) - 1;
            if end == known || end - start < min_len {
                continue;
            }
            let strands = [('+', read[start..end].to_owned()), ('-', reverse_complement(&read[start..end]))];
            let mut hits = Vec::new();
            for (k, record) in records.iter().enumerate() {
                for (at, (strand, string)) in (0..record.len()).flat_map(|at| strands.iter().map(move |on| (at, on))) {
                    hits.extend(record[at..].starts_with(string).then(|| format!("c{k}\t{at}\t{strand}")));
                }
            }
            hits.iter().for_each(|hit| writeln!(rows, "r{number}\t{start}\t{end}\t{}\t{hit}", hits.len()).unwrap());
        }
    }
    rows
}

#[test]
fn all_positions_agree_with_brute_force_on_many_records_with_n() {
    let genome = genome(6, b"ACGTN") + &"N".repeat(25) + &bases(150, 4);
    let mut records = Vec::from_iter(genome.as_bytes().chunks(230).map(|bases| str::from_utf8(bases).unwrap().into()));
    records.extend([String::new(), genome[100..400].to_owned(), reverse_complement(&genome[300..600])]);
    let mut reads = reads(&genome, 50, 70, b"ACGTN");
    reads.extend([String::new(), "N".repeat(30), "ACG".to_owned()]);
    let expected = brute_force(&records, &reads, 10);
    assert!(expected.contains("-\n") && expected.contains("\t3\tc"));
    for profile in ["small", "balanced", "fast"] {
        let desk = Desk::with_index(fasta("c", &records), &format!("--profile {profile}"));
        desk.write("reads", fasta("r", &reads));
        let rows = |flags: &str| desk.ok(&format!("match index reads -s --both-strands -l 10 {flags}"));
        assert_eq!(rows("--positions all"), expected, "{profile}");
        let (mut matches, two) = (Vec::from_iter(expected.lines()), rows("--positions 2"));
        assert!(two.lines().all(|row| matches.contains(&row)));
        matches.dedup_by_key(|row| row.rsplitn(4, '\t').last());
        assert_eq!(rows("").lines().count(), matches.len());
        assert_eq!(rows("--positions all --json").lines().count(), expected.lines().count());
    }
}

#[test]
fn matches_with_very_many_positions_are_printed_in_order() {
    let desk = Desk::with_index(format!(">c\n{}C\n", "A".repeat(9000)), "--profile fast");
    let reads = [vec!["TT".to_owned(); 60], vec!["AC".to_owned()]].concat();
    desk.write("reads", fasta("r", &reads));
    let rows = (0..60).flat_map(|read| (0..8999).map(move |at| format!("r{read}\t0\t2\t8999\tc\t{at}\t-")));
    let printed = desk.ok("match index reads -s --both-strands --positions all");
    assert!(printed.lines().eq(rows.chain(["r60\t0\t2\t1\tc\t8999\t+".to_owned()])));
}
