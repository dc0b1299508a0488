//! Drives automata over the index: backward search that follows every symbol which an automaton accepts.
//!
//! A *branch* is a string that occurs, as its rows, with the automaton's state after reading it. Branches wait on a
//! stack, and the top few hundred take their next step together, so that their cache misses overlap.

use crate::fm::FmIndex;
use std::marker::PhantomData;
use std::ops::Range;
use wee_bits::Symbol;
use wee_bits::internal::Extension;

/// The branches that take a step together.
const LANES: usize = 256;
/// A round ends early once it could give this many branches, as it can with tokens.
const MOST_NEW_BRANCHES: usize = 1 << 16;

/// A pattern as a machine that reads a string from right to left, for [`Cursor::walk`](crate::Cursor::walk).
///
/// The sooner it gives up on a string, the less of the index is visited. Its methods should take O(1).
///
/// ```
/// use wee_csa::{Automaton, CompressedSuffixArray};
///
/// /// Four digits. The state counts those that were read.
/// struct Year;
///
/// impl Automaton for Year {
///     type State = usize;
///
///     fn start(&self) -> usize {
///         0
///     }
///
///     fn prepend(&self, &digits: &usize, symbol: u8) -> Option<usize> {
///         (digits < 4 && symbol.is_ascii_digit()).then_some(digits + 1)
///     }
///
///     fn is_match(&self, &digits: &usize) -> bool {
///         digits == 4
///     }
/// }
///
/// let index = CompressedSuffixArray::new("in 1973, 1995 and 1973 again")?;
/// let mut years = Vec::from_iter(index.cursor().walk(&Year).map(|(year, _)| (year.pattern(), year.count())));
/// years.sort();
/// assert_eq!(years, [(b"1973".to_vec(), 2), (b"1995".to_vec(), 1)]);
/// # Ok::<(), wee_csa::Error>(())
/// ```
pub trait Automaton<S = u8> {
    /// What it remembers of the string so far. Each branch of a walk has one, so keep it small.
    type State: Clone;

    /// The state of the empty string.
    fn start(&self) -> Self::State;

    /// The state with `symbol` in front of the string, or `None` if no match ends with that.
    fn prepend(&self, state: &Self::State, symbol: S) -> Option<Self::State>;

    /// Whether the string is a match. Longer ones are tried all the same.
    fn is_match(&self, state: &Self::State) -> bool;

    /// The one symbol that [`prepend`](Self::prepend) can take, if it refuses all others. This only saves time.
    fn only_symbol(&self, _state: &Self::State) -> Option<S> {
        None
    }
}

pub struct Branch<State> {
    /// The index of its automaton.
    pub automaton: usize,
    /// The symbols that were read.
    pub len: usize,
    start: usize,
    end: usize,
    pub state: State,
}

impl<State> Branch<State> {
    #[inline]
    pub fn rows(&self) -> Range<usize> {
        self.start..self.end
    }
}

/// The steps of one round, by the three kinds of query that they need. Each has the index of its branch.
#[derive(Default)]
struct Round {
    /// One row has one symbol before it, which LF tells.
    lone: Vec<u32>,
    lone_rows: Vec<usize>,
    /// The automaton takes only one symbol.
    forced: Vec<u32>,
    forced_codes: Vec<u32>,
    forced_rows: Vec<Range<usize>>,
    /// Any symbol may come next.
    free: Vec<u32>,
    free_rows: Vec<Range<usize>>,
    /// What they all give; `query` is the index of the branch.
    found: Vec<Extension>,
}

impl Round {
    fn take_steps(&mut self, index: &FmIndex) {
        self.found.clear();
        if !self.free.is_empty() {
            index.extensions(&self.free_rows, &mut self.found);
            self.found.iter_mut().for_each(|it| it.query = self.free[it.query as usize]);
            self.free.clear();
            self.free_rows.clear();
        }

        let codes = &mut self.forced_codes;
        index.prepend_codes(codes, &mut self.forced_rows);
        let stepped = self.forced.drain(..).zip(codes.drain(..)).zip(self.forced_rows.drain(..));
        let stepped = stepped.map(|((query, code), Range { start, end })| Extension { query, code, start, end });
        self.found.extend(stepped.filter(|it| it.start < it.end));

        codes.resize(self.lone.len(), 0);
        index.lf_many(&mut self.lone_rows, codes);
        let stepped = self.lone.drain(..).zip(codes.drain(..)).zip(self.lone_rows.drain(..));
        self.found.extend(stepped.map(|((query, code), row)| Extension { query, code, start: row, end: row + 1 }));
    }
}

/// Each `visit` sees every new branch, and says whether to go on with it.
pub struct Walker<'a, S, A: Automaton<S>> {
    index: &'a FmIndex,
    automata: &'a [A],
    waiting: Vec<Branch<A::State>>,
    stepping: Vec<Branch<A::State>>,
    round: Round,
    symbol: PhantomData<S>,
}

impl<'a, S: Symbol, A: Automaton<S>> Walker<'a, S, A> {
    pub fn new(index: &'a FmIndex, automata: &'a [A]) -> Self {
        let (waiting, stepping) = (Vec::new(), Vec::new());
        Self { index, automata, waiting, stepping, round: Round::default(), symbol: PhantomData }
    }

    /// Lets an automaton read what precedes `rows`.
    pub fn start(&mut self, automaton: usize, rows: Range<usize>, visit: impl FnOnce(&Branch<A::State>) -> bool) {
        self.resume(automaton, rows, 0, self.automata[automaton].start(), visit);
    }

    /// The same for an automaton that has read the first `len` symbols of `rows` already.
    pub fn resume(
        &mut self,
        automaton: usize,
        Range { start, end }: Range<usize>,
        len: usize,
        state: A::State,
        visit: impl FnOnce(&Branch<A::State>) -> bool,
    ) {
        self.waiting.extend(Some(Branch { automaton, len, start, end, state }).filter(visit));
    }

    /// Lengthens some branches by one symbol. Returns whether there were any.
    pub fn advance(&mut self, mut visit: impl FnMut(&Branch<A::State>) -> bool) -> bool {
        let Self { index, automata, waiting, stepping, round, .. } = self;
        let (mut most_new, alphabet_len) = (0, index.symbols().len());
        stepping.clear();
        while stepping.len() < LANES
            && most_new < MOST_NEW_BRANCHES
            && let Some(branch) = waiting.pop()
        {
            assert!(branch.len < index.rows(), "corrupt index: a string is longer than the text");
            let (lane, rows) = (stepping.len() as u32, branch.rows());
            if rows.len() == 1 {
                round.lone.push(lane);
                round.lone_rows.push(rows.start);
            } else if let Some(symbol) = automata[branch.automaton].only_symbol(&branch.state) {
                let Some(code) = index.code(symbol.into()) else { continue };
                round.forced.push(lane);
                round.forced_codes.push(code);
                round.forced_rows.push(rows);
            } else {
                most_new += rows.len().min(alphabet_len);
                round.free.push(lane);
                round.free_rows.push(rows);
            }
            stepping.push(branch);
        }
        if stepping.is_empty() {
            return false;
        }
        round.take_steps(index);
        for &Extension { query, code, start, end } in &round.found {
            let Branch { automaton, len, ref state, .. } = stepping[query as usize];
            let Some(state) = index.symbol(code).and_then(|symbol| automata[automaton].prepend(state, symbol)) else {
                continue;
            };
            let branch = Branch { automaton, len: len + 1, start, end, state };
            if visit(&branch) {
                waiting.push(branch);
            }
        }
        true
    }
}
