//! Writes some shards of a folder again from their own text: without some documents, or joined.

use super::cutter::Cutter;
use super::job::{Job, shard_size};
use super::writer::ShardWriter;
use crate::build::builder::Builder;
use crate::index::{Access, AnyIndex, Index, Reads, Selection, Shard};
use crate::saved::manifest::{Manifest, ShardRecord};
use crate::text::export::Decoder;
use crate::with_index;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use wee_cst::{Resources, Symbol};
use wee_input::{Error, ErrorKind, Result, Sink, Tokenizer};

/// The most symbols that a sink is handed at a time.
const PIECE: usize = 1 << 16;

impl Builder {
    /// Takes the documents of `selection` out of the index in `folder`, and returns their number. The others keep
    /// their order, names and files.
    ///
    /// It needs no input. Each shard that loses some of its documents is decoded and built again, in the time, memory
    /// and scratch space of [building it](Self::build_folder); the old one is deleted. Of the builder, only the
    /// resources, the callbacks and the shard size count. Readers see the old index until the new one is whole. If it
    /// fails or is killed, the same call goes on, or deletes the old shards that were left.
    ///
    /// ```
    /// use wee_corpus::{AnyIndex, Builder, Reader, Selection, with_index};
    ///
    /// # let desk = tempfile::tempdir()?;
    /// # let [genomes, folder] = ["a.fa", "index"].map(|name| desk.path().join(name));
    /// std::fs::write(&genomes, ">a\nGATTACA\n>b\nTACT\n>c\nCTAC\n")?;
    /// Builder::new().shard_size(7).build_folder(&Reader::new().inputs([genomes])?, &folder)?;
    /// assert_eq!(Builder::new().remove(&Selection::new().names(["b"]), &folder)?, 1);
    /// assert_eq!(Builder::new().shard_size(100).compact(&folder)?, 1);
    /// assert_eq!(with_index!(AnyIndex::load(&folder)?, |index| (index.shards().len(), index.symbol_count())), (1, 11));
    /// # Ok::<(), wee_corpus::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Index::select`] and of a build. `InvalidOptions` if no document would be left; `InvalidOutput` if it
    /// is no folder, or another process is writing to it; `InvalidIndex` if a shard is damaged. The index is then as it
    /// was, unless the error is that an old shard cannot be deleted.
    pub fn remove(&self, selection: &Selection, folder: impl AsRef<Path>) -> Result<usize> {
        let change = Change::begin(self, folder.as_ref())?;
        let removed = with_index!(change.index, |index| index.select(selection));
        let removed = removed.map_err(|error| error.in_file(change.folder.display()))?;
        if removed.len() == change.manifest.document_count() {
            let error = Error::options("that is every document, and an index cannot be empty");
            return Err(error.remedy("delete the folder instead").in_file(change.folder.display()));
        }
        let mut shards = with_index!(change.index, |index| {
            Vec::from_iter(removed.iter().map(|&document| index.shard_of(document).number()))
        });
        shards.dedup();
        change.finish(&Vec::from_iter(shards.into_iter().map(|shard| shard..shard + 1)), &removed)?;
        Ok(removed.len())
    }

    /// Joins neighbouring small shards of the index in `folder`, up to the [shard size](Self::shard_size), and returns
    /// how many fewer there are. A shard of over half that size stays as it is. No answer changes.
    ///
    /// The costs and guarantees are those of [`remove`](Self::remove), which has an example.
    ///
    /// # Errors
    /// As for `remove`.
    pub fn compact(&self, folder: impl AsRef<Path>) -> Result<usize> {
        let change = Change::begin(self, folder.as_ref())?;
        let (size, before) = (shard_size(self, Some(&change.manifest))?, change.manifest.shards().len());
        let groups = small_neighbours(change.manifest.shards(), size);
        Ok(before - change.finish(&groups, &[])?)
    }
}

/// Runs of two or more small shards that fit in one.
fn small_neighbours(shards: &[ShardRecord], size: usize) -> Vec<Range<usize>> {
    let (mut groups, mut room) = (Vec::<Range<usize>>::new(), 0);
    for (number, shard) in shards.iter().enumerate() {
        // An empty document counts as a byte, and any might be empty.
        let bytes = shard.symbols * shard.preparation.format.width() + shard.documents;
        match groups.last_mut() {
            _ if bytes > size / 2 => room = 0,
            Some(group) if bytes <= room => (group.end, room) = (number + 1, room - bytes),
            _ => {
                groups.push(number..number + 1);
                room = size - bytes;
            }
        }
    }
    groups.retain(|group| group.len() > 1);
    groups
}

