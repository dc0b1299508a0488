//! Which documents of one shard hold the occurrences of several patterns.

use crate::query::found::{Found, Unit};
use std::ops::Range;
use wee_csa::internal::FmIndex;
use wee_cst::Resources;
use wee_input::Result;

/// The documents that are read together.
const LANES: usize = 256;

/// A tree, without the type of its symbols.
pub struct Lister<'a> {
    pub index: &'a FmIndex,
    pub documents_in_rows: &'a dyn Fn(Range<usize>) -> Vec<usize>,
    pub listing_steps: &'a dyn Fn(Range<usize>) -> usize,
    pub resources: &'a Resources,
}

impl Lister<'_> {
    pub fn steps(&self, all: &[Found]) -> usize {
        all.iter()
            .map(|it| if it.unit == Unit::Row { (self.listing_steps)(it.range.clone()) } else { it.count() })
            .sum()
    }

    /// The documents of `all`, in order.
    pub fn list<'f>(&self, all: impl IntoIterator<Item = &'f Found>) -> Result<Vec<usize>> {
        /// So few rows are looked up with those of other strings.
        const FEW_ROWS: usize = 4;
        let (mut documents, mut positions, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        let mut distinct = 0;
        for found in all {
            self.resources.check_cancelled()?;
            match found.unit {
                Unit::Row if found.count() <= FEW_ROWS => rows.extend(found.range.clone()),
                Unit::Row => documents.extend((self.documents_in_rows)(found.range.clone())),
                _ => positions.extend(found.range.clone().filter_map(|it| found.known_position(self.index, it))),
            }
            if documents.len() > 2 * distinct + self.index.documents().count() {
                documents = sorted(documents);
                distinct = documents.len();
            }
        }
        crate::query::found::look_up(self.index, &mut rows, self.resources);
        self.resources.check_cancelled()?;
        documents.extend(positions.into_iter().chain(rows).map(|it| self.index.documents().location(it).document));
        Ok(sorted(documents))
    }

    /// Keeps those of `documents` that hold one of `all`, or else those that do not.
    pub fn retain(&self, documents: &mut Vec<usize>, all: &[Found], if_held: bool) -> Result<()> {
        if documents.is_empty() {
            return Ok(());
        }
        let holding = match self.by_reading(documents, all)? {
            Some(holding) => holding,
            None => self.list(all)?,
        };
        documents.retain(|document| holding.binary_search(document).is_ok() == if_held);
        Ok(())
    }

    /// Those of `documents` that hold one of `all`, unless listing is cheaper. Each is read from its end by LF, until
    /// it meets a row of an occurrence. For a frequent pattern that is soon.
    fn by_reading(&self, documents: &[usize], all: &[Found]) -> Result<Option<Vec<usize>>> {
        let (index, mut budget) = (self.index, self.steps(all));
        let spacing = index.rows() / all.iter().map(Found::count).sum::<usize>().max(1);
        let expected: usize = documents.iter().map(|&it| spacing.min(index.documents().range(it).len())).sum();
        if expected >= budget || all.iter().any(|found| found.unit != Unit::Row) {
            return Ok(None);
        }
        // The strands may share rows.
        let mut ranges = Vec::from_iter(all.iter().map(|found| found.range.clone()));
        ranges.sort_unstable_by_key(|rows| rows.start);
        ranges.dedup_by(|next, kept| {
            let overlaps = next.start <= kept.end;
            kept.end = if overlaps { kept.end.max(next.end) } else { kept.end };
            overlaps
        });
        let is_found =
            |row| ranges.get(ranges.partition_point(|rows| rows.end <= row)).is_some_and(|it| it.start <= row);
        let mut holding = Vec::new();
        for lanes in documents.chunks(LANES) {
            // The row of a document's terminator is its number.
            let (mut open, mut rows, mut codes) = (lanes.to_vec(), lanes.to_vec(), vec![0; lanes.len()]);
            while !open.is_empty() {
                self.resources.check_cancelled()?;
                let Some(left) = budget.checked_sub(open.len()) else { return Ok(None) };
                index.lf_many(&mut rows, &mut codes[..open.len()]);
                budget = left;
                for k in (0..open.len()).rev() {
                    let has_ended = codes[k] == FmIndex::TERMINATOR;
                    if has_ended || is_found(rows[k]) {
                        rows.swap_remove(k);
                        holding.extend(Some(open.swap_remove(k)).filter(|_| !has_ended));
                    }
                }
            }
        }
        Ok(Some(sorted(holding)))
    }
}

pub fn sorted(mut documents: Vec<usize>) -> Vec<usize> {
    documents.sort_unstable();
    documents.dedup();
    documents
}
