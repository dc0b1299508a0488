//! Structures of every kind and form, from generated input.
//!
//! The fixtures were saved from these. Add samples freely, but never rename one or change its input.

use crate::kinds::Stored;
use crate::queries::symbol;
use wee_bits::{EliasFano, PackedInts, Parentheses, Profile, RankSelect, Sequence, Symbol};
use wee_csa::{Collection, CompressedSuffixArray, PlainSuffixArray, SuffixArray, Text, TextCoding};
use wee_cst::{LcpCoding, RangeMinima, SuffixTree};
use wee_lcp::{DirectLcp, PlainLcp, RunLengthLcp, SadakaneLcp, SparseLcp, WeeLcp, WeeParams};

/// A length at which every byte of a file can be tried.
pub const TINY: usize = 100;
/// A length that gives several blocks, hints and levels.
pub const SMALL: usize = 2500;

pub struct Sample {
    pub name: String,
    pub value: Box<dyn Stored>,
}

/// Knuth's linear congruential generator, which no update of a dependency can change.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 32) as usize % bound
    }
}

/// Mostly small numbers, then a run, then a long repeat.
fn numbers(len: usize) -> Vec<usize> {
    let mut random = Random(1);
    let bounds = [3, 4, 12, 5000].into_iter().cycle();
    let mut numbers: Vec<usize> = bounds.take(len * 6 / 10).map(|bound| random.below(bound)).collect();
    numbers.resize(len * 13 / 20, 2);
    numbers.extend_from_within(len / 5..len / 5 + len * 7 / 20);
    numbers.resize(len, 0);
    numbers
}

pub fn symbols<S: Symbol>(len: usize) -> Vec<S> {
    numbers(len).into_iter().map(symbol).collect()
}

fn collection<S: Symbol>(len: usize) -> Text<'static, S> {
    let symbols = symbols(len);
    let (first, last) = symbols.split_at(len / 2);
    Collection::from_iter([("first", first), ("émpty", &[]), ("last", last)]).into()
}

/// Ten documents that differ in one symbol each.
fn copies<S: Symbol>(len: usize) -> Collection<S> {
    let changed = |copy: usize| {
        let mut symbols = symbols(len / 10);
        symbols.iter_mut().skip(copy * len / 100).take(1).for_each(|it| *it = symbol(copy));
        ("copy", symbols)
    };
    (0..10).map(changed).collect()
}

#[derive(Default)]
struct Samples(Vec<Sample>);

impl Samples {
    fn add(&mut self, name: &str, value: impl Stored + 'static) {
        self.0.push(Sample { name: name.to_owned(), value: Box::new(value) });
    }

    fn add_bits(&mut self, len: usize) {
        let numbers = numbers(len);
        let mut sorted: Vec<usize> = numbers.iter().map(|number| number * number).collect();
        sorted.sort_unstable();
        let mut random = Random(2);
        self.add("rank-select", (0..27 * len).map(|_| random.below(3) == 0).collect::<RankSelect>());
        self.add("elias-fano", EliasFano::new(&sorted).unwrap());
        self.add("packed-ints", PackedInts::new(&numbers));
        let nests = numbers.iter().flat_map(|number| [vec![true; number % 9], vec![false; number % 9]].concat());
        let enclosed = [true].into_iter().chain(nests).chain([false]);
        self.add("parentheses", Parentheses::new(enclosed.collect()).unwrap());
        let bases = Vec::from_iter(numbers.iter().map(|&number| symbol::<u8>(number % 4)));
        self.add("sequence-four-symbols", Sequence::with_profile(&bases, Profile::Fast));
        let runs = Vec::from_iter(bases.iter().take(len / 10).flat_map(|&base| [base; 200]));
        self.add("sequence-runs", Sequence::with_profile(&runs, Profile::Repetitive));
        self.add("range-minima", numbers.into_iter().collect::<RangeMinima>());
    }

    fn add_width<S: Symbol>(&mut self, len: usize, width: &str)
    where
        Sequence<S>: Stored,
        Text<'static, S>: Stored,
        PlainSuffixArray<'static, S>: Stored,
        CompressedSuffixArray<S>: Stored,
        SuffixTree<S>: Stored,
    {
        self.add(&format!("text-{width}"), collection::<S>(len));
        self.add(&format!("plain-suffix-array-{width}"), PlainSuffixArray::new(collection::<S>(len)).unwrap());
        let compressed = CompressedSuffixArray::new(collection::<S>(len)).unwrap();
        self.add(&format!("compressed-suffix-array-{width}"), compressed);
        for profile in [Profile::Small, Profile::Balanced, Profile::Fast] {
            self.add(&format!("sequence-{width}-{profile}"), Sequence::<S>::with_profile(&symbols(len), profile));
            let tree = SuffixTree::builder().profile(profile).build(collection::<S>(len)).unwrap();
            self.add(&format!("tree-{width}-{profile}"), tree);
        }
        let tree = SuffixTree::builder().profile(Profile::Repetitive).build(copies::<S>(len)).unwrap();
        assert!(format!("{tree:?}").contains("AtHeads"));
        self.add(&format!("tree-{width}-repetitive"), tree);
    }

