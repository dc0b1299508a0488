//! Walks the index with the filters of several patterns at once, each pattern within a budget.

use super::automata::{Edits, Mismatches, Tolerant};
use super::filter::Filter;
use crate::Resources;
use crate::fm::FmIndex;
use crate::walk::{Branch, Walker};
use std::ops::Range;
use wee_bits::Result;

/// The most strings that the walks of one group hold. A pattern that finds one more is given up.
const MOST_HELD: usize = 1 << 21;

/// A string at which a filter has ended.
pub struct Reached {
    pub rows: Range<usize>,
    pub len: usize,
    pub distance: usize,
    /// How many more symbols the filter has than the string. It is negative after insertions.
    pub unread: isize,
}

/// The walks for one pattern.
pub struct Walks {
    /// The branches that they may still visit.
    pub budget: usize,
    /// `None` once they are given up.
    pub reached: Option<Vec<Reached>>,
}

/// What the walks are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// Every match of the filters.
    Matches,
    /// Places at which to check the text. A filter also ends at a string without errors that is this long and occurs
    /// once: checking that place costs less than reading on, and several filters mostly lead to the same one.
    Candidates { unique_len: usize },
}

/// Runs `filters`, each of which has the index of its pattern in `walks`.
pub fn run(
    index: &FmIndex,
    filters: &[(usize, Filter<'_>)],
    goal: Goal,
    walks: &mut [Walks],
    resources: &Resources,
) -> Result<()> {
    let with_slack = |slack: Range<usize>| {
        Vec::from_iter(filters.iter().copied().filter(|(_, filter)| slack.contains(&filter.pattern.slack())))
    };
    run_as::<Mismatches>(index, &with_slack(0..1), goal, walks, resources)?;
    run_as::<Edits<u16, 8>>(index, &with_slack(1..8), goal, walks, resources)?;
    run_as::<Edits<u64, 32>>(index, &with_slack(8..32), goal, walks, resources)
}

fn run_as<'a, A: Tolerant<'a>>(
    index: &FmIndex,
    filters: &[(usize, Filter<'a>)],
    goal: Goal,
    walks: &mut [Walks],
    resources: &Resources,
) -> Result<()> {
    if filters.is_empty() {
        return Ok(());
    }
    let automata = Vec::from_iter(filters.iter().map(|&(_, filter)| A::new(filter)));
    let (mut walker, mut held) = (Walker::new(index, &automata), 0);
    let unique_len = if let Goal::Candidates { unique_len } = goal { unique_len } else { usize::MAX };
    let mut visit = |branch: &Branch<A::State>| {
        let (pattern, filter) = &filters[branch.automaton];
        let Walks { budget, reached } = &mut walks[*pattern];
        if *budget == 0 || held == MOST_HELD {
            held -= reached.take().map_or(0, |reached| reached.len());
            *budget = 0;
            return false;
        }
        *budget -= 1;
        let is_unique = || branch.len >= unique_len && branch.rows().len() == 1 && A::is_exact(&branch.state);
        let Some(distance) = automata[branch.automaton].distance(&branch.state).or_else(|| is_unique().then_some(0))
        else {
            return true;
        };
        let unread = filter.len as isize - branch.len as isize;
        held += 1;
        reached.iter_mut().for_each(|all| all.push(Reached { rows: branch.rows(), len: branch.len, distance, unread }));
        goal == Goal::Matches && branch.len < filter.len + filter.pattern.slack()
    };

    // What must match exactly is found faster by a plain search, which can start from the table of short strings.
    let is_anchored = |filter: &Filter| goal == Goal::Matches && filter.pattern.ends_document();
    let exact_ends = Vec::from_iter(filters.iter().zip(&automata).map(|((_, filter), automaton)| {
        let is_plain = filter.pattern.is_literal() && !is_anchored(filter);
        let len = if is_plain { automaton.exact_len().min(unique_len) } else { 0 };
        &filter.pattern.symbols[filter.len - len..filter.len]
    }));
    for (number, rows) in index.find_many(&mut exact_ends.iter().copied()).into_iter().enumerate() {
        let (rows, len) = (rows.unwrap_or_default(), exact_ends[number].len());
        let rows = if is_anchored(&filters[number].1) { 0..index.documents().count() } else { rows };
        if !rows.is_empty() {
            walker.resume(number, rows, len, automata[number].after_exact(len), &mut visit);
        }
    }
    while walker.advance(&mut visit) {
        resources.check_cancelled()?;
    }
    Ok(())
}
