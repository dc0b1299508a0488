//! Long calls: the pool does the work, while the caller's thread shows progress, gives warnings and watches for Ctrl-C.

use crate::errors::{Result, keyword, warn, without_panic};
use crate::threads;
use pyo3::prelude::*;
use rayon::ThreadPool;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use wee_corpus::{Index, Warning};
use wee_cst::{Progress, Symbol};

/// A call of up to this many steps keeps the GIL.
const FEW_STEPS: usize = 256;
/// Up to this many, it takes about a millisecond, and handing it to the pool would not pay.
const SOME_STEPS: usize = 4096;
/// For a call that takes from microseconds to milliseconds, and cannot tell before.
pub const UNKNOWN_STEPS: usize = FEW_STEPS + 1;
/// The steps of a lookup between row and position, roughly.
pub const LOOKUP_STEPS: usize = 32;

const TICK: Duration = Duration::from_millis(50);
/// How long an interrupted call waits for work that cannot be cancelled, such as a sort, before it leaves that to end
/// by itself.
const PATIENCE: Duration = Duration::from_millis(500);
/// The symbols of a batch that are searched between two looks at the cancel flag.
const CHUNK_SYMBOLS: usize = 1 << 21;

type OfChunk<'a, S> = &'a mut dyn FnMut(usize, &[&[S]]) -> Result<()>;

#[derive(Default)]
struct State {
    progress: Option<(&'static str, u64, u64)>,
    warnings: Vec<String>,
    is_saving: bool,
    is_done: bool,
}

/// What the work shares with the thread that waits for it.
#[derive(Clone, Default)]
pub struct Job {
    shared: Arc<(Mutex<State>, Condvar)>,
    cancel: Arc<AtomicBool>,
}

/// Runs `work` on `index` in the way that suits its cost: about `steps` steps in each shard.
#[inline]
pub fn query<S: Symbol, T: Send + 'static>(
    py: Python<'_>,
    index: &Index<S>,
    steps: usize,
    work: impl FnOnce(&Index<S>, &Job) -> Result<T> + Send + 'static,
) -> Result<T> {
    // Nobody watches or cancels a short call, and it reports nothing.
    static UNWATCHED: LazyLock<Job> = LazyLock::new(Job::default);
    let (steps, job) = (steps.max(1).saturating_mul(index.shards().len()), &*UNWATCHED);
    if steps <= FEW_STEPS {
        threads::at_once(py, || work(index, job))
    } else if steps <= SOME_STEPS {
        threads::released(py, || work(index, job))
    } else {
        let index = index.clone();
        run(py, None, move |job| work(&index, job))
    }
}

/// Runs `work` in the pool. `progress` is the argument of that name.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    progress: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&Job) -> Result<T> + Send + 'static,
) -> Result<T> {
    run_in(py, &*threads::pool(py)?, progress, work)
}

