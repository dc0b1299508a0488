//! Reading and comparing suffixes from their start, by Ψ.

use super::{FmIndex, TERMINATOR, WALKS};

/// Two suffixes under comparison.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    /// The rows of what is left of them. Meaningless once they differ.
    pub rows: [usize; 2],
    /// The symbols known to match.
    pub matched: usize,
    /// The comparison stops once this many match.
    pub limit: usize,
}

impl FmIndex {
    /// Compares a pair until it differs or reaches its limit.
    pub fn compare(&self, pair: &mut Pair) {
        let mut codes = [0; 2];
        while pair.matched < pair.limit.min(self.rows()) {
            self.psi_many(&mut pair.rows, &mut codes);
            if codes[0] != codes[1] || codes[0] == TERMINATOR {
                return;
            }
            pair.matched += 1;
        }
    }

    /// [`compare`](Self::compare) for each pair, with the misses overlapped.
    pub fn compare_many(&self, pairs: &mut [Pair]) {
        for pairs in pairs.chunks_mut(WALKS / 2) {
            let is_open = |pair: &Pair| pair.matched < pair.limit.min(self.rows());
            let mut open: Vec<&mut Pair> = pairs.iter_mut().filter(|pair| is_open(pair)).collect();
            let (mut rows, mut codes) = (Vec::new(), vec![0; 2 * open.len()]);
            while !open.is_empty() {
                rows.clear();
                rows.extend(open.iter().flat_map(|pair| pair.rows));
                self.psi_many(&mut rows, &mut codes[..2 * open.len()]);
                let mut steps = rows.as_chunks().0.iter().zip(codes.as_chunks::<2>().0);
                open.retain_mut(|pair| {
                    let (rows, codes) = steps.next().expect("each open pair took a step");
                    let matches = codes[0] == codes[1] && codes[0] != TERMINATOR;
                    (pair.rows, pair.matched) = (*rows, pair.matched + usize::from(matches));
                    matches && is_open(pair)
                });
            }
        }
    }

    /// The codes of the suffix of `row`, up to its terminator.
    pub fn codes_of(&self, mut row: usize) -> impl Iterator<Item = u32> {
        (0..self.rows()).map_while(move |_| {
            let code;
            (code, row) = self.psi(row);
            (code != TERMINATOR).then_some(code)
        })
    }
}
