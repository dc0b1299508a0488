//! The kernels on words and cache lines for aarch64.

use super::fields::FieldMatcher;
use bytemuck::cast;
use std::arch::aarch64::*;

/// A vector from any 16 bytes.
#[inline(always)]
pub fn load<T: bytemuck::Pod>(bytes: T) -> uint8x16_t {
    // SAFETY: the sizes are equal, and any bytes are a valid vector.
    unsafe { std::mem::transmute::<[u8; 16], uint8x16_t>(cast(bytes)) }
}

#[inline]
#[target_feature(enable = "neon")]
pub fn ones_by_byte(word: u64) -> u64 {
    vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(word))))
}

#[inline]
#[target_feature(enable = "neon")]
pub fn rank_in_line(line: &[u64; 8], bits: usize) -> usize {
    let (quarters, bits): ([[u64; 2]; 4], _) = (cast(*line), vdupq_n_u16(bits as u16));
    let mut counts = vdupq_n_u8(0);
    for (end, quarter) in (128..).step_by(128).zip(quarters) {
        // A shift reads one signed byte of its lane, and by 64 it leaves nothing.
        let beyond = vqsubq_u16(vreinterpretq_u16_u8(load([end - 64u64, end])), bits);
        let shifts = vreinterpretq_s64_u16(vminq_u16(beyond, vdupq_n_u16(64)));
        counts =
            vaddq_u8(counts, vcntq_u8(vreinterpretq_u8_u64(vshlq_u64(vreinterpretq_u64_u8(load(quarter)), shifts))));
    }
    vaddlvq_u8(counts).into()
}

#[inline]
#[target_feature(enable = "neon")]
pub fn in_all_planes(planes: &[[u64; 2]; 3], flips: &[[u64; 2]; 3]) -> [u64; 2] {
    let plane = |k: usize| veorq_u8(load(planes[k]), load(flips[k]));
    let all = vreinterpretq_u64_u8(vandq_u8(vandq_u8(plane(0), plane(1)), plane(2)));
    [vgetq_lane_u64::<0>(all), vgetq_lane_u64::<1>(all)]
}

#[inline]
#[target_feature(enable = "neon")]
pub fn count_fields(words: &[[u8; 8]], matcher: FieldMatcher) -> usize {
    let (pattern, tops, rests) = (vdupq_n_u64(matcher.pattern), vdupq_n_u64(matcher.tops), vdupq_n_u64(matcher.rests));
    let ((pairs, odd), mut counts) = (words.as_chunks::<2>(), vdupq_n_u32(0));
    for &pair in pairs {
        let difference = veorq_u64(vreinterpretq_u64_u8(load(pair)), pattern);
        let differs = vorrq_u64(vaddq_u64(vandq_u64(difference, rests), rests), difference);
        counts = vpadalq_u16(counts, vpaddlq_u8(vcntq_u8(vreinterpretq_u8_u64(vbicq_u64(tops, differs)))));
    }
    (vaddvq_u32(counts) + odd.first().map_or(0, |&word| matcher.matches(u64::from_le_bytes(word)).count_ones()))
        as usize
}
