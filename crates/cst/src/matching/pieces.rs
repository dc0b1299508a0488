//! The matching statistics of long queries, from pieces of them that are matched together.
//!
//! A piece is matched as if it were a query, with a few symbols of the next. Only a match that takes all of those can go
//! on past them. Such matches are mended afterwards, from the first match of the next piece.

use super::Match;
use crate::{Node, SuffixTree};
use wee_bits::internal::partition_point;
use wee_csa::Symbol;

/// Short pieces bound what a search spends on finding where a long match ends.
const PIECE_LENS: [usize; 2] = if cfg!(test) { [3, 7] } else { [64, 256] };
/// Longer than most matches by chance.
const OVERLAP: usize = if cfg!(test) { 2 } else { 24 };
/// Pieces are as long as still leaves this many to overlap their cache misses.
const LEAST_PIECES: usize = 32;
/// The pieces that are matched before any is mended.
const AT_ONCE: usize = if cfg!(test) { 5 } else { 1 << 11 };

struct Piece<'a, S> {
    /// With the overlap.
    symbols: &'a [S],
    ends_query: bool,
    /// For its own symbols.
    lengths: &'a mut [usize],
    /// The match at its start, once that is known.
    first: Option<Match>,
}

impl<S: Symbol> SuffixTree<S> {
    /// Fills in the matching statistics of each query.
    pub(super) fn match_in_pieces<'a>(&self, queries: &[&'a [S]], lengths: impl Iterator<Item = &'a mut [usize]>) {
        let total: usize = queries.iter().map(|query| query.len()).sum();
        let piece_len = (total / LEAST_PIECES).clamp(PIECE_LENS[0], PIECE_LENS[1]);
        let mut waiting = queries.iter().zip(lengths).flat_map(|(query, lengths)| {
            lengths.chunks_mut(piece_len).enumerate().rev().map(move |(number, lengths)| {
                let rest = &query[number * piece_len..];
                let symbols = &rest[..rest.len().min(piece_len + OVERLAP)];
                Piece { symbols, ends_query: rest.len() <= piece_len, lengths, first: None }
            })
        });
        let mut after = self.empty_match();
        loop {
            let mut pieces = Vec::from_iter(waiting.by_ref().take(AT_ONCE));
            if pieces.is_empty() {
                return;
            }
            if self.lcp.direct().is_some() {
                self.climb_pieces(&mut pieces)
            } else {
                self.search_pieces(&mut pieces)
            }
            for Piece { symbols, ends_query, lengths, first } in pieces {
                let cut = match first {
                    None => 0,
                    Some(_) if ends_query => lengths.len(),
                    Some(_) => partition_point(0..lengths.len(), |offset| offset + lengths[offset] < symbols.len()),
                };
                let start = if ends_query { self.empty_match() } else { after };
                let mended = self.match_on(start, &symbols[cut..lengths.len()], &mut lengths[cut..]);
                after = first.filter(|_| cut > 0).unwrap_or(mended);
            }
        }
    }

    /// Where every LCP value is stored, a climb in the tree is cheap.
    fn climb_pieces(&self, pieces: &mut [Piece<'_, S>]) {
        self.match_many(&Vec::from_iter(pieces.iter().map(|piece| piece.symbols)), |number, offset, matched| {
            pieces[number].first = Some(matched);
            if let Some(length) = pieces[number].lengths.get_mut(offset) {
                *length = matched.len;
            }
        });
    }

    /// Elsewhere backward searches find the super-maximal matches sooner. The longest match at an offset ends with the
    /// last of those that starts by then. A piece that takes too many searches is left without a first match.
    fn search_pieces(&self, pieces: &mut [Piece<'_, S>]) {
        let mut queries = Vec::from_iter(pieces.iter().map(|piece| piece.symbols)).into_iter().enumerate();
        self.index().super_maximal_many(&mut queries, 1, None::<fn(S) -> S>, &mut |number, strands| {
            let (Some([matches, _]), Piece { lengths, first, .. }) = (strands, &mut pieces[number]) else { return };
            let mut known = lengths.len();
            for found in matches {
                let offsets = found.offsets.start..known.min(found.offsets.end);
                offsets.for_each(|offset| lengths[offset] = found.offsets.end - offset);
                known = known.min(found.offsets.start);
            }
            let at_start = matches.last().filter(|found| found.offsets.start == 0);
            let as_match = at_start.map(|found| Match { node: Node::new(found.rows.clone()), len: found.offsets.end });
            *first = Some(as_match.unwrap_or(self.empty_match()));
        });
    }
}

#[cfg(test)]
mod tests {
    use crate::{Profile, SuffixTree};
    use quickcheck::{Gen, QuickCheck};

    #[test]
    fn pieces_give_the_lengths_that_a_scan_finds() {
        fn check(text: Vec<u8>, queries: Vec<(u8, u8, Vec<u8>)>) {
            let text = Vec::from_iter(text.iter().map(|symbol| symbol % 3));
            let queries = Vec::from_iter(queries.iter().take(4).map(|(start, len, noise)| {
                let copy = text.iter().cycle().skip((*start).into()).take((*len % 64).into()).copied();
                Vec::from_iter(copy.chain(noise.iter().take(9).map(|symbol| symbol % 4)))
            }));
            let shared = |rest: &[u8], start| rest.iter().zip(&text[start..]).take_while(|(a, b)| a == b).count();
            let longest = |rest: &[u8]| (0..text.len()).map(|start| shared(rest, start)).max().unwrap_or(0);
            let expected = queries.iter().map(|query| Vec::from_iter((0..query.len()).map(|at| longest(&query[at..]))));
            for &profile in Profile::ALL {
                let tree = SuffixTree::builder().profile(profile).build(&text).unwrap();
                assert!(tree.matching_statistics_batch(&queries).into_iter().eq(expected.clone()), "{profile}");
            }
        }
        QuickCheck::new().rng(Gen::from_size_and_seed(60, 0)).tests(60).quickcheck(check as fn(_, _));
    }
}
