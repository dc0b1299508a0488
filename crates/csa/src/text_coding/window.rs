//! Compares a fixed number of bytes without a branch, so that a processor can start on the next query meanwhile.
#![allow(unsafe_code)]

/// The bytes of a window.
pub const WINDOW: usize = 64;

/// The length of the common prefix of two windows.
#[inline(always)]
pub fn equal_bytes(a: &[u8; WINDOW], b: &[u8; WINDOW]) -> usize {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    return by_vectors(a, b);
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    by_words(a, b)
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
fn by_vectors(a: &[u8; WINDOW], b: &[u8; WINDOW]) -> usize {
    use std::arch::x86_64::{_mm_cmpeq_epi8, _mm_movemask_epi8};
    let vectors = a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0);
    let equal = vectors.rfold(0u64, |later, (&a, &b)| {
        // SAFETY: the intrinsics need only SSE2, which this function is compiled under.
        later << 16 | unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(bytemuck::cast(a), bytemuck::cast(b))) } as u64
    });
    equal.trailing_ones() as usize
}

#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline(always)]
fn by_words(a: &[u8; WINDOW], b: &[u8; WINDOW]) -> usize {
    a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0).rfold(0, |later, (&a, &b)| {
        let difference = u64::from_le_bytes(a) ^ u64::from_le_bytes(b);
        std::hint::select_unpredictable(difference == 0, 8 + later, difference.trailing_zeros() as usize / 8)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_paths_find_the_first_difference() {
        let a: [u8; WINDOW] = std::array::from_fn(|k| 3 * k as u8);
        for (first, bit) in (0..=WINDOW).flat_map(|first| [(first, 1), (first, 128)]) {
            let b = std::array::from_fn(|k| if k >= first && (k - first) % 5 == 0 { a[k] ^ bit } else { a[k] });
            assert_eq!([equal_bytes(&a, &b), by_words(&a, &b)], [first; 2]);
        }
    }
}
