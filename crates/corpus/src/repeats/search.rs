//! Repeats across shards, as three rounds of independent steps.

use super::batch::{Batch, Found};
use super::bins::{BinWriter, Bins, Blocks};
use super::exchange::Exchange;
use super::likeness::Likeness;
use super::marks::Marks;
use super::minimizers::Minimizers;
use super::options::Repeats;
use super::records::{PIECE_HEADER_BYTES, read_pieces, read_runs, write_pieces, write_run};
use crate::index::{Shard, Span};
use crate::saved::manifest::Manifest;
use rayon::prelude::*;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use wee_cst::Symbol;
use wee_input::{Error, ErrorKind, Result};
use xxhash_rust::xxh3::xxh3_64;

/// The text that a step holds at once is that of the largest shard, within these bounds.
const BATCH_BYTES: RangeInclusive<usize> = 4 << 20..=64 << 20;
/// Every part reads from every shard's file. More would make those reads tiny, so parts grow instead.
const MAX_PARTS: usize = 4096;
/// A part that is larger than a batch is spread over this many bins, as often as it takes.
const FAN_OUT: usize = 16;

/// The search for the repeats of a sharded index, as steps that can run in any process.
/// [`Index::repeated_ranges`](crate::Index::repeated_ranges) runs them all on one machine.
///
/// | Round | Step | Reads | Writes |
/// |---|---|---|---|
/// | 1 | [`scatter`](Self::scatter), for each shard | the shard | its text in pieces, sorted into parts |
/// | 2 | [`compare`](Self::compare), for each part | that part of each result of round 1 | where repeats start |
/// | 3 | [`ranges`](Self::ranges), for each shard | its share of each result of both rounds | nothing |
///
/// The steps of a round are independent. Each writes one file, the same every time and whole or not at all, so a step
/// that may have failed is simply run again. Where the caller moves the data, the same steps
/// [take and return buffers](Self::scatter_to_buffers).
///
/// Equal strings always fall in the same part, and are compared there symbol by symbol: the result is exact. All steps
/// together take time linear in the text, and each holds about five times [a batch](Self::batch_bytes).
/// [The module](crate::steps) has an example.
#[derive(Debug)]
pub struct RepeatSearch {
    minimizers: Minimizers,
    after_first: bool,
    pub(super) exchange: Exchange,
    /// The bytes of a symbol.
    width: usize,
    batch_bytes: usize,
    /// The number of the first shard that takes part.
    first_shard: usize,
    /// Where each shard's text starts when all are joined, and where the last ends.
    starts: Vec<usize>,
    digests: Vec<Option<u128>>,
    /// A hash of them all.
    index_id: u64,
}

/// What a search knows of a shard before it reads it.
pub(super) struct ShardOutline {
    pub positions: usize,
    /// An index of one file has none.
    pub digest: Option<u128>,
}

impl RepeatSearch {
    /// Plans the search for strings of at least `min_len` symbols that occur twice or more; with `after_first`, only
    /// for those that also start earlier. The steps keep their files in the folder `exchange`, which the caller makes
    /// and deletes. With buffers it holds only scratch files, and need not be shared. It needs up to four
    /// times the text's bytes, and more if `min_len` is below 50.
    ///
    /// Time and space linear in the number of shards.
    pub fn new(manifest: &Manifest, min_len: usize, after_first: bool, exchange: impl Into<PathBuf>) -> Self {
        Self::of_manifest(manifest, &Repeats::new(min_len).after_first(after_first), exchange.into())
    }

    /// As [`new`](Self::new), for what `repeats` looks for. Its resources are not used. A manifest does not tell whether
    /// the text is of nucleotides, so call [`Repeats::check`] once.
    ///
    /// # Errors
    /// `InvalidOptions` if `repeats` is for nucleotides, and the index holds tokens.
    pub fn with_options(manifest: &Manifest, repeats: &Repeats, exchange: impl Into<PathBuf>) -> Result<Self> {
        if repeats.likeness != Likeness::default() && manifest.preparation().format.is_tokens() {
            let remedy = "<both_strands=true> and <mask_n=true> are for nucleotides";
            return Err(Error::options("the index holds tokens").remedy(remedy));
        }
        Ok(Self::of_manifest(manifest, repeats, exchange.into()))
    }

