//! The compressed suffix array and its builder: the typed face of [`FmIndex`].

use crate::fm::{BuildOptions, FmIndex};
use crate::inexact::{self, InexactMatch, InexactPattern};
use crate::route::Route;
use crate::rows::RowSource;
use crate::suffix_array::{Sealed, check_within_document, in_batches};
use crate::tasks;
use crate::text_coding::KeptText;
use crate::{Anchor, Cursor, DocumentStream, Documents, MemoryEstimate, Resources, SuffixArray, Text};
use std::marker::PhantomData;
use std::ops::Range;
use wee_bits::internal::{check_index, check_range};
use wee_bits::{Profile, Result, Symbol, storable, stored};

/// A suffix array that replaces its text: an FM-index with samples in text order.
///
/// Costs are counted in *steps*. A step is one LF or Ψ, or one symbol of a backward search, and takes one or two cache
/// misses. In the terms of [`SuffixArray`]:
///
/// - A *search* takes one step for each symbol of the pattern.
/// - A *lookup* takes fewer steps than the sample rate, and half as many on average.
/// - An *inverse lookup* takes at most three times the sample rate.
///
/// | [`Profile`] | Size of the BWT | Default sample rate | Size of the samples, for 50 million symbols |
/// |---|---|---|---|
/// | `Small` | near the text's k-th order entropy | 96; 56 if n / r is 6 or more | 0.4 bits a symbol; 0.7 |
/// | `Balanced` | a little more | 36; 24 if n / r is 11 or more | 1.05; 1.6 |
/// | `Fast` | 2.4 to 3 bits a symbol for a genome with few gaps, 4.2 for other DNA, about 7 for text | 12 | 3.5 |
/// | `Repetitive` | 25 to 35 bits a run for genomes, and otherwise about 2 log(n / r) + 10 | 4 n / r, from 128 to 4,096 | up to 2 log n bits a run |
///
/// Here n is the length of the text, and r the number of runs in its BWT.
///
/// `Repetitive` samples rows and not positions. A lookup there takes about √rate steps and as many jumps by Φ, and
/// O(rate) at worst. A jump costs less than a step, and each further occurrence of a pattern takes only one.
///
/// Where looking up a range of rows would take more than two steps for each symbol of the text, [`positions`] and
/// `locate` decode the whole text once, in the caller's rayon pool. For an eighth of the rows or more, they may first
/// unpack the BWT into three bytes a symbol, up to 1.6 GB.
///
/// [`positions`]: SuffixArray::positions
///
/// ```
/// use wee_csa::{CompressedSuffixArray, SuffixArray};
///
/// let tokens = CompressedSuffixArray::new(&[9u32, 700, 700, 41, 9])?;
/// assert_eq!((tokens.count(&[700]), tokens.count(&[5000])), (2, 0));
/// assert_eq!(tokens.position(tokens.lf(tokens.row(3))), 2);
/// # Ok::<(), wee_csa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CompressedSuffixArray<S = u8> {
    index: FmIndex,
    symbol: PhantomData<S>,
}

stored!(CompressedSuffixArray<S: Symbol> { index, symbol });
storable!(CompressedSuffixArray<S>);

impl CompressedSuffixArray {
    /// A builder with the default options, for any symbol type. O(1).
    pub fn builder() -> CompressedSuffixArrayBuilder {
        CompressedSuffixArrayBuilder::default()
    }
}

