//! Large arrays that are accessed at random, in huge pages where the system has them.

use rayon::prelude::*;
use std::io;
use wee_bits::internal::use_huge_pages;
use wee_bits::{Error, Result};

/// The fewest items that are worth a task of their own.
pub const MIN_TASK: usize = 1 << 18;

/// The error of a sort whose memory the system refuses.
pub fn out_of_memory() -> Error {
    io::Error::new(io::ErrorKind::OutOfMemory, "the system does not give enough memory to sort the suffixes").into()
}

/// An empty vector with room for `capacity` items.
pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| out_of_memory())?;
    use_huge_pages(items.spare_capacity_mut());
    Ok(items)
}

/// A vector of `len` default items. All threads share the page faults.
pub fn filled<T: Clone + Default + Send>(len: usize) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    if len < MIN_TASK {
        items.resize(len, T::default());
    } else {
        items.par_extend((0..len).into_par_iter().with_min_len(MIN_TASK).map(|_| T::default()));
    }
    Ok(items)
}

/// Gives the memory of `items` back to the system. After freeing a large vector outright, glibc would put all smaller
/// ones on a heap that seldom shrinks.
pub fn release<T>(mut items: Vec<T>) {
    items.clear();
    items.shrink_to(1);
    std::hint::black_box(items);
}
