//! The samples of the suffix array, in either of their forms.

use super::run_samples::RunSamples;
use super::text_samples::TextSamples;
use wee_bits::internal::{Decode, Decoder, Encode, Encoder};
use wee_bits::{Error, Result};

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "there is one for each index")]
pub enum Samples {
    Text(TextSamples),
    Runs(RunSamples),
}

impl Samples {
    pub fn rate(&self) -> usize {
        match self {
            Self::Text(samples) => samples.rate,
            Self::Runs(samples) => 1 << samples.block_bits,
        }
    }

    /// The distance between the positions whose rows are kept.
    pub fn inverse_rate(&self) -> usize {
        match self {
            Self::Text(samples) => samples.inverse_rate,
            Self::Runs(samples) => 1 << samples.inverse_bits,
        }
    }
}

impl Encode for Samples {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.number(if let Self::Runs(samples) = self { 1 + usize::from(samples.cuts.is_some()) } else { 0 });
        match self {
            Self::Text(samples) => samples.encode(out),
            Self::Runs(samples) => samples.encode(out),
        }
    }
}

impl Decode for Samples {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        match input.part_since(2)? {
            0usize => input.part().map(Self::Text),
            tag @ (1 | 2) => RunSamples::decode(input, tag == 2).map(Self::Runs),
            _ => Err(Error::Corrupt("unknown form of samples")),
        }
    }
}
