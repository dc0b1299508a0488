//! A pattern in any case, where the cases of a letter may be any strings of bytes, as those of `k` and `р` are.

use super::sets::{self, Letter};
use crate::query::found::{Found, Unit};
use crate::query::search::Search;
use crate::query::strands::Strand;
use wee_csa::internal::FmIndex;
use wee_cst::{Anchor, Automaton, Cursor, InexactPattern};
use wee_input::Result;

pub struct Spellings {
    letters: Vec<Letter>,
    search: Search,
}

impl Spellings {
    pub fn new(pattern: &[u8], search: Search) -> Result<Self> {
        Ok(Self { letters: sets::letters(pattern, search)?, search })
    }

    /// Hands `visit` the occurrences, unless the spellings that the text has are sets of bytes. It returns those.
    pub fn find_or_as_sets(&self, index: &FmIndex, visit: &mut dyn FnMut(Found)) -> Option<InexactPattern> {
        let mut letters = self.letters.clone();
        letters
            .iter_mut()
            .for_each(|letter| letter.retain(|spelling| spelling.len() == 1 || index.find(spelling).is_some()));
        if let Some(sets) = sets::as_sets(&letters) {
            return Some(sets::with_errors(InexactPattern::from_sets(sets), self.search));
        }
        let (automaton, anchor) = (AnyCase(letters), self.search.anchor);
        for (spelling, _) in Cursor::<u8>::new(index).walk(&automaton) {
            let range = anchor.map_or(spelling.rows(), |anchor| index.find_anchored(&spelling.pattern(), anchor));
            let unit = if matches!(anchor, None | Some(Anchor::End)) { Unit::Row } else { Unit::Terminator };
            visit(Found::new(Strand::Forward, unit, range, spelling.pattern_len()));
        }
        None
    }
}

struct AnyCase(Vec<Letter>);

#[derive(Clone, Copy)]
struct Reading {
    /// The letters that are not read to their start.
    letters: usize,
    /// What was read of the last of them is the end of these `bytes`, and has this `len`.
    bytes: [u8; 4],
    len: usize,
}

impl Automaton for AnyCase {
    type State = Reading;

    fn start(&self) -> Reading {
        Reading { letters: self.0.len(), bytes: [0; 4], len: 0 }
    }

    fn prepend(&self, &Reading { letters, mut bytes, len }: &Reading, byte: u8) -> Option<Reading> {
        bytes[3 - len] = byte;
        let read = &bytes[3 - len..];
        // No character of UTF-8 is the end of another.
        let spelling = self.0[..letters].last()?.iter().find(|spelling| spelling.ends_with(read))?;
        let is_whole = spelling.len() == read.len();
        Some(Reading { letters: letters - usize::from(is_whole), bytes, len: if is_whole { 0 } else { len + 1 } })
    }

    fn is_match(&self, state: &Reading) -> bool {
        state.letters == 0
    }
}
