//! Writes a corpus again without its repeats.
//!
//! `cleaner` goes through the documents and the ranges to cut. `plain` writes what is left in the index's format;
//! `json` and `parquet` write it into copies of the original files. `plan` decides which, and `output` puts the result in
//! place when it is whole.

mod cleaner;
mod json;
mod options;
mod output;
#[cfg(feature = "parquet")]
mod parquet;
mod plain;
mod plan;

pub use cleaner::DedupReport;
pub use options::Dedup;
pub use plan::DedupOutput;

use crate::index::{Index, Span};
use cleaner::Cleaner;
use options::Originals;
use output::{Layout, Output};
use std::fs::File;
use std::io::{Read, Write};
use std::ops::Range;
use std::path::Path;
use wee_cst::Symbol;
use wee_input::{Error, Result};

impl<S: Symbol> Index<S> {
    /// Writes all documents to `output` with their repeats cut and the first copy kept. [`Dedup`] describes the output.
    ///
    /// It costs [`repeated_ranges`](Self::repeated_ranges) and [`cut`](Self::cut).
    ///
    /// # Errors
    /// Theirs. An output that is refused is so before any work.
    pub fn dedup(&self, dedup: &Dedup, output: impl AsRef<Path>) -> Result<DedupReport> {
        self.write_without(self.documents(), || self.repeated_ranges(&dedup.repeats), dedup, output.as_ref())
    }

    /// Writes `documents` to `output` as [`dedup`](Self::dedup) does, but without `ranges`, whatever those are. They
    /// come in the order of the text and do not overlap; those of other documents are passed over. A range that would
    /// split a UTF-8 character shrinks, so that the character stays.
    ///
    /// A batched step for each symbol. It holds one document, or 3 million symbols if that is more.
    ///
    /// # Errors
    /// `InvalidOutput` if the output would replace the index, an original, a folder with files, or a file that may not
    /// be [overwritten](Dedup::overwrite); `InvalidInput` if the originals do not hold exactly these documents;
    /// `InvalidOptions` if a range or `documents` is out of bounds or order; `Io`; `Cancelled`; the first among
    /// `ranges`. The output is then as it was.
    pub fn cut(
        &self,
        documents: Range<usize>,
        ranges: impl IntoIterator<Item = Result<Span>>,
        dedup: &Dedup,
        output: impl AsRef<Path>,
    ) -> Result<DedupReport> {
        if documents.start < self.documents().start || documents.end > self.documents().end {
            return Err(Error::options(format_args!("there are no documents {documents:?} in {:?}", self.documents())));
        }
        self.write_without(documents, || Ok(ranges.into_iter()), dedup, output.as_ref())
    }

    fn write_without<R: Iterator<Item = Result<Span>>>(
        &self,
        documents: Range<usize>,
        ranges: impl FnOnce() -> Result<R>,
        dedup: &Dedup,
        path: &Path,
    ) -> Result<DedupReport> {
        let plan = DedupOutput::new(self, dedup, path)?;
        let mut ranges = ranges()?;
        let mut cleaner = Cleaner::new(self, documents, &mut ranges, dedup);
        let format = self.preparation().format();
        plan.write(|output| match (&plan.originals, plan.layout) {
            (Some(originals), _) => rewrite(originals, &mut cleaner, output),
            (None, Layout::Folder) => plain::write_files(&mut cleaner, output),
            (None, Layout::File) => {
                output.write(Path::new(""), |out| plain::write(&mut cleaner, format, plan.count, dedup.separator, out))
            }
        })?;
        Ok(cleaner.report)
    }
}

fn rewrite<S: Symbol>(originals: &Originals, cleaner: &mut Cleaner<'_, S>, output: &Output) -> Result<()> {
    for (input, copy) in &originals.files {
        output.write(copy, |out: &mut (dyn Write + Send)| {
            // A pipe cannot be looked into, and Parquet cannot be read from one.
            let mut head = Vec::new();
            if let Some(path) = input.path().filter(|_| input.size().is_some()) {
                File::open(path)
                    .and_then(|file| file.take(4).read_to_end(&mut head))
                    .map_err(|it| Error::from(it).in_file(input))?;
            }
            match &head[..] {
                #[cfg(feature = "parquet")]
                b"PAR1" => parquet::rewrite(&originals.reader, input, cleaner, out),
                #[cfg(not(feature = "parquet"))]
                b"PAR1" => Err(Error::unsupported("it is Parquet: turn on the cargo feature `parquet`").in_file(input)),
                b"ARRO" | b"\xff\xff\xff\xff" => {
                    Err(Error::unsupported("Arrow is not rewritten: convert it to Parquet or JSON Lines")
                        .in_file(input))
                }
                _ => json::rewrite(&originals.reader, input, cleaner, out),
            }
        })?;
    }
    cleaner.check_exhausted()
}
