//! How much the text of an index repeats itself, and whether another profile would suit it better.

use super::Index;
use bytesize::ByteSize;
use wee_cst::{Profile, Space, Symbol};
use wee_input::{Warning, WarningKind};

/// A tree of `Repetitive` takes about this many positions' worth of bits for each run.
const POSITIONS_PER_RUN: f64 = 3.0;
/// What any index takes.
const FIXED_BYTES: f64 = 4000.0;
/// The saving that is worth a word, and a second build.
const SEVERAL: f64 = 3.0;
/// With shorter runs, `Repetitive` takes the parts of `Balanced`.
const MIN_MEAN_RUN: f64 = 12.0;
/// Below this many bytes beside names and metadata, the profile hardly matters.
const MIN_ADVISED_BYTES: usize = 20_000;

impl<S: Symbol> Index<S> {
    /// The number r of runs in the BWTs of all shards. An index of release 0.1.0 does not know it. O(1) for each shard.
    pub fn bwt_runs(&self) -> Option<usize> {
        self.shards.iter().map(|shard| shard.tree().suffix_array().bwt_runs()).sum()
    }

    /// What to tell whoever built it, if another profile would be much smaller. O(1) for each shard.
    pub fn profile_advice(&self) -> Option<Warning> {
        let spaces = Vec::from_iter(self.shards.iter().map(|shard| shard.tree().space()));
        advice(self.profile(), &spaces, self.symbol_count() + self.documents().len(), self.bwt_runs()?)
    }
}

fn advice(profile: Profile, spaces: &[Space], rows: usize, runs: usize) -> Option<Warning> {
    // Names and metadata take the same in every profile.
    let part = |space: &Space, path: &[&str]| {
        path.iter().try_fold(space, |space, name| space.part(name)).map_or(0, Space::bytes)
    };
    let unchanged: usize =
        spaces.iter().map(|it| part(it, &["metadata"]) + part(it, &["suffix_array", "index", "documents"])).sum();
    let bytes =
        Some(spaces.iter().map(Space::bytes).sum::<usize>()).filter(|&bytes| bytes >= unchanged + MIN_ADVISED_BYTES)?;
    let mean_run = rows as f64 / runs as f64;
    let warning = |reason: String| Warning::new(WarningKind::SmallerProfile, 1, reason);
    if mean_run < MIN_MEAN_RUN {
        let reason = format!("the text repeats too little for this profile (n/r is {mean_run:.1})");
        return (profile == Profile::Repetitive).then(|| warning(reason).remedy("<profile=small> takes less space"));
    }
    let bits_per_run = POSITIONS_PER_RUN * (rows as f64 / spaces.len() as f64).log2();
    let estimate = runs as f64 * bits_per_run / 8.0 + unchanged as f64 + FIXED_BYTES * spaces.len() as f64;
    (profile != Profile::Repetitive && bytes as f64 >= SEVERAL * estimate).then(|| {
        let (size, times) = (ByteSize(estimate as u64).display().si(), bytes as f64 / estimate);
        warning(format!("the text repeats much (n/r is {mean_run:.0})"))
            .remedy(format_args!("<profile=repetitive> would take about {size}, {times:.0} times less"))
    })
}