    fn of_manifest(manifest: &Manifest, repeats: &Repeats, exchange: PathBuf) -> Self {
        let outlines = Vec::from_iter(manifest.shards().iter().map(|record| ShardOutline {
            positions: record.symbol_count() + record.document_count(),
            digest: Some(record.digest),
        }));
        Self::among(&outlines, 0, manifest.preparation().format.width(), repeats, Exchange::Folder(exchange))
    }

    pub(super) fn among(
        shards: &[ShardOutline],
        first_shard: usize,
        width: usize,
        repeats: &Repeats,
        exchange: Exchange,
    ) -> Self {
        let (mut starts, mut largest) = (vec![0], 0);
        for shard in shards {
            starts.push(starts[starts.len() - 1] + shard.positions);
            largest = largest.max(shard.positions);
        }
        let digests = Vec::from_iter(shards.iter().map(|shard| shard.digest));
        Self {
            // No document is that long, so any greater length has the same answer.
            minimizers: Minimizers::new(repeats.min_len.clamp(1, largest.max(1)), repeats.likeness),
            after_first: repeats.after_first,
            exchange,
            width,
            batch_bytes: (largest * width).clamp(*BATCH_BYTES.start(), *BATCH_BYTES.end()),
            first_shard,
            starts,
            index_id: xxh3_64(bytemuck::cast_slice(&Vec::from_iter(digests.iter().flatten().copied()))),
            digests,
        }
    }

    /// Sets how much text a step holds at once, by default a shard's but from 4 to 64 MiB. A smaller batch makes more
    /// parts. All steps of a search must have the same. O(1).
    #[must_use]
    pub fn batch_bytes(mut self, bytes: usize) -> Self {
        self.batch_bytes = bytes;
        self
    }

    /// The symbols of a batch: always several windows, since neighbouring batches overlap by one.
    fn batch_len(&self) -> usize {
        (self.batch_bytes / self.width).max(4 * self.minimizers.window_len)
    }

    /// The number of steps in the second round. O(1).
    pub fn part_count(&self) -> usize {
        let windows = self.minimizers.windows_per_piece();
        let piece_len = windows + self.minimizers.window_len + PIECE_HEADER_BYTES / self.width;
        let sent = self.starts[self.digests.len()].div_ceil(windows).saturating_mul(piece_len);
        sent.div_ceil(self.batch_len()).clamp(1, MAX_PARTS)
    }

    pub(super) fn shard_count(&self) -> usize {
        self.digests.len()
    }

    pub(super) fn check_part(&self, part: usize) -> Result<()> {
        let count = self.part_count();
        if part < count { Ok(()) } else { Err(Error::options(format_args!("there is no part {part} of {count}"))) }
    }

    /// Tells this search's files from those of any other.
    pub(super) fn id(&self) -> u64 {
        let settings = (self.minimizers, self.after_first, self.batch_len());
        xxh3_64(format!("{} {} {settings:?}", env!("CARGO_PKG_VERSION"), self.index_id).as_bytes())
    }

    /// The place of `shard` among those that take part.
    pub(super) fn place_of<S: Symbol>(&self, shard: &Shard<S>) -> Result<usize> {
        let place = shard.number().wrapping_sub(self.first_shard);
        let is_ours = self.digests.get(place) == Some(&shard.digest());
        let cause = || format!("shard {} is not of the index that the search was planned for", shard.number());
        if is_ours { Ok(place) } else { Err(Error::new(ErrorKind::InvalidOptions, cause())) }
    }

    /// The first round. After a bin for each part, one more keeps the shard's own repeats for the third round.
    pub(super) fn scatter_into<S: Symbol>(&self, shard: &Shard<S>, out: &mut dyn Bins) -> Result<()> {
        let (place, parts, window_len) = (self.place_of(shard)?, self.part_count(), self.minimizers.window_len);
        let (shard, base) = (shard.for_scan(), self.starts[place]);
        let tree = shard.tree();
        // Short windows make many pieces, which take more memory than their text.
        let step = self.batch_len() / (size_of::<u128>() / self.minimizers.windows_per_piece()).max(1);
        let step = tree.leaf_count().div_ceil(tree.leaf_count().div_ceil(step.max(1)));
        for start in (0..tree.leaf_count()).step_by(step) {
            let mut batch = Batch::decode(tree, start..tree.leaf_count().min(start + step), base, self.minimizers);
            let found = batch.find_repeats(self.minimizers, self.after_first);
            write_pieces(out, parts, &batch, &found, window_len)?;
            batch.positions(found.wanted()).try_for_each(|run| write_run(out, parts, run))?;
        }
        Ok(())
    }

