//! The whole search for repeats, on one machine.

use super::batch::Batch;
use super::exchange::Exchange;
use super::likeness::Likeness;
use super::minimizers::Minimizers;
use super::options::Repeats;
use super::search::{RepeatSearch, ShardOutline};
use crate::index::{Index, Shard, Span};
use std::ops::Range;
use wee_cst::{Profile, Symbol};
use wee_input::Result;
use wee_input::internal::Options;

/// Shorter repeats than this would cut a whole tree's text into more pieces than are worth holding.
const LEAST_LEN_FOR_PIECES: usize = 32;

type Spans<'a> = Box<dyn Iterator<Item = Result<Span>> + Send + 'a>;

impl<S: Symbol> Index<S> {
    /// The places that `repeats` cover, in order, merged where they overlap or touch. In UTF-8, one may begin or end
    /// inside a character.
    ///
    /// Time linear in the text, in the caller's rayon pool. One tree's text is held in memory, with up to three times as much
    /// again. Several shards take the memory and the scratch space of a [`RepeatSearch`]. So does one tree on both
    /// strands or with `N` masked, if `min_len` is below 32 or the profile is `Repetitive`.
    ///
    /// # Errors
    /// Those of [`Repeats::check`]; `Io` from the scratch file, here or from the iterator; `Cancelled`.
    pub fn repeated_ranges<'a>(
        &'a self,
        repeats: &Repeats,
    ) -> Result<impl Iterator<Item = Result<Span>> + Send + use<'a, S>> {
        let (shards, resources) = (self.shards(), &repeats.resources);
        resources.checkpoint("reading shards", 0, shards.len())?;
        repeats.check(self)?;
        if let [only] = shards
            && let Some(spans) = within(only, repeats)
        {
            return Ok(spans);
        }
        let elsewhere = || Exchange::spool(&Options::default().scratch_dir());
        let exchange = match (&resources.controls.scratch_dir, self.folder.as_deref()) {
            (Some(chosen), _) => Exchange::spool(chosen)?,
            (None, Some((folder, _))) => Exchange::spool(folder).or_else(|_| elsewhere())?,
            (None, None) => elsewhere()?,
        };
        let outline = |shard: &Shard<S>| ShardOutline { positions: shard.tree().leaf_count(), digest: shard.digest() };
        let outlines = Vec::from_iter(shards.iter().map(outline));
        let search = RepeatSearch::among(&outlines, shards[0].number(), size_of::<S>(), repeats, exchange);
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

/// The repeats of one tree, if they need no scratch file. Decoding the text and comparing pieces of it is quicker than a scan of the rows.
fn within<'a, S: Symbol>(shard: &'a Shard<S>, repeats: &Repeats) -> Option<Spans<'a>> {
    let tree = shard.tree();
    let len = repeats.min_len.min(tree.leaf_count());
    // The size of any other profile follows the repetition, and says nothing of whether the text fits in memory.
    let holds_text = matches!(tree.profile(), Profile::Small | Profile::Balanced | Profile::Fast);
    let ranges: Box<dyn Iterator<Item = Range<usize>> + Send> = if holds_text && len >= LEAST_LEN_FOR_PIECES {
        let minimizers = Minimizers::new(len, repeats.likeness);
        let mut batch = Batch::decode(tree, 0..tree.leaf_count(), 0, minimizers);
        Box::new(batch.find_repeats(minimizers, repeats.after_first).into_wanted().into_covered(len))
    } else if repeats.likeness != Likeness::default() {
        return None;
    } else if repeats.after_first {
        Box::new(tree.repeated_ranges_after_first(len))
    } else {
        Box::new(tree.repeated_ranges(len))
    };
    Some(Box::new(ranges.map(|positions| Ok(shard.span(positions)))))
}
