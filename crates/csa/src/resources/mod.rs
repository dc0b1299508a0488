//! What a build may use, and how it is watched.

mod estimate;
mod survey;

pub use estimate::{Footprint, MemoryEstimate};
pub use survey::{Survey, repeats_much, scramble};

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use wee_bits::Result;
use wee_bits::internal::Controls;

/// The most positions that a text can have to be indexed: its symbols, and one for each document.
pub const MAX_POSITIONS: usize = wee_bits::internal::CodeSequence::MAX_LEN;

/// The same for a [`DocumentStream`](crate::DocumentStream) that repeats enough to be indexed by the runs of its BWT.
pub const MAX_REPETITIVE_POSITIONS: usize = wee_bits::internal::CodeSequence::MAX_LEN_OF_RUNS;

/// How far a build has come.
///
/// ```
/// let resources = wee_csa::Resources::new().on_progress(|at| eprintln!("{}: {} of {}", at.stage, at.done, at.total));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing, for a person to read. The stages and their names may change.
    pub stage: &'static str,
    /// The work done in this stage.
    pub done: usize,
    /// All the work of this stage.
    pub total: usize,
}

/// The limits and hooks of a build. None of them changes a byte of the result, and every setter takes O(1).
///
/// Threads are not set here: a build runs in the caller's rayon pool.
///
/// ```
/// use wee_csa::Resources;
///
/// let laptop = Resources::new().memory_limit(8 << 30).scratch_dir("/var/tmp");
/// ```
#[derive(Clone, Default)]
pub struct Resources {
    #[doc(hidden)]
    pub controls: Controls,
    /// The period of the difference cover and the length of a block, if a test has set them.
    pub(crate) forced_blocks: Option<(usize, usize)>,
}

impl Resources {
    /// No limit and no hooks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps the build's memory, with the text and the result, within `bytes`. If the whole suffix array does not
    /// fit, it is sorted in blocks into a scratch file. A limit below [`MemoryEstimate::least`] is refused with
    /// [`Error::MemoryLimit`](crate::Error::MemoryLimit)
    /// before the sort starts. That estimate rests on samples, so the build also counts what it
    /// holds as it goes, and stops with the same error if that reaches the limit.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.controls.memory_limit = Some(bytes);
        self
    }

    /// Puts scratch files in `folder`, not in the system's temporary one. They vanish however the process ends.
    #[must_use]
    pub fn scratch_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.controls.scratch_dir = Some(folder.into());
        self
    }

    /// Calls `callback` as the build advances, from any thread.
    #[must_use]
    pub fn on_progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.controls.on_progress = Some(Arc::new(move |stage, done, total| callback(Progress { stage, done, total })));
        self
    }

    /// Ends the build with [`Error::Cancelled`](crate::Error::Cancelled) soon after `flag` is set.
    /// An in-memory sort runs to its end first.
    #[must_use]
    pub fn cancel_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.controls.cancel = Some(flag);
        self
    }

    /// For tests: sorts in blocks, and starts whatever the limit. `period` is a power of two from 2 to 2048.
    #[doc(hidden)]
    #[must_use]
    pub fn force_blocks(mut self, period: usize, block_len: usize) -> Self {
        self.forced_blocks = Some((period, block_len));
        self
    }

    /// Reports progress, and fails if the build is cancelled.
    #[doc(hidden)]
    pub fn checkpoint(&self, stage: &'static str, done: usize, total: usize) -> Result<()> {
        if let Some(callback) = &self.controls.on_progress {
            callback(stage, done, total);
        }
        self.check_cancelled()
    }

    /// Fails if the work is cancelled.
    #[doc(hidden)]
    pub fn check_cancelled(&self) -> Result<()> {
        self.controls.check_cancelled()
    }
}

impl fmt::Debug for Resources {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Resources");
        fields
            .field("memory_limit", &self.controls.memory_limit)
            .field("scratch_dir", &self.controls.scratch_dir)
            .finish_non_exhaustive()
    }
}
