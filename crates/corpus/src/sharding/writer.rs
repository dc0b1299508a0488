//! The one process that may change which shards make up a folder's index.

use super::job::{base_of, shard_size};
use super::lock::{LOCK_FILE, Lock};
use crate::build::builder::Builder;
use crate::index::AnyIndex;
use crate::saved::manifest::{MANIFEST_FILE, Manifest, ShardRecord, is_shard_file_name};
use std::collections::HashSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use wee_bits::internal::Replacement;
use wee_input::{Error, ErrorKind, Input, Result};

fn refusal(cause: &str) -> Error {
    Error::new(ErrorKind::InvalidOutput, cause)
}

/// Whether a build into `folder` would replace or delete the file at `path`.
pub(crate) fn is_part_of_index(path: &Path, folder: &Path) -> bool {
    let is_entry = |path: &Path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        (name == MANIFEST_FILE || is_shard_file_name(&name) || name.starts_with(Replacement::PREFIX))
            && same_file::is_same_file(Replacement::folder_of(path), folder).unwrap_or(false)
    };
    is_entry(path) || fs::canonicalize(path).is_ok_and(|target| is_entry(&target))
}

pub(super) fn check_inputs(inputs: &[Input], folder: &Path) -> Result<()> {
    let Some(input) = inputs.iter().find(|input| input.path().is_some_and(|path| is_part_of_index(path, folder)))
    else {
        return Ok(());
    };
    Err(refusal("the output is also an input: keep the index outside the folders that it indexes").in_file(input))
}

/// The right to change the index in a folder, which one process has at a time. It ends when the value is dropped, or
/// the process ends. Where files cannot be locked, a process that is killed leaves `.wee.busy` to be deleted. [The module](crate::steps) has an example.
#[derive(Debug)]
pub struct ShardWriter {
    builder: Builder,
    folder: PathBuf,
    lock: Lock,
    made_folder: bool,
}

impl ShardWriter {
    /// Makes `folder` if it is missing, and locks it for a build with the options of `builder`. Time linear in the
    /// number of its shards.
    ///
    /// # Errors
    /// `InvalidOutput` if it is locked, is a file, or holds other files and may not be
    /// [overwritten](Builder::overwrite); `InvalidIndex` or `Io` if there is no index to append to.
    pub fn lock(builder: &Builder, folder: impl AsRef<Path>) -> Result<Self> {
        Self::try_lock(builder, folder.as_ref()).map_err(|error| error.in_file(folder.as_ref().display()))
    }

    fn try_lock(builder: &Builder, folder: &Path) -> Result<Self> {
        let lock_path = folder.join(LOCK_FILE);
        if folder == Path::new("-") {
            return Err(refusal("an index cannot go to standard output: name a folder"));
        } else if folder.exists() && !folder.is_dir() {
            return Err(match builder.appends {
                true => refusal("only a folder of shards can be appended to").remedy("build one with <shard_size>"),
                false => refusal("the output exists and is not a folder"),
            });
        }
        shard_size(builder, base_of(builder, folder)?.as_ref())?;
        let made_folder = match fs::create_dir(folder) {
            Ok(()) => true,
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => false,
            Err(error) => return Err(Error::from(error).context("cannot make the output's folder")),
        };
        let is_empty = fs::read_dir(folder)?.next().is_none();
        if !(is_empty || builder.overwrites || lock_path.exists() || Manifest::read(folder).is_ok()) {
            return Err(
                refusal("the output holds other files and no wee index").remedy("pass <overwrite=true> to build there")
            );
        }
        let lock = Lock::new(folder)?;
        Ok(Self { builder: builder.clone(), folder: folder.to_owned(), lock, made_folder })
    }

