//! Writes a corpus again without its repeats.
//!
//! `cleaner` goes through the documents and the ranges to cut, which `cuts` adjusts. `plain` and `parquet` write what is
//! left; they and `json` also write it into copies of the `originals`. `plan` decides which, by the output's name
//! (`naming`), and `output` puts the result in place when it is whole.

mod cleaner;
mod cuts;
mod json;
mod naming;
mod options;
mod originals;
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
use naming::Contents;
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
        if let Some(left_out) = &dedup.left_out {
            self.check_documents(left_out)?;
            return self.cut(self.documents(), [], dedup, output);
        }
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
    /// be [overwritten](Dedup::overwrite), or if it cannot have the format that its name says; `InvalidInput` if the originals do not hold exactly these documents;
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
        plan.write(&mut |output| match (&plan.originals, plan.contents) {
            (Some(originals), _) => originals.rewrite(&mut cleaner, output),
            (None, Contents::Folder) => plain::write_files(&mut cleaner, output),
            (None, contents) => output.write(Path::new(""), &mut |out| match contents {
                #[cfg(feature = "parquet")]
                Contents::Parquet => parquet::write(&mut cleaner, plan.is_binary, out),
                _ => plain::write(&mut cleaner, format, contents == Contents::JsonLines, dedup.separator, out),
            }),
        })?;
        Ok(cleaner.report)
    }
}
