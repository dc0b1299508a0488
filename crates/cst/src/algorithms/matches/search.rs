//! What the stages of a search share: its arguments, its threads, and batched steps.

use crate::SuffixTree;
use std::ops::Range;
use wee_csa::Symbol;
use wee_csa::internal::{FmIndex, map_tasks};

/// The pieces of a query that make one task, and advance together.
pub const LANES: usize = 128;
/// The tasks that are under way at once for each thread, so that uneven ones even out.
const TASKS_PER_THREAD: usize = 4;

#[derive(Clone, Copy)]
pub enum Threads {
    One,
    Pool,
}

impl Threads {
    /// The results of all tasks in order. A few tasks run at a time, when their results are asked for.
    pub fn flat_map<T: Send, U: Send>(
        self,
        mut waiting: impl Iterator<Item = T>,
        run: impl Fn(T) -> Vec<U> + Sync,
    ) -> impl Iterator<Item = U> {
        let waves = std::iter::from_fn(move || {
            let count = match self {
                Self::One => 1,
                Self::Pool => TASKS_PER_THREAD * rayon::current_num_threads(),
            };
            let wave: Vec<T> = waiting.by_ref().take(count).collect();
            (!wave.is_empty()).then(|| map_tasks(wave.into_iter(), &run))
        });
        waves.flatten().flatten()
    }
}

#[derive(Clone, Copy)]
pub struct Search<'a, S> {
    pub tree: &'a SuffixTree<S>,
    pub query: &'a [S],
    /// At least 1. The *window* at an offset is this many symbols from there.
    pub min_len: usize,
    /// No stretch crosses a multiple of this.
    pub piece_len: usize,
    pub threads: Threads,
}

impl<'a, S: Symbol> Search<'a, S> {
    pub fn new(tree: &'a SuffixTree<S>, query: &'a [S], min_len: usize, threads: Threads) -> Self {
        let min_len = min_len.clamp(1, query.len() + 1);
        // More pieces overlap more misses, but each costs a few windows and lookups.
        let piece_len = (2 * query.len().isqrt()).clamp(16, 1024).max(4 * min_len);
        Self { tree, query, min_len, piece_len, threads }
    }

    /// Whether an LCP access costs no more than a step, because the tree stores every value.
    pub fn has_cheap_depths(self) -> bool {
        self.tree.lcp.direct().is_some()
    }

    /// The window at `offset`.
    #[inline]
    pub fn window(self, offset: usize) -> &'a [S] {
        &self.query[offset..][..self.min_len]
    }

    /// The code before `offset`, if the query has a symbol there and the text has it too.
    #[inline]
    pub fn code_before(self, offset: usize) -> Option<u32> {
        self.tree.index().code((*self.query.get(offset.wrapping_sub(1))?).into())
    }
}

/// Backward steps in batches, with buffers that are used again.
#[derive(Default)]
pub struct Steps {
    codes: Vec<u32>,
    ranges: Vec<Range<usize>>,
    without_code: Vec<usize>,
}

impl Steps {
    /// Prepends each code to its rows. The rows come back empty where there is no code. The text has a symbol.
    #[inline]
    pub fn take(
        &mut self,
        index: &FmIndex,
        steps: impl Iterator<Item = (Option<u32>, Range<usize>)>,
    ) -> &[Range<usize>] {
        let Self { codes, ranges, without_code } = self;
        codes.clear();
        ranges.clear();
        for (code, rows) in steps {
            if code.is_none() {
                without_code.push(codes.len());
            }
            codes.push(code.unwrap_or(FmIndex::TERMINATOR + 1));
            ranges.push(rows);
        }
        if !codes.is_empty() {
            index.prepend_codes(codes, ranges);
        }
        without_code.drain(..).for_each(|k| ranges[k] = 0..0);
        ranges
    }
}
