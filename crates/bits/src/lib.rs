//! Succinct building blocks: immutable structures that answer queries in little more space than their data.
//!
//! | Type | Holds | Answers | Space |
//! |---|---|---|---|
//! | [`RankSelect`] | bits | rank and select, of ones and zeros | 1.064 bits per bit |
//! | [`EliasFano`] | n sorted integers below u | access, rank | 2.2 + log(u / n) bits each |
//! | [`PackedInts`] | integers | access | the width of the largest |
//! | [`Sequence`] | `u8`, `u16` or `u32` symbols | access, rank, select | by [`Profile`] |
//! | [`Parentheses`] | a balanced sequence | matching and enclosing pairs | about 1.16 bits each |
//!
//! Every type can be saved, loaded and memory-mapped, and reports its [`Space`]. Hardware popcount, BMI2 and
//! AVX-512 are picked at run time.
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

mod alphabet;
mod bisect;
mod bit_writer;
mod cpu;
mod elias_fano;
mod error;
mod huge_pages;
mod minima;
mod packed;
mod parentheses;
mod profile;
mod rank_select;
mod sequence;
mod sparse_set;
mod storage;
mod symbol;

pub use bitvec;
pub use elias_fano::EliasFano;
pub use error::{Error, Result};
pub use packed::PackedInts;
pub use parentheses::Parentheses;
pub use profile::Profile;
pub use rank_select::RankSelect;
pub use sequence::Sequence;
pub use storage::Space;
pub use symbol::Symbol;

/// What the other wee crates build on. It is no part of the API and changes without notice.
#[doc(hidden)]
pub mod internal {
    pub use crate::alphabet::Alphabet;
    pub use crate::bisect::{last_passing, partition_point};
    pub use crate::bit_writer::{BitWriter, bit_width, low_mask, read_bits};
    pub use crate::cpu::{Cpu, dispatch, on_each_cpu_path, prefetch};
    pub use crate::error::{check_index, check_range};
    pub use crate::huge_pages::{move_to_huge_pages, prefer_huge_pages};
    pub use crate::minima::{MinTree, MinTreeBuilder};
    pub use crate::packed::PackedVec;
    pub use crate::parentheses::Prefix;
    pub use crate::sequence::{Codes, CodesBuilder, Coding, MAX_LEN};
    pub use crate::sparse_set::{SparseSet, SparseSetBuilder};
    pub use crate::storage::*;
    pub use crate::symbol::Symbols;
}
