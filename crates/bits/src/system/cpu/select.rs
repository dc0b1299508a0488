//! Select within a word.

use super::Cpu;

const ONES: u64 = u64::MAX / 255;

/// By byte and rank: the position of that one.
static IN_BYTE: [[u8; 8]; 256] = {
    let (mut positions, mut step) = ([[8; 8]; 256], 0);
    while step < 256 * 8 {
        let (byte, bit) = (step / 8, step % 8);
        if byte >> bit & 1 == 1 {
            positions[byte][(byte & ((1 << bit) - 1)).count_ones() as usize] = bit as u8;
        }
        step += 1;
    }
    positions
};

impl Cpu {
    /// The position of the one that has `rank` ones below it, or 64 if there is none. `rank` is below 64.
    #[inline(always)]
    pub fn select_in_word(self, word: u64, rank: usize) -> usize {
        #[cfg(target_arch = "x86_64")]
        if self.has_fast_pdep() {
            // SAFETY: `self` proves BMI2.
            return unsafe { std::arch::x86_64::_pdep_u64(1 << (rank & 63), word) }.trailing_zeros() as usize;
        }
        // Vigna's broadword select: each byte of `through` counts the ones up to its end.
        let (through, rank) = (self.ones_by_byte(word).wrapping_mul(ONES), rank as u64 & 63);
        let beyond = ((through | ONES << 7) - (rank + 1) * ONES) & ONES << 7;
        let shift = beyond.trailing_zeros() & 56;
        let within = rank.wrapping_sub(through << 8 >> shift & 255);
        let position = shift as usize + usize::from(IN_BYTE[(word >> shift) as usize % 256][within as usize % 8]);
        std::hint::select_unpredictable(beyond == 0, 64, position)
    }

    #[inline(always)]
    fn ones_by_byte(self, word: u64) -> u64 {
        #[cfg(target_arch = "aarch64")]
        if self.path == super::NEON {
            // SAFETY: `self` proves NEON.
            return unsafe { super::neon::ones_by_byte(word) };
        }
        let pairs = word - (word >> 1 & (0x55 * ONES));
        let nibbles = (pairs & (0x33 * ONES)) + (pairs >> 2 & (0x33 * ONES));
        (nibbles + (nibbles >> 4)) & (0x0f * ONES)
    }
}
