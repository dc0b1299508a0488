//! How well the index predicts each symbol of a text.

use super::{Search, Task, Wanted, check_exact, sealed::Sealed};
use crate::query::wire::Wire;
use wee_cst::{Score, Symbol};
use wee_input::Result;

/// For each offset of a text: the longest context before it that occurs, how often it does, and how often with the
/// symbol at that offset. It costs [`scores`](wee_cst::SuffixTree::scores) on each shard, which is linear time.
///
/// ```
/// use wee_corpus::{Index, Query, wanted};
///
/// let index = Index::new(wee_cst::SuffixTree::new("abracadabra")?)?;
/// let last = index.answer(&Query::new(&["xab"], wanted::Scores))?[0][2];
/// assert_eq!((last.context_len, last.context_count, last.next_count), (1, 5, 2));
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Scores;

impl Wire for Score {
    fn write(&self, out: &mut Vec<usize>) {
        out.extend([self.context_len, self.context_count, self.next_count]);
    }

    fn read(input: &mut std::slice::Iter<'_, usize>) -> Option<Self> {
        let mut score = Self::default();
        (score.context_len, (score.context_count, score.next_count)) = Wire::read(input)?;
        Some(score)
    }
}

impl Sealed for Scores {}

impl<S: Symbol> Wanted<S> for Scores {
    type Answer = Vec<Score>;
    type Part = Vec<Score>;
    const FINDS_PATTERNS: bool = false;

    fn check(&self, search: Search) -> Result<()> {
        check_exact(search)
    }

    fn of_shard(&self, task: &Task<'_, S>) -> Result<Vec<Vec<Score>>> {
        task.patterns
            .iter()
            .map(|text| Ok(task.resources.check_cancelled().map(|()| task.tree().scores(text))?))
            .collect()
    }

    fn merge(&self, scores: &mut Vec<Score>, later: Vec<Score>, _: Search) {
        for (score, other) in scores.iter_mut().zip(later) {
            if other.context_len > score.context_len {
                *score = other;
            } else if other.context_len == score.context_len {
                score.context_count += other.context_count;
                score.next_count += other.next_count;
            }
        }
    }

    fn finish(&self, scores: Vec<Score>, _: Search) -> Vec<Score> {
        scores
    }
}
