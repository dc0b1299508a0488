//! Rules out offsets at which no match of the minimum length starts, as Boyer and Moore's search does.
//!
//! A window is read from its end. If what was read does not occur, no window that holds it does, and the next one to
//! try starts just after the symbol that failed.

use super::search::{LANES, Search, Steps};
use std::ops::Range;
use wee_csa::Symbol;

/// When a window occurs, at least this many offsets from it on are kept as candidates without a test of their own.
const MIN_GRANT: usize = 8;
/// If ruling out one offset takes more steps than this, it is cheaper to keep the offset as a candidate. The first
/// value is for trees that store every LCP value, and the second for the others.
const BREAK_EVEN: usize = 3;
const BREAK_EVEN_IF_DEPTHS_ARE_DEAR: usize = 16;

/// The test of one piece of the query.
struct Probe {
    /// Those still to be tested. The window under test starts at the first.
    offsets: Range<usize>,
    /// The symbols at the window's end that are known to occur, and their rows.
    matched: usize,
    rows: Range<usize>,
    /// The offsets to let through untested if the window occurs. It doubles, so that long matches cost few tests.
    grant: usize,
}

impl<S: Symbol> Search<'_, S> {
    /// Ranges in order that hold every offset whose window occurs. Each lies in one piece.
    pub fn candidates(self) -> impl Iterator<Item = Range<usize>> {
        let has_symbols = self.tree.documents().symbol_count() > 0;
        let end = if has_symbols { self.query.len() + 1 - self.min_len } else { 0 };
        let task_len = LANES * self.piece_len;
        self.threads.flat_map((0..end).step_by(task_len), move |start| self.filter(start..end.min(start + task_len)))
    }

    /// Starts the test of the first of `offsets`, past the symbols that the index has a table for.
    #[inline]
    fn probe(self, offsets: Range<usize>, grant: usize) -> Probe {
        let index = self.tree.index();
        let tabled = &self.window(offsets.start)[self.min_len.saturating_sub(index.tabled_len()).max(1)..];
        let (matched, rows) = index.find(tabled).map_or((0, 0..index.rows()), |rows| (tabled.len(), rows));
        Probe { offsets, matched, rows, grant }
    }

    fn filter(self, offsets: Range<usize>) -> Vec<Range<usize>> {
        let (index, first_grant) = (self.tree.index(), self.min_len.max(MIN_GRANT));
        let break_even = if self.has_cheap_depths() { BREAK_EVEN } else { BREAK_EVEN_IF_DEPTHS_ARE_DEAR };
        let pieces =
            offsets.clone().step_by(self.piece_len).map(|start| start..offsets.end.min(start + self.piece_len));
        let mut probes: Vec<Probe> = pieces.map(|offsets| self.probe(offsets, first_grant)).collect();
        let (mut steps, mut passed) = (Steps::default(), Vec::new());
        while !probes.is_empty() {
            let next_code = |probe: &Probe| self.code_before(probe.offsets.start + self.min_len - probe.matched);
            let stepped = steps.take(index, probes.iter().map(|probe| (next_code(probe), probe.rows.clone())));
            let mut any_done = false;
            for (probe, rows) in probes.iter_mut().zip(stepped) {
                let unread = self.min_len - probe.matched;
                if !rows.is_empty() && unread > 1 {
                    (probe.matched, probe.rows) = (probe.matched + 1, rows.clone());
                    continue;
                }
                let Range { start, end } = probe.offsets;
                let (start, grant) = if rows.is_empty() && probe.matched <= break_even * unread {
                    (start + unread, first_grant)
                } else {
                    passed.push(start..end.min(start + probe.grant));
                    (start + probe.grant, 2 * probe.grant)
                };
                if start < end {
                    *probe = self.probe(start..end, grant);
                } else {
                    (probe.offsets, any_done) = (end..end, true);
                }
            }
            if any_done {
                probes.retain(|probe| !probe.offsets.is_empty());
            }
        }
        passed.sort_unstable_by_key(|offsets| offsets.start);
        passed.dedup_by(|next, last| {
            let continues = last.end == next.start && next.start % self.piece_len != 0;
            if continues {
                last.end = next.end;
            }
            continues
        });
        passed
    }
}
