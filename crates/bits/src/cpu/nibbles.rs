//! Kernels on 56 nibbles in half a cache line.

use super::Cpu;

/// The nibbles in [`Nibbles`].
pub const NIBBLES: usize = 56;
const HALF: usize = NIBBLES / 2;
const HALF_MASK: u64 = (1 << HALF) - 1;

/// The low nibbles of the first 28 bytes, then their high ones. The last four bytes are free for the owner.
#[derive(Clone, Copy)]
pub struct Nibbles<'a>(pub &'a [u8; 32]);

/// Packs nibbles in front of four other bytes.
pub fn pack_nibbles(nibbles: &[u8; NIBBLES], rest: [u8; 4]) -> [u8; 32] {
    std::array::from_fn(|k| if k < HALF { nibbles[k] | nibbles[HALF + k] << 4 } else { rest[k - HALF] })
}

impl Nibbles<'_> {
    #[inline(always)]
    pub fn get(self, slot: usize) -> usize {
        let is_high = usize::from(slot >= HALF);
        usize::from(self.0[(slot - is_high * HALF) % 32] >> (4 * is_high) & 15)
    }

    /// The slots that hold less than `value`, which is at most 16.
    #[inline(always)]
    pub fn below(self, cpu: Cpu, value: usize) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if cpu.0 >= super::AVX2 {
            // SAFETY: `cpu` proves AVX2.
            return unsafe { x86::below(self.0, value) };
        }
        let _ = cpu;
        const ONES: u64 = u64::MAX / 255;
        let half = |shift: usize| {
            self.0.as_chunks().0.iter().rev().fold(0, |slots, &eight| {
                let nibbles = u64::from_le_bytes(eight) >> shift & (15 * ONES);
                let borrows = !((nibbles | ONES << 4) - value as u64 * ONES) >> 4 & ONES;
                // The product collects the lowest bit of each byte in its top byte.
                slots << 8 | borrows.wrapping_mul(0x0102_0408_1020_4080) >> 56
            })
        };
        half(0) & HALF_MASK | (half(4) & HALF_MASK) << HALF
    }

    /// The least nibble from slot `first` through `last`.
    #[inline(always)]
    pub fn least(self, cpu: Cpu, first: usize, last: usize) -> usize {
        #[cfg(target_arch = "x86_64")]
        if cpu.0 >= super::AVX2 {
            // SAFETY: `cpu` proves AVX2.
            return unsafe { x86::least(self.0, first, last) };
        }
        let slots = u64::MAX << first & u64::MAX >> (63 - last);
        [8, 4, 2, 1]
            .iter()
            .fold(0, |least, step| least + step * usize::from(self.below(cpu, least + step) & slots == 0))
    }

    /// The sum of `weights[nibble]`, each below 128, over the nibbles less than `value`, which is below 16.
    #[inline(always)]
    pub fn weigh_below(self, cpu: Cpu, weights: &[u8; 16], value: usize) -> usize {
        #[cfg(target_arch = "x86_64")]
        if cpu.0 >= super::AVX2 {
            // SAFETY: `cpu` proves AVX2.
            return unsafe { x86::weigh_below(self.0, weights, value) };
        }
        let _ = cpu;
        let weights: [u8; 16] = std::array::from_fn(|k| if k < value { weights[k] } else { 0 });
        let weigh = |&byte: &u8| usize::from(weights[usize::from(byte & 15)] + weights[usize::from(byte >> 4)]);
        self.0[..HALF].iter().map(weigh).sum()
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{HALF, HALF_MASK};
    use crate::cpu::x86::sum_bytes;
    use bytemuck::cast;
    use std::arch::x86_64::*;

    /// The slot of each byte's nibble in one half. The free bytes get one that no range holds.
    const fn slots(first: usize) -> [u8; 32] {
        let (mut slots, mut k) = ([127; 32], 0);
        while k < HALF {
            slots[k] = (first + k) as u8;
            k += 1;
        }
        slots
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn halves(bytes: __m256i) -> [__m256i; 2] {
        let low = _mm256_set1_epi8(15);
        [_mm256_and_si256(bytes, low), _mm256_and_si256(_mm256_srli_epi16(bytes, 4), low)]
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn below(bytes: &[u8; 32], value: usize) -> u64 {
        let ([low, high], value) = (halves(cast(*bytes)), _mm256_set1_epi8(value as i8));
        let low = _mm256_movemask_epi8(_mm256_cmpgt_epi8(value, low)) as u64 & HALF_MASK;
        low | (_mm256_movemask_epi8(_mm256_cmpgt_epi8(value, high)) as u64 & HALF_MASK) << HALF
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn least(bytes: &[u8; 32], first: usize, last: usize) -> usize {
        let [low, high] = halves(cast(*bytes));
        let (first, last) = (_mm256_set1_epi8(first as i8), _mm256_set1_epi8(last as i8));
        let outside = |slots| _mm256_or_si256(_mm256_cmpgt_epi8(first, slots), _mm256_cmpgt_epi8(slots, last));
        let low = _mm256_or_si256(low, outside(cast(const { slots(0) })));
        let both = _mm256_min_epu8(low, _mm256_or_si256(high, outside(cast(const { slots(HALF) }))));
        let bytes = _mm_min_epu8(_mm256_castsi256_si128(both), _mm256_extracti128_si256(both, 1));
        _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu8(bytes, _mm_srli_epi16(bytes, 8)))) as usize & 15
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn weigh_below(bytes: &[u8; 32], weights: &[u8; 16], value: usize) -> usize {
        let values = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
        let weights = _mm_and_si128(cast(*weights), _mm_cmpgt_epi8(_mm_set1_epi8(value as i8), values));
        let weights = _mm256_broadcastsi128_si256(weights);
        // The free bytes become 15s, which weigh nothing.
        let [low, high] = halves(_mm256_or_si256(cast(*bytes), _mm256_setr_epi32(0, 0, 0, 0, 0, 0, 0, -1)));
        sum_bytes(_mm256_add_epi8(_mm256_shuffle_epi8(weights, low), _mm256_shuffle_epi8(weights, high)))
    }
}
