//! 48 numbers of 24 bits, which bound 47 spans.

use super::Cpu;
#[cfg(target_arch = "x86_64")]
use {bytemuck::cast, std::arch::x86_64::*};

pub const BOUNDS: usize = 48;

/// Each number as its low 16 bits and its high 8.
#[derive(Clone, Copy)]
pub struct Bounds<'a> {
    pub lows: &'a [u16; BOUNDS],
    pub highs: &'a [u8; BOUNDS],
}

impl Bounds<'_> {
    #[inline(always)]
    pub fn get(self, index: usize) -> u32 {
        u32::from(self.lows[index]) | u32::from(self.highs[index]) << 16
    }

    /// A bit for each number that is at most `limit`, which is below 2^31.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub fn up_to(self, cpu: Cpu, limit: u32) -> u64 {
        #[cfg(target_arch = "x86_64")]
        match cpu.path {
            // SAFETY: `cpu` proves AVX-512.
            super::AVX512 => return unsafe { up_to_by_sixteen(self, limit) },
            // SAFETY: `cpu` proves AVX2.
            super::AVX2 => return unsafe { up_to_by_eight(self, limit) },
            _ => (),
        }
        (0..BOUNDS).fold(0, |bits, index| bits | u64::from(self.get(index) <= limit) << index)
    }

    /// What the `chosen` spans have before `limit`, in all. Bit k stands for the span from number k to the next.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub fn sum_before(self, cpu: Cpu, chosen: u64, limit: u32) -> u32 {
        #[cfg(target_arch = "x86_64")]
        match cpu.path {
            // SAFETY: `cpu` proves AVX-512.
            super::AVX512 => return unsafe { sum_by_sixteen(self, chosen, limit) },
            // SAFETY: `cpu` proves AVX2.
            super::AVX2 => return unsafe { sum_by_eight(self, chosen, limit) },
            _ => (),
        }
        [0, 16, 32].into_iter().fold(0, |sum, first| {
            let (ends, starts) = ((chosen << 1 >> first) as u32, (chosen >> first) as u32);
            let weight = |lane: usize| (ends >> lane & 1).wrapping_sub(starts >> lane & 1);
            let terms: [u32; 16] =
                std::array::from_fn(|lane| self.get(first + lane).min(limit).wrapping_mul(weight(lane)));
            terms.into_iter().fold(sum, u32::wrapping_add)
        })
    }
}

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx512f")]
fn sixteen(bounds: Bounds<'_>, part: usize) -> __m512i {
    let lows = _mm512_cvtepu16_epi32(cast(bounds.lows.as_chunks::<16>().0[part]));
    let highs = _mm512_cvtepu8_epi32(cast(bounds.highs.as_chunks::<16>().0[part]));
    _mm512_or_si512(lows, _mm512_slli_epi32(highs, 16))
}

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx2")]
fn eight(bounds: Bounds<'_>, part: usize) -> __m256i {
    let lows = _mm256_cvtepu16_epi32(cast(bounds.lows.as_chunks::<8>().0[part]));
    let highs = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(cast(bounds.highs.as_chunks::<8>().0[part])));
    _mm256_or_si256(lows, _mm256_slli_epi32(highs, 16))
}

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx512f")]
fn up_to_by_sixteen(bounds: Bounds<'_>, limit: u32) -> u64 {
    let part = |k| u64::from(_mm512_cmple_epu32_mask(sixteen(bounds, k), _mm512_set1_epi32(limit as i32)));
    part(0) | part(1) << 16 | part(2) << 32
}

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx2")]
fn up_to_by_eight(bounds: Bounds<'_>, limit: u32) -> u64 {
    let mut above = 0;
    for part in 0..6 {
        let is_above = _mm256_cmpgt_epi32(eight(bounds, part), _mm256_set1_epi32(limit as i32));
        above |= (_mm256_movemask_ps(_mm256_castsi256_ps(is_above)) as u64) << (8 * part);
    }
    above ^ ((1 << BOUNDS) - 1)
}

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx512f")]
fn sum_by_sixteen(bounds: Bounds<'_>, chosen: u64, limit: u32) -> u32 {
    let mut sums = _mm512_setzero_si512();
    for part in 0..3 {
        let numbers = _mm512_min_epu32(sixteen(bounds, part), _mm512_set1_epi32(limit as i32));
        sums = _mm512_mask_add_epi32(sums, (chosen << 1 >> (16 * part)) as u16, sums, numbers);
        sums = _mm512_mask_sub_epi32(sums, (chosen >> (16 * part)) as u16, sums, numbers);
    }
    _mm512_reduce_add_epi32(sums) as u32
}

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx2")]
fn sum_by_eight(bounds: Bounds<'_>, chosen: u64, limit: u32) -> u32 {
    let (mut sums, one) = (_mm256_setzero_si256(), _mm256_set1_epi32(1));
    for part in 0..6 {
        let numbers = _mm256_min_epu32(eight(bounds, part), _mm256_set1_epi32(limit as i32));
        let bits = _mm256_set1_epi32((chosen << 1 >> (8 * part)) as i32);
        let ends = _mm256_srlv_epi32(bits, _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
        let signs = _mm256_sub_epi32(_mm256_and_si256(ends, one), _mm256_and_si256(_mm256_srli_epi32(ends, 1), one));
        sums = _mm256_add_epi32(sums, _mm256_sign_epi32(numbers, signs));
    }
    cast::<_, [u32; 8]>(sums).into_iter().fold(0, u32::wrapping_add)
}
