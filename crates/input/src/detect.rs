//! Tells a text format from the start of a file.

use crate::error::{Error, Result};
use crate::format::Format;
use crate::sequences::is_residue;

/// The lines that are not blank, trimmed, with their numbers.
fn filled_lines(text: &str) -> impl Iterator<Item = (&str, usize)> + Clone {
    let lines = crate::lines::numbered(text).map(|(line, number)| (line.trim(), number));
    lines.filter(|(line, _)| !line.is_empty())
}

/// Whether `text` shows too little beneath its comments to tell a format.
pub fn is_all_comments(text: &str) -> bool {
    let mut lines = filled_lines(text).peekable();
    let is_comment = |(line, _): &(&str, usize)| line.starts_with(['#', ';']);
    lines.peek().is_some_and(is_comment) && lines.skip_while(is_comment).nth(3).is_none()
}

fn is_mostly_bases(line: &str) -> bool {
    let letters = || line.bytes().filter(u8::is_ascii_alphabetic);
    10 * letters().filter(|letter| b"ACGTUN".contains(&letter.to_ascii_uppercase())).count() >= 8 * letters().count()
}

/// Whether a line is bases, but for a few stray characters.
fn is_clearly_bases(line: &str) -> bool {
    let count = |letters: &[u8]| line.bytes().filter(|byte| letters.contains(byte)).count();
    line.len() >= 3 && 10 * count(b"ACGTUN").max(if line.len() > 5 { count(b"acgtun") } else { 0 }) >= 7 * line.len()
}

/// Whether a line is surely a sequence, though words are made of letters too.
fn is_unlike_words(line: &str) -> bool {
    let letters = || line.bytes().filter(u8::is_ascii_alphabetic);
    // Sequence databases print blocks of ten.
    let mut words = line.split_ascii_whitespace().rev();
    let is_in_blocks = words.next().is_some_and(|last| last.len() <= 10) && words.all(|word| word.len() == 10);
    let is_long = letters().count() > 20 && (is_in_blocks || !line.contains(' '));
    line.bytes().all(|byte| is_residue(byte) || byte.is_ascii_whitespace())
        && letters().next().is_some()
        && (is_mostly_bases(line) || letters().all(|letter| letter.is_ascii_uppercase()) || is_long)
}

/// The format of a file that starts with `text`. Its extension settles what the content leaves open.
pub fn by_content(text: &str, by_extension: Option<Format>, masks_stray: bool) -> Result<Format> {
    let lines = filled_lines(text).filter(|(line, _)| !line.starts_with(';'));
    let first = lines.clone().next().map_or("", |(line, _)| line);
    let is_named_so = by_extension.is_some_and(Format::is_sequence);

    // Markdown has headings with # and quotations with >, so only a clear sequence makes comments of them.
    let uncommented = lines.clone().filter(|(line, _)| !line.starts_with('#'));
    if let Ok(Some(format)) = sequence_format(uncommented.clone(), is_named_so)
        && (is_named_so || uncommented.clone().any(|(line, _)| is_unlike_words(line) || is_clearly_bases(line)))
    {
        return Ok(format);
    }
    if let Some(format) = sequence_format(lines, is_named_so || masks_stray)? {
        return Ok(format);
    }
    let opens_object = first.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    Ok(if opens_object { Format::Jsonl } else { by_extension.unwrap_or(Format::Raw) })
}

fn sequence_format<'a>(
    mut lines: impl Iterator<Item = (&'a str, usize)> + Clone,
    is_named_so: bool,
) -> Result<Option<Format>> {
    let is_sequence = |line: &str| line.bytes().all(is_residue) || is_unlike_words(line) || is_clearly_bases(line);
    let first = lines.next().map_or("", |(line, _)| line);
    if first.starts_with('>') {
        // The last line may be cut anywhere, so the one before it speaks for it.
        let mut lines = lines.filter(|(line, _)| !line.starts_with('>')).peekable();
        let mut is_after_sequence = false;
        while let Some((line, number)) = lines.next() {
            let is_spaced_residues = line.bytes().all(|byte| is_residue(byte) || byte.is_ascii_whitespace());
            if !(is_named_so || is_sequence(line) || is_after_sequence && is_spaced_residues && lines.peek().is_none())
            {
                let cause = "the file starts as FASTA does, but this is no sequence";
                return Err(Error::invalid(cause)
                    .remedy("pass <format=fasta> or <format=raw>, or <mask_stray=true> for stray characters")
                    .at_line(number));
            }
            is_after_sequence = is_unlike_words(line);
        }
        return Ok(Some(Format::Fasta));
    }
    let is_cut_short = lines.clone().next().is_some_and(|(line, _)| line.bytes().all(is_residue));
    let is_fastq = first.starts_with('@')
        && lines.find(|(line, _)| !is_sequence(line)).map_or(is_cut_short, |(line, _)| line.starts_with('+'));
    Ok(is_fastq.then_some(Format::Fastq))
}

/// Whether a file of patterns that starts with `text` is lines, FASTA or FASTQ. No sequence holds > or @, but a pattern
/// for other text may well start with one.
pub fn of_patterns(text: &str, by_extension: Option<Format>, indexed: Format) -> Format {
    let mut lines = filled_lines(text).filter(|(line, _)| !line.starts_with(['#', ';']));
    let by_content = sequence_format(lines.clone(), false).ok().flatten();
    let format = match lines.next().and_then(|(line, _)| line.chars().next()) {
        Some('>') => Format::Fasta,
        Some('@') => Format::Fastq,
        _ => return Format::Lines,
    };
    let is_bases = |(line, _): (&str, usize)| line.len() > 2 && is_unlike_words(line) && is_mostly_bases(line);
    let is_clear =
        by_extension.is_some_and(Format::is_sequence) || by_content.is_some() && lines.next().is_some_and(is_bases);
    if indexed.is_sequence() || is_clear { format } else { Format::Lines }
}

/// The format and the first line of sequences that follow a few lines of something else.
pub fn sequences_beneath_a_note(text: &str) -> Option<(Format, usize)> {
    let start = filled_lines(text).take(20).position(|(line, _)| line.starts_with(['>', '@']))?;
    let lines = filled_lines(text).skip(start);
    let (line, _) = lines.clone().nth(1)?;
    let is_protein = line.len() >= 10 && line.bytes().all(|byte| byte.is_ascii_uppercase());
    let format = sequence_format(lines.clone(), false).ok()?.filter(|_| is_clearly_bases(line) || is_protein)?;
    Some((format, lines.clone().next()?.1))
}
