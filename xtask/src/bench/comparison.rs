//! Tables of ratios between trees.

use super::profiles::matchup;
use super::series::{Series, find};
use super::size_plot::ROWS_PER_RUN;
use super::table::{Table, number};
use super::workload::OPERATIONS;
use wee_cst::Profile;

const WALKS: [&str; 4] = ["subtree_walk", "subtree_walk_depths", "walk", "walk_depths"];
/// From this n/r on, a text counts as many near copies.
const NEAR_COPIES: f64 = 30.0;

/// The geometric mean of the times of the ten operations.
pub fn mean_time(series: &Series) -> Option<f64> {
    let logs: Option<f64> = OPERATIONS.iter().map(|name| series.value(name).map(f64::ln)).sum();
    Some((logs? / OPERATIONS.len() as f64).exp())
}

pub fn speed_up(ours: &Series, peer: &Series) -> Option<f64> {
    Some(mean_time(peer)? / mean_time(ours)?)
}

/// Our time for an operation in a batch. Matching statistics are one as they are.
fn batched(ours: &Series, name: &str) -> Option<f64> {
    ours.value(&if name == "matching_statistics" { name.into() } else { format!("{name}_batch") })
}

/// The geometric mean of the peer's single calls over our batches.
fn speed_up_in_batches(ours: &Series, peer: &Series) -> Option<f64> {
    let logs: Option<f64> = OPERATIONS.iter().map(|name| batched(ours, name).map(f64::ln)).sum();
    Some(mean_time(peer)? / (logs? / OPERATIONS.len() as f64).exp())
}

/// The series of `subject` and of `other`, for each text that has both.
fn pairs<'a>(all: &'a [Series], subject: &'a str, other: &'a str) -> impl Iterator<Item = (&'a Series, &'a Series)> {
    let own = all.iter().filter(move |series| series.subject == subject);
    own.filter_map(move |series| Some((series, find(all, &series.text, other)?)))
}

/// The series of `profile` and of its peer in sdsl-lite, for each text that has both.
fn with_peer(all: &[Series], profile: Profile) -> impl Iterator<Item = (&Series, &Series)> {
    let own = all.iter().filter(move |series| series.subject == profile.to_string());
    own.filter_map(move |series| Some((series, find(all, &series.text, matchup(profile).peer)?)))
}

/// Each profile against its peer in sdsl-lite.
pub fn with_sdsl(all: &[Series]) -> Vec<Table> {
    let labels = ["profile", "text"];
    let mut headline = Table::new(
        "Beside the peer in sdsl-lite. Sizes are in bits a symbol, and the peaks of builds in bytes a symbol.",
        &labels,
        &["size", "peer's", "size ratio", "speed-up", "build speed-up", "peak", "peer's"],
    );
    let mut operations =
        Table::new("The peer's time over ours, for single calls. Below 1, we are slower.", &labels, &OPERATIONS);
    let columns = [&["speed-up"][..], &OPERATIONS].concat();
    let mut batches = Table::new("The peer's time for single calls over ours in batches.", &labels, &columns);
    let mut walks = Table::new(
        "The peer's time over ours, for walks. ~ marks an estimate: the peer \
         did not walk the whole tree, and its time a node is that of its walk of subtrees.",
        &labels,
        &WALKS,
    );
    for &profile in Profile::ALL {
        for (ours, peer) in with_peer(all, profile) {
            let labels = [ours.subject.as_str(), &ours.text];
            headline.push(&labels, headline_values(ours, peer).map(number));
            operations.push(&labels, OPERATIONS.map(|name| number(peer.ratio(ours, name))));
            let ratios = OPERATIONS.map(|name| Some(peer.value(name)? / batched(ours, name)?));
            batches.push(&labels, [speed_up_in_batches(ours, peer)].into_iter().chain(ratios).map(number));
            walks.push(&labels, walk_cells(ours, peer));
        }
    }
    vec![ranges(all), headline, losses(all), operations, batches, walks]
}

/// The headline figures of each profile, from their least to their greatest over the texts that it is meant for.
fn ranges(all: &[Series]) -> Table {
    let caption = "The range of each figure over the texts.";
    let labels = ["Profile", "Texts", "Peer in sdsl-lite"];
    let mut table =
        Table::new(caption, &labels, &["Bits a symbol", "Size, of the peer's", "Times as fast", "In batches"]);
    for &profile in Profile::ALL {
        let is_for_copies = profile == Profile::Repetitive;
        let suits = |ours: &Series| !is_for_copies || ours.value(ROWS_PER_RUN) >= Some(NEAR_COPIES);
        let pairs = Vec::from_iter(with_peer(all, profile).filter(|(ours, _)| suits(ours)));
        let range = |figure: fn(&Series, &Series) -> Option<f64>, spell: fn(f64) -> String| {
            let values = || pairs.iter().filter_map(|(ours, peer)| figure(ours, peer));
            let [least, most] = [f64::min, f64::max].map(|pick| values().reduce(pick).map_or("-".into(), spell));
            if least == most { least } else { format!("{least} to {most}") }
        };
        if !pairs.is_empty() {
            let texts = if is_for_copies { "many near copies" } else { "all" };
            let cells = [
                range(|ours, _| ours.value("size"), two_digits),
                range(|ours, peer| ours.ratio(peer, "size"), |ratio| format!("{:.0}%", 100.0 * ratio)),
                range(speed_up, two_digits),
                range(speed_up_in_batches, two_digits),
            ];
            table.push(&[&format!("`{profile:?}`"), texts, matchup(profile).title], cells);
        }
    }
    table
}

