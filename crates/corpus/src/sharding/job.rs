//! From documents to the files of shards.

use super::cutter::Cutter;
use super::spool::Spool;
use crate::build::builder::Builder;
use crate::build::inspection::{Inspection, Inspector};
use crate::build::normalizing;
use crate::build::tree::too_low;
use crate::index::{Access, AnyIndex, Reads, open_recorded};
use crate::saved::manifest::{Manifest, ShardRecord, shard_file_name};
use std::fs;
use std::path::Path;
use wee_cst::Symbol;
use wee_input::{Corpus, Error, ErrorKind, Format, Reader, Result, Sink};
use xxhash_rust::xxh3::Xxh3Default;

const DEFAULT_SHARD_SIZE: usize = 500_000_000;

/// The index that `builder` appends to, if it does.
pub(super) fn base_of(builder: &Builder, folder: &Path) -> Result<Option<Manifest>> {
    builder.appends.then(|| Manifest::read(folder).map_err(|error| error.context("cannot append"))).transpose()
}

pub(super) fn shard_size(builder: &Builder, base: Option<&Manifest>) -> Result<usize> {
    match builder.shard_size.or(base.and_then(|base| base.shard_size)).unwrap_or(DEFAULT_SHARD_SIZE) {
        0 => Err(Error::options("a shard cannot be empty").remedy("<shard_size> must be more than zero")),
        bytes => Ok(bytes),
    }
}

/// A build into one folder, with every default made definite.
#[derive(Clone)]
pub(super) struct Job<'a> {
    builder: Builder,
    folder: &'a Path,
    base: Option<Manifest>,
    pub shard_size: usize,
}

impl<'a> Job<'a> {
    pub fn new(builder: &Builder, folder: &'a Path) -> Result<Self> {
        let base = base_of(builder, folder)?;
        let mut builder = builder.settled(Some(folder))?;
        if let Some(base) = &base {
            if builder.profile.is_none() {
                follow(&mut builder, base.last());
            }
            builder.reader.options.recall(&base.reading);
            builder.reader.options.joins_raw = base.preparation().format() == Format::Raw;
            builder.normalizes |= base.preparation().is_normalized();
            let count = base.shards().len();
            let last = AnyIndex::of_shards(folder, base, count - 1..count, Access::Map(Reads::Little))?;
            builder.indexes_documents |= crate::with_index!(last, |last| last.has_document_index());
            // Numbers go on where they ended, so that they stay distinct. Otherwise they follow their file's name.
            let last = last_number(&last).or(builder.omits_files.then(|| base.document_count()));
            builder.reader.options.earlier_documents += last.unwrap_or(0);
            builder.reader.options.always_prefix |= last.is_none();
        }
        Ok(Self { shard_size: shard_size(&builder, base.as_ref())?, builder, folder, base })
    }

    /// The same job, for shards that get their profile as that of `record` did.
    pub fn like(&self, record: &ShardRecord) -> Self {
        let mut job = self.clone();
        follow(&mut job.builder, record);
        job
    }

    pub fn reader(&self) -> &Reader {
        &self.builder.reader
    }

    /// Refuses documents that cannot join the index that is appended to.
    pub fn check_format(&self, format: Format) -> Result<()> {
        let Some(base) = &self.base else { return self.builder.check_normalizable(format) };
        let (ours, theirs) = (self.builder.preparation(format, true), base.preparation());
        let refusal = |cause| Error::options(cause).context("cannot append").in_file(self.folder.display());
        let cause = if ours.is_normalized() && !theirs.is_normalized() {
            return Err(refusal("its text is not normalized".to_owned()).remedy("leave out <normalize>"));
        } else if !theirs.format().mixes_with(format) {
            format!(
                "the input is prepared in another way: it is read as {format}, and the index holds {}",
                theirs.format()
            )
        } else if theirs.joined(&ours).is_none() {
            format!("the input is prepared in another way: {} against {}", ours.to_metadata(), theirs.to_metadata())
        } else {
            return Ok(());
        };
        Err(refusal(cause))
    }

    /// Cuts `corpus` into shards and returns their records. It writes those whose place among them `is_ours`.
    pub fn write_shards(&self, corpus: Corpus, is_ours: &dyn Fn(usize) -> bool) -> Result<Vec<ShardRecord>> {
        self.check_format(corpus.format())?;
        match corpus.format().width() {
            1 => self.write_all::<u8>(corpus, is_ours),
            2 => self.write_all::<u16>(corpus, is_ours),
            _ => self.write_all::<u32>(corpus, is_ours),
        }
    }

    fn write_all<S: Symbol>(&self, corpus: Corpus, is_ours: &dyn Fn(usize) -> bool) -> Result<Vec<ShardRecord>> {
        let (format, mut corpus) = (corpus.format(), Some(corpus));
        self.write_fed::<S>(format, is_ours, &mut |cutter| {
            normalizing::read::<S>(corpus.take().expect("it is fed once"), self.builder.normalizes, cutter)
        })
    }

