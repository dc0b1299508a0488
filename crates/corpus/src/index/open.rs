//! Opens a saved index, whatever its symbols are.

use super::Index;
use super::shard::{Shard, open_tree};
use crate::saved::manifest::{MANIFEST_FILE, Manifest, ShardRecord};
use rayon::prelude::*;
use std::fs::{self, File};
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use wee_cst::{FileInfo, Symbol, SymbolType};
use wee_input::{Error, ErrorKind, Result};

/// The first bytes of every saved index.
const MAGIC: &[u8] = b"\x89WEE";

/// A file up to this size takes no noticeable time to check.
const ALWAYS_VERIFIED_FILE: u64 = 32 << 20;
/// Nor does a folder up to this one, whose shards are checked in parallel.
const ALWAYS_VERIFIED_FOLDER: u64 = 256 << 20;

/// Picks some of the shards.
type Choice<'a> = &'a (dyn Fn(&ShardRecord) -> bool + Sync);

/// An [`Index`] of any symbol type. [`with_index!`](crate::with_index) runs generic code on it.
///
/// # Mapping
///
/// There are two ways to open a saved index, as there are for a tree. [`load`](Self::load) copies it into memory, and is
/// safe. [`map`](Self::map) reads only the pages that queries touch, and is `unsafe`, since this rule cannot be checked:
/// **while an index is mapped, no program may write into its files or shorten them.** wee itself never does. It replaces
/// a file by renaming, so building or appending meanwhile is fine, and the mapped index stays as it was.
///
/// The rule holds for every mapped index. That includes those from the deprecated `open` and `open_shards`, and the
/// shards that a [build into a folder](crate::Builder::build_folder) checks and returns.
///
/// ```
/// use wee_corpus::{AnyIndex, with_index};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("tokens.wee");
/// wee_cst::SuffixTree::new(&[464u16, 3290, 464])?.save(&path)?;
/// let index = AnyIndex::load(&path)?;
/// assert_eq!(with_index!(index, |index| index.count(&index.parse_pattern(b"464")?)), 2);
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Debug)]
pub enum AnyIndex {
    /// Bytes: text, or sequences.
    U8(Index<u8>),
    /// 16-bit tokens.
    U16(Index<u16>),
    /// 32-bit tokens.
    U32(Index<u32>),
}

/// Evaluates an expression for the [`Index`] inside an [`AnyIndex`].
#[macro_export]
macro_rules! with_index {
    ($any:expr, |$index:ident| $body:expr) => {
        match &$any {
            $crate::AnyIndex::U8($index) => $body,
            $crate::AnyIndex::U16($index) => $body,
            $crate::AnyIndex::U32($index) => $body,
        }
    };
}

/// How much of an index the caller will read, which decides whether its checksums are worth checking first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reads {
    /// Checks a file of up to 32 MiB, a folder of up to 256 MiB, and any shard that was changed after its manifest.
    Little,
    /// Checks everything.
    All,
}

/// How the files of an index get into memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    /// Loading checks every byte.
    Load,
    Map(Reads),
}

