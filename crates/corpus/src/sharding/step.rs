//! A sharded build as steps that other processes can run.

use super::job::Job;
use super::writer::check_inputs;
use crate::build::builder::Builder;
use crate::saved::manifest::ShardRecord;
use serde_json::{Value, json};
use std::path::Path;
use wee_input::{Error, Format, Input, Result};

/// The most steps that share one large file. Each reads all of it, which is some 50 times as fast as indexing it.
const MAX_SHARES: usize = 16;

/// Some shards of a build, which any process can write that sees the inputs and the folder under the same paths.
///
/// Steps are independent, and one that may have failed is run again. [The module](crate::steps) has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BuildStep {
    /// Consecutive inputs.
    paths: Vec<String>,
    /// Of all files of the build, if they were planned together.
    format: Option<Format>,
    has_several_inputs: bool,
    /// The records of the same input that lie in other files.
    earlier_records: usize,
    /// Of the shards of these inputs, it writes each `shares`-th, from number `share` on.
    share: usize,
    shares: usize,
}

impl BuildStep {
    /// The steps that index `inputs` into `folder`, which a [`ShardWriter`](crate::steps::ShardWriter) has locked. Small
    /// files are grouped, and a large one is shared among up to 16 steps. The index has the documents and names that
    /// [`Builder::build_folder`] gives it, though its shards may be cut elsewhere.
    ///
    /// It reads up to the first document, and takes time linear in the number of inputs.
    ///
    /// # Errors
    /// Those that `build_folder` gives before any work; `InvalidOptions` for a pipe, or a path that is not UTF-8.
    pub fn plan(builder: &Builder, inputs: &[Input], folder: impl AsRef<Path>) -> Result<Vec<Self>> {
        check_inputs(inputs, folder.as_ref())?;
        if let Some(input) = inputs.iter().find(|it| it.size().is_none() || it.path().and_then(Path::to_str).is_none())
        {
            return Err(Error::options("other processes can read only regular files with UTF-8 names").in_file(input));
        }
        let job = Job::new(builder, folder.as_ref())?;
        let corpus = job.reader().open(inputs)?;
        let (format, has_several_inputs) = (corpus.stored_format(), corpus.data_inputs().count() > 1);
        job.check_format(corpus.format())?;

        let mut groups: Vec<(Vec<String>, usize)> = Vec::new();
        for input in corpus.data_inputs() {
            let (path, size) = (input.name().to_owned(), input.size().unwrap_or(0) as usize);
            match groups.last_mut().filter(|(_, bytes)| bytes + size <= job.shard_size) {
                Some((paths, bytes)) => {
                    paths.push(path);
                    *bytes += size;
                }
                None => groups.push((vec![path], size)),
            }
        }
        let steps = groups.into_iter().flat_map(|(paths, bytes)| {
            let shares = bytes.div_ceil(job.shard_size).clamp(1, MAX_SHARES);
            let step = Self { paths, format: Some(format), has_several_inputs, earlier_records: 0, share: 0, shares };
            (0..shares).map(move |share| Self { share, ..step.clone() })
        });
        Ok(steps.collect())
    }

    /// The step that indexes a file which holds a part of one large input, such as some rows of a table. Records that
    /// have no name are numbered on from the `earlier_records` of that input. Time linear in the length of `path`.
    pub fn for_part(path: &str, earlier_records: usize) -> Self {
        Self {
            paths: vec![path.to_owned()],
            format: None,
            has_several_inputs: false,
            earlier_records,
            share: 0,
            shares: 1,
        }
    }

    /// Writes this step's shards, but for those that are there already. `builder` has the options of the plan. The
    /// records of all steps, in the order of the plan, are what to [commit](crate::steps::ShardWriter::commit).
    ///
    /// It takes time linear in its inputs, and the memory and scratch space of one shard.
    ///
    /// # Errors
    /// Those of [`Builder::build_folder`].
    pub fn run(&self, builder: &Builder, folder: impl AsRef<Path>) -> Result<Vec<ShardRecord>> {
        let mut builder = builder.clone();
        builder.reader.options.always_prefix |= self.has_several_inputs;
        builder.reader.options.earlier_documents = self.earlier_records;
        // The first share speaks for all. If the inputs change meanwhile, the commit finds a shard missing.
        let is_first = self.share == 0;
        builder.reader.options.on_warning.take_if(|_| !is_first);
        let job = Job::new(&builder, folder.as_ref())?;
        let (reader, inputs) = (job.reader(), job.reader().inputs(&self.paths)?);
        let corpus = match self.format.filter(|_| !inputs.is_empty()) {
            Some(format) => reader.open_part(&inputs, format),
            None => reader.open(&inputs)?,
        };
        let records = job.write_shards(corpus, &|place| place % self.shares == self.share)?;
        Ok(if is_first { records } else { Vec::new() })
    }

    /// The step as a message for a process of the same release. Linear in the number of its inputs.
    pub fn to_json(&self) -> String {
        let format = self.format.map(|format| format.to_string());
        json!([self.paths, format, self.has_several_inputs, self.earlier_records, self.share, self.shares]).to_string()
    }

    /// The inverse of [`to_json`](Self::to_json), at the same cost.
    ///
    /// # Errors
    /// `InvalidOptions` if it is no such message.
    pub fn from_json(json: &str) -> Result<Self> {
        let read = |fields: Value| {
            let (paths, format, has_several_inputs, earlier_records, share, shares): (_, Option<String>, _, _, _, _) =
                serde_json::from_value(fields).ok()?;
            let format = format.map(|name| name.parse()).transpose().ok()?;
            (share < shares).then_some(Self { paths, format, has_several_inputs, earlier_records, share, shares })
        };
        serde_json::from_str(json).ok().and_then(read).ok_or_else(|| Error::options("it is no step of a build"))
    }
}
