//! Counts steps in debug builds, so that tests can check a bound on time without a clock.

use std::cell::Cell;

thread_local! {
    static TAKEN: Cell<usize> = const { Cell::new(0) };
}

/// Does nothing in a release build.
#[inline(always)]
pub fn count(steps: usize) {
    if cfg!(debug_assertions) {
        TAKEN.set(TAKEN.get().wrapping_add(steps));
    }
}

pub fn taken() -> usize {
    TAKEN.get()
}
