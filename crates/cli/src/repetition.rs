//! How much the text of an index repeats itself, and whether another profile would suit it better.

use bytesize::ByteSize;
use wee_corpus::Index;
use wee_cst::{Profile, Space, Symbol};

/// A tree of `Repetitive` takes about this many positions' worth of bits for each run.
const POSITIONS_PER_RUN: f64 = 3.0;
/// What any index takes.
const FIXED_BYTES: f64 = 4000.0;
/// The saving that is worth a word, and a second build.
const SEVERAL: f64 = 3.0;
/// With shorter runs, `Repetitive` takes the parts of `Balanced`.
const MIN_MEAN_RUN: f64 = 12.0;
/// Below this many bytes, the profile hardly matters.
const MIN_ADVISED_BYTES: usize = 20_000;

pub struct Repetition {
    rows: usize,
    pub runs: usize,
}

impl Repetition {
    /// Summed over the shards. An index of release 0.1.0 does not know it.
    pub fn of<S: Symbol>(index: &Index<S>) -> Option<Self> {
        let trees = || index.shards().iter().map(|shard| shard.tree());
        let runs = trees().map(|tree| tree.suffix_array().bwt_runs()).sum::<Option<usize>>()?;
        Some(Self { rows: trees().map(|tree| tree.leaf_count()).sum(), runs })
    }

    /// n/r.
    pub fn mean_run(&self) -> f64 {
        self.rows as f64 / self.runs as f64
    }
}

/// What to tell the user who built `index`, if another profile would be much smaller.
pub fn advice<S: Symbol>(index: &Index<S>) -> Option<String> {
    let spaces = Vec::from_iter(index.shards().iter().map(|shard| shard.tree().space()));
    let bytes = Some(spaces.iter().map(Space::bytes).sum::<usize>()).filter(|&bytes| bytes >= MIN_ADVISED_BYTES)?;
    let repetition = Repetition::of(index)?;
    let mean_run = repetition.mean_run();
    if mean_run < MIN_MEAN_RUN {
        return (index.profile() == Profile::Repetitive).then(|| {
            format!(
                "the text repeats too little for this profile (n/r is {mean_run:.1}): --profile small takes less space"
            )
        });
    }
    // Names and metadata take the same in every profile.
    let part = |space: &Space, path: &[&str]| {
        path.iter().try_fold(space, |space, name| space.part(name)).map_or(0, Space::bytes)
    };
    let unchanged: usize =
        spaces.iter().map(|it| part(it, &["metadata"]) + part(it, &["suffix_array", "index", "documents"])).sum();
    let bits_per_run = POSITIONS_PER_RUN * (repetition.rows as f64 / spaces.len() as f64).log2();
    let estimate = repetition.runs as f64 * bits_per_run / 8.0 + unchanged as f64 + FIXED_BYTES * spaces.len() as f64;
    (index.profile() != Profile::Repetitive && bytes as f64 >= SEVERAL * estimate).then(|| {
        let (size, times) = (ByteSize(estimate as u64).display().si(), bytes as f64 / estimate);
        format!("the text repeats much (n/r is {mean_run:.0}): --profile repetitive would take about {size}, {times:.0} times less")
    })
}
