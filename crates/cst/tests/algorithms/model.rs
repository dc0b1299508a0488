//! Random collections and queries full of runs and near copies, and their trees.

use quickcheck::Gen;
use std::sync::LazyLock;
use wee_cst::{Collection, Profile, Substring, SuffixTree, Symbol};

pub const PROFILES: [Profile; 4] = [Profile::Small, Profile::Balanced, Profile::Fast, Profile::Repetitive];

pub fn below(g: &mut Gen, bound: usize) -> usize {
    // `usize::arbitrary` favours extremes, which would skew a remainder.
    static BYTES: LazyLock<Vec<usize>> = LazyLock::new(|| Vec::from_iter(0..256));
    (0..4).fold(0, |all, _| all << 8 | g.choose(&BYTES).unwrap()) % bound
}

pub fn tree_of<S: Symbol>(profile: Profile, documents: &[impl AsRef<[S]>]) -> SuffixTree<S> {
    let collection: Collection<S> = documents.iter().map(|document| ("", document)).collect();
    SuffixTree::builder().profile(profile).build(collection).unwrap()
}

/// Random symbols, runs, and copies from `source` and from itself.
pub fn patchwork<S: Copy>(g: &mut Gen, alphabet: &[S], source: &[S], len: usize) -> Vec<S> {
    let mut symbols = Vec::new();
    while symbols.len() < len {
        let scale = 1 + below(g, len.min(3000));
        let count = 1 + below(g, scale);
        match below(g, 8) {
            0 => symbols.extend(vec![*g.choose(alphabet).unwrap(); count.min(50)]),
            1 | 2 if !symbols.is_empty() => {
                let start = below(g, symbols.len());
                (start..start + count).for_each(|k| symbols.push(symbols[k]));
            }
            3..6 if !source.is_empty() => symbols.extend(source[below(g, source.len())..].iter().take(2 * count)),
            _ => symbols.extend((0..count).map(|_| *g.choose(alphabet).unwrap())),
        }
    }
    symbols.truncate(len);
    symbols
}

pub struct Model<S> {
    /// It may have symbols that the documents lack.
    pub alphabet: Vec<S>,
    pub documents: Vec<Vec<S>>,
    /// By position, with `None` for a terminator.
    pub slots: Vec<Option<S>>,
    pub trees: [SuffixTree<S>; 4],
}

impl<S: Symbol> Model<S> {
    pub fn new(alphabet: Vec<S>, documents: Vec<Vec<S>>) -> Self {
        let slots = documents.iter().flat_map(|document| document.iter().copied().map(Some).chain([None])).collect();
        Self { trees: PROFILES.map(|profile| tree_of(profile, &documents)), alphabet, documents, slots }
    }

    /// Over some of `values`, with up to about `max_len` symbols.
    fn arbitrary(g: &mut Gen, values: &[S], max_len: usize) -> Self {
        let alphabet = &values[..*g.choose(&[2, 3, 3, 5, 5, values.len()]).unwrap()];
        let count = *g.choose(&[1, 1, 2, 3, 5, 12]).unwrap();
        let mut documents: Vec<Vec<S>> = Vec::new();
        for _ in 0..count {
            let len = below(g, max_len / count + 1);
            documents.push(match below(g, 10) {
                0 => Vec::new(),
                1 | 2 if !documents.is_empty() => g.choose(&documents).unwrap().clone(),
                _ => patchwork(g, &alphabet[..alphabet.len() - 1], &documents.concat(), len),
            });
        }
        Self::new(alphabet.to_vec(), documents)
    }

    pub fn query(&self, g: &mut Gen, max_len: usize) -> Vec<S> {
        let (len, known) = (below(g, max_len + 1), self.alphabet.len() - below(g, 2));
        patchwork(g, &self.alphabet[..known], &self.documents.concat(), len)
    }

    /// How many symbols of `pattern` match at `position`.
    pub fn matched(&self, position: usize, pattern: &[S]) -> usize {
        self.slots[position..].iter().zip(pattern).take_while(|&(slot, symbol)| slot.as_ref() == Some(symbol)).count()
    }

    pub fn occurrences(&self, pattern: &[S]) -> Vec<usize> {
        (0..self.slots.len()).filter(|&position| self.matched(position, pattern) == pattern.len()).collect()
    }

    pub fn document_of(&self, position: usize) -> usize {
        self.slots[..position].iter().filter(|slot| slot.is_none()).count()
    }
}

/// A property of models of any symbol type.
pub trait Property {
    fn check<S: Symbol>(g: &mut Gen, model: &Model<S>);
}

/// Checks seeded models of each symbol type, whose symbols are sparse and include the least and the greatest.
pub fn check<P: Property>(rounds: u64, max_len: usize) {
    fn check_over<P: Property, S: Symbol>(g: &mut Gen, values: &[S], max_len: usize) {
        let model = Model::arbitrary(g, values, max_len);
        P::check(g, &model);
    }
    let values = [0, u32::MAX].into_iter().chain((1..400u32).map(|k| k.wrapping_mul(0x9E37_79B1)));
    let wide: Vec<u32> = values.collect();
    let (bytes, halves): (Vec<u8>, Vec<u16>) = wide.iter().map(|&value| (value as u8, value as u16)).unzip();
    for seed in 0..rounds {
        println!("seed {seed}");
        let g = &mut Gen::from_size_and_seed(100, seed);
        let max_len = *g.choose(&[3, 20, max_len, max_len, max_len]).unwrap();
        match seed % 4 {
            0 => check_over::<P, _>(g, &wide, max_len),
            1 => check_over::<P, _>(g, &halves, max_len),
            _ => check_over::<P, _>(g, &bytes, max_len),
        }
    }
}

/// The symbols of each, checked against its length and its node.
pub fn spelled<S: Symbol>(tree: &SuffixTree<S>, substrings: impl Iterator<Item = Substring>) -> Vec<Vec<S>> {
    let labels = substrings.map(|Substring { node, len }| {
        let label = tree.path_label(node);
        assert_eq!((label.len(), tree.find(&label)), (len, Some(node)));
        label
    });
    labels.collect()
}