impl<S: Symbol> CompressedSuffixArray<S> {
    /// Indexes `text` with the default options; see [`CompressedSuffixArrayBuilder::build`].
    ///
    /// # Errors
    /// [`Error::TooLong`](crate::Error::TooLong) past 2^36 positions. Without the `libsais` feature, past 2^32 or fewer.
    pub fn new<'a>(text: impl Into<Text<'a, S>>) -> Result<Self> {
        CompressedSuffixArrayBuilder::default().build(text)
    }

    #[doc(hidden)]
    pub fn from_index(index: FmIndex) -> Self {
        Self { index, symbol: PhantomData }
    }

    #[doc(hidden)]
    #[inline]
    pub fn index(&self) -> &FmIndex {
        &self.index
    }

    /// The distance between sampled positions, or between sampled rows in [`Profile::Repetitive`]. O(1).
    pub fn sample_rate(&self) -> usize {
        self.index.sample_rate()
    }

    /// The number of runs of equal symbols in the BWT, called r, with each terminator as a run. The more the text
    /// repeats itself, the fewer they are. An index that release 0.1.0 saved does not know it. O(1).
    pub fn bwt_runs(&self) -> Option<usize> {
        self.index.bwt_runs()
    }

    /// LF: the row of the suffix that starts one position before that of `row`. From the first position it wraps around
    /// to the last. Takes one step.
    ///
    /// # Panics
    /// If `row >= row_count()`.
    pub fn lf(&self, row: usize) -> usize {
        check_index(row, self.row_count());
        self.index.lf(row).1
    }

    /// Ψ, the inverse of [`lf`](Self::lf): the row of the suffix that starts one position later. Takes one step.
    ///
    /// # Panics
    /// If `row >= row_count()`.
    pub fn psi(&self, row: usize) -> usize {
        check_index(row, self.row_count());
        self.index.psi(row).1
    }

    /// The BWT at `row`: the symbol before its suffix, or `None` if a document starts there. Takes one step.
    ///
    /// # Panics
    /// If `row >= row_count()`.
    pub fn preceding_symbol(&self, row: usize) -> Option<S> {
        check_index(row, self.row_count());
        self.index.symbol(self.index.lf(row).0)
    }

    /// How many documents start with `pattern`, end with it, or equal it, as `anchor` says.
    ///
    /// Takes one step for each symbol of `pattern`, and one more.
    pub fn count_anchored(&self, pattern: &[S], anchor: Anchor) -> usize {
        self.index.find_anchored(pattern, anchor).len()
    }

    /// The positions at which `pattern` starts a document, ends one, or is a whole one, as `anchor` says. They come in
    /// the order of their rows.
    ///
    /// Takes one search. As the iterator advances, each occurrence takes O(1) time, or one batched lookup with
    /// [`Anchor::End`]. O(1) space.
    pub fn locate_anchored<'a>(
        &'a self,
        pattern: &[S],
        anchor: Anchor,
    ) -> impl ExactSizeIterator<Item = usize> + use<'a, S> {
        let found = self.index.find_anchored(pattern, anchor);
        in_batches(found, move |found| match anchor {
            Anchor::End => self.positions(found),
            Anchor::Start | Anchor::Both => found.map(|place| self.index.start_after_terminator(place)).collect(),
        })
    }

    /// Hands `visit` all matches of each of `patterns`, in any order and none twice. Where it can, one
    /// [`InexactMatch`] stands for all occurrences of a string, so that counting them looks nothing up.
    ///
    /// Each pattern gets the cheapest of three plans: a [walk](Cursor::walk); walks for parts of it, with a check of
    /// the text around what they find; or decoding the whole text. So none takes much more than two steps for each
    /// symbol of the text, and most take a few hundred to a few thousand in all. Many patterns together are faster than
    /// a call for each. It holds up to about 100 MB. Of `resources`, only the cancel flag counts.
    /// [`InexactPattern`] has an example.
    ///
    /// # Errors
    /// `InvalidParameter` for a pattern that would match everywhere or allows over 31 edits; `Cancelled`.
    pub fn find_inexact(
        &self,
        patterns: &[InexactPattern],
        resources: &Resources,
        mut visit: impl FnMut(InexactMatch),
    ) -> Result<()> {
        inexact::search(&self.index, patterns, false, resources, &mut visit)
    }

    /// As [`find_inexact`](Self::find_inexact), for a caller that will look up every row. The plan counts those lookups
    /// too, and so decodes the text for a pattern that is very frequent.
    #[doc(hidden)]
    pub fn find_inexact_to_locate(
        &self,
        patterns: &[InexactPattern],
        resources: &Resources,
        visit: &mut dyn FnMut(InexactMatch),
    ) -> Result<()> {
        inexact::search(&self.index, patterns, true, resources, visit)
    }

    /// A cursor on the empty pattern, to lengthen one symbol at a time by backward search. O(1).
    pub fn cursor(&self) -> Cursor<'_, S> {
        Cursor::new(&self.index)
    }
}

