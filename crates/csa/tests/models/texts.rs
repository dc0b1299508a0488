//! Seeded texts, for the tests of this crate and of those above it.
#![allow(dead_code, unused_macros, unused_imports, reason = "each crate's tests use a part")]

use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use wee_csa::{Collection, Symbol, Text};

pub fn seeded(seed: u64) -> Gen {
    Gen::from_size_and_seed(100, seed)
}

/// Uniform, where `usize::arbitrary` favours extremes.
pub fn below(g: &mut Gen, bound: usize) -> usize {
    let digits: [usize; 16] = std::array::from_fn(|digit| digit);
    (0..bound.ilog2() / 4 + 3).fold(0, |all, _| all << 4 | g.choose(&digits).unwrap()) % bound
}

/// Below `bound`, with each magnitude equally likely.
pub fn skewed(g: &mut Gen, bound: usize) -> usize {
    let magnitude = below(g, bound.ilog2() as usize + 2);
    below(g, bound.min(1 << magnitude))
}

pub fn pick<T: Copy>(g: &mut Gen, choices: &[T]) -> T {
    *g.choose(choices).unwrap()
}

/// All of `0..len` if that is at most `most`, or else both ends and random ones between.
pub fn some_of(g: &mut Gen, len: usize, most: usize) -> Vec<usize> {
    if len <= most { (0..len).collect() } else { (2..most).map(|_| below(g, len)).chain([0, len - 1]).collect() }
}

/// Tries `property` on `count` seeded cases, or on as many as `QUICKCHECK_TESTS` says, and shrinks a failure.
pub fn for_all(count: u64, property: impl Testable) {
    let count = std::env::var("QUICKCHECK_TESTS").map_or(count, |count| count.parse().unwrap());
    QuickCheck::new().rng(seeded(count)).tests(count).max_tests(count).quickcheck(property);
}

pub fn random(g: &mut Gen, len: usize, alphabet: &[u32]) -> Vec<u32> {
    (0..len).map(|_| pick(g, alphabet)).collect()
}

pub fn fibonacci(len: usize) -> Vec<u32> {
    let (mut word, mut previous) = (vec![0, 1], 1);
    while word.len() < len {
        let old_len = word.len();
        word.extend_from_within(..previous);
        previous = old_len;
    }
    word[..len].to_vec()
}

/// Fresh symbols, runs and copies of what came before, each of any length.
pub fn repetitive(g: &mut Gen, len: usize, alphabet: &[u32]) -> Vec<u32> {
    let mut text = random(g, 1, alphabet);
    while text.len() < len {
        let count = 1 + skewed(g, (len / 3).clamp(1, 2000));
        let back = match below(g, 8) {
            0..3 => None,
            3 => Some(1 + skewed(g, text.len().min(4))),
            _ => Some(1 + below(g, text.len())),
        };
        (0..count).for_each(|_| text.push(back.map_or_else(|| pick(g, alphabet), |back| text[text.len() - back])));
    }
    text[..len].to_vec()
}

/// `size` symbols up to `max`: dense from zero, or sparse with both extremes and values that differ only in high bits.
pub fn alphabet(g: &mut Gen, size: usize, max: u32) -> Vec<u32> {
    if bool::arbitrary(g) {
        return (0..=max).take(size).collect();
    }
    let awkward = [max, 0, 256, 1 << 16, max - 1, 1 << 31].map(|symbol| symbol & max);
    awkward.into_iter().chain(std::iter::repeat_with(|| below(g, max as usize) as u32)).take(size).collect()
}

/// Cuts `text` into `count` documents, some of them empty and some equal.
pub fn cut(g: &mut Gen, text: &[u32], count: usize) -> Vec<Vec<u32>> {
    let mut ends: Vec<usize> = (1..count).map(|_| below(g, text.len() + 1)).chain([0, text.len()]).collect();
    ends.sort_unstable();
    let mut documents: Vec<Vec<u32>> = ends.windows(2).map(|ends| text[ends[0]..ends[1]].to_vec()).collect();
    for _ in 0..count / 2 {
        let copy = if bool::arbitrary(g) { Vec::new() } else { documents[below(g, count)].clone() };
        documents[below(g, count)] = copy;
    }
    documents
}

/// A text, with the greatest value of its symbol type.
#[derive(Clone, Debug)]
pub struct Sample {
    pub max: u32,
    pub documents: Vec<Vec<u32>>,
}

impl Sample {
    pub fn bytes(text: Vec<u32>) -> Self {
        Self { max: 255, documents: vec![text] }
    }

    /// Of about `len` symbols, and of any shape.
    pub fn of_len(g: &mut Gen, len: usize) -> Self {
        let (max, size) = (pick(g, &[255, 255, 65535, u32::MAX]), pick(g, &[1, 2, 2, 3, 4, 9, 40, 300]));
        let alphabet = alphabet(g, size, max);
        let text = match below(g, 6) {
            0 => fibonacci(len).iter().map(|&bit| alphabet[bit as usize % size]).collect(),
            1 | 2 => random(g, len, &alphabet),
            _ => repetitive(g, len, &alphabet),
        };
        let count = pick(g, &[1, 1, 1, 2, 5, 20]);
        Self { max, documents: cut(g, &text, count) }
    }

