//! Succinct building blocks: immutable structures that answer queries in little more space than their data.
//!
//! | Type | Holds | Answers | Space |
//! |---|---|---|---|
//! | [`RankSelect`] | bits | rank and select, of ones and zeros | up to 1.05 bits per bit |
//! | [`EliasFano`] | n sorted integers below u | access, rank, predecessor, successor | 2.2 + log(u / n) bits each |
//! | [`PackedInts`] | integers | access | the width of the largest |
//! | [`Sequence`] | `u8`, `u16` or `u32` symbols | access, rank, select | depends on the [`Profile`] |
//! | [`Parentheses`] | a balanced sequence | matching and enclosing pairs | about 1.16 bits each |
//!
//! Every type can be saved, loaded and memory-mapped, and reports its [`Space`]. Hardware popcount, BMI2 and
//! AVX-512 are picked at run time. A query takes O(1) space.
//!
//! ```
//! use wee_bits::RankSelect;
//!
//! let primes: RankSelect = (0..100).map(|n| n > 1 && (2..n).all(|d| n % d != 0)).collect();
//! assert_eq!(primes.rank1(50), 15);
//! assert_eq!(primes.select1(15), Some(53));
//! ```

#[cfg(not(all(target_pointer_width = "64", target_endian = "little")))]
compile_error!("wee maps 64-bit little-endian words straight from its files, and needs such a target");

mod error;
mod profile;
mod storage;
mod structures;
mod symbol;
mod system;

pub use bitvec;
pub use error::{Error, Result};
pub use profile::Profile;
pub use storage::{FileInfo, Space};
pub use structures::elias_fano::EliasFano;
pub use structures::packed::PackedInts;
pub use structures::parentheses::Parentheses;
pub use structures::rank_select::RankSelect;
pub use structures::sequence::Sequence;
pub use symbol::{Symbol, SymbolType};

/// What the other wee crates build on. It is no part of the API and changes without notice.
#[doc(hidden)]
pub mod internal {
    pub use crate::error::{check_index, check_range};
    pub use crate::profile::Layout;
    pub use crate::storage::{Buffer, Decode, Decoder, Encode, Encoder, Replacement, Storable};
    pub use crate::structures::alphabet::Alphabet;
    pub use crate::structures::bisect::partition_point;
    pub use crate::structures::bit_writer::{BitWriter, bit_width};
    pub use crate::structures::minima::{MinTree, MinTreeBuilder};
    pub use crate::structures::packed::PackedVec;
    pub use crate::structures::parentheses::Prefix;
    pub use crate::structures::sequence::{CodeSequence, CodeSequenceBuilder, Extension};
    pub use crate::system::controls::Controls;
    pub use crate::system::cpu::{dispatch, on_each_cpu_path, prefetch};
    pub use crate::system::huge_pages::use_huge_pages;
}