impl<S: Symbol> Sealed for CompressedSuffixArray<S> {}

impl<S: Symbol> SuffixArray for CompressedSuffixArray<S> {
    type Symbol = S;

    fn documents(&self) -> &Documents {
        self.index.documents()
    }

    #[inline]
    fn row_count(&self) -> usize {
        self.index.rows()
    }

    fn position(&self, row: usize) -> usize {
        self.index.position(row)
    }

    fn row(&self, position: usize) -> usize {
        self.index.row(position)
    }

    fn find(&self, pattern: &[S]) -> Option<Range<usize>> {
        self.index.find(pattern)
    }

    fn extract(&self, positions: Range<usize>) -> Vec<S> {
        check_within_document(self.documents(), &positions);
        self.index.extract(positions)
    }

    fn find_batch(&self, patterns: &[impl AsRef<[S]>]) -> Vec<Option<Range<usize>>> {
        self.index.find_many(&mut patterns.iter().map(|pattern| pattern.as_ref()))
    }

    fn positions(&self, rows: Range<usize>) -> Vec<usize> {
        check_range(&rows, self.row_count());
        let swept =
            self.index.are_most_rows(rows.len()).then(|| self.index.par_positions(rows.clone(), &Resources::new()));
        swept.and_then(Result::ok).unwrap_or_else(|| {
            let mut positions = Vec::from_iter(rows);
            self.index.positions(&mut positions);
            positions
        })
    }

    fn positions_in_place(&self, rows: &mut [usize]) {
        self.index.positions(rows);
    }

    #[inline]
    fn kept_text(&self) -> Result<&KeptText<'_, S>, &FmIndex> {
        Err(&self.index)
    }

    fn unpack(&self) -> (Text<'_, S>, Box<dyn RowSource + '_>) {
        self.index.unpack()
    }
}

/// The options of a [`CompressedSuffixArray`]. Setters take O(1), and their values are checked by the build.
///
/// ```
/// use wee_csa::{CompressedSuffixArray, Profile};
///
/// let index = CompressedSuffixArray::builder().profile(Profile::Fast).sample_rate(4).build("mississippi")?;
/// assert_eq!(index.sample_rate(), 4);
/// # Ok::<(), wee_csa::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct CompressedSuffixArrayBuilder {
    options: BuildOptions,
}

impl CompressedSuffixArrayBuilder {
    /// Picks the form of the BWT, and the default sample rate.
    pub fn profile(mut self, profile: Profile) -> Self {
        (self.options.profile, self.options.is_auto) = (profile, false);
        self
    }

    /// Samples every `rate`-th position, from 1 to 65,536. Samples take about (1.4 log n + 7) / `rate` bits a symbol.
    ///
    /// [`Profile::Repetitive`] rounds the rate up to a power of two, and samples every `rate`-th row.
    pub fn sample_rate(mut self, rate: usize) -> Self {
        self.options.sample_rate = Some(rate);
        self
    }

    /// Samples in `levels` levels (Grossi and Vitter), so that a lookup takes about `levels` · rate^(1 / `levels`)
    /// steps. From 1, the default, to 16. With more than one, the rate must be a power of two and at least 2^`levels`;
    /// if none is set, the profile's is rounded up. Each added level takes up to about as much space as samples at its
    /// own spacing, and the densest must have fewer than 2^32 of them.
    pub fn sample_levels(mut self, levels: usize) -> Self {
        self.options.sample_levels = levels;
        self
    }

