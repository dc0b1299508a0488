//! Runs jobs in the pool while their input is still being read, and hands back their results in order.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, TryRecvError};

/// Enough that no thread runs dry while the reading one does a job.
const JOBS_PER_THREAD: usize = 3;

/// The jobs that have been started, and whose results have not been taken.
pub struct Pipeline<'a, 'scope, T> {
    scope: &'a rayon::Scope<'scope>,
    results: VecDeque<Receiver<T>>,
}

impl<'a, 'scope, T: Send + 'scope> Pipeline<'a, 'scope, T> {
    pub fn new(scope: &'a rayon::Scope<'scope>) -> Self {
        Self { scope, results: VecDeque::new() }
    }

    /// Starts `job`. If enough are under way, it then waits for the oldest, and returns its result.
    pub fn push(&mut self, job: impl FnOnce() -> T + Send + 'scope) -> Option<T> {
        let (sender, receiver) = mpsc::sync_channel(1);
        // After a failure, nobody waits for the result.
        self.scope.spawn(move |_| drop(sender.send(job())));
        self.results.push_back(receiver);
        (self.results.len() > JOBS_PER_THREAD * (rayon::current_num_threads() - 1)).then(|| self.pop())?
    }

    /// The result of the oldest job, if there is one. While it waits, this thread does jobs too.
    pub fn pop(&mut self) -> Option<T> {
        let oldest = self.results.pop_front()?;
        let result = loop {
            match oldest.try_recv() {
                Err(TryRecvError::Empty) if rayon::yield_now() == Some(rayon::Yield::Executed) => (),
                received => break received.or_else(|_| oldest.recv()),
            }
        };
        // The job has panicked, and has said so. Nothing after it may be printed.
        Some(result.unwrap_or_else(|_| std::panic::resume_unwind(Box::new(()))))
    }
}
