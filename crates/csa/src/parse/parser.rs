//! Cuts documents into phrases as their symbols arrive.

use super::phrases::{END, Kind, Parse, Phrase};
use std::collections::HashMap;
use std::hash::BuildHasher;
use wee_bits::{Error, Result, Symbol};

/// Long enough that DNA has millions of different windows, and short beside a phrase, since each is stored twice.
const WINDOW: usize = 11;
/// The mean distance between triggers. Each variant in a copy adds about twice this to the dictionary, and every copy
/// adds an item for this many symbols.
const SPACING: u64 = 100;
/// What a phrase takes in the table that finds it, with the table's room to grow.
const TABLE_ENTRY_BYTES: usize = 48;
/// A parse is not judged by less text than this.
const TRIAL_POSITIONS: usize = if cfg!(test) { 1 << 12 } else { 1 << 19 };

#[derive(Clone, Debug)]
pub struct Parser<S> {
    parse: Parse<S>,
    /// The items, by the hash of their phrases. A phrase whose hash is taken has the next free one.
    items_by_hash: HashMap<u64, u32>,
    /// A window is a trigger if its hash is at most this.
    threshold: u64,
    /// The phrase that has begun and not ended.
    open: Vec<S>,
    /// The copies of a run's phrase that came just before the open phrase, and are not yet an item.
    copies: usize,
    /// The latest symbols, each shifted so far that those before the window are gone.
    recent: u64,
    latest: S,
    /// How many of the latest symbols are equal.
    equal: usize,
}

impl<S: Symbol> Default for Parser<S> {
    fn default() -> Self {
        Self::new(WINDOW, SPACING)
    }
}

impl<S: Symbol> Parser<S> {
    /// `window` is from 2 to 8, or 11: one whose shifts leave no older symbol in a word.
    pub fn new(window: usize, spacing: u64) -> Self {
        Self {
            parse: Parse { window, dictionary: Vec::new(), phrases: Vec::new(), items: Vec::new() },
            items_by_hash: HashMap::new(),
            threshold: u64::MAX / spacing,
            open: Vec::new(),
            copies: 0,
            recent: 0,
            latest: S::default(),
            equal: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        // The open phrase will be copied into the dictionary.
        self.parse.bytes() + TABLE_ENTRY_BYTES * self.parse.phrases.len() + 2 * size_of_val(&self.open[..])
    }

    /// Whether it takes three times what its `positions` would take as they are. A text without repeats takes about
    /// twice as much, and its copies may be yet to come. Short documents that differ take more.
    pub fn is_wasteful(&self, positions: usize) -> bool {
        positions >= TRIAL_POSITIONS && self.bytes() > 3 * positions * size_of::<S>()
    }

    /// Adds symbols to the current document.
    pub fn extend(&mut self, mut symbols: &[S]) -> Result<()> {
        let window = self.parse.window;
        while let Some(len) = self.through_next_trigger(symbols) {
            self.open.extend_from_slice(&symbols[..len]);
            symbols = &symbols[len..];
            // The first window of a document ends no phrase, and an earlier one is no window.
            if self.open.len() <= window {
                continue;
            }
            if self.equal > window {
                self.copies += 1;
            } else {
                self.close(Kind::Inner)?;
            }
            self.open.drain(..self.open.len() - window);
        }
        self.open.extend_from_slice(symbols);
        Ok(())
    }

    /// Slides the window over `symbols`, and stops after the first that completes a trigger.
    #[inline]
    fn through_next_trigger(&mut self, symbols: &[S]) -> Option<usize> {
        let (window, threshold) = (self.parse.window, self.threshold);
        let shift = 64usize.div_ceil(window);
        let (mut recent, mut latest, mut equal) = (self.recent, self.latest, self.equal);
        let last = symbols.iter().position(|&symbol| {
            recent = (recent << shift).wrapping_add(u64::from(symbol.into()));
            equal = std::hint::select_unpredictable(symbol == latest, equal + 1, 1);
            latest = symbol;
            recent.wrapping_mul(0x9e37_79b9_7f4a_7c15) <= threshold || equal >= window
        });
        (self.recent, self.latest, self.equal) = (recent, latest, equal);
        last.map(|last| last + 1)
    }

    pub fn end_document(&mut self) -> Result<()> {
        self.close(Kind::Last)?;
        self.open.clear();
        self.parse.items.push(END);
        Ok(())
    }

    /// Makes the open phrase an item, after the run before it.
    fn close(&mut self, kind: Kind) -> Result<()> {
        let (open, window) = (std::mem::take(&mut self.open), self.parse.window);
        if self.copies > 0 {
            let run = Kind::Run { copies: std::mem::take(&mut self.copies), rises: open.get(window) > open.first() };
            self.push(&vec![open[0]; window + 1], run)?;
        }
        self.push(&open, kind)?;
        self.open = open;
        Ok(())
    }

    fn push(&mut self, symbols: &[S], kind: Kind) -> Result<()> {
        let mut hash = self.items_by_hash.hasher().hash_one((bytemuck::cast_slice::<S, u8>(symbols), kind));
        while let Some(&item) = self.items_by_hash.get(&hash) {
            let known = &self.parse.phrases[item as usize - 1];
            if known.kind == kind && self.parse.symbols(known) == symbols {
                self.parse.items.push(item);
                return Ok(());
            }
            hash = hash.wrapping_add(1);
        }
        let Parse { dictionary, phrases, items, .. } = &mut self.parse;
        let item = u32::try_from(phrases.len() + 1)
            .map_err(|_| Error::InvalidInput("the text has more than 2^32 - 1 distinct phrases".into()))?;
        phrases.push(Phrase { start: dictionary.len(), len: symbols.len(), kind });
        dictionary.extend_from_slice(symbols);
        dictionary.push(S::default());
        items.push(item);
        self.items_by_hash.insert(hash, item);
        Ok(())
    }

    /// The documents that have ended.
    pub fn finish(mut self) -> Parse<S> {
        self.parse.dictionary.shrink_to_fit();
        self.parse.items.shrink_to_fit();
        self.parse
    }
}
