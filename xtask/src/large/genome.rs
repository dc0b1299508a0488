//! A text that is as hard to sort as a mammal's genome: about half of it is repeats, and a twentieth is gaps.

use wee_benches::SplitMix64;
use wee_cst::{Collection, Text};

/// How far back a segmental duplication reaches.
const RECENT: usize = 1 << 20;
/// The kinds of old, much diverged repeats.
const OLD_FAMILIES: usize = 200;

struct Generator {
    random: SplitMix64,
    short_element: Vec<u8>,
    long_element: Vec<u8>,
    old_elements: Vec<Vec<u8>>,
    satellite: Vec<u8>,
}

fn random_bases(random: &mut SplitMix64, len: usize) -> Vec<u8> {
    let mut bases = vec![0; len];
    for bases in bases.chunks_mut(32) {
        let word = random.next_word();
        bases.iter_mut().enumerate().for_each(|(k, base)| *base = b"ACGT"[(word >> (2 * k)) as usize % 4]);
    }
    bases
}

/// Redraws about one base in `spacing`.
fn mutated(random: &mut SplitMix64, mut bases: Vec<u8>, spacing: usize) -> Vec<u8> {
    for _ in 0..bases.len() / spacing {
        let (word, len) = (random.next_word(), bases.len());
        bases[((word >> 32) as usize * len) >> 32] = b"ACGT"[word as usize % 4];
    }
    bases
}

impl Generator {
    fn new() -> Self {
        let mut random = SplitMix64(1);
        let [short_element, long_element, satellite] = [300, 6000, 171].map(|len| random_bases(&mut random, len));
        let old_elements = (0..OLD_FAMILIES).map(|_| random_bases(&mut random, 500)).collect();
        Self { random, short_element, long_element, old_elements, satellite }
    }

    /// The next stretch of bases. The comments give each kind's rough share of the bases.
    fn stretch(&mut self, recent: &[u8]) -> Vec<u8> {
        let random = &mut self.random;
        let (copy, spacing) = match random.below(100_000) {
            // 10%: copies of one short element.
            0..18_000 => (self.short_element.clone(), 5 + random.below(10)),
            // 17%: the ends of one long element, a few of them young.
            18_000..24_000 => {
                let spacing = if random.below(20) == 0 { 100 } else { 4 + random.below(10) };
                (self.long_element[6000 - random.below(3000)..].to_vec(), spacing)
            }
            // 15%
            24_000..40_000 => (self.old_elements[random.below(OLD_FAMILIES)].clone(), 4),
            // 1%: microsatellites.
            40_000..50_000 => {
                let unit_len = 1 + random.below(5);
                (random_bases(random, unit_len).repeat(6 + random.below(24)), 50)
            }
            // 5%: segmental duplications.
            50_000..50_130 => {
                let start = random.below(recent.len() + 1);
                (recent[start..recent.len().min(start + random.below(40_000))].to_vec(), 30 << random.below(7))
            }
            // 3%: arrays of a satellite's higher-order unit.
            50_130..50_145 => {
                let unit = self.satellite.repeat(2 + random.below(12));
                (mutated(random, unit, 4).repeat(random.below(160)), 100)
            }
            _ => {
                let len = random.below(1060);
                return random_bases(random, len);
            }
        };
        mutated(random, copy, spacing)
    }
}

/// `len` bases in `records` documents. Each has a run of `N` at its start and a longer one in its middle.
pub fn generate(len: usize, records: usize) -> Text<'static> {
    let (mut generator, mut genome, mut recent) = (Generator::new(), Collection::with_capacity(len + records), vec![]);
    for record in 0..records {
        genome.push(&format!("chr{}", record + 1), []);
        let record_len = (record + 1) * len / records - record * len / records;
        let halves = [(record_len / 2, record_len / 100), (record_len - record_len / 2, record_len / 25)];
        for (half, gap) in halves {
            let mut filled = 0;
            while filled < half {
                let is_gap = filled < gap;
                let mut stretch =
                    if is_gap { vec![b'N'; RECENT.min(gap - filled)] } else { generator.stretch(&recent) };
                stretch.truncate(half - filled);
                genome.extend_last(&stretch);
                filled += stretch.len();
                if !is_gap {
                    recent.extend(stretch);
                }
                if recent.len() > 2 * RECENT {
                    recent.drain(..RECENT);
                }
            }
        }
    }
    genome.into()
}
