//! Spreading bits or bytes over the places that a mask marks, as `pdep` does.

use super::Cpu;

impl Cpu {
    /// The lowest of `bits`, in order, at the ones of `mask`.
    #[inline(always)]
    pub fn deposit(self, mut bits: u64, mut mask: u64) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.has_fast_pdep() {
            // SAFETY: `self` proves BMI2.
            return unsafe { std::arch::x86_64::_pdep_u64(bits, mask) };
        }
        #[cfg(target_arch = "aarch64")]
        if self.path == super::NEON {
            // SAFETY: `self` proves NEON.
            return unsafe { neon::deposit(bits, mask) };
        }
        let mut spread = 0;
        while mask != 0 {
            let rest = mask & (mask - 1);
            spread |= (mask ^ rest) & (bits & 1).wrapping_neg();
            (bits, mask) = (bits >> 1, rest);
        }
        spread
    }

    /// The lowest of `bytes`, in order, at the bytes whose bit is set in `mask`.
    #[inline(always)]
    pub fn deposit_bytes(self, bytes: u64, mask: u8) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.has_fast_pdep() {
            return self.deposit(bytes, self.deposit(mask.into(), u64::MAX / 255) * 255);
        }
        let sources = SOURCES[usize::from(mask)];
        #[cfg(target_arch = "x86_64")]
        if self.path >= super::AVX2 {
            use std::arch::x86_64::*;
            // SAFETY: `self` proves AVX2.
            return unsafe {
                _mm_cvtsi128_si64(_mm_shuffle_epi8(_mm_cvtsi64_si128(bytes as i64), _mm_cvtsi64_si128(sources as i64)))
            } as u64;
        }
        #[cfg(target_arch = "aarch64")]
        if self.path == super::NEON {
            // SAFETY: `self` proves NEON.
            return unsafe { neon::shuffle(bytes, sources) };
        }
        let bytes = u128::from(bytes).to_le_bytes();
        u64::from_le_bytes(sources.to_le_bytes().map(|source| bytes[usize::from(source) % 16]))
    }
}

/// By mask: which byte goes to each place; 8, which stands for a zero, where none does.
static SOURCES: [u64; 256] = {
    let (mut sources, mut step) = ([0; 256], 0);
    while step < 256 * 8 {
        let (mask, place) = (step / 8, step % 8);
        let source = if mask >> place & 1 == 1 { (mask as u64 & ((1 << place) - 1)).count_ones() } else { 8 };
        sources[mask] |= (source as u64) << (8 * place);
        step += 1;
    }
    sources
};

#[cfg(target_arch = "aarch64")]
mod neon {
    use std::arch::aarch64::*;

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn shuffle(bytes: u64, sources: u64) -> u64 {
        vget_lane_u64::<0>(vreinterpret_u64_u8(vtbl1_u8(vcreate_u8(bytes), vcreate_u8(sources))))
    }

    /// Each byte of the mask fetches its own bits, and all eight place them together, one at a time.
    #[inline]
    #[target_feature(enable = "neon")]
    pub fn deposit(bits: u64, mask: u64) -> u64 {
        let before = vcreate_u8(crate::system::cpu::neon::ones_by_byte(mask).wrapping_mul((u64::MAX / 255) << 8));
        let (byte, bit) = (vshr_n_u8::<3>(before), vreinterpret_s8_u8(vand_u8(before, vdup_n_u8(7))));
        let low = vshl_u8(vtbl1_u8(vcreate_u8(bits), byte), vneg_s8(bit));
        let own = vorr_u8(low, vshl_u8(vtbl1_u8(vcreate_u8(bits >> 8), byte), vsub_s8(vdup_n_s8(8), bit)));
        let (mut mask, mut spread) = (vcreate_u8(mask), vdup_n_u8(0));
        for k in 0..8 {
            let rest = vand_u8(mask, vsub_u8(mask, vdup_n_u8(1)));
            spread = vorr_u8(spread, vand_u8(veor_u8(mask, rest), vtst_u8(own, vdup_n_u8(1 << k))));
            mask = rest;
        }
        vget_lane_u64::<0>(vreinterpret_u64_u8(spread))
    }
}