    /// Makes these shards the index, after the old ones if the builder appends, and opens it. The manifest is replaced
    /// in one step; then the shards that it no longer lists are deleted. O(1) for each shard. The result
    /// is [mapped](AnyIndex#mapping).
    ///
    /// # Errors
    /// If there is no shard, one is missing or not as recorded, they were prepared in different ways, or the manifest
    /// cannot be written. The index is then as it was.
    pub fn commit(self, records: impl IntoIterator<Item = ShardRecord>) -> Result<AnyIndex> {
        let base = base_of(&self.builder, &self.folder)?;
        let old = base.iter().flat_map(Manifest::shards).cloned();
        let mut manifest = Manifest::new(old.chain(records).collect())?;
        manifest.shard_size = Some(shard_size(&self.builder, base.as_ref())?);
        let remembered = base.map(|base| base.reading).filter(|reading| !reading.is_null());
        manifest.reading = remembered.unwrap_or_else(|| self.builder.reader.options.remembered());
        self.save(&manifest)
    }

    /// Makes these shards the index in place of the `old` ones, and fails unless those that go can be deleted.
    pub(super) fn replace(self, old: &Manifest, records: Vec<ShardRecord>) -> Result<()> {
        let mut manifest = Manifest::new(records)?;
        (manifest.shard_size, manifest.reading) = (Some(shard_size(&self.builder, Some(old))?), old.reading.clone());
        // What a killed append has left may hold the removed text too.
        manifest.retired = self.unlisted(&manifest).filter(|name| is_shard_file_name(name)).collect();
        manifest.retired.sort_unstable();
        self.save(&manifest)?;
        self.delete_retired(&manifest)
    }

    /// Deletes the shards that `manifest` has replaced, which may hold text that was removed.
    pub(super) fn delete_retired(&self, manifest: &Manifest) -> Result<()> {
        let listed = HashSet::<&str>::from_iter(manifest.shards().iter().map(ShardRecord::file));
        for path in
            manifest.retired.iter().filter(|file| !listed.contains(file.as_str())).map(|it| self.folder.join(it))
        {
            if let Some(error) = fs::remove_file(&path).err().filter(|error| error.kind() != io::ErrorKind::NotFound) {
                let error = Error::from(error).context("this shard is no longer in the index, but cannot be deleted");
                return Err(error.remedy("delete it once no program has it open").in_file(path.display()));
            }
        }
        Ok(())
    }

    fn save(&self, manifest: &Manifest) -> Result<AnyIndex> {
        let folder = &self.folder;
        let open = |manifest: &Manifest| {
            AnyIndex::of_chosen_shards(folder, manifest, 0..manifest.shards().len(), true, &|_| false)
        };
        let mut index = open(manifest)?;
        let profiles =
            crate::with_index!(index, |index| Vec::from_iter(index.shards().iter().map(|it| it.tree().profile())));
        let (given, manifest) = (manifest, &manifest.clone().with_profiles(profiles));
        if manifest != given {
            index = open(manifest)?;
        }

        let path = folder.join(MANIFEST_FILE);
        let mut save = || {
            self.builder.before_saving.iter().try_for_each(|callback| callback())?;
            let replacement = Replacement::of_entry(&path)?;
            replacement.file().write_all(manifest.to_json().as_bytes())?;
            Ok(replacement.commit()?)
        };
        self.builder.saving(&path, &mut save)?;
        self.sweep(manifest);
        Ok(index)
    }

    /// Deletes what earlier builds have left. Whatever resists does no harm, and the next build tries again.
    fn sweep(&self, manifest: &Manifest) {
        for name in self.unlisted(manifest) {
            if name.starts_with(Replacement::PREFIX) || is_shard_file_name(&name) {
                let _ = fs::remove_file(self.folder.join(name));
            }
        }
    }

    /// The names in the folder that are no shard of `manifest`.
    fn unlisted<'a>(&self, manifest: &'a Manifest) -> impl Iterator<Item = String> + use<'a> {
        let listed = HashSet::<&str>::from_iter(manifest.shards().iter().map(ShardRecord::file));
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok()).filter(move |name| !listed.contains(&**name))
    }
}

impl Drop for ShardWriter {
    fn drop(&mut self) {
        // A build that failed before its first shard leaves nothing.
        if self.made_folder {
            self.lock.remove_if_alone(&self.folder);
        }
    }
}
