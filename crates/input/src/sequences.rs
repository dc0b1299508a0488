//! FASTA and FASTQ. Sequences are folded to upper case, and named by the first word of their header.

use crate::emitter::{Emitter, Oddity};
use crate::error::Result;
use crate::format::Format;
use crate::lines::Lines;
use crate::spelling::spelled;

/// Whether a sequence may hold `byte`: a letter, a stop or a gap. O(1).
pub fn is_residue(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'*' | b'-' | b'.')
}

/// What every format of sequences does to their letters.
pub(crate) struct Residues {
    may_be_aligned: bool,
    /// Whether the record has shown a letter that only proteins have.
    is_protein: bool,
    letters: Vec<u8>,
}

impl Residues {
    pub fn new(format: Format) -> Self {
        Self { may_be_aligned: !matches!(format, Format::Fastq | Format::Sam), is_protein: false, letters: Vec::new() }
    }

    pub fn begin_record(&mut self) {
        self.is_protein = false;
    }

    /// Hands on the residues in a `piece` of the current line, and returns their number.
    pub fn append(&mut self, piece: &[u8], lines: &Lines<'_>, out: &mut Emitter<'_>) -> Result<usize> {
        self.letters.clear();
        self.letters.extend_from_slice(piece);
        if !out.options.keeps_case {
            self.letters.make_ascii_uppercase();
        }
        // No early exits, so that the checks of a clean line are vectorised.
        if out.options.masks_stray {
            let is_amino_acid = |byte: &u8| matches!(byte | 0x20, b'e' | b'f' | b'i' | b'l' | b'p' | b'q');
            self.is_protein |= piece.iter().fold(false, |any, byte| any | is_amino_acid(byte));
        }
        if !self.letters.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic()) {
            self.clean(lines, out)?;
        }
        out.append_bytes(&self.letters)?;
        Ok(self.letters.len())
    }

    fn clean(&mut self, lines: &Lines<'_>, out: &mut Emitter<'_>) -> Result<()> {
        let (options, letters) = (out.options, &mut self.letters);
        let is_spaced = letters.trim_ascii().iter().any(u8::is_ascii_whitespace);
        letters.retain(|byte| !byte.is_ascii_whitespace());
        let is_stray = |byte: u8| !(is_residue(byte) || options.like_mummer && byte.is_ascii_graphic() && byte != b'>');
        if let Some(stray) = letters.iter().find(|&&byte| is_stray(byte)) {
            if letters.contains(&b'>') {
                return Err(lines.error("a > inside a line of sequence: a header needs a line of its own"));
            }
            // Masking the numbers in the margin would shift every position.
            let is_numbered = is_spaced && letters.iter().any(u8::is_ascii_digit);
            if is_numbered || !options.masks_stray {
                let stray = stray.escape_ascii();
                let error =
                    lines.error(format_args!("'{stray}' cannot be part of a sequence, which holds letters and * - ."));
                return Err(match is_numbered {
                    _ if options.like_mummer => error,
                    true => error.remedy("remove the numbers from its lines"),
                    false => error.remedy("<mask_stray=true> reads it as N, or as X in a protein"),
                });
            }
            // One character is one position, however many bytes it has.
            if str::from_utf8(letters).is_ok() {
                letters.retain(|byte| byte & 0xc0 != 0x80);
            }
            let unknown = if self.is_protein { b'X' } else { b'N' };
            let masked = letters.iter_mut().filter(|byte| is_stray(**byte)).map(|byte| *byte = unknown).count();
            out.note(Oddity::Stray, masked, lines.number());
        }
        let is_gap = |byte: &u8| matches!(byte, b'-' | b'.');
        if self.may_be_aligned && options.drops_gaps {
            letters.retain(|byte| !is_gap(byte));
        } else if self.may_be_aligned && !options.like_mummer {
            out.note(Oddity::Gap, letters.iter().filter(|byte| is_gap(byte)).count(), lines.number());
        }
        Ok(())
    }
}

