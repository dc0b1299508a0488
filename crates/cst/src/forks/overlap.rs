//! The one mechanism of all batches of moves: while one query is answered, the lines of a later one are loaded.

use super::Forks;
use crate::Node;

/// How many queries ahead the lines are loaded.
const AHEAD: usize = 12;

/// The `answer` to each of `queries`, which reads the forks inside and around its `rows`.
#[inline]
pub fn overlapped<Q, A>(
    forks: &(impl Forks + ?Sized),
    queries: &[Q],
    rows: impl Fn(&Q) -> Node,
    mut answer: impl FnMut(&Q) -> A,
) -> Vec<A> {
    queries.iter().take(AHEAD).skip(1).for_each(|query| forks.prefetch(rows(query)));
    let answers = queries.iter().enumerate().map(|(k, query)| {
        queries.get(k + AHEAD).inspect(|later| forks.prefetch(rows(later)));
        answer(query)
    });
    answers.collect()
}

/// The least depth of the forks inside each of `ranges`, which have at least two rows each.
pub fn lowest_depths(forks: &dyn Forks, ranges: &[Node]) -> Vec<usize> {
    forks.depths_inside(&overlapped(forks, ranges, |&rows| rows, |&rows| (rows, forks.lowest(rows))))
}
