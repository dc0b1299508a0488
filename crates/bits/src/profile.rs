//! The choice between space and time, and the one table of what each profile chooses.

use crate::storage::{Decode, Decoder, Encode, Encoder};
use crate::{Error, Result};

/// A point on the trade-off between space and time. Each structure that takes one says what it means there.
///
/// ```
/// use wee_bits::{Profile, Sequence};
///
/// let run = vec![b'a'; 100_000];
/// let bytes = |profile| Sequence::with_profile(&run, profile).space().bytes();
/// assert!(bytes(Profile::Small) * 20 < bytes(Profile::Fast));
/// assert_eq!("fast".parse::<Profile>()?, Profile::Fast);
/// # Ok::<(), wee_bits::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// The least space.
    Small,
    /// Compressed, with small additions that save much time.
    #[default]
    Balanced,
    /// Spends space for time.
    Fast,
    /// For many near copies, such as haplotypes or versions: the size follows what is distinct in the text, and not
    /// its length. A text that repeats too little for that gets the parts of `Balanced`.
    Repetitive,
}

/// How a sequence of bytes is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Entropy-coded blocks of 2^this symbols, at most 2^11; or runs, where those take much less space.
    Blocks(usize),
    /// The same, but a tree of two bits a digit for a genome, and for other bytes where that is smaller.
    BlocksOrLines(usize),
    /// An 8-ary wavelet tree, with two bits a digit where that suits it and otherwise three.
    Wavelet,
}

/// Everything that a profile decides, in all crates. They read this, and never match on a profile.
#[derive(Clone, Copy, Debug)]
pub struct Choices {
    /// Of a sequence, and so of a BWT.
    pub layout: Layout,
    /// The distance between the positions whose suffix array entries are kept.
    pub sample_rate: usize,
    /// Mean lengths of the BWT's runs, in tenths, from which on it is coded so briefly that samples can be denser, and
    /// their rates. No rate is over 1.5 times the next, so that similar texts get similar speeds.
    pub denser_samples: &'static [(usize, usize)],
    /// How many times sparser the samples of the inverse suffix array are.
    pub inverse_sample_factor: usize,
    /// The table that starts a search has at most one string for this many rows: with a BWT of two bits a symbol,
    /// where it may take half of what that saves, and with any other.
    pub rows_per_tabled_string: [usize; 2],
    /// The table is left out if its strings would be shorter than this.
    pub min_tabled_len: usize,
    /// Whether every LCP value is stored. If not, they come from Wee LCP.
    pub stores_lcp_values: bool,
    /// Whether Wee LCP gives way to exact values by runs where the BWT has few runs, which makes those small.
    pub takes_lcp_runs: bool,
    /// Whether a tree that does not store every LCP value stores its shape as parentheses.
    pub stores_parentheses: bool,
    /// Whether an index whose BWT has few runs is sampled at those runs. The choices above then do not apply.
    pub samples_runs: bool,
}

impl Profile {
    /// Every profile. Later releases add theirs at the end, and a file holds a profile as its index here.
    pub const ALL: &[Self] = &[Self::Small, Self::Balanced, Self::Fast, Self::Repetitive];

    #[doc(hidden)]
    pub fn choices(self) -> Choices {
        match self {
            Self::Small => Choices {
                layout: Layout::Blocks(11),
                sample_rate: 96,
                denser_samples: &[(60, 72), (75, 56)],
                inverse_sample_factor: 4,
                rows_per_tabled_string: [400, 400],
                min_tabled_len: 5,
                stores_lcp_values: false,
                takes_lcp_runs: false,
                stores_parentheses: false,
                samples_runs: false,
            },
            Self::Balanced => Choices {
                layout: Layout::BlocksOrLines(10),
                sample_rate: 36,
                denser_samples: &[(110, 24)],
                inverse_sample_factor: 4,
                rows_per_tabled_string: [400, 400],
                min_tabled_len: 5,
                stores_lcp_values: false,
                takes_lcp_runs: true,
                stores_parentheses: true,
                samples_runs: false,
            },
            Self::Fast => Choices {
                layout: Layout::Wavelet,
                sample_rate: 12,
                denser_samples: &[],
                inverse_sample_factor: 3,
                rows_per_tabled_string: [44, 128],
                min_tabled_len: 2,
                stores_lcp_values: true,
                takes_lcp_runs: false,
                stores_parentheses: true,
                samples_runs: false,
            },
            Self::Repetitive => Choices { samples_runs: true, ..Self::Balanced.choices() },
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Small => "small",
            Self::Balanced => "balanced",
            Self::Fast => "fast",
            Self::Repetitive => "repetitive",
        }
    }
}

impl std::fmt::Display for Profile {
    /// The name in lower case.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

impl std::str::FromStr for Profile {
    type Err = Error;

    /// Reads a name in any case, or gives [`Error::InvalidParameter`].
    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().copied().find(|profile| profile.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| Error::parameter("profile", format!("{name:?} is not small, balanced, fast or repetitive")))
    }
}

impl Encode for Profile {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.number(*self as usize);
    }
}

impl Decode for Profile {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        Self::ALL.get(input.number()?).copied().ok_or(Error::Corrupt("unknown profile"))
    }
}
