//! Goes through documents in order, with what to cut from each.

use super::cuts::{self, between_characters, between_words, left_by};
use super::options::{Dedup, normalized_cut};
use crate::index::{Index, Span};
use crate::text::export::Decoder;
use crate::text::normalizer::Normalizer;
use std::borrow::Cow;
use std::iter::Peekable;
use std::ops::Range;
use wee_cst::Symbol;
use wee_input::{Error, Result};

/// Progress is reported after about this many symbols.
const SYMBOLS_PER_REPORT: usize = 1 << 20;

/// How much a deduplication has cut. [`Dedup`] has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DedupReport {
    /// The documents before it.
    pub documents: usize,
    /// Those that were written with something cut.
    pub documents_changed: usize,
    /// Those that were left out, as too short or by number.
    pub documents_dropped: usize,
    /// The symbols before it.
    pub symbols: usize,
    /// Those that were cut, or went with a dropped document.
    pub symbols_removed: usize,
}

/// What becomes of a document.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    Whole,
    /// The stretches that are left, in order.
    Shortened(Vec<Range<usize>>),
    Dropped,
}

impl Fate {
    /// What is left of `items`, which has one for each symbol of a document that is not dropped.
    pub fn apply<'a, T: Clone>(&self, items: &'a [T]) -> Cow<'a, [T]> {
        match self {
            Self::Shortened(left) => Vec::from_iter(left.iter().map(|range| &items[range.clone()])).concat().into(),
            _ => items.into(),
        }
    }
}

pub(super) struct Document<'a, S> {
    pub number: usize,
    pub name: Cow<'a, str>,
    /// Before the cuts.
    pub symbols: &'a [S],
    pub fate: Fate,
}

impl<S: Symbol> Document<'_, S> {
    /// Refuses bytes that would not stay as they are in a string.
    pub fn check_utf8(&self) -> Result<()> {
        if size_of::<S>() > 1 || str::from_utf8(bytemuck::cast_slice(self.symbols)).is_ok() {
            return Ok(());
        }
        let cause = format_args!("the document {:?} is not UTF-8, as strings are in this format", self.name);
        Err(Error::invalid(cause).remedy("give the output a name without this ending"))
    }
}

/// What a record of an original holds.
#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Text(&'a [u8]),
    Tokens(&'a [u32]),
}

pub(super) struct Cleaner<'a, S> {
    index: &'a Index<S>,
    dedup: &'a Dedup,
    /// Those that are still to come.
    documents: Range<usize>,
    ranges: Peekable<&'a mut dyn Iterator<Item = Result<Span>>>,
    decoder: Option<Decoder<S>>,
    next_report: usize,
    pub report: DedupReport,
}

impl<'a, S: Symbol> Cleaner<'a, S> {
    pub fn new(
        index: &'a Index<S>,
        documents: Range<usize>,
        ranges: &'a mut dyn Iterator<Item = Result<Span>>,
        dedup: &'a Dedup,
    ) -> Self {
        let (ranges, report) = (ranges.peekable(), DedupReport::default());
        Self { index, dedup, documents, ranges, decoder: None, next_report: 0, report }
    }

    pub fn next(&mut self) -> Result<Option<Document<'_, S>>> {
        let Some(number) = self.documents.next() else { return Ok(None) };
        let report = &mut self.report;
        if report.symbols + report.documents >= self.next_report {
            self.next_report = report.symbols + report.documents + SYMBOLS_PER_REPORT;
            let total = report.documents + 1 + self.documents.len();
            self.dedup.repeats.resources.checkpoint("writing", report.documents, total)?;
        }
        self.decoder.take_if(|decoder| !decoder.shard.documents().contains(&number));
        let decoder = self.decoder.get_or_insert_with(|| Decoder::new(self.index.shard_of(number)));
        let (name, symbols) = decoder.document(number);

        let (mut cuts, mut last_end) = (Vec::new(), 0);
        while let Some(span) = self.ranges.next_if(|span| !span.as_ref().is_ok_and(|span| span.document > number)) {
            let span = span?;
            if span.document < number && report.documents == 0 {
                continue;
            } else if span.document < number
                || span.start < last_end
                || span.start > span.end
                || span.end > symbols.len()
            {
                return Err(Error::options(format_args!("{span:?} is out of order, or not within its document")));
            }
            last_end = span.end;
            cuts.push(match self.dedup.keeps_words {
                true => between_words(bytemuck::cast_slice(symbols), span.start..span.end),
                false => between_characters(symbols, span.start..span.end),
            });
        }
        let left = left_by(cuts, symbols.len());

        let len: usize = left.iter().map(Range::len).sum();
        let is_left_out = self.dedup.left_out.as_ref().is_some_and(|all| all.binary_search(&number).is_ok());
        let (fate, written) = match len {
            _ if is_left_out || len < self.dedup.least_left => (Fate::Dropped, 0),
            _ if len < symbols.len() && self.index.preparation().is_normalized() => return Err(normalized_cut()),
            _ if len < symbols.len() => (Fate::Shortened(left), len),
            _ => (Fate::Whole, len),
        };
        report.documents += 1;
        report.documents_changed += usize::from(matches!(fate, Fate::Shortened(_)));
        report.documents_dropped += usize::from(fate == Fate::Dropped);
        report.symbols += symbols.len();
        report.symbols_removed += symbols.len() - written;
        Ok(Some(Document { number, name, symbols, fate }))
    }

    /// The fate of the `value` that an original has for the next document. `in_record` says where that is.
    pub fn next_record(&mut self, value: Value<'_>, in_record: &dyn Fn(String) -> Error) -> Result<Fate> {
        let (dedup, refusal) = (self.dedup, |cause| in_record(cause).remedy(SAME_FILES));
        let is_normalized = self.index.preparation().is_normalized();
        let Some(Document { name, symbols, fate, .. }) = self.next()? else {
            return Err(refusal("the index has no more documents".to_owned()));
        };
        let are_its =
            |tokens: &[u32]| size_of::<S>() > 1 && symbols.iter().map(|&it| it.into()).eq(tokens.iter().copied());
        match (value, dedup.tokenizer.as_deref()) {
            (Value::Tokens(tokens), _) if are_its(tokens) => return Ok(fate),
            (Value::Text(text), None) if size_of::<S>() == 1 && text == bytemuck::cast_slice::<S, u8>(symbols) => {
                return Ok(fate);
            }
            (Value::Text(text), None)
                if is_normalized && Normalizer::whole(text) == bytemuck::cast_slice::<S, u8>(symbols) =>
            {
                return Ok(fate);
            }
            (Value::Text(text), Some(tokenizer)) => {
                let text = str::from_utf8(text).map_err(|_| refusal("its text is not UTF-8".to_owned()))?;
                let tokens = cuts::encode(tokenizer, text)?;
                if are_its(&tokens) {
                    let Fate::Shortened(left) = fate else { return Ok(fate) };
                    return cuts::left_of_text(tokenizer, text, &tokens, &left).map(Fate::Shortened);
                }
            }
            _ => {}
        }
        Err(refusal(format!("its text is not that of the index's next document, {name:?}")))
    }

    pub fn check_exhausted(&mut self) -> Result<()> {
        let Some(Document { name, .. }) = self.next()? else { return Ok(()) };
        Err(Error::invalid(format_args!("the originals end before the index's document {name:?}")).remedy(SAME_FILES))
    }
}

const SAME_FILES: &str = "pass the files and options of the build, in the same order";