    /// The second round. `out` has a bin for each shard.
    pub(super) fn compare_into(&self, pieces: Blocks<'_>, out: &mut dyn Bins) -> Result<()> {
        let bin = Bin { pieces, minimizers: self.minimizers, way: Way::Spread };
        match self.width {
            1 => self.compare_bin::<u8>(bin, out),
            2 => self.compare_bin::<u16>(bin, out),
            _ => self.compare_bin::<u32>(bin, out),
        }
    }

    /// Compares a bin in memory if it fits. Otherwise it treats each batch as `scatter` does, and recurses.
    fn compare_bin<S: Symbol>(&self, bin: Bin<'_>, marks: &mut dyn Bins) -> Result<()> {
        let (id, window_len) = (self.id(), self.minimizers.window_len);
        let (mut batch, mut overflow) = (Batch::<S>::default(), None);
        let mut settle = |mut batch: Batch<S>, overflow: Option<&mut BinWriter>| -> Result<()> {
            if bin.way == Way::CutAndSpread {
                batch.cut(bin.minimizers);
            }
            let found = batch.find_repeats(self.minimizers, self.after_first);
            self.write_marks(marks, &batch, &found)?;
            Ok(overflow.map_or(Ok(()), |out| write_pieces(out, FAN_OUT, &batch, &found, window_len))?)
        };
        (bin.pieces)(&mut |block| {
            // Half as much again is allowed, since parts are only about equal.
            let held = batch.symbols.len() + batch.pieces.len() * PIECE_HEADER_BYTES / self.width;
            if held > self.batch_len() / 2 * 3 && bin.way != Way::Whole {
                let out = match &mut overflow {
                    Some(out) => out,
                    None => overflow.insert(self.exchange.scratch(id, FAN_OUT)?),
                };
                settle(std::mem::take(&mut batch), Some(out))?;
            }
            read_pieces(block, &mut batch, window_len);
            Ok(())
        })?;
        settle(batch, overflow.as_mut())?;
        let Some(mut overflow) = overflow else { return Ok(()) };

        let sizes = overflow.sizes()?;
        let (file, total) = (overflow.finish()?, sizes.iter().sum::<u64>());
        for (number, size) in sizes.into_iter().enumerate().filter(|&(_, size)| size > 0) {
            // A bin that got most of the pieces has one key: many different windows share a minimizer.
            let (minimizers, way) = match bin.minimizers.sharpened() {
                _ if 2 * size <= total => (bin.minimizers, Way::Spread),
                Some(sharper) => (sharper, Way::CutAndSpread),
                None => (bin.minimizers, Way::Whole),
            };
            self.compare_bin::<S>(
                Bin { pieces: &mut |visit| file.read_bin(id, number, visit), minimizers, way },
                marks,
            )?;
        }
        Ok(())
    }

    /// Writes where repeats start, each run to the bin of its shard.
    fn write_marks<S: Symbol>(&self, out: &mut dyn Bins, batch: &Batch<S>, found: &Found) -> Result<()> {
        let mut runs = Vec::from_iter(batch.positions(found.wanted()));
        runs.par_sort_unstable_by_key(|run| run.start);
        let shard_of = |position| self.starts.partition_point(|&start| start <= position) - 1;
        Ok(runs.into_iter().try_for_each(|run| write_run(out, shard_of(run.start), run))?)
    }

    /// The third round.
    pub(super) fn gather<S: Symbol>(
        &self,
        shard: &Shard<S>,
        runs: Blocks<'_>,
    ) -> Result<impl Iterator<Item = Span> + use<S>> {
        let place = self.place_of(shard)?;
        let base = self.starts[place];
        let marks = Marks::new(self.starts[place + 1] - base);
        runs(&mut |block| {
            read_runs(block).for_each(|run| marks.insert(run.start - base..run.end - base));
            Ok(())
        })?;
        let shard = shard.for_scan();
        Ok(marks.into_covered(self.minimizers.window_len).map(move |positions| shard.span(positions)))
    }
}

/// Pieces among which equal windows are to be found.
struct Bin<'a> {
    pieces: Blocks<'a>,
    minimizers: Minimizers,
    way: Way,
}

/// What becomes of a bin that is larger than a batch.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Spread,
    /// Its pieces are first cut again, by longer grams.
    CutAndSpread,
    /// Its windows have one hash, and each batch before has sent a window once. It is held whole.
    Whole,
}