/// A folder that is locked, and its index.
struct Change<'a> {
    folder: &'a Path,
    builder: Builder,
    writer: ShardWriter,
    manifest: Manifest,
    index: AnyIndex,
}

impl<'a> Change<'a> {
    fn begin(builder: &Builder, folder: &'a Path) -> Result<Self> {
        if folder.is_file() {
            let error = Error::new(ErrorKind::InvalidOutput, "only a folder of shards can be changed");
            return Err(error.remedy("build one with <shard_size>").in_file(folder.display()));
        }
        // The lock would say that it cannot append.
        Manifest::read(folder)?;
        // As in an append, the index says how shards are made.
        let mut builder = builder.clone().append(true).normalize(false).document_index(false);
        (builder.profile, builder.omits_files) = (None, false);
        let writer = ShardWriter::lock(&builder, folder)?;
        let manifest = Manifest::read(folder)?;
        writer.delete_retired(&manifest)?;
        let index = AnyIndex::of_shards(folder, &manifest, 0..manifest.shards().len(), Access::Map(Reads::Little))?;
        let definition = with_index!(index, |index| index.tokenizer_definition())?;
        builder.reader.options.tokenizer = definition.map(|it| Arc::new(Recorded(it.to_owned())) as _);
        // A format that is declared draws no warning about the text.
        builder.reader.options.format = Some(manifest.preparation().format());
        Ok(Self { folder, builder, writer, manifest, index })
    }

    /// Replaces each of the `groups` of shards by its documents but the `removed` ones. Both are in order. Returns the
    /// new number of shards.
    fn finish(self, groups: &[Range<usize>], removed: &[usize]) -> Result<usize> {
        let Self { folder, builder, writer, manifest, index } = self;
        let (job, old) = (Job::new(&builder, folder)?, manifest.shards());
        let (mut records, mut next) = (Vec::new(), 0);
        for group in groups {
            records.extend_from_slice(&old[next..group.start]);
            let rewritten =
                with_index!(index, |index| rewrite(&job, index, group.clone(), removed, &builder.resources));
            records.extend(rewritten?);
            next = group.end;
        }
        records.extend_from_slice(&old[next..]);
        // Windows deletes no file that is mapped.
        drop(index);
        let count = records.len();
        if !groups.is_empty() {
            writer.replace(&manifest, records)?;
        }
        Ok(count)
    }
}

fn rewrite<S: Symbol>(
    job: &Job<'_>,
    index: &Index<S>,
    group: Range<usize>,
    removed: &[usize],
    resources: &Resources,
) -> Result<Vec<ShardRecord>> {
    let records = index.manifest().expect("it is a folder").shards();
    job.like(&records[group.start]).write_fed::<S>(records[group.start].preparation.format, &|_| true, &mut |cutter| {
        index.shards()[group.clone()].iter().try_for_each(|shard| {
            if shard.documents().all(|document| removed.binary_search(&document).is_ok()) {
                return Ok(());
            }
            // New checksums would vouch for damaged text.
            let verified = shard.for_scan().tree().verify();
            verified.map_err(|error| Error::from(error).in_file(records[shard.number()].file()))?;
            decode(shard, removed, resources, cutter)
        })
    })
}

fn decode<S: Symbol>(
    shard: &Shard<S>,
    removed: &[usize],
    resources: &Resources,
    cutter: &mut Cutter<'_>,
) -> Result<()> {
    let (mut decoder, all) = (Decoder::new(shard), shard.documents());
    for (file, documents) in shard.files()? {
        resources.checkpoint("decoding a shard", documents.start - all.start, all.len())?;
        for document in documents.filter(|document| removed.binary_search(document).is_err()) {
            cutter.begin_document_of(file.as_deref(), &decoder.shard.document_name(document))?;
            let positions = decoder.shard.positions(document);
            for start in positions.clone().step_by(PIECE) {
                resources.check_cancelled()?;
                cutter.append(decoder.symbols(start..positions.end.min(start + PIECE)))?;
            }
        }
    }
    Ok(())
}

/// The definition of an index's tokenizer, which new shards hold too. Their text is tokens already.
struct Recorded(String);

impl Tokenizer for Recorded {
    fn definition(&self) -> &str {
        &self.0
    }

    fn greatest_token(&self) -> u32 {
        u32::MAX
    }

    fn encode(&self, _: &[&str]) -> Result<Vec<Vec<u32>>, Box<dyn std::error::Error + Send + Sync>> {
        Err("only the definition of this tokenizer is at hand".into())
    }
}
