//! Opens a saved index, whatever its symbols are.

use crate::preparation::Preparation;
use anyhow::{Context, Result, bail};
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use wee_cst::{Error, SuffixTree, Symbol};

/// The first bytes of every saved index.
pub const MAGIC: &[u8] = b"\x89WEE";

/// Files up to this size take no noticeable time to check.
const ALWAYS_VERIFIED: u64 = 32 << 20;

/// A tree, and how its text was prepared.
pub struct Index<S> {
    pub tree: SuffixTree<S>,
    pub preparation: Preparation,
}

pub enum AnyIndex {
    U8(Index<u8>),
    U16(Index<u16>),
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

/// How much of an index a command reads, which decides whether it is worth checking first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reads {
    Little,
    All,
}

impl AnyIndex {
    pub fn open(path: &Path, reads: Reads) -> Result<Self> {
        let open = || {
            let metadata = fs::metadata(path)?;
            if !metadata.is_file() {
                bail!("an index must be a regular file");
            }
            let verify = reads == Reads::All || metadata.len() <= ALWAYS_VERIFIED;
            if let Some(index) = Index::open(path, verify)? {
                return Ok(Self::U8(index));
            }
            if let Some(index) = Index::open(path, verify)? {
                return Ok(Self::U16(index));
            }
            Index::open(path, verify)?.map(Self::U32).context("it holds another of wee's structures, not a suffix tree")
        };
        open().with_context(|| path.display().to_string())
    }
}

impl<S: Symbol> Index<S> {
    /// `None` if the file holds another kind of structure.
    #[allow(unsafe_code)]
    fn open(path: &Path, verify: bool) -> Result<Option<Self>> {
        // SAFETY: wee replaces an index by renaming and never writes into one. Other programs must not either
        // while a command runs, as the manual says.
        let tree = match unsafe { SuffixTree::<S>::open(path) } {
            Err(Error::WrongKind { .. }) => return Ok(None),
            Err(Error::NotAnIndex) => bail!("not a wee index: make one with `wee build`"),
            tree => tree?,
        };
        if verify {
            tree.verify()?;
        }
        Ok(Some(Self { preparation: Preparation::from_metadata(tree.metadata(), size_of::<S>())?, tree }))
    }
}

/// Whether `path` is a regular file that starts as an index does.
pub fn is_index(path: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == MAGIC
}
