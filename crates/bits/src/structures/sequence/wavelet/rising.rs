//! Ψ for many places of one symbol, in order.

use super::Wavelet;
use crate::structures::sequence::lines::Lines;
use crate::system::cpu::Cpu;

/// How many places ahead the lines are prefetched.
const AHEAD: usize = 6;
/// A place this near the one before mostly lies in lines that are loaded already.
const NEAR: usize = 48;

impl<L: Lines> Wavelet<L> {
    /// All places go up one edge at a time, so they read the lines of a node from left to right.
    #[inline(always)]
    pub fn psi_rising(&self, cpu: Cpu, symbol: u8, places: &mut [usize]) {
        for &edge in self.path(symbol).iter().rev() {
            let mut prefetched = usize::MAX / 2;
            for k in 0..places.len() + AHEAD {
                if let Some(&later) = places.get(k).filter(|later| later.wrapping_sub(prefetched) > NEAR) {
                    let (digit, rank) = self.rank_above(edge, later);
                    self.lines.prefetch_select(digit, rank);
                    prefetched = later;
                }
                if let Some(place) = places.get_mut(k.wrapping_sub(AHEAD)) {
                    let (digit, rank) = self.rank_above(edge, *place);
                    *place = self.lines.select(cpu, digit, rank);
                }
            }
        }
    }
}
