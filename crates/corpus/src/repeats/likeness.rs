//! Which windows count as equal.

use crate::query::partner_in_dna;
use std::sync::LazyLock;
use wee_cst::Symbol;

/// What changes the plain comparison of symbols. Either is only for bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Likeness {
    /// A window also equals its reverse complement.
    pub both_strands: bool,
    /// A window with an `N` equals none.
    pub masks_n: bool,
}

static PARTNERS: LazyLock<[u8; 256]> = LazyLock::new(|| std::array::from_fn(|byte| partner_in_dna(byte as u8)));

/// The base that pairs with `symbol`.
#[inline]
pub(super) fn partner<S: Symbol>(mut symbol: S) -> S {
    let byte = &mut bytemuck::bytes_of_mut(&mut symbol)[0];
    *byte = PARTNERS[usize::from(*byte)];
    symbol
}

pub(super) fn is_n<S: Symbol>(symbol: S) -> bool {
    [b'N', b'n'].map(u32::from).contains(&symbol.into())
}

/// How many symbols from the start of `forward` pair with those from the end of `backward`.
pub(super) fn paired_len<S: Symbol>(forward: &[S], backward: &[S]) -> usize {
    forward.iter().zip(backward.iter().rev()).take_while(|&(&a, &b)| a == partner(b)).count()
}
