//! `wee overlap --output`: the corpus without the documents that share a stretch with the queries.

use crate::output::{note, plural};
use crate::{input, progress, signals};
use anyhow::Result;
use std::path::{Path, PathBuf};
use wee_corpus::steps::DedupOutput;
use wee_corpus::{Dedup, Encoding, Index, Reader};
use wee_cst::Symbol;

#[derive(clap::Args)]
#[group(id = "writing")]
#[command(next_help_heading = "Writing the other documents")]
pub struct Args {
    /// Write the documents that share nothing with any query, as `wee dedup` writes its output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Write copies of these inputs of the build, without those records; a normalized index needs them
    #[arg(long, value_name = "INPUT", num_args = 1.., requires = "output")]
    originals: Vec<PathBuf>,
    /// The build's --text-field [default: text]
    #[arg(long, value_name = "FIELD", requires = "originals")]
    originals_text_field: Vec<String>,
    /// The build's --name-field; it matters only with --originals-skip-invalid
    #[arg(long, value_name = "FIELD", requires = "originals")]
    originals_name_field: Option<String>,
    /// The build's --skip-invalid; such records are copied as they are
    #[arg(long, requires = "originals")]
    originals_skip_invalid: bool,
    /// The build's --encoding; the copies are UTF-8
    #[arg(long, value_name = "NAME", requires = "originals")]
    originals_encoding: Option<Encoding>,
    /// Replace OUT if it is a file
    #[arg(long, requires = "output")]
    force: bool,
    /// Show no progress and no summary
    #[arg(short, long, requires = "output")]
    quiet: bool,
}

impl Args {
    fn leaving_out(&self, documents: Vec<usize>) -> Dedup {
        let dedup = Dedup::leaving_out(documents).overwrite(self.force);
        if self.originals.is_empty() {
            return dedup;
        }
        let reader = input::reader().skip_invalid(self.originals_skip_invalid);
        let reader = reader.text_fields(&self.originals_text_field);
        let reader = self.originals_name_field.iter().fold(reader, Reader::name_field);
        dedup.originals(self.originals_encoding.into_iter().fold(reader, Reader::encoding), &self.originals)
    }

    /// Refuses an output that cannot be written, before the search.
    pub fn check<S: Symbol>(&self, index: &Index<S>) -> Result<()> {
        let check = |output| DedupOutput::new(index, &self.leaving_out(Vec::new()), output).map(drop);
        Ok(self.output.iter().try_for_each(check)?)
    }

    pub fn write_without<S: Symbol>(&self, index: &Index<S>, documents: Vec<usize>) -> Result<()> {
        let Some(output) = &self.output else { return Ok(()) };
        let (bar, is_piped) = (progress::steps(self.quiet), output == Path::new("-"));
        let dedup = self.leaving_out(documents).cancel_flag(signals::cancel_flag()).on_progress(progress::show(&bar));
        let dedup = dedup.before_writing(move || {
            if !is_piped {
                signals::hold();
            }
            Ok(())
        });
        let report = index.dedup(&dedup, output);
        bar.finish_and_clear();
        signals::release();
        let (dropped, all) = report.map(|report| (report.documents_dropped, report.documents))?;
        if !self.quiet {
            note(format_args!("left out {dropped} of {all} document{}", plural(all)));
        }
        Ok(())
    }
}
