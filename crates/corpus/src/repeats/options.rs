//! The options of a search for repeats.

use super::likeness::Likeness;
use crate::index::Index;
use crate::query::Strands;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use wee_cst::{Progress, Resources, Symbol};
use wee_input::{Error, Result};

/// Which repeats [`Index::repeated_ranges`] looks for, and what it may use. Setters take O(1).
///
/// ```
/// use wee_corpus::{Index, Repeats, Span};
///
/// let index = Index::new(wee_cst::SuffixTree::new("to be or not to be")?)?;
/// let later = index.repeated_ranges(&Repeats::new(4).after_first(true))?.collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(later, [Span { document: 0, start: 13, end: 18 }]);
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Repeats {
    pub(super) min_len: usize,
    pub(super) after_first: bool,
    pub(super) likeness: Likeness,
    pub(crate) resources: Resources,
}

impl Repeats {
    /// The strings of at least `min_len` symbols that occur twice or more. A `min_len` of 0 counts as 1.
    pub fn new(min_len: usize) -> Self {
        Self { min_len: min_len.max(1), after_first: false, likeness: Likeness::default(), resources: Resources::new() }
    }

    /// Counts only strings that also start at an earlier place: what to cut so that the first copy stays. Where a copy
    /// overlaps the first, as in a run, the overlap is cut.
    pub fn after_first(self, after_first: bool) -> Self {
        Self { after_first, ..self }
    }

    /// With [`Strands::Both`], a string is also a repeat if its reverse complement starts at another place, and `U`
    /// counts as `T`. Only for nucleotides.
    pub fn strands(self, strands: Strands) -> Self {
        Self { likeness: Likeness { both_strands: strands == Strands::Both, ..self.likeness }, ..self }
    }

    /// Whether `N` and `n` match nothing, so that no repeat holds an unknown base. Only for nucleotides.
    pub fn mask_n(self, mask_n: bool) -> Self {
        Self { likeness: Likeness { masks_n: mask_n, ..self.likeness }, ..self }
    }

    /// Checks that these options suit `index`, as [`Index::repeated_ranges`] does. A few counts in each shard.
    ///
    /// # Errors
    /// `InvalidOptions` for [both strands](Self::strands) or [`mask_n`](Self::mask_n), unless it holds nucleotides.
    pub fn check<S: Symbol>(&self, index: &Index<S>) -> Result<()> {
        let check = || index.complement(Strands::Both).map(drop);
        match self.likeness {
            Likeness { both_strands: true, .. } => check(),
            Likeness { masks_n: true, .. } => {
                check().map_err(|error| Error::options(error.reason()).remedy("<mask_n=true> is for nucleotides"))
            }
            _ => Ok(()),
        }
    }

    /// Sets the scratch folder, the progress callback and the cancel flag at once. A memory limit is not used.
    pub fn resources(self, resources: Resources) -> Self {
        Self { resources, ..self }
    }

    /// Where batches of the text wait to be compared. By default that is the folder of the shards, or else as in
    /// [`Reader::scratch_dir`](crate::Reader::scratch_dir). The file vanishes however the process ends.
    pub fn scratch_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { resources: self.resources.scratch_dir(folder), ..self }
    }

    /// Calls `callback` between the steps.
    pub fn on_progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { resources: self.resources.on_progress(callback), ..self }
    }

    /// Ends the search with `Cancelled` after the step in which `flag` is set. A search without a scratch
    /// file is one step.
    pub fn cancel_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self { resources: self.resources.cancel_flag(flag), ..self }
    }
}
