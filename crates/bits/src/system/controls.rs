//! The limits and hooks that all long work obeys, from reading files to writing them.

use crate::{Error, Result};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Takes the name of a stage, the work done in it, and all its work.
type OnProgress = Arc<dyn Fn(&'static str, usize, usize) + Send + Sync>;

/// What the setters `memory_limit`, `scratch_dir`, `on_progress` and `cancel_flag` set, on whichever type they are.
#[derive(Clone, Default)]
pub struct Controls {
    /// In bytes.
    pub memory_limit: Option<usize>,
    /// Where to put what does not fit in memory.
    pub scratch_dir: Option<PathBuf>,
    /// It may be called from any thread.
    pub on_progress: Option<OnProgress>,
    /// The work ends soon after this is set.
    pub cancel: Option<Arc<AtomicBool>>,
}

impl Controls {
    /// These, with those of `fallback` where they have none.
    pub fn or(&self, fallback: &Self) -> Self {
        let (ours, theirs) = (self.clone(), fallback.clone());
        Self {
            memory_limit: ours.memory_limit.or(theirs.memory_limit),
            scratch_dir: ours.scratch_dir.or(theirs.scratch_dir),
            on_progress: ours.on_progress.or(theirs.on_progress),
            cancel: ours.cancel.or(theirs.cancel),
        }
    }

    /// Fails if the work is cancelled.
    pub fn check_cancelled(&self) -> Result<()> {
        let is_cancelled = self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        if is_cancelled { Err(Error::Cancelled) } else { Ok(()) }
    }
}