    /// The forms that only a long sequence takes.
    fn add_long_sequences(&mut self) {
        let mut random = Random(4);
        let mut runs = |count, codes: &[usize], longest| {
            let run = |_| vec![symbol::<u8>(codes[random.below(codes.len())]); 1 + random.below(longest)];
            Vec::from_iter((0..count).flat_map(run))
        };
        let bases = [[0, 1, 2, 3].repeat(20), vec![4, 5]].concat();
        let genomes = [runs(3000, &bases, 250), vec![symbol(1); 66_000], runs(3000, &bases, 250)].concat();
        let run_lines = Sequence::with_profile(&genomes, Profile::Repetitive);
        assert!(format!("{run_lines:?}").contains("RunLines"));
        self.add("long-sequence-run-lines", run_lines);
        let short_runs = runs(1000, &Vec::from_iter(0..20), 12);
        self.add("long-sequence-run-blocks", Sequence::with_profile(&short_runs, Profile::Small));
        let token = |at: usize| (if at < 300 { at } else { random.below(300) >> random.below(9) }) as u16;
        let dense = Sequence::with_profile(&Vec::from_iter((0..40_000).map(token)), Profile::Small);
        assert!(format!("{dense:?}").contains("Dense"));
        self.add("long-sequence-dense", dense);
    }

    fn add_lcp(&mut self, len: usize) {
        let plain = PlainSuffixArray::new(symbols::<u8>(len)).unwrap();
        let compressed = CompressedSuffixArray::builder().sample_rate(8).build_from(&plain).unwrap();
        let wee = WeeLcp::with_params(plain.clone(), WeeParams::new(4, 6)).unwrap();
        assert!(len < TINY || (1..len / 4).contains(&wee.long_miniblocks()), "both kinds of miniblock occur");
        self.add("wee-lcp-plain", wee);
        self.add("wee-lcp-compressed", WeeLcp::with_params(compressed.clone(), WeeParams::new(8, 20)).unwrap());
        self.add("sparse-lcp", SparseLcp::new(PlainSuffixArray::new(symbols::<u16>(len)).unwrap(), 5).unwrap());
        self.add("run-length-lcp", RunLengthLcp::new(compressed).unwrap());
        self.add("direct-lcp", DirectLcp::new(&plain).unwrap());
        self.add("plain-lcp", PlainLcp::new(&plain).unwrap());
        self.add("sadakane-lcp", SadakaneLcp::new(plain).unwrap());
    }

    fn add_document_indexes(&mut self, len: usize) {
        let builder = |profile| SuffixTree::builder().profile(profile).sample_rate(8).document_index(true);
        self.add("tree-documents", builder(Profile::Balanced).build(collection::<u8>(len)).unwrap());
        self.add("tree-documents-repetitive", builder(Profile::Repetitive).build(copies::<u8>(len)).unwrap());
    }

    fn add_options(&mut self, len: usize) {
        let positions = PlainSuffixArray::new(symbols::<u8>(len)).unwrap().positions(1..len + 1).leak();
        self.add("plain-suffix-array-borrowed", PlainSuffixArray::from_parts(symbols::<u8>(len), positions).unwrap());
        for (name, coding) in [("packed", TextCoding::Packed), ("compressed", TextCoding::Compressed)] {
            let array = PlainSuffixArray::new(collection::<u8>(len)).unwrap().with_text_coding(coding);
            self.add(
                &format!("wee-lcp-{name}-text"),
                WeeLcp::with_params(array.clone(), WeeParams::new(8, 40)).unwrap(),
            );
            self.add(&format!("plain-suffix-array-{name}-text"), array);
        }
        // Long enough for narrow lines, one of which is mixed with the terminator.
        let mut random = Random(3);
        let bases = Vec::from_iter((0..len.max(1800)).map(|_| symbol::<u8>(random.below(4))));
        let narrow = CompressedSuffixArray::builder().profile(Profile::Fast).sample_rate(32).build(bases).unwrap();
        assert!(format!("{narrow:?}").contains("TwoBitWavelet"));
        self.add("compressed-suffix-array-bases", narrow);
        let builder = |profile| SuffixTree::builder().profile(profile).sample_rate(4);
        if len == SMALL {
            // Enough documents for their small form, and for shortcuts among the terminators.
            let symbols = symbols::<u8>(len);
            let lines = symbols.chunks(2).enumerate().map(|(line, symbols)| (["", "x", "yz"][line % 3], symbols));
            self.add("tree-u8-lines", builder(Profile::Balanced).build(Collection::from_iter(lines)).unwrap());
        }
        for (name, builder) in [
            ("tree-supports", builder(Profile::Balanced).tree_depths(true).node_ids(true).metadata("a note")),
            (
                "tree-levels",
                builder(Profile::Balanced).sample_rate(16).sample_levels(3).lcp_coding(LcpCoding::Sparse(6)),
            ),
            ("tree-small-dense", builder(Profile::Small).sample_rate(2).lcp_coding(LcpCoding::Sadakane)),
            ("tree-small-plain-lcp", builder(Profile::Small).lcp_coding(LcpCoding::Plain)),
            ("tree-fast-run-length", builder(Profile::Fast).lcp_coding(LcpCoding::RunLength)),
        ] {
            self.add(name, builder.build(symbols::<u8>(len)).unwrap());
        }
    }
}

/// Every sample, over input of about this length.
pub fn samples(len: usize) -> Vec<Sample> {
    let mut samples = Samples::default();
    samples.add_bits(len);
    samples.add_width::<u8>(len, "u8");
    samples.add_width::<u16>(len, "u16");
    samples.add_width::<u32>(len, "u32");
    if len == SMALL {
        samples.add_long_sequences();
    }
    samples.add_lcp(len);
    samples.add_options(len);
    samples.add_document_indexes(len);
    samples.0
}

/// Runs `work` in a rayon pool of its own.
pub fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
