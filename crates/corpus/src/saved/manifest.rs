//! The list of a folder's shards. `docs/file-format.md` describes the file.

use crate::saved::fields::{FILES_KEY, fields_and};
use crate::saved::preparation::Preparation;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use std::path::Path;
use std::sync::Arc;
use std::{fs, io};
use wee_cst::Profile;
use wee_input::{Error, ErrorKind, Result};
use xxhash_rust::xxh3::xxh3_64;

pub(crate) const MANIFEST_FILE: &str = "manifest.json";
/// A release may add keys; it raises the version only if ignoring them gives wrong answers.
const VERSION_KEY: &str = "wee-shards";
const VERSION: u64 = 1;
/// The key of the digest in a shard's own metadata.
pub(crate) const DIGEST_KEY: &str = "shard";

/// A shard is named after its digest, so a build knows a finished one, and never replaces one that a reader needs.
pub(crate) fn shard_file_name(digest: u128) -> String {
    format!("shard-{digest:032x}.wee")
}

pub(crate) fn is_shard_file_name(name: &str) -> bool {
    let digest = name.strip_prefix("shard-").and_then(|rest| u128::from_str_radix(rest.strip_suffix(".wee")?, 16).ok());
    digest.is_some_and(|digest| shard_file_name(digest) == name)
}

/// What a manifest says of one shard. It travels between processes as JSON, in time linear in the number of the shard's
/// input files. The other methods take O(1). [The module](crate::steps) has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShardRecord {
    pub(crate) file: String,
    pub(crate) documents: usize,
    pub(crate) symbols: usize,
    /// A hash of the shard's documents and of how they were indexed. The shard's metadata has it too.
    pub(crate) digest: u128,
    pub(crate) profile: Profile,
    /// Whether the text chose the profile. That is then known only once the shard is written, and is filled in by the commit.
    pub(crate) is_auto: bool,
    pub(crate) preparation: Preparation,
    /// The list of its input files, unparsed. It is not in the shard, so that moving an input rebuilds nothing.
    pub(crate) files: Option<Arc<str>>,
}

impl ShardRecord {
    /// The name of the shard's file in the index's folder.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The number of its documents.
    pub fn document_count(&self) -> usize {
        self.documents
    }

    /// The number of symbols in them.
    pub fn symbol_count(&self) -> usize {
        self.symbols
    }

    /// The metadata of the shard's tree: the preparation, so that the file is an index by itself, and the digest.
    pub(crate) fn shard_metadata(&self) -> String {
        let mut fields: Value = serde_json::from_str(&self.preparation.to_metadata()).expect("metadata is JSON");
        fields[DIGEST_KEY] = format!("{:032x}", self.digest).into();
        fields.to_string()
    }

    /// The record as the manifest has it.
    pub fn to_json(&self) -> String {
        let Self { file, documents, symbols, digest, profile, is_auto, preparation, files } = self;
        let auto = if *is_auto { r#","auto":true"# } else { "" };
        let (file, preparation) = (json!(file), preparation.to_metadata());
        let files = files.as_ref().map(|list| format!(r#","{FILES_KEY}":{list}"#)).unwrap_or_default();
        format!(
            r#"{{"file":{file},"documents":{documents},"length":{symbols},"digest":"{digest:032x}","profile":"{profile}"{auto},"preparation":{preparation}{files}}}"#
        )
    }

    /// The inverse of [`to_json`](Self::to_json).
    ///
    /// # Errors
    /// `InvalidIndex` if it is no such record, or names a file outside the folder.
    pub fn from_json(json: &str) -> Result<Self> {
        Self::from_raw(serde_json::from_str(json).map_err(damaged)?)
    }

    fn from_raw(json: &RawValue) -> Result<Self> {
        let (fields, files) = fields_and(json.get().as_bytes(), FILES_KEY);
        let preparation = Preparation::from_json(&fields["preparation"])?;
        let count = |key| usize::try_from(fields[key].as_u64().filter(|count| count >> 48 == 0)?).ok();
        let read = || {
            Some(Self {
                file: fields["file"].as_str()?.to_owned(),
                documents: count("documents").filter(|&documents| documents > 0)?,
                symbols: count("length")?,
                digest: parse_digest(&fields["digest"])?,
                profile: fields["profile"].as_str()?.parse().ok()?,
                is_auto: fields["auto"] == true,
                preparation,
                files: files.map(Arc::from),
            })
        };
        let record = read().ok_or_else(|| damaged("a shard's record lacks a field"))?;
        // Separators and drive letters of any system, so that a folder means the same everywhere.
        if matches!(&*record.file, "" | "." | "..") || record.file.contains(['/', '\\', ':', '\0']) {
            return Err(damaged(format_args!("the shard {:?} lies outside the folder", record.file)));
        }
        Ok(record)
    }
}

pub(crate) fn parse_digest(field: &Value) -> Option<u128> {
    u128::from_str_radix(field.as_str()?, 16).ok()
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::InvalidIndex, format_args!("the manifest is damaged: {cause}"))
}

/// The shards of a folder at one moment. Processes that share a job pass it on as JSON, so that all see the same index
/// even if it grows meanwhile. [The module](crate::steps) has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Manifest {
    shards: Vec<ShardRecord>,
    /// Of all shards together.
    preparation: Preparation,
    /// What the last build or append was given, for the next append.
    pub(crate) shard_size: Option<usize>,
    /// How the first build read its files, for every append. Null if that is not known.
    pub(crate) reading: Value,
    /// The shard files that the last removal or compaction had to delete. A kill may have left them.
    pub(crate) retired: Vec<String>,
}

impl Manifest {
    /// Refuses shards that cannot form one index.
    pub(crate) fn new(shards: Vec<ShardRecord>) -> Result<Self> {
        let refusal = |cause: String| Error::new(ErrorKind::InvalidOptions, cause);
        let first = shards.first().ok_or_else(|| refusal("an index needs at least one shard".to_owned()))?;
        let mut preparation = first.preparation.clone();
        for shard in &shards {
            let (ours, theirs) = (shard.preparation.format, first.preparation.format);
            let cause = || format!("{} was prepared in another way, as {ours}; the index is {theirs}", shard.file);
            preparation = preparation.joined(&shard.preparation).ok_or_else(|| refusal(cause()))?;
        }
        Ok(Self { shards, preparation, shard_size: None, reading: Value::Null, retired: Vec::new() })
    }

