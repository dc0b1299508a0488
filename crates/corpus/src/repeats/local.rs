//! The whole search for repeats, on one machine.

use super::batch::Batch;
use super::exchange::Exchange;
use super::minimizers::Minimizers;
use super::search::RepeatSearch;
use crate::index::{Index, Shard, Span};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use wee_cst::{Profile, Progress, Resources, Symbol};
use wee_input::Result;

/// Shorter repeats than this would cut a whole tree's text into more pieces than are worth holding.
const LEAST_LEN_FOR_PIECES: usize = 32;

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
    min_len: usize,
    after_first: bool,
    pub(crate) resources: Resources,
}

impl Repeats {
    /// The strings of at least `min_len` symbols that occur twice or more. A `min_len` of 0 counts as 1.
    pub fn new(min_len: usize) -> Self {
        Self { min_len: min_len.max(1), after_first: false, resources: Resources::new() }
    }

    /// Counts only strings that also start at an earlier place: what to cut so that the first copy stays. Where a copy
    /// overlaps the first, as in a run, the overlap is cut.
    pub fn after_first(self, after_first: bool) -> Self {
        Self { after_first, ..self }
    }

    /// Sets the scratch folder, the progress callback and the cancel flag at once. A memory limit is not used.
    pub fn resources(self, resources: Resources) -> Self {
        Self { resources, ..self }
    }

    /// Where the shards of a folder exchange their text. By default that is the index's folder, or the system's
    /// temporary one if nothing can be written there. The file vanishes however the process ends.
    pub fn scratch_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { resources: self.resources.scratch_dir(folder), ..self }
    }

    /// Calls `callback` between the steps.
    pub fn on_progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { resources: self.resources.on_progress(callback), ..self }
    }

    /// Ends the search with `Cancelled` after the step in which `flag` is set. A single file is one step.
    pub fn cancel_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self { resources: self.resources.cancel_flag(flag), ..self }
    }
}

type Spans<'a> = Box<dyn Iterator<Item = Result<Span>> + Send + 'a>;

impl<S: Symbol> Index<S> {
    /// The places that `repeats` cover, in order, merged where they overlap or touch. In UTF-8, one may begin or end
    /// inside a character.
    ///
    /// Time linear in the text, in the caller's rayon pool. One tree's text is held in memory, with up to three times as much
    /// again. Several shards take the memory and the scratch space of a [`RepeatSearch`].
    ///
    /// # Errors
    /// `Io` from the scratch file, here or from the iterator; `Cancelled`.
    pub fn repeated_ranges<'a>(
        &'a self,
        repeats: &Repeats,
    ) -> Result<impl Iterator<Item = Result<Span>> + Send + use<'a, S>> {
        let (shards, resources) = (self.shards(), &repeats.resources);
        resources.checkpoint("reading shards", 0, shards.len())?;
        let Some((folder, manifest)) = self.folder.as_deref().filter(|_| shards.len() > 1) else {
            return Ok(within(&shards[0], repeats));
        };
        let exchange = match &resources.controls.scratch_dir {
            Some(chosen) => Exchange::spool(chosen)?,
            None => Exchange::spool(folder).or_else(|_| Exchange::spool(&std::env::temp_dir()))?,
        };
        let numbers = shards[0].number()..shards[0].number() + shards.len();
        let search = RepeatSearch::among(manifest, numbers, repeats.min_len, repeats.after_first, exchange);
        for (done, shard) in (1..).zip(shards) {
            search.scatter(shard)?;
            resources.checkpoint("reading shards", done, shards.len())?;
        }
        for part in 0..search.part_count() {
            search.compare(part)?;
            resources.checkpoint("comparing", part + 1, search.part_count())?;
        }
        let spans = shards.iter().flat_map(move |shard| -> Spans<'a> {
            match search.ranges(shard) {
                Ok(spans) => Box::new(spans.map(Ok)),
                Err(error) => Box::new(std::iter::once(Err(error))),
            }
        });
        Ok(Box::new(spans) as Spans<'a>)
    }
}

/// The repeats of one tree. Decoding the text and comparing pieces of it is quicker than a scan of the rows.
fn within<'a, S: Symbol>(shard: &'a Shard<S>, repeats: &Repeats) -> Spans<'a> {
    let tree = shard.tree();
    let len = repeats.min_len.min(tree.leaf_count());
    // The size of any other profile follows the repetition, and says nothing of whether the text fits in memory.
    let holds_text = matches!(tree.profile(), Profile::Small | Profile::Balanced | Profile::Fast);
    let ranges: Box<dyn Iterator<Item = Range<usize>> + Send> = if holds_text && len >= LEAST_LEN_FOR_PIECES {
        let mut batch = Batch::decode(tree, 0..tree.leaf_count(), 0, Minimizers::new(len));
        Box::new(batch.find_repeats(len, repeats.after_first).into_wanted().into_covered(len))
    } else if repeats.after_first {
        Box::new(tree.repeated_ranges_after_first(len))
    } else {
        Box::new(tree.repeated_ranges(len))
    };
    Box::new(ranges.map(|positions| Ok(shard.span(positions))))
}
