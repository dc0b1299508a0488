//! Kernels on a word of parentheses, in which a one raises the excess and a zero lowers it.

use super::Cpu;

/// How the excess moves over the eight parentheses of a byte.
#[derive(Clone, Copy)]
struct ByteWalk {
    total: i8,
    /// The least excess after one to eight of them, and the last count that has it.
    min: i8,
    min_at: u8,
    /// After how many the excess is first -1, -2, ...
    first_drop: [u8; 8],
}

static WALKS: [ByteWalk; 256] = {
    let mut walks = [ByteWalk { total: 0, min: i8::MAX, min_at: 0, first_drop: [0; 8] }; 256];
    let mut step = 0;
    while step < 256 * 8 {
        let (byte, bit) = (step / 8, step % 8);
        let walk = &mut walks[byte];
        walk.total += if byte >> bit & 1 == 1 { 1 } else { -1 };
        if walk.total < 0 && walk.total < walk.min {
            walk.first_drop[(-walk.total - 1) as usize] = bit as u8 + 1;
        }
        if walk.total <= walk.min {
            (walk.min, walk.min_at) = (walk.total, bit as u8 + 1);
        }
        step += 1;
    }
    walks
};

impl Cpu {
    /// After how many of the lowest `len` bits of `word` the excess has first fallen by `drop`, at least 1.
    #[inline(always)]
    pub(crate) fn first_drop(self, word: u64, len: usize, drop: usize) -> Option<usize> {
        let mut left = drop.min(65) as isize;
        let byte = self.first_byte_reaching(word, -left);
        if byte >= 8 {
            return None;
        }
        left += 2 * (word & !(u64::MAX << (8 * byte))).count_ones() as isize - 8 * byte as isize;
        let within = WALKS[(word >> (8 * byte)) as usize % 256].first_drop[(left - 1) as usize % 8];
        Some(8 * byte + usize::from(within)).filter(|&count| count <= len)
    }

    /// The first byte in which the excess falls to `excess`; at least 8 if there is none.
    #[inline(always)]
    fn first_byte_reaching(self, word: u64, excess: isize) -> usize {
        #[cfg(target_arch = "x86_64")]
        if self.path >= super::AVX2 {
            // SAFETY: `self` proves AVX2.
            return unsafe { x86::first_nibble_reaching(word, excess as i8) } / 2;
        }
        #[cfg(target_arch = "aarch64")]
        if self.path == super::NEON {
            // SAFETY: `self` proves NEON.
            return unsafe { neon::first_nibble_reaching(word, excess as i8) } / 2;
        }
        let mut before = 0;
        let above = word.to_le_bytes().into_iter().take_while(|&byte| {
            let walk = &WALKS[usize::from(byte)];
            let min = before + isize::from(walk.min);
            before += isize::from(walk.total);
            min > excess
        });
        above.count()
    }

    /// The least excess after zero to `len` bits of `word`, and the last count that has it. `len` is below 64.
    #[inline(always)]
    pub(crate) fn lowest_excess(self, word: u64, len: usize) -> (isize, usize) {
        let word = word | u64::MAX << len;
        if let Some((excess, byte)) = self.lowest_byte(word) {
            let count = 8 * byte + usize::from(WALKS[(word >> (8 * byte)) as usize % 256].min_at);
            return std::hint::select_unpredictable(excess > 0, (0, 0), (excess, count));
        }
        // The count rides in the low bits of the key, inverted so that the last wins.
        let (mut best, mut excess) = (127, 0);
        for (k, byte) in word.to_le_bytes().into_iter().enumerate() {
            let walk = &WALKS[usize::from(byte)];
            best = best.min((excess + isize::from(walk.min)) * 128 + 127 - (8 * k + usize::from(walk.min_at)) as isize);
            excess += isize::from(walk.total);
        }
        (best >> 7, (127 - (best & 127)) as usize)
    }

