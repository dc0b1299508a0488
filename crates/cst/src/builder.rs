//! Builds a tree: sort, sample Φ, then one pass that feeds every part.

use crate::SuffixTree;
use crate::document_index::{DocumentIndex, DocumentIndexBuilder, TrailingPart};
use crate::forks::{Direct, Forks, Parenthesised, Sampled, Scanned, Stretches};
use crate::range_minima::RangeMinimaBuilder;
use crate::supports::Supports;
use crate::tree::Shape;
use wee_csa::internal::{FmIndex, Footprint, Route, RowSource, Survey};
use wee_csa::{
    CompressedSuffixArray, CompressedSuffixArrayBuilder, DocumentStream, Error, MemoryEstimate, Profile, Resources,
    Result, Space, SuffixArray, Symbol, Text,
};
use wee_lcp::internal::{BlockMinima, LcpBuilder, LcpStore, OverCsa};
use wee_lcp::{LcpCoding, WeeParams};

/// A `Repetitive` tree with the parts of `Balanced` keeps one link of a document index for 2^this rows. Beside two bits a
/// row for the counts, that leaves the part at half the size of the rest or less.
const THINNED_LINK_BITS: usize = 2;
/// Each attempt to fit a document index into its share leaves out the counts of nodes this many times as large.
const PRUNING_FACTOR: usize = 4;

/// The options of a [`SuffixTree`]. Setters take O(1), and their values are checked by the build.
///
/// | [`Profile`] | Suffix array | LCP array | Navigation |
/// |---|---|---|---|
/// | `Small` | entropy-compressed, sample rate 96 to 56 | Wee LCP | the least LCP value of each block of rows |
/// | `Balanced` | entropy-compressed, sample rate 36 or 24 | Wee LCP | balanced parentheses, in 3.3 bits a symbol |
/// | `Fast` | a wavelet tree, sample rate 12 | every value, in direct codes | a tree of minima over the values |
/// | `Repetitive` | the runs of the BWT, with Φ and a few samples | the value where each run starts | the least LCP value of each block of rows |
///
/// The lower rates are for a BWT whose runs are 6 long on average or longer, or 11 in `Balanced`.
///
/// `Repetitive` takes the parts of `Balanced` if the runs are shorter than 8 on average, or if
/// [`lcp_coding`](Self::lcp_coding) or several [`sample_levels`](Self::sample_levels) are asked for. Between 8 and 12 it
/// chooses as [`auto_profile`](Self::auto_profile) does.
///
/// ```
/// use wee_cst::{LcpCoding, Profile, SuffixTree};
///
/// let builder = SuffixTree::builder().profile(Profile::Small).sample_rate(16).lcp_coding(LcpCoding::Sadakane);
/// let tree = builder.tree_depths(true).build(&[7u32, 1 << 31, 7])?;
/// assert_eq!(tree.tree_depth(tree.leaf_at(0)), 2);
/// # Ok::<(), wee_cst::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SuffixTreeBuilder {
    array: CompressedSuffixArrayBuilder,
    lcp: Option<LcpCoding>,
    minima_block_len: Option<usize>,
    tree_depths: bool,
    node_ids: bool,
    document_index: bool,
    metadata: Vec<u8>,
}

/// # Building with options
impl SuffixTree {
    /// A builder with the default options, for any symbol type. O(1).
    pub fn builder() -> SuffixTreeBuilder {
        SuffixTreeBuilder::default()
    }
}

/// # Building
impl<S: Symbol> SuffixTree<S> {
    /// Builds a [`Profile::Balanced`] tree; see [`SuffixTreeBuilder::build`].
    ///
    /// # Errors
    /// [`Error::TooLong`](crate::Error::TooLong) past 2^36 positions. Without the `libsais` feature, past 2^32 or fewer.
    pub fn new<'a>(text: impl Into<Text<'a, S>>) -> Result<Self> {
        SuffixTreeBuilder::default().build(text)
    }
}

