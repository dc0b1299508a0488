//! The parameters λ and s of Wee LCP.

use wee_bits::{Error, Result};

/// The least budget, which a miniblock of `MAX_STEP` meets.
const MIN_BUDGET: f64 = 1e-5;
/// The share of a budget that goes to the samples; long miniblocks get the rest.
const SAMPLES_SHARE: f64 = 0.75;

/// The greatest distance between stored values.
const MAX_STEP: usize = 1 << 24;

pub fn check_step(name: &'static str, step: usize) -> Result<()> {
    if (1..=MAX_STEP).contains(&step) {
        Ok(())
    } else {
        Err(Error::parameter(name, format!("{step} is not from 1 to {MAX_STEP}")))
    }
}

/// The miniblock length λ and the comparison bound s of a [`WeeLcp`](crate::WeeLcp), or a rule that picks them.
///
/// A *miniblock* is λ consecutive text positions, of which the first has its value stored. An access compares at most
/// s symbols. A miniblock in which it would need more is *long*, and has all its values stored.
///
/// The samples take about (2.2 + log λ) / λ bits a symbol. At most n / s miniblocks are long, so keep s well above λ.
/// By default λ is 2 log n rounded up to a power of two and s is λ log n / 2, which makes the space o(n): 64 and 832
/// for 50 million symbols. Constructors take O(1), and the build checks their values.
///
/// ```
/// use wee_lcp::{PlainSuffixArray, WeeLcp, WeeParams};
///
/// let lcp = WeeLcp::with_params(PlainSuffixArray::new("mississippi")?, WeeParams::new(4, 32))?;
/// assert_eq!((lcp.miniblock_len(), lcp.max_compared()), (4, 32));
/// # Ok::<(), wee_lcp::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WeeParams(Rule);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Rule {
    #[default]
    Default,
    Fixed(usize, usize),
    Delta(f64),
    Budget(f64),
}

/// An upper bound on the bits of an Elias-Fano sequence with its select index.
fn elias_fano_bits(count: usize, universe: usize) -> f64 {
    count as f64 * (2.2 + (universe as f64 / count.max(1) as f64).max(1.0).log2())
}

impl WeeParams {
    /// Stores a value for every `miniblock_len`-th position, from 1 to 2^24, and exact answers wherever a query
    /// would have to compare more than `max_compared` symbols.
    pub fn new(miniblock_len: usize, max_compared: usize) -> Self {
        Self(Rule::Fixed(miniblock_len, max_compared))
    }

    /// The paper's formulas, λ = log² log² n and s = log^δ n, for δ above 0 and at most 1. With them an access
    /// compares at most log^δ n symbols. They save space only on texts far longer than any real one: up to 2^40 symbols
    /// s is below λ, so most miniblocks are long, and the size is about that of a [`RunLengthLcp`](crate::RunLengthLcp).
    /// On English that is a little less than Sadakane's array, and on DNA more.
    pub fn from_delta(delta: f64) -> Self {
        Self(Rule::Delta(delta))
    }

    /// Picks λ and s so that the tables take at most `bits_per_symbol`, plus a kilobyte, on any text. The least budget
    /// is 0.00001. A text with many long miniblocks gets a greater s.
    pub fn from_budget(bits_per_symbol: f64) -> Self {
        Self(Rule::Budget(bits_per_symbol))
    }

    pub(crate) fn check(self) -> Result<()> {
        match self.0 {
            Rule::Fixed(miniblock_len, _) => check_step("miniblock_len", miniblock_len),
            Rule::Delta(delta) if !(delta > 0.0 && delta <= 1.0) => {
                Err(Error::parameter("delta", format!("{delta} is not above 0 and at most 1")))
            }
            Rule::Budget(bits) if !(bits >= MIN_BUDGET && bits.is_finite()) => {
                Err(Error::parameter("bits_per_symbol", format!("{bits} is not a finite number from {MIN_BUDGET} on")))
            }
            _ => Ok(()),
        }
    }

    /// λ, for a text of `rows` positions.
    pub(crate) fn miniblock_len(self, rows: usize) -> usize {
        let log_n = (rows.max(2) as f64).log2();
        match self.0 {
            Rule::Default => (2 * log_n.ceil() as usize).next_power_of_two(),
            Rule::Fixed(miniblock_len, _) => miniblock_len,
            Rule::Delta(_) => ((log_n * log_n).floor().log2().powi(2) as usize).max(1),
            Rule::Budget(bits) => {
                let mut lengths =
                    std::iter::successors(Some(1), |len| Some(len + 1 + len / 16)).take_while(|&len| len < MAX_STEP);
                lengths.find(|&len| elias_fano_bits(1, len) <= SAMPLES_SHARE * bits * len as f64).unwrap_or(MAX_STEP)
            }
        }
    }

    /// s, given how many miniblocks a choice of it would make long.
    pub(crate) fn max_compared(self, rows: usize, count_long: impl Fn(usize) -> usize) -> usize {
        let (log_n, miniblock_len) = ((rows.max(2) as f64).log2(), self.miniblock_len(rows));
        match self.0 {
            Rule::Default => miniblock_len * log_n.ceil() as usize / 2,
            Rule::Fixed(_, max_compared) => max_compared,
            Rule::Delta(delta) => log_n.powf(delta) as usize,
            Rule::Budget(bits) => {
                // At worst, every position of a long miniblock starts a run, which takes two sequences.
                let fits = |&bound: &usize| {
                    2.0 * elias_fano_bits(count_long(bound) * miniblock_len, rows)
                        <= (1.0 - SAMPLES_SHARE) * bits * rows as f64
                };
                (2..38).map(|doublings| miniblock_len << doublings).find(fits).unwrap_or(rows)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_defaults_grow_so_that_the_worst_space_per_symbol_falls() {
        let defaults =
            |rows| (WeeParams::default().miniblock_len(rows), WeeParams::default().max_compared(rows, |_| 0));
        assert_eq!(defaults(50_000_000), (64, 832));
        let worst_bits = |rows: usize| {
            let (miniblock_len, max_compared) = defaults(rows);
            let long = 2.0 * elias_fano_bits(rows / max_compared * miniblock_len, rows);
            [elias_fano_bits(rows / miniblock_len, rows), long].map(|bits| bits / rows as f64)
        };
        for rows in [1 << 8, 1 << 14, 1 << 18] {
            let (before, after) = (worst_bits(rows), worst_bits(rows * rows));
            assert!(after[0] < 0.7 * before[0] && after[1] < 0.7 * before[1], "{before:?} and {after:?}");
        }
    }
}
