//! The kernels on words and cache lines for x86-64, and what its processors are good at.

use super::fields::FieldMatcher;
use std::arch::x86_64::*;

#[inline]
#[target_feature(enable = "avx512f")]
fn load(words: &[u64; 8]) -> __m512i {
    // SAFETY: the reference covers the 64 bytes, and the load needs no alignment.
    unsafe { _mm512_loadu_si512(words.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx512f,avx512vpopcntdq")]
pub fn rank_in_line(line: &[u64; 8], bits: usize) -> usize {
    let ends = _mm512_setr_epi64(64, 128, 192, 256, 320, 384, 448, 512);
    let beyond = _mm512_max_epi64(_mm512_sub_epi64(ends, _mm512_set1_epi64(bits as i64)), _mm512_setzero_si512());
    let counts = _mm512_cvtepi64_epi8(_mm512_popcnt_epi64(_mm512_sllv_epi64(load(line), beyond)));
    _mm_cvtsi128_si64(_mm_sad_epu8(counts, _mm_setzero_si128())) as usize
}

#[inline]
#[target_feature(enable = "sse2")]
pub fn in_all_planes(planes: &[[u64; 2]; 3], flips: &[[u64; 2]; 3]) -> [u64; 2] {
    let plane = |k: usize| _mm_xor_si128(bytemuck::cast(planes[k]), bytemuck::cast(flips[k]));
    bytemuck::cast(_mm_and_si128(_mm_and_si128(plane(0), plane(1)), plane(2)))
}

/// The ones in each byte.
#[inline]
#[target_feature(enable = "avx2")]
fn count_by_byte(words: __m256i) -> __m256i {
    let table = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    let count = |words| _mm256_shuffle_epi8(table, _mm256_and_si256(words, _mm256_set1_epi8(15)));
    _mm256_add_epi8(count(words), count(_mm256_srli_epi16(words, 4)))
}

/// The sum of all bytes.
#[inline]
#[target_feature(enable = "avx2")]
pub fn sum_bytes(bytes: __m256i) -> usize {
    let sums = _mm256_sad_epu8(bytes, _mm256_setzero_si256());
    let sums = _mm_add_epi64(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1));
    _mm_cvtsi128_si64(_mm_add_epi64(sums, _mm_unpackhi_epi64(sums, sums))) as usize
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn rank_in_halves(line: &[u64; 8], bits: usize) -> usize {
    let ([low, high], bits): ([__m256i; 2], _) = (bytemuck::cast(*line), _mm256_set1_epi64x(bits as i64));
    let count = |words, ends| count_by_byte(_mm256_sllv_epi64(words, _mm256_subs_epu16(ends, bits)));
    let low = count(low, _mm256_setr_epi64x(64, 128, 192, 256));
    sum_bytes(_mm256_add_epi8(low, count(high, _mm256_setr_epi64x(320, 384, 448, 512))))
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn count_fields_by_bytes(mut words: &[[u8; 8]], matcher: FieldMatcher) -> usize {
    let pattern = _mm256_set1_epi64x(matcher.pattern as i64);
    let tops = _mm256_set1_epi64x(matcher.tops as i64);
    let rests = _mm256_set1_epi64x(matcher.rests as i64);
    let mut total = 0;
    loop {
        let (taken, mut counts) = (words.len().min(16), _mm256_setzero_si256());
        for first in [0, 4, 8, 12] {
            let indices = _mm256_setr_epi64x(first, first + 1, first + 2, first + 3);
            let lanes = _mm256_cmpgt_epi64(_mm256_set1_epi64x(taken as i64), indices);
            // SAFETY: only the lanes below `taken` are read, and those lie within `words`.
            let loaded = unsafe { _mm256_maskload_epi64(words.as_ptr().wrapping_add(first as usize).cast(), lanes) };
            let difference = _mm256_xor_si256(loaded, pattern);
            let differs = _mm256_or_si256(_mm256_add_epi64(_mm256_and_si256(difference, rests), rests), difference);
            counts =
                _mm256_add_epi8(counts, count_by_byte(_mm256_andnot_si256(differs, _mm256_and_si256(tops, lanes))));
        }
        (total, words) = (total + sum_bytes(counts), &words[taken..]);
        if words.is_empty() {
            return total;
        }
    }
}

#[inline]
#[target_feature(enable = "avx512f,avx512vpopcntdq")]
pub fn count_fields(mut words: &[[u8; 8]], matcher: FieldMatcher) -> usize {
    let pattern = _mm512_set1_epi64(matcher.pattern as i64);
    let tops = _mm512_set1_epi64(matcher.tops as i64);
    let rests = _mm512_set1_epi64(matcher.rests as i64);
    let mut counts = _mm512_setzero_si512();
    loop {
        // Two vectors a round: most scans then take one, and the loop's exit is predicted.
        let taken = words.len().min(16);
        let lanes = (1u32 << taken) - 1;
        for half in [0, 8] {
            let lanes = (lanes >> half) as u8;
            // SAFETY: only the lanes below `taken` are read, and those lie within `words`.
            let loaded = unsafe { _mm512_maskz_loadu_epi64(lanes, words.as_ptr().wrapping_add(half).cast()) };
            let difference = _mm512_xor_si512(loaded, pattern);
            let differs = _mm512_or_si512(_mm512_add_epi64(_mm512_and_si512(difference, rests), rests), difference);
            counts = _mm512_add_epi64(counts, _mm512_maskz_popcnt_epi64(lanes, _mm512_andnot_si512(differs, tops)));
        }
        words = &words[taken..];
        if words.is_empty() {
            return _mm512_reduce_add_epi64(counts) as usize;
        }
    }
}

/// Whether `pdep` and `pext` are microcode, which takes up to hundreds of cycles.
pub fn is_pdep_slow() -> bool {
    #[allow(unused_unsafe, reason = "later releases of Rust make it safe")]
    // SAFETY: every x86-64 processor has these two leaves.
    let (name, signature) = unsafe { (__cpuid(0), __cpuid(1).eax) };
    is_before_zen_3(bytemuck::cast([name.ebx, name.edx, name.ecx]), signature)
}

/// Hygon's processors are built on the first Zen.
fn is_before_zen_3(vendor: [u8; 12], signature: u32) -> bool {
    const ZEN_3: u32 = 0x19;
    let family = (signature >> 8 & 15) + (signature >> 20 & 255);
    matches!(&vendor, b"AuthenticAMD" | b"HygonGenuine") && family < ZEN_3
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pdep_is_avoided_on_amd_before_zen_3() {
        let (excavator, zen, zen_2, zen_3, zen_5) = (0x0066_0f01, 0x0080_0f12, 0x0083_0f10, 0x00a0_0f11, 0x00b0_0f21);
        let slow = [excavator, zen, zen_2, zen_3, zen_5].map(|signature| is_before_zen_3(*b"AuthenticAMD", signature));
        assert_eq!(slow, [true, true, true, false, false]);
        assert!(is_before_zen_3(*b"HygonGenuine", 0x0090_0f01));
        assert!(!is_before_zen_3(*b"GenuineIntel", 0x0003_06c3));
    }
}
