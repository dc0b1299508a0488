//! How much the text of an index repeats itself, and what that means for its profile.

use super::Index;
use bytesize::ByteSize;
use wee_cst::{Profile, Space, SuffixTree, Symbol};
use wee_input::{Warning, WarningKind};

/// No tree of `Repetitive` takes fewer bytes for each run.
const LEAST_BYTES_A_RUN: usize = 4;
/// The saving that is worth a word, and a second build.
const SEVERAL: usize = 3;
/// With shorter runs, `Repetitive` takes the parts of `Balanced`.
const MIN_MEAN_RUN: f64 = 8.0;
/// Below this many bytes beside names and metadata, the profile hardly matters.
const MIN_ADVISED_BYTES: usize = 20_000;

/// The bytes of a part of a tree.
fn part(space: &Space, path: &[&str]) -> usize {
    path.iter().try_fold(space, |space, name| space.part(name)).map_or(0, Space::bytes)
}

/// About the bytes that `tree` would take in `Repetitive`, where a document index takes about a quarter more.
fn forecast<S: Symbol>(tree: &SuffixTree<S>) -> Option<usize> {
    let bytes = tree.suffix_array().index().forecast_by_runs()?;
    Some(bytes + if tree.has_document_index() { bytes / 4 } else { 0 } + tree.metadata().len())
}

impl<S: Symbol> Index<S> {
    /// The number r of runs in the BWTs of all shards. An index of release 0.1.0 does not know it. O(1) for each shard.
    pub fn bwt_runs(&self) -> Option<usize> {
        self.shards.iter().map(|shard| shard.tree().suffix_array().bwt_runs()).sum()
    }

    /// The profiles of its shards, in the order of [`Profile::ALL`], each with how many have it.
    #[doc(hidden)]
    pub fn profiles(&self) -> Vec<(Profile, usize)> {
        let count = |profile| self.shards.iter().filter(|shard| shard.tree().profile() == profile).count();
        Profile::ALL.iter().map(|&profile| (profile, count(profile))).filter(|&(_, count)| count > 0).collect()
    }

    /// Which profile a build that [left it to the text](crate::Builder::auto_profile) has given it, and why. It is `None`
    /// for a folder whose last shard got a named profile.
    #[doc(hidden)]
    pub fn profile_reason(&self) -> Option<String> {
        if self.manifest().is_some_and(|manifest| !manifest.last().is_auto) {
            return None;
        }
        let reason = |(profile, count): (Profile, usize)| {
            let trees = self.shards.iter().map(|shard| shard.tree()).filter(|tree| tree.profile() == profile);
            let rows: usize = trees.clone().map(SuffixTree::leaf_count).sum();
            let mean_run =
                rows as f64 / trees.map(|tree| tree.suffix_array().bwt_runs()).sum::<Option<usize>>()? as f64;
            let why = match profile {
                Profile::Repetitive => "the text repeats so much that this is smaller than balanced",
                Profile::Balanced if mean_run < MIN_MEAN_RUN => "the text repeats too little for repetitive",
                Profile::Balanced => "repetitive would save little, or would not build within the memory limit",
                _ => "it was named",
            };
            let shards = if count < self.shards.len() { format!(" for {count} of the shards") } else { String::new() };
            Some(format!("profile {profile}{shards}, since {why} (n/r is {mean_run:.1})"))
        };
        Some(self.profiles().into_iter().map(reason).collect::<Option<Vec<_>>>()?.join("; "))
    }

    /// What to tell whoever built it, if another profile would be much smaller. It takes O(1) for each shard; where the
    /// text repeats much, also two batched steps for each position of a sample that holds 1,500 runs.
    pub fn profile_advice(&self) -> Option<Warning> {
        let [(profile, _)] = self.profiles()[..] else { return None };
        let spaces = Vec::from_iter(self.shards.iter().map(|shard| shard.tree().space()));
        // Names and metadata take the same in every profile.
        let unchanged =
            spaces.iter().map(|it| part(it, &["metadata"]) + part(it, &["suffix_array", "index", "documents"]));
        let least = unchanged.sum::<usize>() + MIN_ADVISED_BYTES;
        let (bytes, runs) =
            (Some(spaces.iter().map(Space::bytes).sum()).filter(|&it: &usize| it >= least)?, self.bwt_runs()?);
        let mean_run = (self.symbol_count() + self.documents().len()) as f64 / runs as f64;
        let warning = |reason: String| Warning::new(WarningKind::SmallerProfile, 1, reason);
        if mean_run < MIN_MEAN_RUN {
            let reason = format!("the text repeats too little for this profile (n/r is {mean_run:.1})");
            return (profile == Profile::Repetitive)
                .then(|| warning(reason).remedy("<profile=small> takes less space"));
        }
        if profile == Profile::Repetitive || bytes / SEVERAL < runs.saturating_mul(LEAST_BYTES_A_RUN) {
            return None;
        }
        let estimate = self.shards.iter().map(|shard| forecast(shard.tree())).sum::<Option<usize>>()?;
        (bytes / SEVERAL >= estimate).then(|| {
            let (size, times) = (ByteSize(estimate as u64).display().si(), bytes as f64 / estimate as f64);
            warning(format!("the text repeats much (n/r is {mean_run:.0})"))
                .remedy(format_args!("<profile=repetitive> would take about {size}, {times:.0} times less"))
        })
    }
}
