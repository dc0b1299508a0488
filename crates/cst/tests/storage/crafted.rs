//! A changed file with valid checksums gives an error, a wrong answer or a panic, in bounded time and memory.
//!
//! Run these with overflow checks off too: many a loop ends only because its arithmetic panics.

use crate::checksums::repair_checksums;
use crate::kinds::Kind;
use crate::memory::{CASE, measure};
use crate::samples::{Random, SMALL, Sample, TINY, samples};
use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::Write;
use std::sync::Once;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

/// A case takes milliseconds. This only turns a hang into a failure that names it.
const PATIENCE: Duration = Duration::from_secs(60);
/// No query on a file of some kilobytes needs more at once.
const MEMORY_LIMIT: usize = 16 << 20;

thread_local! {
    static EXPECTS_PANICS: Cell<bool> = const { Cell::new(false) };
}

/// Loads and queries files, and counts what came of it.
struct Trial {
    /// Takes the name of each case as it starts.
    watchdog: Sender<String>,
    refused: usize,
    panicked: usize,
    answered: usize,
    /// A hash of the answers to each file that loaded, by the name of its sample.
    outcomes: HashMap<String, HashSet<u64>>,
}

impl Trial {
    /// Runs `cases` on one thread, rayon's work included, so that all their allocations are seen.
    fn run(cases: impl FnOnce(&mut Self) + Send) {
        static QUIET: Once = Once::new();
        QUIET.call_once(|| {
            let report = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |panic| {
                if !EXPECTS_PANICS.get() {
                    report(panic);
                }
            }));
        });
        let (watchdog, started) = channel();
        std::thread::spawn(move || {
            let mut case = String::new();
            loop {
                match started.recv_timeout(PATIENCE) {
                    Ok(next) => case = next,
                    Err(RecvTimeoutError::Disconnected) => return,
                    Err(RecvTimeoutError::Timeout) => break,
                }
            }
            // The test harness would swallow `eprintln!`.
            let _ = writeln!(std::io::stderr(), "endless loop on {case}");
            std::process::exit(1);
        });
        let mut trial = Self { watchdog, refused: 0, panicked: 0, answered: 0, outcomes: HashMap::new() };
        crate::samples::on_threads(1, || cases(&mut trial));
        let Self { refused, panicked, answered, outcomes, .. } = trial;
        println!("{refused} files refused, {panicked} with panics, {answered} answered");
        assert!(outcomes.values().any(|answers| answers.len() > 1), "the changes do not reach the queries");
    }

    /// Tries the file of a sample with `patch` written at `at`.
    fn try_patch(&mut self, name: &str, kind: Kind, file: &[u8], at: usize, patch: &[u8]) {
        let (case, mut file) = (format!("{name} with {patch:02x?} at {at} of {}", file.len()), file.to_vec());
        file[at..at + patch.len()].copy_from_slice(patch);
        repair_checksums(&mut file);
        CASE.set(case.clone());
        self.watchdog.send(case.clone()).unwrap();
        let (answers, usage) = measure(|| {
            // Loading itself never panics.
            let value = (kind.read_from)(&mut &file[..]).ok()?;
            EXPECTS_PANICS.set(true);
            let answers = value.answers();
            EXPECTS_PANICS.set(false);
            Some(answers)
        });
        assert!(usage.largest < MEMORY_LIMIT, "{} bytes for {case}", usage.largest);
        let Some(answers) = answers else { return self.refused += 1 };
        *if answers.panicked() { &mut self.panicked } else { &mut self.answered } += 1;
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(&answers.0);
        self.outcomes.entry(name.into()).or_default().insert(hash);
    }
}

fn number_at(file: &[u8], at: usize, len: usize) -> u64 {
    file[at..at + len].iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Every tiny sample, and larger trees and sequences, which have parts that tiny ones lack.
fn targets() -> Vec<Sample> {
    let larger =
        samples(SMALL).into_iter().filter(|sample| ["tree-u8", "long-"].iter().any(|it| sample.name.starts_with(it)));
    let renamed = larger.map(|sample| Sample { name: format!("larger-{}", sample.name), ..sample });
    samples(TINY).into_iter().chain(renamed).collect()
}

/// How many times the usual number of random changes to try.
fn effort() -> usize {
    std::env::var("WEE_EFFORT").map_or(1, |effort| effort.parse().expect("WEE_EFFORT is a number"))
}

#[test]
fn with_any_number_of_the_table_changed() {
    Trial::run(|trial| {
        for Sample { name, value } in &targets() {
            let (kind, file) = (value.kind(), value.bytes());
            let start = (64 + kind.name.len()).next_multiple_of(8);
            for at in (start..).step_by(8).take(number_at(&file, 20, 4) as usize) {
                let old = number_at(&file, at, 8);
                for new in [0, old.wrapping_sub(1), old.wrapping_add(1), 1 << 40, u64::MAX] {
                    trial.try_patch(name, kind, &file, at, &new.to_le_bytes());
                }
            }
        }
        // Loading checks the table, and reads no section.
        assert!(trial.refused > 0);
    });
}

/// Among these are hints that fall, between which a binary search in wrapping arithmetic never ends.
#[test]
fn with_any_word_of_a_bit_structure_cleared_or_filled() {
    Trial::run(|trial| {
        for Sample { name, value } in samples(TINY).iter().filter(|sample| !sample.value.kind().name.contains('<')) {
            let (kind, file) = (value.kind(), value.bytes());
            for at in (64..file.len()).step_by(4) {
                trial.try_patch(name, kind, &file, at, &[0; 4]);
                trial.try_patch(name, kind, &file, at, &[0xff; 4]);
            }
        }
    });
}

#[test]
fn with_items_of_the_sections_changed() {
    Trial::run(|trial| {
        let mut random = Random(effort() as u64);
        for (len, rounds) in [(TINY, 100), (SMALL, 4)] {
            for Sample { name, value } in samples(len) {
                let (name, kind, file) = (format!("{name} of {len}"), value.kind(), value.bytes());
                // Most sections are shorter than a line, and padding is not worth changing.
                let lines = (file.len() - number_at(&file, 24, 8) as usize..file.len()).step_by(64);
                let used = |line: usize| file[line..line + 64].iter().rposition(|&byte| byte != 0).unwrap_or(7) + 1;
                let lines: Vec<(usize, usize)> = lines.map(|line| (line, used(line))).collect();
                for _ in 0..rounds * effort() {
                    let ((line, used), width) = (lines[random.below(lines.len())], 1 << random.below(4));
                    let at = line + random.below(used) / width * width;
                    let (old, bit) = (number_at(&file, at, width), 1 << random.below(8 * width));
                    let choices =
                        [0, u64::MAX, old.wrapping_add(1), old.wrapping_sub(1), old ^ bit, old.wrapping_sub(bit)];
                    trial.try_patch(
                        &name,
                        kind,
                        &file,
                        at,
                        &choices[random.below(choices.len())].to_le_bytes()[..width],
                    );
                }
            }
        }
    });
}

#[test]
#[ignore = "writes the fuzzer's first inputs"]
fn write_fuzz_seeds() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fuzz/corpus/load_and_query");
    std::fs::create_dir_all(&folder).unwrap();
    for Sample { name, value } in targets() {
        value.save(&folder.join(name)).unwrap();
    }
}
