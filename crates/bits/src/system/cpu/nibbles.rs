//! Kernels on 56 nibbles in half a cache line.

use super::Cpu;
pub use shape::NIBBLES;
use shape::{HALF, HALF_MASK};

mod shape {
    /// The nibbles in half a line.
    pub const NIBBLES: usize = 56;
    pub const HALF: usize = NIBBLES / 2;
    pub const HALF_MASK: u64 = (1 << HALF) - 1;
}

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
        if cpu.path >= super::AVX2 {
            // SAFETY: `cpu` proves AVX2.
            return unsafe { x86::below(self.0, value) };
        }
        #[cfg(target_arch = "aarch64")]
        if cpu.path == super::NEON {
            // SAFETY: `cpu` proves NEON.
            return unsafe { neon::below(self.0, value) };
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

    /// The least nibble from slot `first` through `last`, and the first slot among them that has it.
    #[inline(always)]
    pub fn least(self, cpu: Cpu, first: usize, last: usize) -> (usize, usize) {
        #[cfg(target_arch = "x86_64")]
        if cpu.path >= super::SSE2 {
            // SAFETY: SSE2 is part of x86-64.
            return unsafe { x86::least(self.0, first, last) };
        }
        #[cfg(target_arch = "aarch64")]
        if cpu.path == super::NEON {
            // SAFETY: `cpu` proves NEON.
            return unsafe { neon::least(self.0, first, last) };
        }
        let slots = u64::MAX << first & u64::MAX >> (63 - last);
        let none_below = |value| self.below(cpu, value) & slots == 0;
        let least = [8, 4, 2, 1].iter().fold(0, |least, step| least + step * usize::from(none_below(least + step)));
        (least, (self.below(cpu, least + 1) & slots).trailing_zeros() as usize)
    }

    /// The sum of `weights[nibble]`, each below 128, over the nibbles less than `value`, which is below 16.
    #[inline(always)]
    pub fn weigh_below(self, cpu: Cpu, weights: &[u8; 16], value: usize) -> usize {
        #[cfg(target_arch = "x86_64")]
        if cpu.path >= super::AVX2 {
            // SAFETY: `cpu` proves AVX2.
            return unsafe { x86::weigh_below(self.0, weights, value) };
        }
        #[cfg(target_arch = "aarch64")]
        if cpu.path == super::NEON {
            // SAFETY: `cpu` proves NEON.
            return unsafe { neon::weigh_below(self.0, weights, value) };
        }
        let _ = cpu;
        let weights: [u8; 16] = std::array::from_fn(|k| if k < value { weights[k] } else { 0 });
        let weigh = |&byte: &u8| usize::from(weights[usize::from(byte & 15)] + weights[usize::from(byte >> 4)]);
        self.0[..HALF].iter().map(weigh).sum()
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::shape::{HALF, HALF_MASK, NIBBLES};
    use crate::system::cpu::x86::sum_bytes;
    use bytemuck::cast;
    use std::arch::x86_64::*;

    /// By slot: ones in the nibbles before it, and ones in those after it and in the free bytes.
    static OUTSIDE: [[[__m128i; 2]; 64]; 2] = {
        let (mut masks, mut step) = ([[[0u8; 32]; 64], [[0xff; 32]; 64]], 0);
        while step < 64 * NIBBLES {
            let (slot, other) = (step / NIBBLES, step % NIBBLES);
            let nibble = 15 << (other / HALF * 4);
            masks[0][slot][other % HALF] ^= if other < slot { nibble } else { 0 };
            masks[1][slot][other % HALF] ^= if other <= slot { nibble } else { 0 };
            step += 1;
        }
        // SAFETY: the sizes are equal, and any bytes are a valid vector.
        unsafe { std::mem::transmute(masks) }
    };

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
    #[target_feature(enable = "sse2")]
    pub fn least(bytes: &[u8; 32], first: usize, last: usize) -> (usize, usize) {
        let (bytes, before, after): ([__m128i; 2], _, _) =
            (cast(*bytes), OUTSIDE[0][first % 64], OUTSIDE[1][last % 64]);
        // Each nibble becomes the top of a byte of its own, over ones. Those outside the range become 15.
        let split = |k: usize| {
            let (inside, ones) = (_mm_or_si128(bytes[k], _mm_or_si128(before[k], after[k])), _mm_set1_epi8(15));
            (_mm_or_si128(_mm_slli_epi16(inside, 4), ones), _mm_or_si128(inside, ones))
        };
        let ((a, c), (b, d)) = (split(0), split(1));
        let least = _mm_min_epu8(_mm_min_epu8(a, b), _mm_min_epu8(c, d));
        let least = _mm_min_epu8(least, _mm_shuffle_epi32(least, 0b01_00_11_10));
        let least = _mm_min_epu8(least, _mm_shuffle_epi32(least, 0b10_11_00_01));
        let least = _mm_min_epu8(least, _mm_srli_epi32(least, 16));
        let least = _mm_min_epu8(least, _mm_srli_epi32(least, 8));
        let everywhere = _mm_shuffle_epi32(_mm_shufflelo_epi16(_mm_unpacklo_epi8(least, least), 0), 0);
        let equal = |bytes| _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, everywhere)) as u64;
        // The free bytes overlap slots, but match only 15, and then so does the first slot.
        let slots = equal(a) | equal(b) << 16 | (equal(c) | equal(d) << 16) << HALF;
        (_mm_cvtsi128_si32(least) as usize >> 4 & 15, first + (slots >> first).trailing_zeros() as usize)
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

#[cfg(target_arch = "aarch64")]
mod neon {
    use super::shape::{HALF, HALF_MASK};
    use crate::system::cpu::neon::load;
    use bytemuck::cast;
    use std::arch::aarch64::*;

    /// The slot of each byte of [`split`]; 255 for the free ones.
    const SLOTS: [[u8; 16]; 4] = {
        let (mut slots, mut byte) = ([[u8::MAX; 16]; 4], 0);
        while byte < HALF {
            slots[byte / 16][byte % 16] = byte as u8;
            slots[2 + byte / 16][byte % 16] = (HALF + byte) as u8;
            byte += 1;
        }
        slots
    };

    /// The low nibbles and then the high ones, each in a byte.
    #[inline]
    #[target_feature(enable = "neon")]
    fn split(bytes: &[u8; 32]) -> [uint8x16_t; 4] {
        let [a, b]: [u128; 2] = cast(*bytes);
        let (a, b, low) = (load(a), load(b), vdupq_n_u8(15));
        [vandq_u8(a, low), vandq_u8(b, low), vshrq_n_u8::<4>(a), vshrq_n_u8::<4>(b)]
    }

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn below(bytes: &[u8; 32], value: usize) -> u64 {
        let (nibbles, weights) = (split(bytes), load([0x8040_2010_0804_0201u64; 2]));
        let bits = |k: usize| vandq_u8(vcltq_u8(nibbles[k], vdupq_n_u8(value as u8)), weights);
        let pairs = vpaddq_u8(vpaddq_u8(bits(0), bits(1)), vpaddq_u8(bits(2), bits(3)));
        let mask = vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(pairs, pairs)));
        mask & HALF_MASK | (mask >> 32 & HALF_MASK) << HALF
    }

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn least(bytes: &[u8; 32], first: usize, last: usize) -> (usize, usize) {
        let (nibbles, start, span) =
            (split(bytes), vdupq_n_u8(first as u8), vdupq_n_u8(last.wrapping_sub(first) as u8));
        let inside = |k: usize| vorrq_u8(nibbles[k], vcgtq_u8(vsubq_u8(load(SLOTS[k]), start), span));
        let min = |[a, b, c, d]: [uint8x16_t; 4]| vminvq_u8(vminq_u8(vminq_u8(a, b), vminq_u8(c, d)));
        let least = min([inside(0), inside(1), inside(2), inside(3)]);
        let slots = |k: usize| vornq_u8(load(SLOTS[k]), vceqq_u8(inside(k), vdupq_n_u8(least)));
        (usize::from(least & 15), min([slots(0), slots(1), slots(2), slots(3)]).into())
    }

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn weigh_below(bytes: &[u8; 32], weights: &[u8; 16], value: usize) -> usize {
        let (nibbles, weights) =
            (split(bytes), vandq_u8(load(*weights), vcltq_u8(load(SLOTS[0]), vdupq_n_u8(value as u8))));
        let by_byte = |k: usize| vaddq_u8(vqtbl1q_u8(weights, nibbles[k]), vqtbl1q_u8(weights, nibbles[2 + k]));
        let used = vandq_u8(by_byte(1), load([u32::MAX, u32::MAX, u32::MAX, 0]));
        vaddvq_u16(vpadalq_u8(vpaddlq_u8(by_byte(0)), used)).into()
    }
}
