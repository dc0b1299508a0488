//! Our trees against their peers, with each miss of a target marked.

use super::PROFILES;
use super::peer::peer_of;
use super::series::{Series, find};
use super::table::{Table, judged, number};
use super::workload::OPERATIONS;
use wee_cst::Profile;

const LEAST_SPEED_UP: f64 = 3.0;
const MOST_SLOWDOWN: f64 = 1.5;
const LEAST_FAST_BATCH_SPEED_UP: f64 = 12.0;
const LEAST_BUILD_SPEED_UP: f64 = 3.0;
pub const MOST_PEAK_BYTES: f64 = 6.5;

fn most_size_ratio(profile: Profile) -> f64 {
    match profile {
        Profile::Small => 1.15,
        Profile::Fast => 1.0,
        _ => 0.85,
    }
}

/// The geometric mean of the times of the ten operations.
pub fn mean_time(series: &Series) -> Option<f64> {
    let logs: Option<f64> = OPERATIONS.iter().map(|name| series.value(name).map(f64::ln)).sum();
    Some((logs? / OPERATIONS.len() as f64).exp())
}

pub fn speed_up(ours: &Series, peer: &Series) -> Option<f64> {
    Some(mean_time(peer)? / mean_time(ours)?)
}

pub fn tables(all: &[Series]) -> Vec<Table> {
    let labels = ["profile", "text"];
    let mut headline = Table::new(
        format!(
            "Beside the peer. Sizes are in bits a symbol, peaks in bytes a symbol. ✗ marks a missed target: a size \
             ratio of at most {} (small), {} (balanced) or {} (fast), a speed-up of {LEAST_SPEED_UP}, a build \
             {LEAST_BUILD_SPEED_UP} times as fast, a peak of at most {MOST_PEAK_BYTES}.",
            most_size_ratio(Profile::Small),
            most_size_ratio(Profile::Balanced),
            most_size_ratio(Profile::Fast),
        ),
        &labels,
        &["size", "peer's", "size ratio", "speed-up", "build speed-up", "peak", "peer's"],
    );
    let mut operations = Table::new(
        format!("The peer's time over ours. ✗ marks where we are more than {MOST_SLOWDOWN} times slower."),
        &labels,
        &OPERATIONS,
    );
    let mut bulk = Table::new(
        format!(
            "The peer's time over ours, for batches against its single calls and for walks. ✗ marks a walk that we \
             lose, and `sa_batch` or `count_batch` under {LEAST_FAST_BATCH_SPEED_UP} in fast. ~ marks an estimate: \
             the peer did not walk the whole tree, and its time a node is that of its walk of subtrees."
        ),
        &labels,
        &["sa_batch", "lcp_batch", "count_batch", "subtree_walk", "subtree_walk_depths", "walk", "walk_depths"],
    );
    for profile in PROFILES {
        for ours in all.iter().filter(|series| series.subject == profile.to_string()) {
            let Some(peer) = find(all, &ours.text, peer_of(profile)) else { continue };
            let labels = [ours.subject.as_str(), &ours.text];
            headline.push(&labels, headline_cells(profile, ours, peer));
            let operation = |name| judged(peer.ratio(ours, name), |ratio| ratio * MOST_SLOWDOWN >= 1.0);
            operations.push(&labels, OPERATIONS.map(operation));
            bulk.push(&labels, bulk_cells(profile, ours, peer));
        }
    }
    vec![headline, operations, bulk]
}

fn headline_cells(profile: Profile, ours: &Series, peer: &Series) -> [String; 7] {
    [
        number(ours.value("size")),
        number(peer.value("size")),
        judged(ours.ratio(peer, "size"), |ratio| ratio <= most_size_ratio(profile)),
        judged(speed_up(ours, peer), |ratio| ratio >= LEAST_SPEED_UP),
        judged(peer.ratio(ours, "build"), |ratio| ratio >= LEAST_BUILD_SPEED_UP),
        judged(ours.value("build_peak"), |peak| peak <= MOST_PEAK_BYTES),
        number(peer.value("build_peak")),
    ]
}

fn bulk_cells(profile: Profile, ours: &Series, peer: &Series) -> Vec<String> {
    let ratio = |theirs: &str, name: &str| Some(peer.value(theirs)? / ours.value(name)?);
    let batch = |name| {
        let least = if profile == Profile::Fast && name != "lcp" { LEAST_FAST_BATCH_SPEED_UP } else { 0.0 };
        judged(ratio(name, &format!("{name}_batch")), |ratio| ratio >= least)
    };
    let walk = |name| match (ratio(name, name), ratio(&format!("subtree_{name}"), name)) {
        (None, Some(estimate)) => format!("~{}", judged(Some(estimate), |ratio| ratio > 1.0)),
        (measured, _) => judged(measured, |ratio| ratio > 1.0),
    };
    let walks = ["subtree_walk", "subtree_walk_depths", "walk", "walk_depths"].map(walk);
    ["sa", "lcp", "count"].map(batch).into_iter().chain(walks).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::Figure;

    fn tree(subject: &str, size: f64, times: [f64; 10]) -> Series {
        let times = OPERATIONS.iter().zip(times).map(|(&name, time)| Figure::new(name, time, "ns"));
        Series::new("dna", subject, 1, times.chain([Figure::new("size", size, "bits/symbol")]).collect())
    }

    #[test]
    fn misses_are_marked() {
        let ours = tree("balanced", 9.0, [2.0, 0.5, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.125, 0.03125]);
        let peer = tree("sct3-small", 10.0, [1.0; 10]);
        assert_eq!(headline_cells(Profile::Balanced, &ours, &peer)[2..5], ["**0.900** ✗", "4.00", "-"]);
        let operations = tables(&[ours, peer])[1].to_string();
        assert!(operations.contains("| **0.500** ✗ | 2.00 |"), "{operations}");
    }
}