fn two_digits(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 9.95) + usize::from(value < 0.995))
}

/// Every figure that both sides measured, and in which the peer did better.
fn losses(all: &[Series]) -> Table {
    let caption = "Where we lose: each figure in which we are larger or slower than the peer, and by what factor.";
    let mut table = Table::new(caption, &["profile", "text", "losses"], &[]);
    for (ours, peer) in Profile::ALL.iter().flat_map(|&profile| with_peer(all, profile)) {
        let names = ["size", "build", "build_peak"].into_iter().chain(OPERATIONS).chain(WALKS);
        let factors = names.filter_map(|name| Some((name, ours.ratio(peer, name).filter(|&factor| factor > 1.0)?)));
        let listed = Vec::from_iter(factors.map(|(name, factor)| format!("{name} {}", number(Some(factor)))));
        if !listed.is_empty() {
            table.push(&[&ours.subject, &ours.text, &listed.join(", ")], []);
        }
    }
    table
}

/// One of our trees against another.
pub fn between(all: &[Series], subject: &str, other: &str) -> Table {
    let caption =
        format!("`{subject}` beside `{other}`: its size over the other's, and the other's time over its own.");
    let mut table =
        Table::new(caption, &[&format!("`{subject}` on")], &[&["size ratio", "speed-up"][..], &OPERATIONS].concat());
    for (own, other) in pairs(all, subject, other) {
        let headline = [own.ratio(other, "size"), speed_up(own, other)];
        table.push(&[&own.text], headline.into_iter().chain(OPERATIONS.map(|name| other.ratio(own, name))).map(number));
    }
    table
}

fn headline_values(ours: &Series, peer: &Series) -> [Option<f64>; 7] {
    [
        ours.value("size"),
        peer.value("size"),
        ours.ratio(peer, "size"),
        speed_up(ours, peer),
        peer.ratio(ours, "build"),
        ours.value("build_peak"),
        peer.value("build_peak"),
    ]
}

fn walk_cells(ours: &Series, peer: &Series) -> impl Iterator<Item = String> + use<> {
    let ratio = |theirs: &str, name: &str| Some(peer.value(theirs)? / ours.value(name)?);
    let walk = |name| match (ratio(name, name), ratio(&format!("subtree_{name}"), name)) {
        (None, Some(estimate)) => format!("~{}", number(Some(estimate))),
        (measured, _) => number(measured),
    };
    WALKS.map(walk).into_iter()
}

#[cfg(test)]
mod tests {
    use super::*;
    use wee_benches::Figure;

    fn tree(subject: &str, size: f64, times: [f64; 10]) -> Series {
        let times = OPERATIONS.iter().zip(times).map(|(&name, time)| Figure::new(name, time, "ns"));
        Series::new("dna", subject, 1, times.chain([Figure::new("size", size, "bits/symbol")]).collect())
    }

    #[test]
    fn a_speed_up_is_a_geometric_mean_and_losses_show() {
        let ours = tree("balanced", 9.0, [2.0, 0.5, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.125, 0.03125]);
        let all = [ours, tree("sct3-small", 10.0, [1.0; 10])];
        assert_eq!(headline_values(&all[0], &all[1]).map(number)[2..5], ["0.900", "4.00", "-"]);
        let lost = losses(&all).to_string();
        assert!(lost.contains("| balanced | dna  | sa 2.00 |"), "{lost}");
        let operations = with_sdsl(&all)[3].to_string();
        assert!(operations.contains("| 0.500 | 2.00 |"), "{operations}");
        let between = between(&all, "balanced", "sct3-small").to_string();
        assert!(between.contains("|      0.900 |     4.00 | 0.500 |"), "{between}");
    }

    #[test]
    fn a_range_covers_every_text_that_has_a_peer() {
        let on = |text: &str, series| Series { text: text.into(), ..series };
        let all = [
            tree("fast", 12.0, [1.0; 10]),
            tree("sct3-fast", 16.0, [5.0; 10]),
            on("xml", tree("fast", 20.0, [2.0; 10])),
            on("xml", tree("sct3-fast", 10.0, [1.0; 10])),
            on("alone", tree("fast", 99.0, [1.0; 10])),
        ];
        let ranges = ranges(&all).to_string();
        let cells = Vec::from_iter(ranges.lines().last().unwrap().split('|').map(str::trim));
        assert_eq!([cells[1], cells[4], cells[5], cells[6]], ["`Fast`", "12 to 20", "75% to 200%", "0.50 to 5.0"]);
    }
}