impl AnyIndex {
    /// Reads an index file, or every shard of a folder, into memory, and checks all of it. Time and space linear in it.
    ///
    /// # Errors
    /// `InvalidIndex` or `Io`, naming the file or shard that is missing, damaged or not the one in the manifest.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::at(path.as_ref(), Access::Load)
    }

    /// Maps an index file, or every shard of a folder. No file stays open. Of more shards than Linux lets a process map,
    /// the smallest are loaded, if they fit in half of the memory.
    ///
    /// O(1) for each shard, and time linear in what `reads` has checked.
    ///
    /// # Errors
    /// Those of [`load`](Self::load).
    ///
    /// # Safety
    /// No program may write into the files or shorten them while the index, a clone or one of its trees lives.
    #[allow(unsafe_code)]
    pub unsafe fn map(path: impl AsRef<Path>, reads: Reads) -> Result<Self> {
        Self::at(path.as_ref(), Access::Map(reads))
    }

    /// Maps only some `shards` of a folder, for a process that serves its share of a large index. Documents keep the
    /// numbers that they have in the whole. The cost and the errors are those of [`map`](Self::map), and
    /// `InvalidOptions` if the range is empty or out of bounds.
    ///
    /// # Safety
    /// As for [`map`](Self::map).
    #[allow(unsafe_code)]
    pub unsafe fn map_shards(
        folder: impl AsRef<Path>,
        manifest: &Manifest,
        shards: Range<usize>,
        reads: Reads,
    ) -> Result<Self> {
        Self::of_shards(folder.as_ref(), manifest, shards, Access::Map(reads))
    }

    /// The same as [`map`](Self::map), whose condition the caller must keep too.
    #[deprecated(since = "0.1.2", note = "it maps without being `unsafe`: use `load` or `map`")]
    pub fn open(path: impl AsRef<Path>, reads: Reads) -> Result<Self> {
        Self::at(path.as_ref(), Access::Map(reads))
    }

    /// The same as [`map_shards`](Self::map_shards), whose condition the caller must keep too.
    #[deprecated(since = "0.1.2", note = "it maps without being `unsafe`: use `map_shards`")]
    pub fn open_shards(
        folder: impl AsRef<Path>,
        manifest: &Manifest,
        shards: Range<usize>,
        reads: Reads,
    ) -> Result<Self> {
        Self::of_shards(folder.as_ref(), manifest, shards, Access::Map(reads))
    }

    fn at(path: &Path, access: Access) -> Result<Self> {
        if !path.is_dir() {
            return Self::open_file(path, access).map_err(|error| error.in_file(path.display()));
        }
        let mut manifest = Manifest::read(path)?;
        loop {
            let opened = Self::of_shards(path, &manifest, 0..manifest.shards().len(), access);
            // A build may have replaced the index, and deleted its shards, since the manifest was read.
            match opened.is_err().then(|| Manifest::read(path)) {
                Some(Ok(newer)) if newer != manifest => manifest = newer,
                _ => return opened,
            }
        }
    }

    pub(crate) fn of_shards(folder: &Path, manifest: &Manifest, shards: Range<usize>, access: Access) -> Result<Self> {
        if shards.is_empty() || shards.end > manifest.shards().len() {
            let cause = format!("there are no shards {shards:?} among {}", manifest.shards().len());
            return Err(Error::new(ErrorKind::InvalidOptions, cause));
        }
        let Access::Map(reads) = access else {
            return Self::of_chosen_shards(folder, manifest, shards, false, &|_| false);
        };
        let metadata = |file: &str| fs::metadata(folder.join(file)).ok();
        let modified = |file: &str| metadata(file)?.modified().ok();
        let sizes = manifest.shards()[shards.clone()].iter().filter_map(|record| Some(metadata(&record.file)?.len()));
        let verifies_all = reads == Reads::All || sizes.sum::<u64>() <= ALWAYS_VERIFIED_FOLDER;
        // The manifest is written last, so a newer shard has been written to, or copied, since.
        let committed = modified(MANIFEST_FILE);
        Self::of_chosen_shards(folder, manifest, shards, true, &|record| {
            verifies_all || modified(&record.file) > committed
        })
    }

    pub(crate) fn of_chosen_shards(
        folder: &Path,
        manifest: &Manifest,
        shards: Range<usize>,
        maps: bool,
        verifies: Choice,
    ) -> Result<Self> {
        Ok(match manifest.preparation().format.width() {
            1 => Self::U8(Index::of_shards(folder, manifest, shards, maps, verifies)?),
            2 => Self::U16(Index::of_shards(folder, manifest, shards, maps, verifies)?),
            _ => Self::U32(Index::of_shards(folder, manifest, shards, maps, verifies)?),
        })
    }

    fn open_file(path: &Path, access: Access) -> Result<Self> {
        let invalid = |cause| Error::new(ErrorKind::InvalidIndex, cause);
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(invalid("an index must be a regular file, or a folder of shards"));
        }
        let maps = access != Access::Load;
        let verify = maps && (access == Access::Map(Reads::All) || metadata.len() <= ALWAYS_VERIFIED_FILE);
        let info = FileInfo::load(path).map_err(|error| match error {
            wee_cst::Error::NotAnIndex => invalid("not a wee index: make one with `wee build`"),
            error => error.into(),
        })?;
        match info.symbol_type().filter(|_| info.structure() == "SuffixTree") {
            Some(SymbolType::U8) => Index::open_file(path, maps, verify).map(Self::U8),
            Some(SymbolType::U16) => Index::open_file(path, maps, verify).map(Self::U16),
            Some(SymbolType::U32) => Index::open_file(path, maps, verify).map(Self::U32),
            _ => Err(invalid("it holds another of wee's structures, not a suffix tree")),
        }
    }
}

impl<S: Symbol> Index<S> {
    fn open_file(path: &Path, maps: bool, verify: bool) -> Result<Self> {
        let tree = open_tree::<S>(path, maps)?;
        if verify {
            tree.verify()?;
        }
        Self::new(tree)
    }

    fn of_shards(
        folder: &Path,
        manifest: &Manifest,
        numbers: Range<usize>,
        maps: bool,
        verifies: Choice,
    ) -> Result<Self> {
        let records = manifest.shards();
        let mut first_documents = vec![0];
        for record in records {
            first_documents.push(first_documents[first_documents.len() - 1] + record.documents);
        }
        let first = numbers.start;
        let chosen = if maps { super::maps::choose(folder, &records[numbers.clone()])? } else { Vec::new() };
        let open = |number: usize| {
            let (record, maps) = (&records[number], maps && chosen[number - first]);
            let shard = Shard::<S>::open(folder, record, number, first_documents[number], maps)?;
            if verifies(record) {
                let name = || folder.join(&record.file);
                shard.for_scan().tree().verify().map_err(|error| Error::from(error).in_file(name().display()))?;
            }
            Ok(shard)
        };
        // All are tried, so that the error is always that of the first shard at fault.
        let shards: Vec<Result<Shard<S>>> = numbers.into_par_iter().map(open).collect();
        Ok(Self {
            shards: shards.into_iter().collect::<Result<_>>()?,
            preparation: manifest.preparation().clone(),
            folder: Some(Arc::new((folder.to_owned(), manifest.clone()))),
        })
    }
}

/// Whether `path` is a regular file that starts as an index does. O(1).
pub fn is_index(path: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == MAGIC
}
