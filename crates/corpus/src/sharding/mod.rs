//! Builds a folder of shards. `docs/shards.md` explains the method.
//!
//! `cutter` parts the stream of documents into shards, each held in a `spool`. `job` names a shard after a hash of its
//! documents, and indexes it unless that file is there already. `writer` holds the folder's `lock`, and commits the list.
//! `step` shares a job among processes. `rewrite` feeds a job from old shards.

mod cutter;
mod job;
mod lock;
mod rewrite;
mod spool;
mod step;
mod writer;

pub use step::BuildStep;
pub use writer::ShardWriter;
pub(crate) use writer::is_part_of_index;

use crate::build::builder::Builder;
use crate::build::single::nothing_to_index;
use crate::index::AnyIndex;
use job::Job;
use std::path::Path;
use wee_input::{Input, Result};

impl Builder {
    /// Builds the index of `inputs` as shards in `folder`, or [appends](Self::append) to the one there, and
    /// [maps](AnyIndex#mapping) it.
    ///
    /// It takes time linear in the inputs, and the memory and scratch space of [one shard](Self::shard_size). Readers
    /// see the old index until the new one is whole. If it fails or is killed, the same call reads the inputs again,
    /// and indexes only the shards that are missing or whose documents have changed.
    ///
    /// ```
    /// use wee_corpus::{Builder, Reader, with_index};
    ///
    /// # let desk = tempfile::tempdir()?;
    /// # let [first, second, folder] = ["a.fa", "b.fa", "index"].map(|name| desk.path().join(name));
    /// std::fs::write(&first, ">a\nGATTACA\n>b\nTACT\n")?;
    /// std::fs::write(&second, ">c\nCTAC\n")?;
    /// Builder::new().shard_size(10).build_folder(&Reader::new().inputs([first])?, &folder)?;
    /// let grown = Builder::new().append(true).build_folder(&Reader::new().inputs([second])?, &folder)?;
    /// assert_eq!(with_index!(grown, |index| (index.shards().len(), index.count(&index.parse_pattern(b"tac")?))), (3, 3));
    /// # Ok::<(), wee_corpus::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`build`](Self::build), and if saving fails. Before any work: `InvalidOutput` if another build is writing to
    /// the folder, or it holds an input, or other files and may not be [overwritten](Self::overwrite); `InvalidOptions`
    /// if what is appended is prepared in another way than the index.
    pub fn build_folder(&self, inputs: &[Input], folder: impl AsRef<Path>) -> Result<AnyIndex> {
        let folder = folder.as_ref();
        writer::check_inputs(inputs, folder)?;
        let writer = ShardWriter::lock(self, folder)?;
        let job = Job::new(self, folder)?;
        let corpus = job.reader().open(inputs)?;
        let format = corpus.format();
        let records = job.write_shards(corpus, &|_| true)?;
        if records.is_empty() {
            return Err(nothing_to_index(format, inputs));
        }
        writer.commit(records)
    }
}
