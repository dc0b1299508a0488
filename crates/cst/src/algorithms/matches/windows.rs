//! Follows the rows of the window through a sweep, to find the offsets at which maximal matches start.
//!
//! Each row of a window is a match of the minimum length or more. Those that a backward step loses cannot be
//! lengthened to the left, so they are the maximal ones, and two ranks count them (Ohlebusch, Gog and Kügel).

use super::search::{Search, Steps};
use super::spans::Span;
use super::stretches::Stretch;
use super::sweep::{Step, assign_lanes};
use crate::forks::overlapped;
use crate::{Node, labels};
use std::ops::Range;
use wee_csa::Symbol;
use wee_lcp::internal::Goal;

/// Without stored LCP values, a backward search finds the rows of a short window faster than the tree does. A window of
/// up to `SEARCHED_AT_ONCE` symbols is searched for without first testing whether it has more rows than those in hand.
/// One that is no longer than the steps of `SEARCHED_LOOKUPS` lookups is searched for if that test says so.
const SEARCHED_AT_ONCE: usize = 48;
const SEARCHED_LOOKUPS: usize = 16;

/// Proves by backward search alone that most windows have no rows beyond those in hand, which saves LCP accesses.
///
/// The windows at `stride` consecutive offsets overlap in two thirds of their symbols: their *core*. It grows to the
/// left as the sweep goes on. Every occurrence of a window holds the core, so once the core has no more rows than those
/// in hand, neither has any of these windows.
#[derive(Default)]
struct Cores {
    /// For each lane, the rows of its core, or `None` once it has no more than those in hand.
    unsettled: Vec<Option<Range<usize>>>,
    steps_taken: usize,
    steps: Steps,
}

struct Windows<'a, S> {
    search: Search<'a, S>,
    /// For each lane: the rows of its window; between steps, those that are left once the next symbol is prepended.
    rows: Vec<Range<usize>>,
    cores: Option<Cores>,
    steps: Steps,
    /// The lanes that a batch is asked about.
    asked: Vec<usize>,
    edges: Vec<usize>,
    spans: Vec<Span>,
}

impl<S: Symbol> Search<'_, S> {
    /// A span for each offset of `group` at which a maximal match starts, in order.
    pub fn spans(self, mut group: Vec<Stretch>) -> Vec<Span> {
        assign_lanes(&mut group);
        let mut windows = Windows {
            search: self,
            rows: group.iter().map(|stretch| stretch.last.node.rows()).collect(),
            cores: (!self.has_cheap_depths()).then(Cores::default),
            steps: Steps::default(),
            asked: Vec::new(),
            edges: Vec::new(),
            spans: Vec::new(),
        };
        self.sweep(group, |step| {
            windows.widen(&step);
            windows.prepend(&step);
        });
        windows.spans.sort_unstable_by_key(|span| span.offset);
        windows.spans
    }
}

impl Cores {
    /// Comes before each step. `rows` are some of each window's, or none if it does not occur.
    fn advance<S: Symbol>(&mut self, search: Search<'_, S>, offsets: &[usize], rows: &[Range<usize>]) {
        let (index, stride) = (search.tree.index(), search.min_len.div_ceil(3));
        self.unsettled.truncate(offsets.len());
        if self.steps_taken.is_multiple_of(stride) {
            let mut cores = offsets.iter().map(|&offset| &search.window(offset)[..=search.min_len - stride]);
            self.unsettled = index.find_many(&mut cores);
        } else {
            let cores = self.unsettled.iter().zip(offsets);
            let asked =
                cores.filter_map(|(core, &offset)| core.clone().map(|rows| (search.code_before(offset + 1), rows)));
            let stepped = self.steps.take(index, asked);
            self.unsettled.iter_mut().flatten().zip(stepped).for_each(|(core, rows)| *core = rows.clone());
        }
        for (core, rows) in self.unsettled.iter_mut().zip(rows) {
            core.take_if(|core| core.len() == rows.len());
        }
        self.steps_taken += 1;
    }
}

impl<S: Symbol> Windows<'_, S> {
    /// Adds to each lane the rows that match its window and no further.
    fn widen(&mut self, step: &Step<'_>) {
        let Self { search, rows, cores, asked, edges, .. } = self;
        let (tree, min_len) = (search.tree, search.min_len);
        asked.clear();
        for (lane, (rows, here)) in rows.iter_mut().zip(step.here).enumerate() {
            match here.len.cmp(&min_len) {
                std::cmp::Ordering::Less => *rows = 0..0,
                std::cmp::Ordering::Equal => *rows = here.node.rows(),
                std::cmp::Ordering::Greater => asked.push(lane),
            }
        }
        if let Some(cores) = cores {
            cores.advance(*search, step.offsets, rows);
            asked.retain(|&lane| cores.unsettled[lane].is_some());
        }

        if search.has_cheap_depths() || min_len > SEARCHED_AT_ONCE {
            // Row 0 shares nothing with the row before, and stands in for the end.
            let end_or_zero = |end| if end == tree.leaf_count() { 0 } else { end };
            edges.clear();
            edges.extend(asked.iter().flat_map(|&lane| [rows[lane].start, end_or_zero(rows[lane].end)]));
            tree.lcp_values().resolve(edges, Goal::Threshold(min_len));
            let mut shared = edges.as_chunks().0.iter().map(|&[before, after]| before.max(after));
            asked.retain(|_| shared.next() >= Some(min_len));
        }

        if search.has_cheap_depths() || min_len > SEARCHED_AT_ONCE.max(SEARCHED_LOOKUPS * labels::lookups(tree.index()))
        {
            let known = Vec::from_iter(asked.iter().map(|&lane| Node::new(rows[lane].clone())));
            let widened = tree.with_forks(|forks| overlapped(forks, &known, |&it| it, |&it| forks.widen(it, min_len)));
            asked.iter().zip(widened).for_each(|(&lane, node)| rows[lane] = node.rows());
        } else {
            let mut windows = asked.iter().map(|&lane| search.window(step.offsets[lane]));
            for (&lane, found) in asked.iter().zip(tree.index().find_many(&mut windows)) {
                rows[lane] = found.expect("corrupt index: a part of a match does not occur");
            }
        }
    }

    /// Prepends the next symbol to each lane's rows, and records a span where that loses some.
    fn prepend(&mut self, step: &Step<'_>) {
        let Self { search, rows, steps, asked, spans, .. } = self;
        let mut keep = |lane: usize, rows: &mut Range<usize>, kept: Range<usize>| {
            let (rows, kept_count) = (std::mem::replace(rows, kept.clone()), kept.len());
            if kept_count < rows.len() {
                let count = rows.len() - kept_count;
                spans.push(Span { offset: step.offsets[lane], longest: step.here[lane], rows, count });
            }
        };
        asked.clear();
        for (lane, ((rows, here), before)) in rows.iter_mut().zip(step.here).zip(step.before).enumerate() {
            // If the window has just the rows of the longest match, the sweep has taken the step.
            if *rows == here.node.rows() {
                keep(lane, rows, if before.len > here.len { before.node.rows() } else { 0..0 });
            } else if here.len >= search.min_len {
                asked.push(lane);
            }
        }
        let stepping = asked.iter().map(|&lane| (search.code_before(step.offsets[lane]), rows[lane].clone()));
        for (&lane, kept) in asked.iter().zip(steps.take(search.tree.index(), stepping)) {
            keep(lane, &mut rows[lane], kept.clone());
        }
    }
}
