//! Asks for huge pages, which spare random accesses to large arrays most of their page-table walks.
#![allow(unsafe_code)]

/// Smaller arrays gain little.
const MIN_BYTES: usize = 8 << 20;

/// An empty vector with room for `capacity` items.
pub fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut items = Vec::with_capacity(capacity);
    advise(items.spare_capacity_mut(), false);
    items
}

/// A vector of `len` default items.
pub fn filled<T: Clone + Default>(len: usize) -> Vec<T> {
    let mut items = with_capacity(len);
    items.resize(len, T::default());
    items
}

/// Moves `items` to huge pages, at about the cost of a copy.
pub fn gather<T>(items: &[T]) {
    advise(items, true);
}

#[cfg(target_os = "linux")]
fn advise<T>(items: &[T], at_once: bool) {
    const PAGE: usize = 1 << 12;
    /// From Linux 6.1 on. Not every C library names it.
    const MADV_COLLAPSE: libc::c_int = 25;
    if size_of_val(items) >= MIN_BYTES {
        let lead = items.as_ptr().addr() % PAGE;
        let start = items.as_ptr().wrapping_byte_sub(lead).cast_mut().cast();
        let advice = if at_once { MADV_COLLAPSE } else { libc::MADV_HUGEPAGE };
        // SAFETY: either advice changes only how the pages are backed, never their contents or permissions. If it is
        // refused, nothing changes.
        unsafe { libc::madvise(start, lead + size_of_val(items), advice) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise<T>(_: &[T], _: bool) {
    let _ = MIN_BYTES;
}