pub fn run_in<T: Send + 'static>(
    py: Python<'_>,
    pool: &ThreadPool,
    progress: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&Job) -> Result<T> + Send + 'static,
) -> Result<T> {
    let result = Arc::new(Mutex::new(None));
    let slot = result.clone();
    watch(py, pool, progress, Box::new(move |job| *locked(&slot) = Some(without_panic(|| work(job)))))?;
    locked(&result).take().expect("the job is done")
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn watch(
    py: Python<'_>,
    pool: &ThreadPool,
    progress: Option<&Bound<'_, PyAny>>,
    work: Box<dyn FnOnce(&Job) + Send>,
) -> PyResult<()> {
    let new_display = || py.import("wee._progress")?.call_method1("display", (progress,));
    // Most jobs are done before there is anything to show.
    let mut display = progress.map(|_| new_display()).transpose()?;
    let job = Job::default();
    pool.spawn({
        let job = job.clone();
        move || {
            work(&job);
            job.state().is_done = true;
            job.shared.1.notify_all();
        }
    });
    let mut attend = || -> PyResult<()> {
        loop {
            let is_done = job.wait(py);
            py.check_signals()?;
            let (warnings, progress) = job.news();
            warnings.iter().try_for_each(|warning| warn(py, warning))?;
            if display.is_none() && !is_done {
                display = Some(new_display()?);
            }
            if let Some(display) = &display {
                display.call_method1("show", progress.unwrap_or(("working", 0, 0)))?;
            }
            if is_done {
                return Ok(());
            }
        }
    };
    let outcome = attend().inspect_err(|_| job.stop(py));
    let closed = display.map_or(Ok(()), |display| display.call_method0("close").map(drop));
    outcome.and(closed)
}

impl Job {
    fn state(&self) -> MutexGuard<'_, State> {
        locked(&self.shared.0)
    }

    /// Waits a moment without the GIL, and says whether the work is done.
    fn wait(&self, py: Python<'_>) -> bool {
        py.detach(|| {
            let waited = self.shared.1.wait_timeout_while(self.state(), TICK, |state| !state.is_done);
            waited.unwrap_or_else(PoisonError::into_inner).0.is_done
        })
    }

    fn news(&self) -> (Vec<String>, Option<(&'static str, u64, u64)>) {
        let mut state = self.state();
        (std::mem::take(&mut state.warnings), state.progress)
    }

    fn stop(&self, py: Python<'_>) {
        self.cancel.store(true, Ordering::SeqCst);
        let start = Instant::now();
        while !self.wait(py) {
            if start.elapsed() > PATIENCE && !self.state().is_saving {
                return threads::retire_pool(py);
            }
        }
    }

    pub fn cancel_flag(&self) -> Arc<AtomicBool> {
        self.cancel.clone()
    }

    pub fn check_cancelled(&self) -> Result<()> {
        if self.cancel.load(Ordering::SeqCst) { Err(wee_cst::Error::Cancelled.into()) } else { Ok(()) }
    }

    pub fn report(&self, stage: &'static str, done: u64, total: u64) {
        self.state().progress = Some((stage, done, total));
    }

    pub fn warn(&self, warning: &Warning) {
        self.state().warnings.push(warning.worded(keyword));
    }

    /// A callback for the libraries' `on_progress`.
    pub fn on_progress(&self) -> impl Fn(Progress) + Send + Sync + use<> {
        let job = self.clone();
        move |at| job.report(at.stage, at.done as u64, at.total as u64)
    }

    /// A callback for `before_saving`. Work that its caller has left writes nothing, and work that writes is not left,
    /// so no temporary file stays behind.
    pub fn before_saving(&self) -> impl Fn() -> io::Result<()> + Send + Sync + use<> {
        let job = self.clone();
        move || {
            let mut state = job.state();
            if job.cancel.load(Ordering::SeqCst) {
                return Err(io::ErrorKind::Interrupted.into());
            }
            (state.progress, state.is_saving) = (Some(("saving", 0, 0)), true);
            Ok(())
        }
    }

    /// A callback for `around_saving`. A build of shards goes on after it has saved one, and can then be left again.
    pub fn around_saving(&self) -> impl Fn(bool) -> io::Result<()> + Send + Sync + use<> {
        let (job, before_saving) = (self.clone(), self.before_saving());
        move |begins| {
            if begins {
                return before_saving();
            }
            job.state().is_saving = false;
            Ok(())
        }
    }

    /// Hands `work` the patterns a part at a time, each part with the number of its first pattern.
    pub fn in_chunks<S>(&self, patterns: &[&[S]], work: OfChunk<'_, S>) -> Result<()> {
        let mut done = 0;
        while done < patterns.len() {
            self.check_cancelled()?;
            if done > 0 {
                self.report("searching", done as u64, patterns.len() as u64);
            }
            let mut symbols = 0;
            let has_room = |pattern: &&&[S]| {
                let before = symbols;
                symbols += pattern.len() + 1;
                before < CHUNK_SYMBOLS
            };
            let len = patterns[done..].iter().take_while(has_room).count();
            work(done, &patterns[done..done + len])?;
            done += len;
        }
        Ok(())
    }

    /// The items until the job is cancelled. Nobody sees the result then, so it need not be whole.
    pub fn until_cancelled<I: Iterator>(&self, items: I) -> impl Iterator<Item = I::Item> {
        items.take_while(|_| !self.cancel.load(Ordering::Relaxed))
    }
}
