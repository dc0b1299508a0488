//! Picks the instruction set at run time, and holds the kernels that differ by it.
#![allow(unsafe_code)]

mod excess;
mod fields;
mod nibbles;

pub use fields::FieldMatcher;
pub use nibbles::{NIBBLES, Nibbles, pack_nibbles};

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

const UNKNOWN: u8 = 0;
const PORTABLE: u8 = 1;
#[cfg(target_arch = "x86_64")]
const SSE2: u8 = 2;
#[cfg(target_arch = "x86_64")]
const AVX2: u8 = 3;
#[cfg(target_arch = "x86_64")]
const AVX512: u8 = 4;

/// Never above `best_path()`.
static PATH: AtomicU8 = AtomicU8::new(UNKNOWN);

/// Proof that the processor has the instructions of one path. It is always made from a constant, so the tests on it
/// vanish from inlined code.
#[derive(Clone, Copy, Debug)]
pub struct Cpu(#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))] u8);

fn best_path() -> u8 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;
        if has!("popcnt") && has!("lzcnt") && has!("bmi1") && has!("bmi2") && has!("avx2") {
            let wide = has!("avx512f") && has!("avx512bw") && has!("avx512vl") && has!("avx512vpopcntdq");
            return if wide && has!("fma") && has!("f16c") { AVX512 } else { AVX2 };
        }
    }
    PORTABLE
}

/// Runs `operation` compiled for the best instruction set. Mark the closure and the kernels it calls
/// `#[inline(always)]`, or they are compiled for the baseline only.
#[inline(always)]
pub fn dispatch<R>(operation: impl FnOnce(Cpu) -> R) -> R {
    match PATH.load(Relaxed) {
        // SAFETY: `PATH` never exceeds `best_path()`, which detected every feature that the function enables.
        #[cfg(target_arch = "x86_64")]
        AVX512 => unsafe { with_avx512(operation) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        AVX2 => unsafe { with_avx2(operation) },
        path => portably(path, operation),
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "popcnt,lzcnt,bmi1,bmi2,avx2")]
fn with_avx2<R>(operation: impl FnOnce(Cpu) -> R) -> R {
    operation(Cpu(AVX2))
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "popcnt,lzcnt,bmi1,bmi2,avx2,avx512f,avx512bw,avx512vl,avx512vpopcntdq")]
fn with_avx512<R>(operation: impl FnOnce(Cpu) -> R) -> R {
    operation(Cpu(AVX512))
}

#[inline(never)]
fn portably<R>(path: u8, operation: impl FnOnce(Cpu) -> R) -> R {
    if path == UNKNOWN {
        let _ = PATH.compare_exchange(UNKNOWN, best_path(), Relaxed, Relaxed);
        return dispatch(operation);
    }
    operation(Cpu(PORTABLE))
}

/// For tests: runs `check` once on each path that this processor has, the portable one first.
pub fn on_each_cpu_path(mut check: impl FnMut()) {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _guard = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    for path in (PORTABLE..=best_path()).filter(|&path| path == PORTABLE || path > Cpu::BASELINE.0) {
        PATH.store(path, Relaxed);
        check();
    }
}

/// Starts loading the cache line of `items[index]`. Any index is allowed.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that never faults, whatever the address, and SSE is part of x86-64.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast())
    };
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch is a hint that never faults, whatever the address.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags))
    };
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

impl Cpu {
    /// What every processor of the target has: for kernels so short that a call through [`dispatch`] would double them.
    #[cfg(target_arch = "x86_64")]
    pub const BASELINE: Self = Self(SSE2);
    /// What every processor of the target has.
    #[cfg(not(target_arch = "x86_64"))]
    pub const BASELINE: Self = Self(PORTABLE);