impl SuffixTreeBuilder {
    /// Picks the defaults of everything else. The default is `Balanced`.
    pub fn profile(mut self, profile: Profile) -> Self {
        self.array = self.array.profile(profile);
        self
    }

    /// Leaves the profile to the text, in place of [`profile`](Self::profile): `Repetitive` if the tree is expected to
    /// be at least a tenth smaller in that, and otherwise `Balanced`, whose moves are faster. The tree is the same as
    /// with that profile named, and [tells](SuffixTree::profile) which it is.
    ///
    /// Choosing adds up to a sixth to the time of a build. Under a memory limit that only `Balanced` fits in, that is taken.
    ///
    /// ```
    /// use wee_cst::{Profile, SuffixTree};
    ///
    /// let profile = |text: &str| SuffixTree::builder().auto_profile().build(text).map(|tree| tree.profile());
    /// assert_eq!((profile("GATTACA")?, profile(&"GATTACA".repeat(9000))?), (Profile::Balanced, Profile::Repetitive));
    /// # Ok::<(), wee_cst::Error>(())
    /// ```
    pub fn auto_profile(mut self) -> Self {
        self.array = self.array.auto_profile();
        self
    }

    /// Overrides the profile's sample rate; see [`wee_csa::CompressedSuffixArrayBuilder::sample_rate`].
    pub fn sample_rate(mut self, rate: usize) -> Self {
        self.array = self.array.sample_rate(rate);
        self
    }

    /// Samples in several levels; see [`wee_csa::CompressedSuffixArrayBuilder::sample_levels`].
    pub fn sample_levels(mut self, levels: usize) -> Self {
        self.array = self.array.sample_levels(levels);
        self
    }

    /// Overrides the profile's LCP array. This also decides how the tree moves. With [`LcpCoding::Direct`] every
    /// profile moves as `Fast` does. With any other coding, `Fast` moves as `Balanced` does.
    pub fn lcp_coding(mut self, coding: LcpCoding) -> Self {
        self.lcp = Some(coding);
        self.array = self.array.with_all_rows();
        self
    }

    /// Sets how many rows share one stored minimum of the LCP array in `Small`: a power of two from 2 to 128, by default
    /// about log n. A move reads up to a few blocks of LCP values, and each minimum takes 5 bits or more, so shorter
    /// blocks are faster and larger. It has no effect in the other profiles, or with direct codes.
    pub fn minima_block_len(mut self, rows: usize) -> Self {
        self.minima_block_len = Some(rows);
        self
    }

    /// Stores tree depths, in about 4 to 6 bits a symbol, so that [`SuffixTree::tree_depth`] and
    /// [`SuffixTree::ancestor_at_tree_depth`] need not climb to the root. Off by default.
    pub fn tree_depths(mut self, store: bool) -> Self {
        self.tree_depths = store;
        self
    }

    /// Stores 1.05 bits a symbol, so that [`SuffixTree::node_id`], [`SuffixTree::node_by_id`] and
    /// [`SuffixTree::node_count`] need not walk the tree. Off by default.
    pub fn node_ids(mut self, store: bool) -> Self {
        self.node_ids = store;
        self
    }

    /// Stores what [`SuffixTree::document_count`] and [`SuffixTree::documents_below`] need so that their time does not
    /// grow with the number of occurrences. Off by default.
    ///
    /// It takes up to 4.5 bits a position. In `Repetitive` it takes up to half as much as the rest of the tree, and
    /// mostly one more scan of the rows to build. A file with this part has format version 3.
    pub fn document_index(mut self, store: bool) -> Self {
        self.document_index = store;
        self
    }

    /// Keeps bytes of your own with the tree and in its file, such as how the text was prepared.
    pub fn metadata(mut self, bytes: impl Into<Vec<u8>>) -> Self {
        self.metadata = bytes.into();
        self
    }

