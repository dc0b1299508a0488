//! Where library code runs, so that it never reaches rayon's global pool: after a fork, that one has no threads.

use crate::arguments::Natural;
use crate::errors::{Result, value_error, without_panic};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

/// A pool of one calling thread is never freed, so a program that starts threads without end gets only this many.
const MOST_CALLERS: usize = 256;

static CALLERS: AtomicUsize = AtomicUsize::new(0);
/// Zero leaves the number to rayon.
static THREADS: AtomicUsize = AtomicUsize::new(0);
/// The pool, with the process that started it.
static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);

thread_local! {
    /// Whether this thread is a pool by itself, in which parallel code runs serially and wakes no other thread.
    static IS_POOL: bool = CALLERS.fetch_add(1, Ordering::Relaxed) < MOST_CALLERS
        && ThreadPoolBuilder::new().num_threads(1).use_current_thread().build().map(std::mem::forget).is_ok();
}

/// The pool of this process, if it has one. The lock is only held with the GIL, and so never during a fork.
fn current(_: Python<'_>) -> MutexGuard<'static, Option<(u32, Arc<ThreadPool>)>> {
    let mut current = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    // Dropping a parent's pool would take locks that its threads may have held.
    std::mem::forget(current.take_if(|(process, _)| *process != std::process::id()));
    current
}

pub fn new_pool(threads: usize) -> Result<Arc<ThreadPool>> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).thread_name(|number| format!("wee-{number}")).build();
    Ok(Arc::new(pool.map_err(|error| PyOSError::new_err(format!("cannot start threads: {error}")))?))
}

pub fn pool(py: Python<'_>) -> Result<Arc<ThreadPool>> {
    let mut current = current(py);
    let pool = current.take().map_or_else(|| new_pool(THREADS.load(Ordering::Relaxed)), |(_, pool)| Ok(pool))?;
    *current = Some((std::process::id(), pool.clone()));
    Ok(pool)
}

/// Lets the pool end when its work does. Later calls get a new one.
pub fn retire_pool(py: Python<'_>) {
    current(py).take();
}

/// Runs a few steps on this thread. It keeps the GIL, since getting that back from a busy thread takes milliseconds.
#[inline]
pub fn at_once<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if IS_POOL.with(|is_pool| *is_pool) { without_panic(work) } else { released(py, work) }
}

/// Runs `work` on this thread, without the GIL.
pub fn released<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let (mut work, mut result) = (Some(work), None);
    run_released(py, &mut || result = work.take().map(without_panic))?;
    result.expect("the work has run")
}

/// Runs `work` on all threads of the pool, without the GIL. It may borrow, and so cannot be interrupted.
pub fn in_pool<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = pool(py)?;
    py.detach(|| pool.install(|| without_panic(work)))
}

/// Not generic, so that rayon's code is compiled once.
fn run_released(py: Python<'_>, work: &mut (dyn FnMut() + Send)) -> Result<()> {
    if IS_POOL.with(|is_pool| *is_pool) {
        py.detach(work);
    } else {
        let pool = pool(py)?;
        py.detach(|| pool.install(work));
    }
    Ok(())
}

/// A number of threads that a user gave, or zero for the default.
pub fn checked_count(threads: Option<Natural>) -> Result<usize> {
    match threads {
        Some(Natural(0 | 65_536..)) => value_error("threads must be from 1 to 65535"),
        _ => Ok(threads.map_or(0, |threads| threads.0.min(most_threads()))),
    }
}

/// Idle threads look for work in each other's queues, which takes time quadratic in their number.
fn most_threads() -> usize {
    // Asking reads files, and a task of Ray sets its threads each time.
    static MOST: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(0, |cores| 4 * cores.get()).max(64));
    *MOST
}

#[pyfunction]
fn set_threads(py: Python<'_>, threads: Option<Natural>) -> Result<()> {
    THREADS.store(checked_count(threads)?, Ordering::Relaxed);
    retire_pool(py);
    Ok(())
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module, set_threads)
}
