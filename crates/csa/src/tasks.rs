//! Shares work among the threads of the caller's rayon pool.
//!
//! Rayon compiles its scheduler again for each closure, and so for each symbol type, which takes longer than the
//! closures do. Here it sees only trait objects. Each item costs a lock, so make it a chunk of work.

use rayon::prelude::*;
use std::convert::Infallible;
use std::sync::{Mutex, PoisonError};

type Job<'a> = &'a mut (dyn FnMut() + Send);

#[inline(never)]
fn join_jobs(first: Job<'_>, second: Job<'_>) {
    rayon::join(first, second);
}

/// Runs `work` on up to `count` threads.
#[inline(never)]
fn on_threads(count: usize, work: &(dyn Fn() + Sync)) {
    // One task starts no pool.
    if count <= 1 {
        return work();
    }
    (0..count.min(rayon::current_num_threads())).into_par_iter().with_max_len(1).for_each(|_| work());
}

/// As [`rayon::join`].
pub fn join<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    let (mut first, mut second, mut results) = (Some(first), Some(second), (None, None));
    join_jobs(&mut || results.0 = first.take().map(|run| run()), &mut || results.1 = second.take().map(|run| run()));
    results.0.zip(results.1).expect("both have run")
}

/// Runs `work` on a thread of the pool, so that its many short parallel steps need not wake one.
pub fn in_pool<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    join(work, || ()).0
}

/// Runs `task` on each item, in parallel. After an error, no more are started.
pub fn try_for_each<T, E: Send>(
    items: impl ExactSizeIterator<Item = T> + Send,
    task: impl Fn(T) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let (count, waiting) = (items.len(), Mutex::new(Ok(items)));
    let lock = || waiting.lock().unwrap_or_else(PoisonError::into_inner);
    let next = || lock().as_mut().ok()?.next();
    on_threads(count, &|| {
        while let Some(item) = next() {
            if let Err(error) = task(item) {
                *lock() = Err(error);
            }
        }
    });
    waiting.into_inner().unwrap_or_else(PoisonError::into_inner).map(drop)
}

/// Runs `task` on each item, in parallel.
pub fn for_each<T>(items: impl ExactSizeIterator<Item = T> + Send, task: impl Fn(T) + Sync) {
    let Ok(()) = try_for_each::<T, Infallible>(items, |item| {
        task(item);
        Ok(())
    });
}

/// The result of `task` for each item, in order. They are computed in parallel.
pub fn map<T, U: Send>(items: impl ExactSizeIterator<Item = T> + Send, task: impl Fn(T) -> U + Sync) -> Vec<U> {
    let mut results = Vec::new();
    results.resize_with(items.len(), || None);
    for_each(items.zip(&mut results), |(item, result)| *result = Some(task(item)));
    results.into_iter().map(|result| result.expect("each task has run")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    fn with_threads(count: usize, check: impl FnOnce() + Send) {
        rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap().install(check);
    }

    #[test]
    fn nested_tasks_give_their_results_in_order() {
        for (threads, count) in [(1, 9), (3, 0), (3, 1), (3, 200)] {
            with_threads(threads, || {
                let found = map(0..count, |k| join(|| k, || map(0..k, |less| less).len()));
                assert!(found.into_iter().eq((0..count).map(|k| (k, k))));
            });
        }
    }

    #[test]
    fn no_task_starts_after_an_error() {
        let started = AtomicUsize::new(0);
        let task = |k| if started.fetch_add(1, Relaxed) == 3 { Err(k) } else { Ok(()) };
        with_threads(1, || assert_eq!(try_for_each(0..100, task), Err(3)));
        assert_eq!(started.into_inner(), 4);
    }
}
