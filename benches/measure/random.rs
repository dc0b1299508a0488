//! The generator behind every workload and generated text.

/// SplitMix64, from the state that it holds.
pub struct SplitMix64(pub u64);

impl SplitMix64 {
    /// The next 64 bits.
    pub fn next_word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// The next number below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        (self.next_word() % bound as u64) as usize
    }

    /// The next `count` numbers below `bound`.
    pub fn many_below(&mut self, count: usize, bound: usize) -> Vec<usize> {
        (0..count).map(|_| self.below(bound)).collect()
    }

    /// `count` slices of `len` symbols from random places in `text`, which must be longer.
    pub fn pieces<'a>(&mut self, text: &'a [u8], count: usize, len: usize) -> Vec<&'a [u8]> {
        (0..count).map(|_| &text[self.below(text.len() - len)..][..len]).collect()
    }
}