    /// Reads the manifest of `folder`, and opens no shard. Time and space linear in the number of shards.
    ///
    /// # Errors
    /// `InvalidIndex` if there is none, or it is damaged or of a later release; `Io`.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self> {
        let path = folder.as_ref().join(MANIFEST_FILE);
        let read = || {
            // Asked first, since opening a pipe waits for a writer.
            if !fs::metadata(&path)?.is_file() {
                return Err(damaged("it is not a regular file"));
            }
            Self::from_json(&String::from_utf8_lossy(&fs::read(&path)?))
        };
        read().map_err(|error| match error.kind() {
            ErrorKind::Io(io::ErrorKind::NotFound) if folder.as_ref().is_dir() => {
                let cause = format!(
                    "an index must be a regular file, or a folder with a {MANIFEST_FILE}: if a build stopped here, run it again"
                );
                Error::new(ErrorKind::InvalidIndex, cause).in_file(folder.as_ref().display())
            }
            _ => error.in_file(path.display()),
        })
    }

    /// The shards, in the order of their documents. O(1).
    pub fn shards(&self) -> &[ShardRecord] {
        &self.shards
    }

    /// The number of documents in all shards.
    pub(crate) fn document_count(&self) -> usize {
        self.shards.iter().map(ShardRecord::document_count).sum()
    }

    /// How the documents were prepared. O(1).
    pub fn preparation(&self) -> &Preparation {
        &self.preparation
    }

    /// The last shard, which an append follows.
    pub(crate) fn last(&self) -> &ShardRecord {
        &self.shards[self.shards.len() - 1]
    }

    /// The same with the `profiles` that the shards turned out to have.
    pub(crate) fn with_profiles(mut self, profiles: impl IntoIterator<Item = Profile>) -> Self {
        self.shards.iter_mut().zip(profiles).for_each(|(shard, profile)| shard.profile = profile);
        self
    }

    /// Shows a record that was lost, moved or doubled. The shards themselves vouch for the rest of a record.
    fn checksum(&self) -> String {
        let fields =
            self.shards.iter().flat_map(|shard| [shard.digest, shard.documents as u128, shard.symbols as u128]);
        format!("{:016x}", xxh3_64(&Vec::from_iter(fields.flat_map(u128::to_le_bytes))))
    }

    /// The contents of the manifest's file. Time and space linear in the number of shards.
    pub fn to_json(&self) -> String {
        let (shard_size, reading, checksum) = (json!(self.shard_size), &self.reading, self.checksum());
        let shards = Vec::from_iter(self.shards.iter().map(ShardRecord::to_json)).join(",\n");
        let retired =
            if self.retired.is_empty() { String::new() } else { format!(r#","retired":{}"#, json!(self.retired)) };
        let head = format!(
            r#""{VERSION_KEY}":{VERSION},"shard_size":{shard_size},"reading":{reading}{retired},"checksum":"{checksum}""#
        );
        format!("{{{head},\"shards\":[\n{shards}\n]}}\n")
    }

    /// The inverse of [`to_json`](Self::to_json), at the same cost.
    ///
    /// # Errors
    /// `InvalidIndex` if it is damaged or of a later release.
    pub fn from_json(json: &str) -> Result<Self> {
        let json: &RawValue = serde_json::from_str(json).map_err(damaged)?;
        let (fields, shards) = fields_and(json.get().as_bytes(), "shards");
        let refusal = match fields[VERSION_KEY].as_u64() {
            None => Some("it is not the manifest of a wee index"),
            Some(version) => (version > VERSION).then_some("a later release of wee built this index: upgrade wee"),
        };
        if let Some(cause) = refusal {
            return Err(Error::new(ErrorKind::InvalidIndex, cause));
        }
        let shards: Vec<&RawValue> = serde_json::from_str(shards.unwrap_or("[]")).map_err(damaged)?;
        let shards = shards.into_iter().map(ShardRecord::from_raw);
        let mut manifest = Self::new(shards.collect::<Result<_>>()?).map_err(damaged)?;
        if fields["checksum"] != manifest.checksum() {
            return Err(damaged("its list of shards fails its checksum"));
        }
        manifest.shard_size = fields["shard_size"].as_u64().and_then(|bytes| usize::try_from(bytes).ok());
        manifest.reading = fields["reading"].clone();
        let retired = fields["retired"].as_array().into_iter().flatten().filter_map(Value::as_str);
        manifest.retired = retired.filter(|name| is_shard_file_name(name)).map(str::to_owned).collect();
        Ok(manifest)
    }
}
