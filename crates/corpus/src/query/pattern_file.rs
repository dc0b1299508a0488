//! Files of patterns.

use super::patterns::Case;
use super::warnings::OPERATORS;
use crate::index::Index;
use wee_cst::Symbol;
use wee_input::internal::{Lines, is_residue};
use wee_input::{Error, Format, Input, Reader, Sink, Warning, WarningKind};

/// A pattern, and what to call it in results. [`Index::read_patterns`] has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern<S> {
    /// The pattern as it was written, or the name of its record.
    pub name: Vec<u8>,
    /// What is searched for.
    pub symbols: Vec<S>,
}

impl<S> AsRef<[S]> for Pattern<S> {
    fn as_ref(&self) -> &[S] {
        &self.symbols
    }
}

impl<S: Symbol> Index<S> {
    /// Hands `visit` each pattern of a file: a line that is not blank, or a FASTA or FASTQ record. Unless `reader` has a
    /// format, an index of text takes lines for records only if the extension or their bases leave no doubt.
    ///
    /// Time linear in the file. It holds one pattern.
    ///
    /// ```
    /// use wee_corpus::{Error, Index, Input, Reader};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("primers.fa");
    /// std::fs::write(&path, ">p\ngatt\naca\n")?;
    /// let (index, mut patterns) = (Index::new(wee_cst::SuffixTree::new("TGATTACAT")?)?, Vec::new());
    /// index.read_patterns(&Reader::new(), &Input::new(path)?, |pattern| Ok::<_, Error>(patterns.push(pattern)))?;
    /// assert_eq!((&patterns[0].name[..], index.count(&patterns[0].symbols)), (&b"p"[..], 1));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of `visit`; if the file cannot be read, or holds something that is no pattern of this index.
    pub fn read_patterns<E: From<Error>>(
        &self,
        reader: &Reader,
        input: &Input,
        visit: impl FnMut(Pattern<S>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut lines, indexed) = (reader.lines(input)?, self.preparation().format);
        let format = reader.pattern_format(&mut lines, input, indexed)?;
        if format == Format::Lines {
            return self.read_pattern_lines(reader, lines, visit);
        } else if !format.is_sequence() || indexed.is_tokens() {
            let cause = format_args!("the patterns for an index of {indexed} cannot come as {format}");
            return Err(Error::options(cause).in_file(input).into());
        }
        let mut records = Records { input, case: self.query_case(format), pattern: None, visit };
        reader.clone().keep_case(true).read_sequences(lines, format, &mut records)?;
        records.finish_pattern()
    }

    fn read_pattern_lines<E: From<Error>>(
        &self,
        reader: &Reader,
        mut lines: Lines<'_>,
        mut visit: impl FnMut(Pattern<S>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (preparation, mut has_warned) = (self.preparation(), false);
        while lines.next_filled_line()? {
            let mut name = Vec::new();
            lines.take_line(&mut name, |_| Ok(()))?;
            if preparation.format.is_sequence() || size_of::<S>() > 1 {
                name = name.trim_ascii().to_vec();
            } else if name.trim_ascii().len() < name.len() && !std::mem::replace(&mut has_warned, true) {
                let message = lines.error("white space at either end of a pattern counts, here and below");
                reader.options.warn(Warning::new(WarningKind::SpaceInPattern, 1, message));
            }
            // A regular expression finds nothing, and is explained then.
            if preparation.format.is_sequence()
                && !name.iter().any(|byte| OPERATORS.contains(byte) && !is_residue(*byte))
                && let Some(byte) = name.iter().find(|&&byte| !is_residue(byte))
            {
                let cause =
                    format!("'{}' cannot be part of a sequence: write one pattern on each line", byte.escape_ascii());
                return Err(lines.error(cause).into());
            }
            if preparation.is_utf8 {
                lines.check_encoding(&name)?;
            }
            visit(Pattern { symbols: self.symbols_of(&name).map_err(|cause| lines.error(cause))?, name })?;
        }
        Ok(())
    }
}

/// Makes a pattern of each sequence.
struct Records<'a, S, F> {
    input: &'a Input,
    case: Case,
    pattern: Option<Pattern<S>>,
    visit: F,
}

impl<S: Symbol, E: From<Error>, F: FnMut(Pattern<S>) -> Result<(), E>> Records<'_, S, F> {
    fn finish_pattern(&mut self) -> Result<(), E> {
        let Some(mut pattern) = self.pattern.take() else { return Ok(()) };
        if pattern.symbols.is_empty() {
            let cause = format!("pattern {:?}: it is empty", String::from_utf8_lossy(&pattern.name));
            return Err(Error::invalid(cause).in_file(self.input).into());
        }
        self.case.apply(&mut pattern.symbols);
        (self.visit)(pattern)
    }
}

impl<S: Symbol, E: From<Error>, F: FnMut(Pattern<S>) -> Result<(), E>> Sink<u8> for Records<'_, S, F> {
    type Error = E;

    fn begin_document(&mut self, name: &str) -> Result<(), E> {
        self.finish_pattern()?;
        self.pattern = Some(Pattern { name: name.into(), symbols: Vec::new() });
        Ok(())
    }

    fn append(&mut self, bases: &[u8]) -> Result<(), E> {
        self.pattern.iter_mut().for_each(|pattern| pattern.symbols.extend_from_slice(bytemuck::cast_slice(bases)));
        Ok(())
    }
}