    pub fn text<S: Symbol>(&self) -> Text<'static, S> {
        let named = self.documents.iter().enumerate().map(|(number, symbols)| (number.to_string(), narrow(symbols)));
        named.collect::<Collection<S>>().into()
    }

    /// A piece of a document, in which a few symbols may be replaced by any.
    pub fn pattern(&self, g: &mut Gen, max_len: usize) -> Vec<u32> {
        let document = g.choose(&self.documents).unwrap();
        let start = below(g, document.len() + 1);
        let mut pattern: Vec<u32> = document[start..].iter().copied().take(skewed(g, max_len + 1)).collect();
        for _ in 0..pick(g, &[0, 0, 1, 3]) {
            let place = below(g, pattern.len() + 1);
            pattern.splice(place..pattern.len().min(place + 1), [self.symbol(g)]);
        }
        pattern
    }

    /// A symbol of the text, a neighbour of one, or an extreme.
    pub fn symbol(&self, g: &mut Gen) -> u32 {
        let document = g.choose(&self.documents).unwrap();
        let present = g.choose(document).copied().unwrap_or(7);
        pick(g, &[present, present, present, present ^ 1, present ^ 256, 0, u32::MAX]) & self.max
    }
}

impl Arbitrary for Sample {
    fn arbitrary(g: &mut Gen) -> Self {
        let bound = pick(g, &[4, 20, 70, 300]);
        let len = below(g, bound);
        Self::of_len(g, len)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let max = self.max;
        let smaller = self.documents.shrink().filter(|documents| !documents.is_empty());
        Box::new(smaller.map(move |documents| Self { max, documents }))
    }
}

pub fn narrow<S: Symbol>(symbols: &[u32]) -> Vec<S> {
    symbols.iter().map(|&symbol| S::truncate(symbol)).collect()
}

/// Calls a function that is generic in the symbol type with that of a sample.
macro_rules! with_symbol_type {
    ($sample:expr, $function:ident($($argument:expr),*)) => {
        match $sample.max {
            255 => $function::<u8>($($argument),*),
            65535 => $function::<u16>($($argument),*),
            _ => $function::<u32>($($argument),*),
        }
    };
}
pub(crate) use with_symbol_type;

/// Texts whose rows number a word, a block or a sample rate, or one more or less.
pub fn boundary_samples() -> impl Iterator<Item = Sample> {
    let rows =
        [2, 12, 48, 56, 64, 128, 224, 256, 512, 1024, 2048, 4096].into_iter().flat_map(|rows| rows - 1..=rows + 1);
    rows.map(|rows| {
        let Sample { max, documents } = Sample::of_len(&mut seeded(rows as u64), rows - 1);
        let mut text = documents.concat();
        text.resize(rows - 1, 0);
        Sample { max, documents: vec![text] }
    })
}

/// Texts that cross the sizes of blocks and of their groups, and have deep nodes, wide nodes and large LCP values.
pub fn long_samples() -> Vec<(&'static str, Sample)> {
    let g = &mut seeded(1);
    let (dna, bytes) = (b"ACGT".map(u32::from), Vec::from_iter(0..256));
    let (genome, unit) = (random(g, 67_000, &dna), random(g, 37, &dna));
    let strains = (0..12).map(|_| {
        let mut strain = genome[..1500].to_vec();
        (0..3).for_each(|_| strain[below(g, 1500)] = pick(g, &dna));
        strain
    });
    let strains = strains.collect();
    let tokens: Vec<u32> = (0..20_000).map(|_| u32::MAX - 200_003 * skewed(g, 20_000) as u32).collect();
    let reads = repetitive(g, 6000, &[0, 1, 65535]);
    let fan = (0..400).flat_map(|last| [&genome[..130], &[last * 150]].concat()).collect();
    vec![
        ("one symbol", Sample::bytes(vec![0; 2500])),
        ("a run and a greater symbol", Sample::bytes([vec![7; 2500], vec![9]].concat())),
        ("a Fibonacci word", Sample::bytes(fibonacci(9000))),
        ("a period", Sample::bytes(unit.repeat(150))),
        ("a run in a genome", Sample::bytes([&genome[..3000], &[b'N'.into(); 1500], &genome[3000..5000]].concat())),
        ("a genome twice", Sample::bytes(genome.repeat(2))),
        ("all byte values", Sample::bytes([repetitive(g, 33_000, &bytes), bytes].concat())),
        ("strains", Sample { max: 255, documents: strains }),
        ("many short documents", Sample { max: 65535, documents: cut(g, &reads, 1200) }),
        ("a deep node of many children", Sample { max: 65535, documents: vec![fan] }),
        ("sparse tokens", Sample { max: u32::MAX, documents: cut(g, &[&tokens, &tokens[..3000]].concat(), 4) }),
    ]
}
