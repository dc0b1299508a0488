//! An allocator that reports what the current thread asks for.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::{Cell, RefCell};
use std::io::Write;

/// No test needs this much at once. Refusing it ends a runaway test before it takes the machine's memory.
const REFUSED: usize = 1 << 30;

thread_local! {
    /// What to blame for a refused request, since the abort that follows does not say.
    pub static CASE: RefCell<String> = const { RefCell::new(String::new()) };
    static LARGEST: Cell<usize> = const { Cell::new(0) };
    static HELD: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every block comes from the system's allocator and goes back to it.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LARGEST.set(LARGEST.get().max(layout.size()));
        if layout.size() >= REFUSED {
            let _ = CASE.try_with(|case| case.try_borrow().map(|case| writeln!(std::io::stderr(), "{case}")));
            return std::ptr::null_mut();
        }
        HELD.set(HELD.get() + layout.size() as isize);
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        HELD.set(HELD.get() - layout.size() as isize);
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(block, layout) }
    }
}

pub struct Usage {
    /// The largest request, granted or not.
    pub largest: usize,
    /// What was allocated and not freed.
    pub held: isize,
}

pub fn measure<R>(work: impl FnOnce() -> R) -> (R, Usage) {
    LARGEST.set(0);
    let before = HELD.get();
    let result = work();
    (result, Usage { largest: LARGEST.get(), held: HELD.get() - before })
}