    /// The same for the documents that `feed` hands over, which are prepared already.
    pub fn write_fed<S: Symbol>(
        &self,
        format: Format,
        is_ours: &dyn Fn(usize) -> bool,
        feed: &mut dyn FnMut(&mut Cutter<'_>) -> Result<()>,
    ) -> Result<Vec<ShardRecord>> {
        let options = &self.reader().options;
        let (mut records, mut has_warned) = (Vec::new(), false);
        let mut on_shard = |mut spool: Spool, reader_bytes| {
            let (record, inspection) = self.describe::<S>(&mut spool, format)?;
            has_warned = has_warned || self.builder.warn_unless_text(format, &inspection);
            if is_ours(records.len()) && !self.is_finished::<S>(&record)? {
                self.write::<S>(spool, &record, reader_bytes)?;
            }
            records.push(record);
            Ok(())
        };
        let mut cutter = Cutter::new(self.shard_size, self.builder.profile.unwrap_or_default(), options, &mut on_shard);
        feed(&mut cutter)?;
        cutter.finish()?;
        Ok(records)
    }

    /// The record of a shard, which follows from its documents before they are indexed.
    fn describe<S: Symbol>(&self, spool: &mut Spool, format: Format) -> Result<(ShardRecord, Inspection)> {
        let mut digest = Digest::default();
        let mut inspector = Inspector::<S>::new(&mut digest);
        spool.replay(&mut inspector)?;
        let inspection @ Inspection { documents, symbols, .. } = inspector.inspection;
        let (named, preparation) =
            (self.builder.named_profile(), self.builder.preparation(format, inspection.is_utf8()));
        let (profile, is_auto) = (named.unwrap_or_default(), named.is_none());
        let choice = if is_auto { "auto".to_owned() } else { profile.to_string() };
        digest.begin_field(format!("{choice} {}", preparation.to_metadata()).as_bytes());
        if self.builder.indexes_documents {
            digest.begin_field(b"document index");
        }
        let digest = digest.hash.digest128();
        let (file, files) =
            (shard_file_name(digest), (!self.builder.omits_files).then(|| spool.sources.to_json().into()));
        Ok((ShardRecord { file, documents, symbols, digest, profile, is_auto, preparation, files }, inspection))
    }

    /// Whether an earlier build has left this very shard, undamaged.
    fn is_finished<S: Symbol>(&self, record: &ShardRecord) -> Result<bool> {
        let Ok(tree) = open_recorded::<S>(self.folder, record, true) else { return Ok(false) };
        self.builder.resources.checkpoint("checking a shard", 0, 1)?;
        Ok(tree.verify().is_ok())
    }

    fn write<S: Symbol>(&self, mut spool: Spool, record: &ShardRecord, reader_bytes: usize) -> Result<()> {
        let bytes = (record.symbols + record.documents) * size_of::<S>();
        let feed = move |sink: &mut dyn Sink<S, Error = Error>| spool.replay(sink).map(|()| record.shard_metadata());
        let tree = self.builder.sparing(reader_bytes).index_documents(record.preparation.format, bytes, feed).map_err(
            |error| {
                let ErrorKind::MemoryLimit { needed: Some(needed) } = error.kind() else { return error };
                // A decompressor's share grows with the limit.
                let needed = needed + if reader_bytes > 0 { reader_bytes + needed / 3 } else { 0 };
                let (for_what, advice) = match record.documents {
                    1 => (" for a document that has a shard to itself", "it needs"),
                    _ => (" for a shard", "lower <shard_size>, or pass"),
                };
                too_low(self.reader().options.memory_limit(), for_what, advice, needed)
            },
        )?;
        let path = self.folder.join(&record.file);
        // Saving would follow a link out of the folder.
        self.builder.saving(&path, &mut || {
            if path.is_symlink() {
                fs::remove_file(&path)?;
            }
            Ok(tree.save(&path)?)
        })
    }
}

/// Has `builder` come by its profile as the shard of `record` did.
fn follow(builder: &mut Builder, record: &ShardRecord) {
    (builder.profile, builder.is_auto) = (Some(record.profile).filter(|_| !record.is_auto), record.is_auto);
}

/// The name of an index's last document, if that is a number.
fn last_number(last: &AnyIndex) -> Option<usize> {
    let number = crate::with_index!(*last, |last| last.document_name(last.documents().end - 1).parse::<usize>().ok());
    number.filter(|&number| number < usize::MAX / 2)
}

/// A hash of names and documents, however they are cut into pieces. The length after each keeps them apart.
#[derive(Default)]
struct Digest {
    hash: Xxh3Default,
    field_len: u64,
}

impl Digest {
    fn begin_field(&mut self, bytes: &[u8]) {
        self.hash.update(&std::mem::take(&mut self.field_len).to_le_bytes());
        self.extend_field(bytes);
    }

    fn extend_field(&mut self, bytes: &[u8]) {
        self.hash.update(bytes);
        self.field_len += bytes.len() as u64;
    }
}

impl<S: Symbol> Sink<S> for Digest {
    type Error = Error;

    fn begin_document(&mut self, name: &str) -> Result<()> {
        self.begin_field(name.as_bytes());
        self.begin_field(&[]);
        Ok(())
    }

    fn append(&mut self, symbols: &[S]) -> Result<()> {
        self.extend_field(bytemuck::cast_slice(symbols));
        Ok(())
    }
}
