//! Where in a text a cut may lie.

use crate::text::utf8::character_around;
use std::ops::Range;
use wee_cst::Symbol;
use wee_input::{Error, Result, Tokenizer};

/// `cut` without the characters that it would split. It may then be empty, or end before it starts.
pub(super) fn between_characters<S: Symbol>(symbols: &[S], cut: Range<usize>) -> Range<usize> {
    character_around(symbols, cut.start).end..character_around(symbols, cut.end).start
}

/// `cut` without the words that it would split, and without its first space if it would join two words.
pub(super) fn between_words(text: &[u8], cut: Range<usize>) -> Range<usize> {
    let is_in_word = |at: usize| text.get(at).is_some_and(|byte| !byte.is_ascii_whitespace());
    let follows_word = |at: usize| at > 0 && is_in_word(at - 1);
    let mut ends = (cut.start..=cut.end).filter(|&at| !(follows_word(at) && is_in_word(at)));
    let Some((start, end)) = ends.next().zip(ends.next_back()) else { return cut.start..cut.start };
    start + usize::from(follows_word(start) && is_in_word(end))..end
}

/// The stretches of `0..len` between `cuts`, which are in order.
pub(super) fn left_by(cuts: impl IntoIterator<Item = Range<usize>>, len: usize) -> Vec<Range<usize>> {
    let (mut left, mut next) = (Vec::new(), 0);
    for cut in cuts.into_iter().filter(|cut| cut.start < cut.end) {
        left.push(next..cut.start);
        next = cut.end;
    }
    left.push(next..len);
    left
}

pub(super) fn encode(tokenizer: &dyn Tokenizer, text: &str) -> Result<Vec<u32>> {
    let encoded = tokenizer.encode(&[text]).map_err(|error| Error::invalid(error).context("the tokenizer failed"))?;
    Ok(encoded.into_iter().next().unwrap_or_default())
}

/// The stretches of `text` that stay if only the stretches `left` of its `tokens` do.
pub(super) fn left_of_text(
    tokenizer: &dyn Tokenizer,
    text: &str,
    tokens: &[u32],
    left: &[Range<usize>],
) -> Result<Vec<Range<usize>>> {
    let (mut aligner, mut cuts) = (Aligner { tokenizer, text, tokens, known_tokens: 0, known_bytes: 0 }, Vec::new());
    for pair in left.windows(2) {
        let cut = aligner.bytes_of(pair[0].end)?..aligner.bytes_of(pair[1].start)?;
        cuts.push(between_characters(text.as_bytes(), cut));
    }
    Ok(left_by(cuts, text.len()))
}

/// Finds where tokens end in their text, from left to right. Not every tokenizer tells.
struct Aligner<'a> {
    tokenizer: &'a dyn Tokenizer,
    text: &'a str,
    tokens: &'a [u32],
    /// The latest end of a token that is known to end a character too.
    known_tokens: usize,
    known_bytes: usize,
}

impl Aligner<'_> {
    /// The bytes of the text that its first `count` tokens stand for.
    fn bytes_of(&mut self, count: usize) -> Result<usize> {
        if count == self.tokens.len() {
            return Ok(self.text.len());
        } else if count == self.known_tokens {
            return Ok(self.known_bytes);
        }
        let rest = &self.text[self.known_bytes..];
        let decoded = self.tokenizer.decode(&self.tokens[self.known_tokens..count]).unwrap_or_default();
        // Some decoders drop a space at the start.
        let end_of = |piece: &str| {
            let after = rest.strip_prefix(piece).or_else(|| rest.strip_prefix(' ')?.strip_prefix(piece));
            after.filter(|_| !decoded.is_empty()).map(|after| self.text.len() - after.len())
        };
        let whole = decoded.trim_end_matches(char::REPLACEMENT_CHARACTER);
        let end = match (end_of(&decoded), end_of(whole)) {
            (Some(end), _) => end,
            (None, Some(end)) if self.text[end..].starts_with(|next: char| !next.is_ascii()) => return Ok(end + 1),
            _ => self.shortest_text_with(&self.tokens[..count])?,
        };
        (self.known_tokens, self.known_bytes) = (count, end);
        Ok(end)
    }

    /// For a tokenizer that changes the text, such as its case: a binary search for the start that gives `tokens`.
    fn shortest_text_with(&self, tokens: &[u32]) -> Result<usize> {
        let whole = |len| character_around(self.text.as_bytes(), len).end;
        let (mut low, mut high) = (self.known_bytes, self.text.len());
        while low < high {
            let middle = low.midpoint(high);
            if encode(self.tokenizer, &self.text[..whole(middle)])?.starts_with(tokens) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        Ok(whole(low))
    }
}
