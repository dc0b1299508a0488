//! Compares suffixes of a compressed suffix array from their start, by Ψ.

use crate::block_minima::BlockMinima;
use wee_csa::internal::FmIndex;

/// Two suffixes under comparison.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    /// The rows of what is left of them, the lower first.
    pub rows: [usize; 2],
    /// The symbols known to match.
    pub matched: usize,
    /// The comparison stops once this many match.
    pub limit: usize,
    /// No more than `matched` match.
    pub is_settled: bool,
}

impl Pair {
    /// Two whole suffixes.
    pub fn new(rows: [usize; 2], limit: usize) -> Self {
        Self { rows, matched: 0, limit, is_settled: false }
    }

    /// Settles the pair by the minima if it can, and tells whether it needs a step.
    #[inline]
    fn stays_open(&mut self, index: &FmIndex, minima: Option<&BlockMinima>) -> bool {
        if let Some(rest) = minima.filter(|_| !self.is_settled).and_then(|minima| minima.common_prefix(self.rows)) {
            (self.matched, self.is_settled) = (self.matched + rest, true);
        }
        !self.is_settled && self.matched < self.limit.min(index.rows())
    }

    /// Compares until it is settled or reaches its limit.
    pub fn compare(&mut self, index: &FmIndex, minima: Option<&BlockMinima>) {
        while self.stays_open(index, minima) {
            index.psi_pairs(std::slice::from_mut(&mut self.rows), std::slice::from_mut(&mut self.is_settled));
            self.matched += usize::from(!self.is_settled);
        }
    }
}

/// [`Pair::compare`] for each pair that is below its limit, with the misses overlapped.
pub fn compare_all(pairs: &mut [Pair], index: &FmIndex, minima: Option<&BlockMinima>) {
    if let [pair] = pairs {
        return if pair.matched < pair.limit {
            pair.compare(index, minima)
        };
    }
    let mut open: Vec<&mut Pair> = pairs.iter_mut().filter(|pair| pair.matched < pair.limit).collect();
    let (mut rows, mut differ) = (Vec::new(), vec![false; open.len()]);
    while !open.is_empty() {
        open.retain_mut(|pair| pair.stays_open(index, minima));
        rows.extend(open.iter().map(|pair| pair.rows));
        index.psi_pairs(&mut rows, &mut differ[..open.len()]);
        for ((pair, rows), &differs) in open.iter_mut().zip(rows.drain(..)).zip(&differ) {
            (pair.rows, pair.matched, pair.is_settled) = (rows, pair.matched + usize::from(!differs), differs);
        }
    }
}
