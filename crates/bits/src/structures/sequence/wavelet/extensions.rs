//! All symbols of a range at once. Each node is entered once, and its digits share the two lines at the range's ends.

use super::{AHEAD, INNER, MAX_DEPTH, Wavelet};
use crate::structures::sequence::extension::Extension;
use crate::structures::sequence::lines::{DIGITS, Lines, Ranker, TWO_BIT_DIGITS};
use crate::system::cpu::Cpu;
use std::ops::Range;

impl<L: Lines> Wavelet<L> {
    #[inline(always)]
    pub fn extensions(&self, _: Cpu, ranges: &[Range<usize>], found: &mut Vec<Extension>) {
        // Until a range reaches a leaf, its `code` is a node and its places are positions there.
        let at_root = (0..).zip(ranges).map(|(query, range)| Extension::new(query, INNER as u32, range.clone()));
        let mut open = Vec::from_iter(at_root);
        let prefetch = |range: &Extension| _ = [range.start, range.end].map(|end| self.lines.ranker().prefetch(end));
        for _ in 0..MAX_DEPTH {
            let first_new = found.len();
            open.iter().take(AHEAD).for_each(prefetch);
            for (k, &range) in open.iter().enumerate() {
                open.get(k + AHEAD).map(prefetch);
                self.split(range, found);
            }
            open.clear();
            open.extend(found.extract_if(first_new.., |below| below.code as usize >= INNER));
            if open.is_empty() {
                return;
            }
        }
    }

    /// Appends the parts of a range in the children of its node. The commonest four digits mostly hold all of it.
    #[inline(always)]
    fn split(&self, range: Extension, found: &mut Vec<Extension>) {
        let (first_edge, mut left) = (range.code as usize - INNER, range.places().len());
        for first_edge in (first_edge..first_edge + DIGITS).step_by(TWO_BIT_DIGITS) {
            let mut kept = found.len();
            found.extend([range; TWO_BIT_DIGITS]);
            for edge in first_edge..first_edge + TWO_BIT_DIGITS {
                let below = self.follow_both(edge as u16, range.places());
                found[kept] = Extension::new(range.query, self.targets[edge].into(), below.clone());
                kept += usize::from(!below.is_empty());
                left = left.wrapping_sub(below.len());
            }
            found.truncate(kept);
            if left == 0 {
                return;
            }
        }
        panic!("corrupt index: the ranks of a node disagree");
    }
}