    /// The position of the one that has `rank` ones below it, or 64 if there is none. `rank` is below 64.
    #[inline(always)]
    pub fn select_in_word(self, word: u64, rank: usize) -> usize {
        #[cfg(target_arch = "x86_64")]
        if self.0 >= AVX2 {
            // SAFETY: `self` proves BMI2.
            return unsafe { std::arch::x86_64::_pdep_u64(1 << (rank & 63), word) }.trailing_zeros() as usize;
        }
        if rank >= word.count_ones() as usize {
            return 64;
        }
        let (mut position, mut rank) = (0, rank as u32);
        for half in [32, 16, 8, 4, 2, 1] {
            let below = ((word >> position) & ((1 << half) - 1)).count_ones();
            let skip = u32::from(rank >= below);
            rank -= skip * below;
            position += skip * half;
        }
        position as usize
    }

    /// The ones among the first `bits` of a cache line. `bits` is below 512.
    #[inline(always)]
    pub fn rank_in_line(self, line: &[u64; 8], bits: usize) -> usize {
        #[cfg(target_arch = "x86_64")]
        if self.0 == AVX512 {
            // SAFETY: `self` proves the features.
            return unsafe { x86::rank_in_line(line, bits) };
        }
        #[cfg(target_arch = "x86_64")]
        if self.0 == AVX2 {
            // SAFETY: `self` proves AVX2.
            return unsafe { x86::rank_in_halves(line, bits) };
        }
        let last = bits / 64 % 8;
        let whole = line.iter().enumerate().map(|(k, word)| if k < last { word.count_ones() } else { 0 });
        (whole.sum::<u32>() + (line[last] & ((1 << (bits % 64)) - 1)).count_ones()) as usize
    }

    /// The position in `line ^ flip` of the one that has `rank` ones below it; at least 512 if there is none.
    #[inline(always)]
    pub fn select_in_line(self, line: &[u64; 8], flip: u64, rank: usize) -> usize {
        let (mut index, mut before, mut total) = (0, 0, 0);
        for word in &line[..7] {
            total += (word ^ flip).count_ones() as usize;
            index += usize::from(total <= rank);
            before = if total <= rank { total } else { before };
        }
        index * 64 + self.select_in_word(line[index % 8] ^ flip, (rank - before) % 64)
    }

    /// The bits that are set in all three of `planes ^ flips`.
    #[inline(always)]
    pub fn in_all_planes(self, planes: &[[u64; 2]; 3], flips: &[[u64; 2]; 3]) -> [u64; 2] {
        #[cfg(target_arch = "x86_64")]
        if self.0 >= SSE2 {
            // SAFETY: SSE2 is part of x86-64.
            return unsafe { x86::in_all_planes(planes, flips) };
        }
        [0, 1].map(|half| (0..3).fold(u64::MAX, |bits, plane| bits & (planes[plane][half] ^ flips[plane][half])))
    }

    /// The matching fields in `words`.
    #[inline(always)]
    pub fn count_fields(self, words: &[[u8; 8]], matcher: FieldMatcher) -> usize {
        #[cfg(target_arch = "x86_64")]
        if self.0 == AVX512 {
            // SAFETY: `self` proves the features.
            return unsafe { x86::count_fields(words, matcher) };
        }
        #[cfg(target_arch = "x86_64")]
        if self.0 == AVX2 {
            // SAFETY: `self` proves AVX2.
            return unsafe { x86::count_fields_by_bytes(words, matcher) };
        }
        words.iter().map(|word| matcher.matches(u64::from_le_bytes(*word)).count_ones() as usize).sum()
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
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
                let loaded =
                    unsafe { _mm256_maskload_epi64(words.as_ptr().wrapping_add(first as usize).cast(), lanes) };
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
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Its callers always pass the baseline, so no other test reaches the portable twin on x86-64.
    #[test]
    fn planes_agree_on_both_paths() {
        let (planes, flips) = ([[0b1100, 7], [0b1010, 5], [0b0001, 1]], [[0, 0], [0, 0], [u64::MAX, 2]]);
        for cpu in [Cpu(PORTABLE), Cpu::BASELINE] {
            assert_eq!(cpu.in_all_planes(&planes, &flips), [0b1000, 1]);
        }
    }
}
