//! The input files that an index's documents came from.

use super::{Index, Shard};
use crate::saved::fields::{FILES_KEY, fields_and};
use crate::saved::numbering::Numbering;
use crate::saved::preparation::is_recorded_as_raw;
use crate::saved::sources::{Source, Sources};
use std::collections::HashMap;
use std::ops::Range;
use wee_cst::Symbol;
use wee_input::{Error, Result};

impl<S: Symbol> Shard<S> {
    /// Runs of the index's documents, each with its file if that is known.
    pub(crate) fn files(&self) -> Result<Vec<(Option<String>, Range<usize>)>> {
        let (metadata, Range { start: mut next, end }) = (self.tree().metadata(), self.documents());
        let list = self.record().map_or_else(|| fields_and(metadata, FILES_KEY).1, |record| record.files.as_deref());
        let sources = list.map(|list| Sources::from_json(list, end - next)).transpose()?;
        let mut runs = Vec::new();
        for (source, count) in sources.unwrap_or_else(|| told_by_names(metadata, end - next)).0 {
            let documents = next..next + count;
            next = documents.end;
            match source {
                Source::File(file) => runs.push((Some(file), documents)),
                Source::Unknown => runs.push((None, documents)),
                Source::OwnName => runs.extend(documents.map(|it| (Some(self.document_name(it).into()), it..it + 1))),
            }
        }
        Ok(runs)
    }
}

/// For a tree without the list: a raw document has the name of its file, and a number may follow that.
fn told_by_names(metadata: &[u8], documents: usize) -> Sources {
    if is_recorded_as_raw(metadata) {
        return Sources(vec![(Source::OwnName, documents)]);
    }
    let (numbering, mut sources) = (Numbering::from_metadata(metadata), Sources::default());
    (0..documents).for_each(|document| sources.push(numbering.file(document), ""));
    sources
}

impl<S: Symbol> Index<S> {
    /// Each run of documents that came from one input file, in order, with that file's name as the build was given it.
    /// Time and space linear in the files; time linear in the documents if the index has no list of them.
    ///
    /// ```
    /// use wee_corpus::{AnyIndex, Builder, Reader};
    ///
    /// # let desk = tempfile::tempdir()?;
    /// # let path = desk.path().join("a.fa");
    /// std::fs::write(&path, ">a\nGATTACA\n>b\nTACT\n")?;
    /// let AnyIndex::U8(index) = Builder::new().build(&Reader::new().inputs([&path])?)? else { panic!("bytes") };
    /// assert_eq!(index.files()?, [(path.display().to_string(), 0..2)]);
    /// assert_eq!(index.count_by_file(&[1])?[0].1, 1);
    /// # Ok::<(), wee_corpus::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidOptions` if the file of a document is not known: it came from none, or an earlier release indexed it
    /// and its name does not tell. `InvalidIndex` if the list is damaged.
    pub fn files(&self) -> Result<Vec<(String, Range<usize>)>> {
        let mut runs: Vec<(String, Range<usize>)> = Vec::new();
        for shard in self.shards() {
            for (file, documents) in shard.files()? {
                let Some(file) = file else {
                    let name = self.document_name(documents.start);
                    let cause = format_args!("the index does not record the file of the document {name:?}");
                    return Err(Error::options(cause).remedy("build it again from its files, or go by names"));
                };
                match runs.last_mut().filter(|(last, _)| *last == file) {
                    Some((_, run)) => run.end = documents.end,
                    None => runs.push((file, documents)),
                }
            }
        }
        Ok(runs)
    }

    /// Each of the [`files`](Self::files) once, in order, with how many of `documents` came from it, even if none did.
    /// It costs that method, and a binary search for each document.
    ///
    /// # Errors
    /// Those of `files`; `InvalidOptions` if there is no such document.
    pub fn count_by_file(&self, documents: &[usize]) -> Result<Vec<(String, usize)>> {
        self.check_documents(documents)?;
        let runs = self.files()?;
        let (mut counts, mut places) = (Vec::new(), HashMap::new());
        let place_of_run = Vec::from_iter(runs.iter().map(|(file, _)| {
            *places.entry(file).or_insert_with(|| {
                counts.push((file.clone(), 0));
                counts.len() - 1
            })
        }));
        for &document in documents {
            counts[place_of_run[runs.partition_point(|(_, run)| run.end <= document)]].1 += 1;
        }
        Ok(counts)
    }

    pub(crate) fn check_documents(&self, documents: &[usize]) -> Result<()> {
        let all = self.documents();
        let stray = documents.iter().find(|document| !all.contains(document));
        stray.map_or(Ok(()), |stray| Err(Error::options(format_args!("there is no document {stray} in {all:?}"))))
    }
}