    /// Sets the memory limit, the scratch folder and the hooks.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.options.resources = resources;
        self
    }

    #[doc(hidden)]
    pub fn auto_profile(mut self) -> Self {
        (self.options.profile, self.options.is_auto) = (Profile::Balanced, true);
        self
    }

    #[doc(hidden)]
    pub fn with_all_rows(mut self) -> Self {
        self.options.needs_all_rows = true;
        self
    }

    #[doc(hidden)]
    pub fn options(&self) -> &BuildOptions {
        &self.options
    }

    /// Estimates the peak memory that [`build`](Self::build) would take in the caller's rayon pool, without building.
    ///
    /// Takes two quick passes over the text, and about 1 MB or a fifth of a byte a symbol, whichever is more.
    ///
    /// The figures are those of sorting the whole text. With [`Profile::Repetitive`], a text that repeats much takes far
    /// less, and is built under a lower limit too.
    pub fn estimate_memory<'a, S: Symbol>(&self, text: impl Into<Text<'a, S>>) -> MemoryEstimate {
        self.options.estimate(&text.into(), &|survey| self.options.footprint(survey))
    }

    /// Indexes `text` in O(n) time, in the caller's rayon pool. [`estimate_memory`](Self::estimate_memory) tells the
    /// peak memory.
    ///
    /// # Errors
    /// `InvalidParameter`, `TooLong`, `MemoryLimit`, `Cancelled`, or `Io` from a scratch file.
    pub fn build<'a, S: Symbol>(&self, text: impl Into<Text<'a, S>>) -> Result<CompressedSuffixArray<S>> {
        let text = text.into();
        self.options.check_for(text.documents().position_count())?;
        tasks::in_pool(|| self.index(self.options.route_text(text, &|survey| self.options.footprint(survey))?))
    }

    /// Indexes the documents of `stream`. The result is the same as from [`build`](Self::build), byte for byte.
    ///
    /// Takes O(n) time, in the caller's rayon pool. With [`Profile::Repetitive`] and a text that repeats much, it takes
    /// about three times the stream's memory, and 55 bytes for each run of the BWT. Otherwise it writes the text out
    /// and takes what `build` does.
    ///
    /// # Errors
    /// As for `build`, or `InvalidInput` if a call on the stream has failed.
    pub fn build_from_stream<S: Symbol>(&self, stream: DocumentStream<S>) -> Result<CompressedSuffixArray<S>> {
        self.options.check()?;
        tasks::in_pool(|| self.index(self.options.route_stream(stream, &|survey| self.options.footprint(survey))?))
    }

    /// Compresses a suffix array that you already have, without sorting again.
    ///
    /// Takes O(n) time. Beside the result, it holds a decoded copy of the text unless `array` keeps a plain one. The
    /// memory limit does not apply.
    ///
    /// # Errors
    /// `InvalidParameter` or `Cancelled`.
    pub fn build_from<A: SuffixArray>(&self, array: &A) -> Result<CompressedSuffixArray<A::Symbol>> {
        self.options.check()?;
        self.index(self.options.route_array(array)?)
    }

    fn index<S: Symbol>(&self, route: Route<'_, S>) -> Result<CompressedSuffixArray<S>> {
        let (text, mut rows) = match route {
            Route::Runs(index, _) => return Ok(CompressedSuffixArray::from_index(index)),
            Route::Rows(text, rows) => (text, rows),
        };
        let (builder, bwt_of) = self.options.builder(&text)?;
        let mut builder = builder.with_all_rows(&text, &mut *rows, &bwt_of)?;
        builder.take_samples(&text, &mut *rows, 0)?;
        let index = builder.finish();
        self.options.resources.watch(&text, wee_bits::Space::of(&index).bytes())?;
        Ok(CompressedSuffixArray::from_index(index))
    }
}
