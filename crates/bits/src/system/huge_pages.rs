//! Asks Linux for huge pages. A query's misses are spread over the whole index, so with small pages most of them
//! miss the TLB too, and a core walks only two page tables at a time, however many loads are under way.
#![allow(unsafe_code)]

/// Asks that `items` lie in huge pages, as far as the system's settings allow. What is written moves there now, in O(n)
/// time and 2 MB of space, and the rest when it is first touched. Nothing depends on the answer.
///
/// The request outlasts the call, so it is only for memory that wee owns.
pub fn use_huge_pages<T>(items: &[T]) {
    #[cfg(target_os = "linux")]
    linux::advise(items.as_ptr().cast(), size_of_val(items));
    #[cfg(not(target_os = "linux"))]
    let _ = items;
}

#[cfg(target_os = "linux")]
mod linux {
    use std::sync::LazyLock;

    const HUGE_PAGE: usize = 2 << 20;
    /// Since Linux 6.1. The `libc` crate names it for glibc only.
    const MADV_COLLAPSE: libc::c_int = 25;

    static MAY_COLLAPSE: LazyLock<bool> = LazyLock::new(|| {
        let read = |name| std::fs::read_to_string(format!("/sys/kernel/mm/transparent_hugepage/{name}"));
        may_collapse(["enabled", "hugepages-2048kB/enabled", "defrag"].map(|name| read(name).unwrap_or_default()))
    });

    /// `MADV_COLLAPSE` ignores the administrator's settings, and waits while memory is compacted. So it is used only
    /// where they would let a page fault do the same. Each setting lists its choices, with the current one in brackets.
    fn may_collapse([enabled, for_this_size, defrag]: [String; 3]) -> bool {
        let is_on = |setting: &str| ["[always]", "[madvise]", "[defer+madvise]"].iter().any(|on| setting.contains(on));
        let inherits = for_this_size.is_empty() || for_this_size.contains("[inherit]");
        is_on(if inherits { &enabled } else { &for_this_size }) && is_on(&defrag)
    }

    pub fn advise(start: *const u8, len: usize) {
        let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
        let len = len.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if len == 0 {
            return;
        }
        for advice in [libc::MADV_HUGEPAGE].into_iter().chain(MAY_COLLAPSE.then_some(MADV_COLLAPSE)) {
            // SAFETY: both kinds of advice leave the contents of any memory as they are.
            unsafe { libc::madvise(start.wrapping_add(skipped).cast_mut().cast(), len, advice) };
        }
    }

    #[test]
    fn pages_are_collapsed_only_where_the_settings_allow_it() {
        let (on, off) = ("always [madvise] never", "always madvise [never]");
        for (settings, expected) in [
            ([on, "", on], true),
            (["[always] madvise never", "always [inherit] madvise never", "defer [defer+madvise] never"], true),
            ([off, on, on], true),
            ([off, "", on], false),
            ([off, "always [inherit] madvise never", on], false),
            ([on, off, on], false),
            ([on, "", off], false),
            ([on, "", "always [defer] defer+madvise madvise never"], false),
            (["", "", ""], false),
        ] {
            assert_eq!(may_collapse(settings.map(String::from)), expected, "{settings:?}");
        }
    }
}
