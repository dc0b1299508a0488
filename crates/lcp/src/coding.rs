//! The run-time choice of a representation.

use crate::params::{WeeParams, check_step};
use wee_bits::Result;

/// A representation of the LCP array, for a builder that picks one at run time.
///
/// ```
/// use wee_lcp::{LcpCoding, WeeParams};
///
/// let tiny = LcpCoding::Wee(WeeParams::from_budget(0.05));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LcpCoding {
    /// That of [`WeeLcp`](crate::WeeLcp).
    Wee(WeeParams),
    /// That of [`SparseLcp`](crate::SparseLcp), with this step.
    Sparse(usize),
    /// That of [`RunLengthLcp`](crate::RunLengthLcp).
    RunLength,
    /// That of [`SadakaneLcp`](crate::SadakaneLcp).
    Sadakane,
    /// That of [`DirectLcp`](crate::DirectLcp).
    Direct,
    /// That of [`PlainLcp`](crate::PlainLcp).
    Plain,
}

impl LcpCoding {
    /// Fails on parameters that no text can be built with.
    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        match *self {
            Self::Wee(params) => params.check(),
            Self::Sparse(step) => check_step("step", step),
            _ => Ok(()),
        }
    }
}
