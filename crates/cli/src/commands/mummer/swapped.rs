//! All maximal matches from a tree of the queries, where those are much shorter than the reference.
//!
//! A maximal match is one from either side, and indexing takes far longer than matching. The matches then come in the
//! order of the reference, so they are held, and sorted into the order that a tree of the reference gives.

use wee_cst::{Documents, MaximalMatch, Profile, SuffixTree, Text};

/// With more matches than one for this many bases, holding them would take as much memory as the reference's tree.
const BASES_A_MATCH: usize = 16;
/// The matches at one offset are ordered by this many bases of the reference. A few that still tie are compared on.
const COMPARED_BASES: usize = 1024;
const MOST_TIES: usize = 64;

/// The matches of all `strands` in `reference`, by their position in `strands`. It is `None` if they are too many to hold
/// or to order.
pub fn matches(reference: &Text<'_>, strands: &Text<'_>, min_len: usize) -> wee_cst::Result<Option<Vec<MaximalMatch>>> {
    let tree = SuffixTree::builder().profile(Profile::Fast).build(strands)?;
    let (documents, mut all) = (reference.documents(), Vec::new());
    let most = documents.position_count() / BASES_A_MATCH + 1000;
    for document in 0..documents.count() {
        let start = documents.range(document).start;
        for mut found in tree.par_maximal_matches(reference.document(document), min_len) {
            (found.query_offset, found.position) = (found.position, start + found.query_offset);
            all.push(found);
            if all.len() > most {
                return Ok(None);
            }
        }
    }
    all.sort_unstable_by_key(|found| found.query_offset);
    let is_ordered = all.chunk_by_mut(|a, b| a.query_offset == b.query_offset).all(|same| by_rows(reference, same));
    Ok(is_ordered.then_some(all))
}

/// Sorts `matches` by their suffixes of the reference, unless that could take long.
fn by_rows(reference: &Text<'_>, matches: &mut [MaximalMatch]) -> bool {
    if matches.len() == 1 {
        return true;
    }
    let key = |found: &MaximalMatch, len: usize| (suffix(reference, found.position, len), found.position);
    matches.sort_unstable_by_key(|found| key(found, COMPARED_BASES));
    matches.chunk_by_mut(|a, b| key(a, COMPARED_BASES).0 == key(b, COMPARED_BASES).0).all(|ties| {
        let are_few = ties.len() <= MOST_TIES;
        if are_few {
            ties.sort_unstable_by_key(|found| key(found, usize::MAX));
        }
        are_few || key(&ties[0], COMPARED_BASES).0.len() < COMPARED_BASES
    })
}

/// Up to `len` bases from `position` on, within its document.
fn suffix<'a>(reference: &'a Text<'_>, position: usize, len: usize) -> &'a [u8] {
    let place = reference.documents().location(position);
    let rest = &reference.document(place.document)[place.offset..];
    &rest[..rest.len().min(len)]
}

/// Those of `all` that lie in one of the `strands`, at its own offsets.
pub fn of_strand<'a>(
    all: &'a [MaximalMatch],
    strands: &Documents,
    strand: usize,
) -> impl Iterator<Item = MaximalMatch> + use<'a> {
    let positions = strands.range(strand);
    let [first, end] = [positions.start, positions.end].map(|at| all.partition_point(|found| found.query_offset < at));
    all[first..end].iter().map(move |&(mut found)| {
        found.query_offset -= positions.start;
        found
    })
}