pub(crate) fn read(lines: Lines<'_>, format: Format, out: &mut Emitter<'_>) -> Result<()> {
    let (like_mummer, residues) = (out.options.like_mummer, Residues::new(format));
    let mut parser = Parser { lines, out, like_mummer, records: 0, residues };
    if format == Format::Fasta { parser.fasta() } else { parser.fastq() }
}

struct Parser<'a, 'b, 'c> {
    lines: Lines<'a>,
    out: &'b mut Emitter<'c>,
    like_mummer: bool,
    records: usize,
    residues: Residues,
}

impl Parser<'_, '_, '_> {
    fn fasta(&mut self) -> Result<()> {
        while let Some(first) = self.next_line()? {
            match first {
                b'>' => self.header()?,
                b';' => {}
                // To MUMmer it is a base.
                b'#' if !self.like_mummer || self.records == 0 => {}
                b'@' if self.records == 0 => {
                    return Err(self.lines.error("FASTA starts with >; this looks like FASTQ"));
                }
                _ if self.records == 0 => return Err(self.lines.error("FASTA starts with a header line, as in >name")),
                _ => drop(self.sequence()?),
            }
        }
        Ok(())
    }

    fn fastq(&mut self) -> Result<()> {
        while let Some(first) = self.next_line()? {
            if self.records == 0 && matches!(first, b'#' | b';') {
                continue;
            }
            if first != b'@' {
                return Err(self.lines.error("a FASTQ record starts with a header line, as in @name"));
            }
            self.header()?;
            let mut bases = 0;
            loop {
                match self.next_line()? {
                    Some(b'+') => break,
                    Some(b'@') | None => return Err(self.lines.error("a FASTQ record ends before its + line")),
                    Some(_) => bases += self.sequence()?,
                }
            }
            self.qualities(bases)?;
        }
        Ok(())
    }

    /// Qualities may be wrapped and may start with @, so only their number tells where they end.
    fn qualities(&mut self, bases: usize) -> Result<()> {
        let (mut qualities, mut last_line) = (0, self.lines.number());
        while qualities < bases && self.next_line()?.is_some() {
            let more = self.visible_len()?;
            if qualities > 0 && qualities + more > bases {
                break;
            }
            (qualities, last_line) = (qualities + more, self.lines.number());
        }
        if qualities != bases {
            let cause = format!("a FASTQ record has {bases} bases but {qualities} qualities");
            return Err(self.lines.error_at(last_line, cause));
        }
        Ok(())
    }

    /// Moves to the next line that is not blank, and returns its first visible byte.
    fn next_line(&mut self) -> Result<Option<u8>> {
        Ok(self.lines.next_filled_line()?.then(|| *self.lines.piece().trim_ascii_start().first().unwrap_or(&b' ')))
    }

    fn header(&mut self) -> Result<()> {
        self.records += 1;
        self.residues.begin_record();
        let title = &self.lines.piece().trim_ascii_start()[1..];
        // Everything up to the next line feed would pass for the title.
        if title.trim_ascii_end().contains(&b'\r') {
            return Err(self.lines.error("a carriage return inside a header: the file mixes line endings"));
        }
        let title = if self.like_mummer { title } else { title.trim_ascii_start() };
        let name = match self.out.options.keeps_descriptions {
            true => title.trim_ascii_end(),
            false => title.split(u8::is_ascii_whitespace).next().unwrap_or_default(),
        };
        if !self.like_mummer {
            self.lines.check_encoding(name)?;
            if name.is_empty() {
                return self.out.begin_document(None);
            }
        }
        self.out.begin_document(Some(&spelled(name)))
    }

    /// Hands on this line's residues, and returns their number.
    fn sequence(&mut self) -> Result<usize> {
        let mut len = 0;
        loop {
            len += self.residues.append(self.lines.piece(), &self.lines, self.out)?;
            if !self.lines.next_piece()? {
                return Ok(len);
            }
        }
    }

    fn visible_len(&mut self) -> Result<usize> {
        let mut len = 0;
        loop {
            len += self.lines.piece().iter().filter(|byte| !byte.is_ascii_whitespace()).count();
            if !self.lines.next_piece()? {
                return Ok(len);
            }
        }
    }
}
