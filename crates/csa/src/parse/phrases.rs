//! A text as its dictionary and its items.

use crate::Text;
use crate::documents::DocumentsBuilder;
use crate::tasks;
use rayon::prelude::*;
use std::cmp::Ordering;
use wee_bits::Symbol;

/// The items that one task renumbers.
const TASK_ITEMS: usize = 1 << 14;
/// The item that follows each document. The others count the phrases from one.
pub const END: u32 = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// It ends with a trigger.
    Inner,
    /// It ends with its document.
    Last,
    /// A window of equal symbols is always a trigger, or a long run would be one long phrase. So a run is many `copies`
    /// of the phrase of w + 1 equal symbols, and one item stands for them all. It `rises` if a greater symbol ends it.
    Run { copies: usize, rises: bool },
}

#[derive(Clone, Copy, Debug)]
pub struct Phrase {
    /// In the dictionary.
    pub start: usize,
    pub len: usize,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub struct Parse<S> {
    pub window: usize,
    /// The phrases, with a zero after each.
    pub dictionary: Vec<S>,
    pub phrases: Vec<Phrase>,
    pub items: Vec<u32>,
}

impl<S: Symbol> Parse<S> {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.dictionary[..]) + size_of_val(&self.phrases[..]) + size_of_val(&self.items[..])
    }

    /// Whether sorting it takes at most about a third of what sorting a text of `rows` positions does.
    pub fn is_worth_sorting(&self, rows: usize) -> bool {
        self.dictionary.len() + 3 * self.items.len() + 8 * self.phrases.len() <= rows / 3
    }

    #[inline]
    pub fn symbols(&self, phrase: &Phrase) -> &[S] {
        &self.dictionary[phrase.start..][..phrase.len]
    }

    /// The phrase of the item at `index`, unless that is an [`END`].
    #[inline]
    pub fn phrase_at(&self, index: usize) -> Option<&Phrase> {
        self.items[index].checked_sub(1).map(|number| &self.phrases[number as usize])
    }

    /// The positions from the start of a phrase to that of the next.
    #[inline]
    pub fn advance(&self, phrase: &Phrase) -> usize {
        match phrase.kind {
            Kind::Inner => phrase.len - self.window,
            Kind::Last => phrase.len + 1,
            Kind::Run { copies, .. } => copies,
        }
    }

    /// The symbol before the item at `index`, unless a document starts there.
    #[inline]
    pub fn symbol_before(&self, index: usize) -> Option<S> {
        let previous = self.phrase_at(index.checked_sub(1)?)?;
        Some(self.symbols(previous)[previous.len - self.window - 1])
    }

    /// The `positions` symbols of the text, with a zero for each terminator.
    pub fn expand(&self, positions: usize) -> Vec<S> {
        let mut text = Vec::with_capacity(positions);
        for phrase in (0..self.items.len()).filter_map(|index| self.phrase_at(index)) {
            match phrase.kind {
                Kind::Run { copies, .. } => text.resize(text.len() + copies, self.dictionary[phrase.start]),
                _ => text.extend_from_slice(&self.dictionary[phrase.start..][..self.advance(phrase)]),
            }
        }
        text
    }

    /// Numbers the phrases in the order of the suffixes that start with them, so that the items sort as the text does.
    pub fn number_by_starts(&mut self) {
        let among_runs = |phrase: &Phrase| match phrase.kind {
            Kind::Run { copies, rises } => (rises, if rises { !copies } else { copies }),
            _ => (false, 0),
        };
        self.renumber(|parse, a, b| (parse.symbols(a), among_runs(a)).cmp(&(parse.symbols(b), among_runs(b))));
    }

    /// Numbers the phrases by their symbols from right to left, so that those with a common end follow each other, and
    /// stores them in that order.
    pub fn number_by_ends(&mut self) {
        self.renumber(|parse, a, b| {
            let by_symbols = || parse.symbols(a).iter().rev().cmp(parse.symbols(b).iter().rev());
            (a.kind == Kind::Last).cmp(&(b.kind == Kind::Last)).then_with(by_symbols)
        });
        let mut dictionary = Vec::with_capacity(self.dictionary.len());
        for phrase in &mut self.phrases {
            let start = std::mem::replace(&mut phrase.start, dictionary.len());
            dictionary.extend_from_slice(&self.dictionary[start..=start + phrase.len]);
        }
        self.dictionary = dictionary;
    }

    fn renumber(&mut self, compare: impl Fn(&Self, &Phrase, &Phrase) -> Ordering + Sync) {
        let phrase = |number: u32| &self.phrases[number as usize];
        let order = sorted_numbers(self.phrases.len() as u32, &|a, b| compare(self, phrase(a), phrase(b)));
        let mut new_items = vec![END; order.len() + 1];
        order.iter().zip(1..).for_each(|(&old, new)| new_items[old as usize + 1] = new);
        tasks::for_each(self.items.chunks_mut(TASK_ITEMS), |items| {
            items.iter_mut().for_each(|item| *item = new_items[*item as usize]);
        });
        self.phrases = order.iter().map(|&old| self.phrases[old as usize]).collect();
    }

    /// The dictionary, with each phrase as a document. The phrases are stored in the order of their numbers.
    pub fn dictionary_as_text(&self) -> Text<'_, S> {
        collection(&self.dictionary, self.phrases.iter().map(|phrase| phrase.len))
    }

    /// The items, in the documents of the text.
    pub fn items_as_text(&self) -> Text<'_, u32> {
        collection(&self.items, self.items.split_inclusive(|&item| item == END).map(|items| items.len() - 1))
    }
}

/// Documents of these `lengths`, each of which has a zero after it in `slots`.
fn collection<S: Symbol>(slots: &[S], lengths: impl Iterator<Item = usize>) -> Text<'_, S> {
    let mut documents = DocumentsBuilder::default();
    for len in lengths {
        documents.push("");
        documents.extend_last(len);
    }
    Text::borrowing_slots(&slots[..slots.len() - 1], documents.finish())
}

/// The numbers below `count`, in `order`. As a trait object, it lets one sort serve all symbol types.
fn sorted_numbers(count: u32, order: &(dyn Fn(u32, u32) -> Ordering + Sync)) -> Vec<u32> {
    let mut numbers = Vec::from_iter(0..count);
    numbers.par_sort_unstable_by(|&a, &b| order(a, b));
    numbers
}
