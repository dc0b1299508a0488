//! Binary searches over integers.

use std::ops::Range;

/// The last of `first..=last` that passes `test`, which `first` does. It has no branch on `test`, which suits one
/// that reads cached memory.
#[inline(always)]
pub fn last_passing(mut first: usize, mut last: usize, test: impl Fn(usize) -> bool) -> usize {
    while first < last {
        let middle = (first + last).div_ceil(2);
        (first, last) = std::hint::select_unpredictable(test(middle), (middle, last), (first, middle - 1));
    }
    first
}

/// The first of `range` that fails `is_before`, or its end.
#[inline]
pub fn partition_point(range: Range<usize>, is_before: impl Fn(usize) -> bool) -> usize {
    last_passing(range.start, range.end, |end| is_before(end - 1))
}
