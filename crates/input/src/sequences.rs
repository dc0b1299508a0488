//! FASTA and FASTQ. Sequences are folded to upper case, and named by the first word of their header.

use crate::emitter::Emitter;
use crate::error::Result;
use crate::format::Format;
use crate::lines::Lines;
use crate::spelling::spelled;

/// Whether a sequence may hold `byte`: a letter, a stop or a gap. O(1).
pub fn is_residue(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'*' | b'-' | b'.')
}

pub(crate) fn read(lines: Lines<'_>, format: Format, out: &mut Emitter<'_>) -> Result<()> {
    let (like_mummer, keeps_case) = (out.options.like_mummer, out.options.keeps_case);
    let mut parser = Parser { lines, out, like_mummer, keeps_case, records: 0, residues: Vec::new() };
    if format == Format::Fasta { parser.fasta() } else { parser.fastq() }
}

struct Parser<'a, 'b, 'c> {
    lines: Lines<'a>,
    out: &'b mut Emitter<'c>,
    like_mummer: bool,
    keeps_case: bool,
    records: usize,
    residues: Vec<u8>,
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
        let title = &self.lines.piece().trim_ascii_start()[1..];
        // Everything up to the next line feed would pass for the title.
        if title.trim_ascii_end().contains(&b'\r') {
            return Err(self.lines.error("a carriage return inside a header: the file mixes line endings"));
        }
        let title = if self.like_mummer { title } else { title.trim_ascii_start() };
        let name = title.split(u8::is_ascii_whitespace).next().unwrap_or_default();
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
            self.residues.clear();
            self.residues.extend_from_slice(self.lines.piece());
            if !self.keeps_case {
                self.residues.make_ascii_uppercase();
            }
            // No early exit, so that the check of a clean line is vectorised.
            if !self.residues.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic()) {
                self.residues.retain(|byte| !byte.is_ascii_whitespace());
                self.check_residues()?;
            }
            self.out.append_bytes(&self.residues)?;
            len += self.residues.len();
            if !self.lines.next_piece()? {
                return Ok(len);
            }
        }
    }

    fn check_residues(&self) -> Result<()> {
        let is_allowed = |byte: u8| is_residue(byte) || self.like_mummer && byte.is_ascii_graphic() && byte != b'>';
        let cause = match self.residues.iter().find(|&&byte| !is_allowed(byte)) {
            None => return Ok(()),
            Some(b'>') => "a > inside a line of sequence: a header needs a line of its own".to_owned(),
            Some(byte) => {
                format!("'{}' cannot be part of a sequence, which holds letters and * - .", byte.escape_ascii())
            }
        };
        Err(self.lines.error(cause))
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
