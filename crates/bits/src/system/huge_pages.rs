//! Asks Linux for huge pages. A query's misses are spread over the whole index, so with small pages most of them
//! miss the TLB too, and a core walks only two page tables at a time, however many loads are under way.
#![allow(unsafe_code)]

/// Asks that what is still untouched of `items` come in huge pages. Nothing depends on the answer.
pub fn prefer_huge_pages<T>(items: &[T]) {
    #[cfg(target_os = "linux")]
    advise(items, libc::MADV_HUGEPAGE);
    #[cfg(not(target_os = "linux"))]
    let _ = items;
}

/// Asks that `items`, which are written, move to huge pages. O(n) time, and 2 MB of space.
pub fn move_to_huge_pages<T>(items: &[T]) {
    /// Since Linux 6.1. The `libc` crate names it for glibc only.
    #[cfg(target_os = "linux")]
    const MADV_COLLAPSE: libc::c_int = 25;
    #[cfg(target_os = "linux")]
    advise(items, MADV_COLLAPSE);
    #[cfg(not(target_os = "linux"))]
    let _ = items;
}

#[cfg(target_os = "linux")]
fn advise<T>(items: &[T], advice: libc::c_int) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = items.as_ptr().cast::<u8>();
    let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
    let len = size_of_val(items).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the range lies within `items`, and both kinds of advice leave its contents as they are.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast_mut().cast(), len, advice) };
    }
}
