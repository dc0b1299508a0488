//! Files of patterns.

use super::patterns::Case;
use super::warnings::OPERATORS;
use crate::index::Index;
use crate::saved::preparation::Preparation;
use wee_cst::Symbol;
use wee_input::internal::{Lines, PatternTable, is_residue};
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
    /// Hands `visit` each pattern of a file: a line that is not blank, a FASTA or FASTQ record, or a row of a table of
    /// names and patterns. Unless `reader` has a format,
    /// an index of text takes lines for records only if the extension or their bases leave no doubt.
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
        mut visit: impl FnMut(Pattern<S>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut lines, indexed) = (reader.lines(input)?, self.preparation().format);
        let format = reader.pattern_format(&mut lines, input, indexed)?;
        let is_declared_table = matches!(format, Format::Csv | Format::Tsv);
        if is_declared_table || format == Format::Lines && reader.options.format.is_none() {
            let is_named_so = is_declared_table || [".csv", ".tsv"].iter().any(|it| input.name().ends_with(it));
            if let Some(table) = PatternTable::find(lines.head()?, indexed.is_sequence(), is_named_so) {
                return table.read(lines, &mut |(name, mut written), line, lines| {
                    written.retain(|byte| !indexed.is_sequence() || !byte.is_ascii_whitespace());
                    visit(Pattern { symbols: self.checked(&written, lines).map_err(|it| it.at_line(line))?, name })
                });
            } else if is_declared_table {
                let error = Error::invalid("no column of the table holds patterns");
                return Err(error.remedy("give one the title `pattern` or `sequence`").in_file(input).into());
            }
        }
        if format == Format::Lines {
            return self.read_pattern_lines(reader, lines, visit);
        } else if !matches!(format, Format::Fasta | Format::Fastq) || indexed.is_tokens() {
            let cause = format_args!("the patterns for an index of {indexed} cannot come as {format}");
            return Err(Error::options(cause).in_file(input).into());
        }
        let mut records =
            Records { input, preparation: self.preparation(), case: self.query_case(format), pattern: None, visit };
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
            visit(Pattern { symbols: self.checked(&name, &lines)?, name })?;
        }
        Ok(())
    }

    /// The symbols of a pattern that is written on the current one of `lines`.
    fn checked(&self, written: &[u8], lines: &Lines<'_>) -> Result<Vec<S>, Error> {
        // A regular expression finds nothing, and is explained then.
        if self.preparation().format.is_sequence()
            && !written.iter().any(|byte| OPERATORS.contains(byte) && !is_residue(*byte))
            && let Some(byte) = written.iter().find(|&&byte| !is_residue(byte))
        {
            let error = lines.error(format_args!("'{}' cannot be part of a sequence", byte.escape_ascii()));
            return Err(error.remedy("write one pattern on each line, or a table of `name` and `sequence`"));
        }
        if self.preparation().is_utf8 {
            lines.check_encoding(written)?;
        }
        self.symbols_of(written).map_err(|cause| lines.error(cause))
    }
}

/// Makes a pattern of each sequence.
struct Records<'a, S, F> {
    input: &'a Input,
    preparation: &'a Preparation,
    case: Case,
    pattern: Option<Pattern<S>>,
    visit: F,
}

impl<S: Symbol, E: From<Error>, F: FnMut(Pattern<S>) -> Result<(), E>> Records<'_, S, F> {
    fn finish_pattern(&mut self) -> Result<(), E> {
        let Some(mut pattern) = self.pattern.take() else { return Ok(()) };
        self.preparation.normalize(&mut pattern.symbols);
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
