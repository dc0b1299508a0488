//! Builds an index of one tree, in memory or as a file.

use super::builder::Builder;
use super::inspection::Inspector;
use super::normalizing;
use crate::index::{AnyIndex, Index, is_index};
use same_file::Handle;
use std::fs;
use std::path::{Path, PathBuf};
use wee_cst::Symbol;
use wee_input::{Corpus, Error, ErrorKind, Format, Input, Result};

impl Builder {
    /// Builds the index of `inputs` in memory.
    ///
    /// # Errors
    /// As [`Corpus::read`]; if there is no document; if the memory limit is too low, with a limit that would do where
    /// one is known; if a scratch file cannot be written; if the build is cancelled.
    pub fn build(&self, inputs: &[Input]) -> Result<AnyIndex> {
        self.settled(None)?.build_settled(inputs)
    }

    /// Builds the index of `inputs`, saves it at `output`, and returns it. An old index there is replaced only by a whole
    /// new one.
    ///
    /// # Errors
    /// As [`build`](Self::build), and if saving fails. Before any work, it refuses an output that is one of the inputs,
    /// that cannot be written, or that is a file of another kind and may not be [overwritten](Self::overwrite).
    pub fn build_file(&self, inputs: &[Input], output: impl AsRef<Path>) -> Result<AnyIndex> {
        let output = output.as_ref();
        if self.appends {
            return Err(Error::options("only a folder of shards can be appended to").in_file(output.display()));
        }
        let folder = self.check_output(inputs, output).map_err(|error| error.in_file(output.display()))?;
        let index = self.settled(Some(&folder))?.build_settled(inputs)?;
        self.saving(output, &mut || {
            self.before_saving.iter().try_for_each(|callback| callback())?;
            Ok(crate::with_index!(index, |index| index.shards()[0].tree().save(output))?)
        })?;
        Ok(index)
    }

    /// Refuses an output that would do harm, or fail after the work. Returns the output's folder.
    fn check_output(&self, inputs: &[Input], output: &Path) -> Result<PathBuf> {
        let refuse = |cause: &str| Err(Error::new(ErrorKind::InvalidOutput, cause));
        if output == Path::new("-") {
            return refuse("an index cannot go to standard output: name a file");
        }
        if let Ok(old) = fs::metadata(output) {
            if !old.is_file() {
                return refuse("the output exists and is not a regular file")
                    .map_err(|it| it.remedy("<shard_size> builds a folder of shards"));
            } else if Handle::from_path(output).is_ok_and(|old| inputs.iter().any(|input| input.is(&old))) {
                return refuse("the output is also an input");
            } else if !(self.overwrites || old.len() == 0 || is_index(output)) {
                return refuse("the output exists and is not a wee index")
                    .map_err(|it| it.remedy("pass <overwrite=true> to replace it"));
            }
        }
        if output.to_string_lossy().ends_with(std::path::is_separator) {
            return refuse("the output must be a file, not a folder");
        }
        let path = fs::canonicalize(output).or_else(|_| std::path::absolute(output))?;
        let folder = path.parent().unwrap_or(&path);
        tempfile::tempfile_in(folder)
            .map_err(|error| Error::from(error).context("cannot write to the output's folder"))?;
        Ok(folder.to_owned())
    }

    fn build_settled(&self, inputs: &[Input]) -> Result<AnyIndex> {
        let corpus = self.reader.open(inputs)?;
        self.check_normalizable(corpus.format())?;
        match corpus.format().width() {
            1 => self.index_corpus(corpus, inputs).map(AnyIndex::U8),
            2 => self.index_corpus(corpus, inputs).map(AnyIndex::U16),
            _ => self.index_corpus(corpus, inputs).map(AnyIndex::U32),
        }
    }

    fn index_corpus<S: Symbol>(&self, corpus: Corpus, inputs: &[Input]) -> Result<Index<S>> {
        let stored_bytes = inputs.iter().filter_map(Input::size).sum::<u64>() as usize;
        Index::new(self.index_documents(corpus.format(), stored_bytes + inputs.len() * size_of::<S>(), |sink| {
            let (format, mut inspector) = (corpus.format(), Inspector::new(sink));
            normalizing::read(corpus, self.normalizes, &mut inspector)?;
            if inspector.inspection.documents == 0 {
                return Err(nothing_to_index(format, inputs));
            }
            self.warn_unless_text(format, &inspector.inspection);
            let metadata = self.preparation(format, inspector.inspection.is_utf8()).to_metadata();
            Ok(if self.omits_files { metadata } else { inspector.sources.added_to(&metadata) })
        })?)
    }
}

pub(crate) fn nothing_to_index(format: Format, inputs: &[Input]) -> Error {
    Error::invalid(format_args!("there is nothing to index: it holds no {format} record")).in_file(&inputs[0])
}