    /// Sets the memory limit, the scratch folder and the hooks.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.array = self.array.resources(resources);
        self
    }

    fn coding(&self) -> LcpCoding {
        let stores_values = self.array.options().profile.choices().stores_lcp_values;
        self.lcp.unwrap_or(if stores_values { LcpCoding::Direct } else { LcpCoding::Wee(WeeParams::default()) })
    }

    fn takes_lcp_runs(&self) -> bool {
        self.lcp.is_none_or(|coding| coding.check().is_err()) && self.array.options().profile.choices().takes_lcp_runs
    }

    /// Whether navigation is by sampled minima.
    fn is_sampled(&self) -> bool {
        self.coding() != LcpCoding::Direct && !self.array.options().profile.choices().stores_parentheses
    }

    /// The supports are built by a walk, for which sampled minima are too slow.
    fn needs_parentheses(&self) -> bool {
        self.coding() != LcpCoding::Direct && (!self.is_sampled() || self.has_supports())
    }

    /// The base-2 logarithm of the number of rows that share one minimum.
    fn block_bits(&self, rows: usize) -> usize {
        let chosen = self.minima_block_len.and_then(usize::checked_ilog2).map(|bits| bits as usize);
        if self.is_sampled() { chosen.unwrap_or(Sampled::block_bits(rows)) } else { Parenthesised::BLOCK_BITS }
    }

    fn has_supports(&self) -> bool {
        self.tree_depths || self.node_ids
    }

    /// The base-2 logarithm of the number of rows that share one link of a document index that is built from all rows.
    fn link_bits(&self) -> usize {
        if self.array.options().profile.choices().samples_runs { THINNED_LINK_BITS } else { 0 }
    }

    fn check(&self, rows: usize) -> Result<()> {
        if let Some(len) = self.minima_block_len.filter(|len| !len.is_power_of_two() || !(2..=128).contains(len)) {
            return Err(Error::parameter("minima_block_len", format!("{len} is not a power of two from 2 to 128")));
        }
        self.array.options().check_for(rows).and_then(|()| self.coding().check())
    }

    /// Bounds the memory of each part. A coding that the build would refuse counts as the default.
    fn footprint(&self, survey: &Survey) -> Footprint {
        // Each node on a path from the root has another string depth.
        let (rows, height) = (survey.rows, survey.distinct_prefix_lengths);
        let bytes_if = |is_built: bool, count, bits| if is_built { Footprint::bytes(count, bits) } else { 0 };
        let coding = self.coding().check().map_or(LcpCoding::Wee(WeeParams::default()), |()| self.coding());
        let sampled_minima =
            bytes_if(coding != LcpCoding::Direct, rows >> self.block_bits(rows), LcpBuilder::direct_code_bits(survey));
        let parentheses = bytes_if(self.needs_parentheses(), rows, 3.33);
        // Their builder packs the forks of one path: those of deep nodes, and those between equal documents.
        let stack = bytes_if(self.needs_parentheses(), rows.min(height + survey.documents), 4.0);
        // Outside long repeats they take 4 to 6 bits, where the bound on string depths allows 9.
        let tree_depths = bytes_if(self.tree_depths, rows, LcpBuilder::direct_code_bits(survey) - 0.5);
        let node_ids = bytes_if(self.node_ids, rows, 1.06);
        let walk = bytes_if(self.has_supports(), height, 256.0);
        let lcp = LcpBuilder::footprint(survey, coding);
        let lcp_runs =
            if self.takes_lcp_runs() { LcpBuilder::footprint_of_few_runs(survey) } else { Footprint::default() };
        let document_index = self.document_index.then(|| DocumentIndexBuilder::footprint(survey, self.link_bits()));
        let shape = Footprint::growing(sampled_minima + parentheses + stack) + document_index.unwrap_or_default();
        let supports = Footprint::finishing(tree_depths + node_ids + walk + 2 * self.metadata.len());
        let in_turn = if survey.may_have_few_runs() { lcp.or(lcp_runs) } else { lcp } + shape;
        let in_turn = in_turn.keeping(in_turn.kept + supports.kept);
        self.array.options().footprint_beside(survey, lcp + lcp_runs + shape + supports, in_turn)
    }

    /// Estimates the peak memory that [`build`](Self::build) would take in the caller's rayon pool, without building.
    ///
    /// Takes three quick passes over the text, and about 1 MB or a fifth of a byte a symbol, whichever is more.
    ///
    /// The figures are those of sorting the whole text. With [`Profile::Repetitive`], a text that repeats much takes far
    /// less, and is built under a lower limit too.
    pub fn estimate_memory<'a, S: Symbol>(&self, text: impl Into<Text<'a, S>>) -> MemoryEstimate {
        self.array.options().estimate(&text.into(), &|survey| self.footprint(survey))
    }

    /// Builds the tree of `text` in O(n) time, in the caller's rayon pool.
    ///
    /// For one document of bytes and no memory limit, the peak memory is about 4.3 bytes a symbol beside the text.
    /// [`estimate_memory`](Self::estimate_memory) tells it for any text.
    ///
    /// # Errors
    /// `InvalidParameter`, `TooLong`, `MemoryLimit`, `Cancelled`, or `Io` from a scratch file.
    pub fn build<'a, S: Symbol>(&self, text: impl Into<Text<'a, S>>) -> Result<SuffixTree<S>> {
        self.build_text(text.into())
    }

    // Rust shares the instances of a generic function among crates only if it is never inlined, and these are large.
    #[inline(never)]
    fn build_text<S: Symbol>(&self, text: Text<'_, S>) -> Result<SuffixTree<S>> {
        self.check(text.documents().position_count())?;
        // On a thread of the pool, so that the many short parallel steps need not wake one.
        rayon::scope(|_| self.index(self.array.options().route_text(text, &|survey| self.footprint(survey))?))
    }

    /// Builds the tree of the documents of `stream`. It is the same as from [`build`](Self::build), byte for byte.
    ///
    /// With [`Profile::Repetitive`] and a text that repeats much, the text is never held; see
    /// [`CompressedSuffixArrayBuilder::build_from_stream`] for the time and memory.
    ///
    /// ```
    /// use wee_cst::{DocumentStream, Profile, Resources, SuffixTree};
    ///
    /// let versions = (1..=100).map(|number| (format!("v{number}"), format!("fn main() {{ run({number}) }}")));
    /// let stream = DocumentStream::from_documents(versions, Resources::new())?;
    /// let tree = SuffixTree::builder().profile(Profile::Repetitive).build_from_stream(stream)?;
    /// assert_eq!(tree.count(b"run(7"), 11);
    /// # Ok::<(), wee_cst::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `build`, or `InvalidInput` if a call on the stream has failed.
    #[inline(never)]
    pub fn build_from_stream<S: Symbol>(&self, stream: DocumentStream<S>) -> Result<SuffixTree<S>> {
        self.check(0)?;
        rayon::scope(|_| self.index(self.array.options().route_stream(stream, &|survey| self.footprint(survey))?))
    }

    /// Builds the tree from a suffix array that you already have, without sorting again.
    ///
    /// Takes O(n) time. Beside the result, it holds a decoded copy of the text unless `array` keeps a plain one. The
    /// memory limit does not apply.
    ///
    /// # Errors
    /// `InvalidParameter` or `Cancelled`.
    pub fn build_from<A: SuffixArray>(&self, array: &A) -> Result<SuffixTree<A::Symbol>> {
        self.check(array.row_count())?;
        self.index(self.array.options().route_array(array)?)
    }

    fn index<S: Symbol>(&self, route: Route<'_, S>) -> Result<SuffixTree<S>> {
        match route {
            Route::Rows(text, mut rows) => self.index_rows(&text, &mut *rows),
            Route::Runs(index, values) => {
                let (lcp, minima) =
                    LcpBuilder::from_runs(values.minima_bits, [&values.heads, &values.block_minima], values.pieces);
                let supports = self.supports_by_runs(&index, &lcp, &minima)?;
                drop((values.heads, values.block_minima));
                let tree = self.tree(index, lcp, Shape { parentheses: None, minima: Some(minima) }, supports);
                let part = self.document_index.then(|| self.document_index_by_runs(&tree)).transpose()?;
                Ok(SuffixTree { document_index: TrailingPart(part), ..tree })
            }
        }
    }

    /// The counts are few if the documents repeat each other, but not if they repeat themselves. Then those of ever
    /// larger nodes are left out, until the part takes at most half as much as the tree.
    fn document_index_by_runs<S: Symbol>(&self, tree: &SuffixTree<S>) -> Result<DocumentIndex> {
        let (rows, resources) = (tree.leaf_count(), &self.array.options().resources);
        let (documents, mut scan) = (tree.documents().to_tabled(), tree.scan());
        let share = (Space::of(tree.index()).bytes() + Space::of(&tree.lcp).bytes()) / 2;
        let held = Space::of(tree).bytes() + Space::of(&documents).bytes();
        let block_bits = DocumentIndexBuilder::block_bits_within(rows, share / 2);
        let mut min_counted_rows = 1;
        loop {
            let mut builder = DocumentIndexBuilder::new(&documents, block_bits, min_counted_rows);
            let is_last_attempt = min_counted_rows > rows;
            let fits = |builder: &DocumentIndexBuilder<'_>| is_last_attempt || builder.finished_bytes() <= share;
            scan.rewind();
            while fits(&builder) && scan.next_block() {
                resources.checkpoint("indexing the documents", scan.first_row, rows)?;
                builder.push(&scan.positions, &scan.values);
                resources.require(held + builder.held_bytes() + builder.finished_bytes())?;
            }
            if fits(&builder) {
                let part = builder.finish();
                if is_last_attempt || Space::of(&part).bytes() <= share {
                    return Ok(part);
                }
            }
            min_counted_rows *= PRUNING_FACTOR;
        }
    }

    /// The supports take bits for every row, so they can outweigh all the rest of such a tree.
    fn supports_by_runs(&self, index: &FmIndex, lcp: &LcpStore, minima: &BlockMinima) -> Result<Supports> {
        if !self.has_supports() {
            return Ok(Supports::default());
        }
        let bits = if self.tree_depths { 10.0 } else { 0.0 } + if self.node_ids { 1.1 } else { 0.0 };
        self.array
            .options()
            .resources
            .require(Space::of(index).bytes() + Space::of(lcp).bytes() + Footprint::bytes(index.rows(), bits))?;
        let stretches = &mut Stretches::default();
        let forks = Scanned::new(minima, OverCsa::new(lcp, index), stretches);
        Supports::new(&forks, index.rows(), self.tree_depths, self.node_ids, &|_| Ok(()))
    }

    fn tree<S: Symbol>(&self, index: FmIndex, lcp: LcpStore, navigation: Shape, supports: Supports) -> SuffixTree<S> {
        let profile = if index.samples_runs() { Profile::Repetitive } else { self.array.options().profile };
        let suffix_array = CompressedSuffixArray::from_index(index);
        let (metadata, document_index) = (self.metadata.clone().into(), TrailingPart::default());
        SuffixTree { profile, suffix_array, lcp, navigation, supports, metadata, document_index }
    }

    fn index_rows<S: Symbol>(&self, text: &Text<'_, S>, source: &mut dyn RowSource) -> Result<SuffixTree<S>> {
        let (rows, resources) = (source.rows(), &self.array.options().resources);
        let parentheses = self.needs_parentheses().then(|| RangeMinimaBuilder::new(rows));
        let (start_index, takes_turns) = (|| self.array.options().builder(text), source.takes_turns());
        let (lcp, index) = if takes_turns {
            let (index, bwt_of) = start_index()?;
            let index = index.with_all_rows(text, source, &bwt_of)?;
            (LcpBuilder::new(text, source, self.coding(), resources), Ok((index, bwt_of)))
        } else {
            rayon::join(|| LcpBuilder::new(text, source, self.coding(), resources), start_index)
        };
        let ((mut lcp, values_of), (index, bwt_of)) = (lcp?, index?);
        if self.takes_lcp_runs() {
            lcp.take_runs_if_few(rows);
        }
        if self.coding() != LcpCoding::Direct {
            lcp.keep_minima(rows, self.block_bits(rows));
        }

        let documents = self.document_index.then(|| DocumentIndexBuilder::new(text.documents(), self.link_bits(), 1));

        let (mut builders, mut row) = ((index, lcp, parentheses, documents), 0);
        source.map_then_fold_into(
            resources,
            "indexing",
            &mut builders,
            move |previous, positions| {
                (values_of(previous, positions), bwt_of(if takes_turns { &[] } else { positions }))
            },
            |(index, lcp, parentheses, documents), pieces| {
                let push_index = || pieces.iter().for_each(|(positions, (_, bwt))| index.push(positions, bwt));
                let push_lcp = || pieces.iter().for_each(|(positions, (values, _))| lcp.push(positions, values));
                let push_shape = || {
                    let Some(parentheses) = parentheses else { return };
                    for (_, (values, _)) in &pieces {
                        values
                            .iter()
                            .zip(row..)
                            .for_each(|(&value, row)| parentheses.push(value + usize::from(row > 0)));
                        row += values.len();
                    }
                };
                let push_documents = || {
                    let Some(documents) = documents else { return };
                    pieces.iter().for_each(|(positions, (values, _))| documents.push(positions, values));
                };
                rayon::join(push_documents, || rayon::join(push_index, || rayon::join(push_shape, push_lcp)));
            },
            |(index, lcp, parentheses, documents), source_bytes| {
                let shape = parentheses.as_ref().map_or(0, RangeMinimaBuilder::held_bytes);
                let documents = documents.as_ref().map_or(0, DocumentIndexBuilder::held_bytes);
                resources.watch(text, source_bytes + index.held_bytes() + lcp.held_bytes(rows) + shape + documents)
            },
        )?;

        let (mut index, lcp, parentheses, documents) = builders;
        let document_bytes = documents.as_ref().map_or(0, DocumentIndexBuilder::finished_bytes);
        let document_index = TrailingPart(documents.map(DocumentIndexBuilder::finish));
        let lcp = lcp.close();
        index.take_samples(
            text,
            source,
            lcp.held_bytes(rows) + document_bytes + parentheses.as_ref().map_or(0, RangeMinimaBuilder::held_bytes),
        )?;
        let (index, parentheses) = rayon::join(|| index.finish(), || parentheses.map(RangeMinimaBuilder::finish));
        let (lcp, minima) = lcp.finish(Some(&index));
        let mut shape = Shape { parentheses, minima };
        resources.checkpoint("indexing", rows, rows)?;
        let held = Space::of(&index).bytes() + Space::of(&lcp).bytes() + Space::of(&shape).bytes();
        let held = held + Space::of(&document_index).bytes();
        let watch = |more| resources.watch(text, held + more);
        watch(0)?;
        let supports_by = |forks: &dyn Forks| Supports::new(forks, rows, self.tree_depths, self.node_ids, &watch);
        let supports = match (lcp.direct(), &shape.parentheses) {
            (Some(depths), _) if self.has_supports() => supports_by(&Direct::whole(depths))?,
            (_, Some(parentheses)) if self.has_supports() => {
                supports_by(&Parenthesised { parentheses, lcp: OverCsa::new(&lcp, &index) })?
            }
            _ => Supports::default(),
        };
        shape.parentheses.take_if(|_| self.is_sampled());
        Ok(SuffixTree { document_index, ..self.tree(index, lcp, shape, supports) })
    }
}