    /// The least excess after one bit or more, and the last byte that has it, if a vector can find them.
    #[inline(always)]
    fn lowest_byte(self, word: u64) -> Option<(isize, usize)> {
        #[cfg(target_arch = "x86_64")]
        if self.path >= super::AVX2 {
            // SAFETY: `self` proves AVX2.
            return Some(unsafe { x86::lowest_byte(word) });
        }
        #[cfg(target_arch = "aarch64")]
        if self.path == super::NEON {
            // SAFETY: `self` proves NEON.
            return Some(unsafe { neon::lowest_byte(word) });
        }
        let _ = word;
        None
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    /// The least excess within each nibble.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn minima(word: u64) -> __m128i {
        let bytes = _mm_cvtsi64_si128(word as i64);
        let nibbles = _mm_and_si128(_mm_unpacklo_epi8(bytes, _mm_srli_epi16(bytes, 4)), _mm_set1_epi8(15));
        let totals = _mm_setr_epi8(-4, -2, -2, 0, -2, 0, 0, 2, -2, 0, 0, 2, 0, 2, 2, 4);
        let minima_less_totals = _mm_setr_epi8(0, 0, 0, 0, 0, 0, -1, -1, -1, -1, -1, -1, -2, -2, -3, -3);
        let mut sums = _mm_shuffle_epi8(totals, nibbles);
        sums = _mm_add_epi8(sums, _mm_slli_si128(sums, 1));
        sums = _mm_add_epi8(sums, _mm_slli_si128(sums, 2));
        sums = _mm_add_epi8(sums, _mm_slli_si128(sums, 4));
        sums = _mm_add_epi8(sums, _mm_slli_si128(sums, 8));
        _mm_add_epi8(sums, _mm_shuffle_epi8(minima_less_totals, nibbles))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn first_nibble_reaching(word: u64, excess: i8) -> usize {
        _mm_movemask_epi8(_mm_cmpgt_epi8(_mm_set1_epi8(excess + 1), minima(word))).trailing_zeros() as usize
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn lowest_byte(word: u64) -> (isize, usize) {
        let raised = _mm_add_epi8(minima(word), _mm_set1_epi8(64));
        let by_byte = _mm_min_epu8(raised, _mm_srli_epi16(raised, 8));
        let reversed = _mm_shuffle_epi8(by_byte, _mm_setr_epi8(14, 15, 12, 13, 10, 11, 8, 9, 6, 7, 4, 5, 2, 3, 0, 1));
        let found = _mm_cvtsi128_si32(_mm_minpos_epu16(reversed));
        ((found & 255) as isize - 64, 7 - (found >> 16 & 7) as usize)
    }
}

#[cfg(target_arch = "aarch64")]
mod neon {
    use crate::system::cpu::neon::load;
    use std::arch::aarch64::*;

    /// The least excess within each nibble.
    #[inline]
    #[target_feature(enable = "neon")]
    fn minima(word: u64) -> int8x16_t {
        let (bytes, zero) = (load([word, 0]), vdupq_n_u8(0));
        let nibbles = vzip1q_u8(vandq_u8(bytes, vdupq_n_u8(15)), vshrq_n_u8::<4>(bytes));
        let totals = load([-4i8, -2, -2, 0, -2, 0, 0, 2, -2, 0, 0, 2, 0, 2, 2, 4]);
        let minima_less_totals = load([0i8, 0, 0, 0, 0, 0, -1, -1, -1, -1, -1, -1, -2, -2, -3, -3]);
        let mut sums = vqtbl1q_u8(totals, nibbles);
        sums = vaddq_u8(sums, vextq_u8::<15>(zero, sums));
        sums = vaddq_u8(sums, vextq_u8::<14>(zero, sums));
        sums = vaddq_u8(sums, vextq_u8::<12>(zero, sums));
        sums = vaddq_u8(sums, vextq_u8::<8>(zero, sums));
        vreinterpretq_s8_u8(vaddq_u8(sums, vqtbl1q_u8(minima_less_totals, nibbles)))
    }

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn first_nibble_reaching(word: u64, excess: i8) -> usize {
        // Narrowing leaves four bits of each comparison.
        let reached = vshrn_n_u16::<4>(vreinterpretq_u16_u8(vcleq_s8(minima(word), vdupq_n_s8(excess))));
        vget_lane_u64::<0>(vreinterpret_u64_u8(reached)).trailing_zeros() as usize / 4
    }

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn lowest_byte(word: u64) -> (isize, usize) {
        let by_byte = vget_low_s8(vpminq_s8(minima(word), minima(word)));
        let least = vminv_s8(by_byte);
        let equal = vget_lane_u64::<0>(vreinterpret_u64_u8(vceq_s8(by_byte, vdup_n_s8(least))));
        (least.into(), 7 - equal.leading_zeros() as usize / 8)
    }
}
