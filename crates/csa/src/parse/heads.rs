//! Takes the rows in order, many at a time, and works out positions and LCP values only where a run starts.

use super::occurrences::Occurrences;
use super::phrases::{Kind, Parse};
use crate::Resources;
use crate::rows::TERMINATOR;
use crate::runs::{BwtRuns, starts_run};
use crate::suffix_array::in_parallel;
use crate::text::common_prefix;
use wee_bits::{Error, Result, Symbol};

/// The heads that are worked out together, in parallel.
const BATCH: usize = if cfg!(test) { 7 } else { 1 << 13 };

/// A suffix of the text: the one that starts `offset` positions into an occurrence of a phrase.
#[derive(Clone, Copy, Default)]
pub struct Suffix {
    pub occurrence: usize,
    pub offset: usize,
}

struct Head {
    code: u32,
    row: usize,
    /// Those of the row above and of this one.
    suffixes: [Suffix; 2],
}

enum Stop {
    TooManyRuns,
    Failed(Error),
}

pub struct Heads<'a, S> {
    pub parse: &'a Parse<S>,
    pub occurrences: &'a Occurrences,
    resources: &'a Resources,
    /// The bytes that the build holds beside the runs.
    held: usize,
    runs: BwtRuns,
    waiting: Vec<Head>,
    next_row: usize,
    last: (u32, Suffix),
    stop: Option<Stop>,
}

impl<'a, S: Symbol> Heads<'a, S> {
    pub fn new(
        parse: &'a Parse<S>,
        occurrences: &'a Occurrences,
        runs: BwtRuns,
        resources: &'a Resources,
        held: usize,
    ) -> Self {
        let last = (TERMINATOR, Suffix::default());
        Self { parse, occurrences, resources, held, runs, waiting: Vec::new(), next_row: 0, last, stop: None }
    }

    /// Whether further rows would change nothing.
    pub fn has_stopped(&self) -> bool {
        self.stop.is_some()
    }

    /// Appends `count` rows with the same `symbol` before them, given the first and the last. Without a symbol, it is one.
    #[inline]
    pub fn push(&mut self, symbol: Option<S>, count: usize, [first, last]: [Suffix; 2]) {
        let code =
            symbol.and_then(|symbol| self.runs.alphabet.index_of(symbol.into())).map_or(TERMINATOR, |code| code + 1);
        if starts_run(self.last.0, code) {
            self.waiting.push(Head { code, row: self.next_row, suffixes: [self.last.1, first] });
            if self.waiting.len() == BATCH {
                self.work_out();
            }
        }
        (self.next_row, self.last) = (self.next_row + count, (code, last));
    }

    /// Appends the row of the suffix that starts with `occurrence`.
    pub fn push_start(&mut self, occurrence: usize) {
        self.push(
            self.parse.symbol_before(self.occurrences.index(occurrence)),
            1,
            [Suffix { occurrence, offset: 0 }; 2],
        );
    }

    /// The runs, unless they are too many to be worth it.
    pub fn finish(mut self) -> Result<Option<BwtRuns>> {
        self.work_out();
        self.runs.end(self.position(self.last.1));
        match self.stop {
            None => Ok(Some(self.runs)),
            Some(Stop::TooManyRuns) => Ok(None),
            Some(Stop::Failed(error)) => Err(error),
        }
    }

    fn work_out(&mut self) {
        let heads = std::mem::take(&mut self.waiting);
        let count = self.runs.count() + heads.len();
        if count > BwtRuns::max_count(self.runs.rows()) {
            self.stop.get_or_insert(Stop::TooManyRuns);
        } else if let Err(error) = self.resources.require(self.held + BwtRuns::bytes(count)) {
            self.stop.get_or_insert(Stop::Failed(error));
        }
        if self.has_stopped() {
            return;
        }
        let find = |head: &Head| {
            let lcp = if head.row == 0 { 0 } else { self.common_prefix(head.suffixes) };
            (head.suffixes.map(|suffix| self.position(suffix)), lcp)
        };
        let found = in_parallel(&heads, |heads| heads.iter().map(find).collect());
        for (head, (positions, lcp)) in heads.iter().zip(found) {
            self.runs.start(head.code, head.row, positions, lcp);
        }
    }

    fn position(&self, suffix: Suffix) -> usize {
        self.occurrences.position(self.parse, suffix.occurrence) + suffix.offset
    }

    /// Compares two different suffixes, a phrase at a time.
    fn common_prefix(&self, suffixes: [Suffix; 2]) -> usize {
        let parse = self.parse;
        let mut indices = suffixes.map(|suffix| self.occurrences.index(suffix.occurrence));
        let (mut offsets, mut shared) = (suffixes.map(|suffix| suffix.offset), 0);
        loop {
            let phrases = indices.map(|index| parse.phrase_at(index).expect("a last phrase ends the comparison"));
            let [a, b] = [0, 1].map(|k| {
                let symbols = parse.symbols(phrases[k]);
                if let Kind::Run { .. } = phrases[k].kind { symbols } else { &symbols[offsets[k]..] }
            });
            let len = if std::ptr::eq(a, b) { a.len() } else { common_prefix(a, b) };
            if len < a.len().max(b.len()) || phrases[0].kind == Kind::Last {
                return shared + len;
            }
            // Only runs can agree so far, and still differ in length.
            let advances = [0, 1].map(|k| parse.advance(phrases[k]) - offsets[k]);
            if advances[0] != advances[1] {
                return shared + advances[0].min(advances[1]) + parse.window;
            }
            (shared, indices, offsets) = (shared + advances[0], indices.map(|index| index + 1), [0, 0]);
        }
    }
}
