//! Comparing two suffixes of a text.

use super::window::{WINDOW, equal_bytes};
use crate::Text;
use crate::text::common_prefix;
use wee_bits::Symbol;
use wee_bits::internal::prefetch;

/// A text whose suffixes can be compared.
pub trait Suffixes {
    /// The length of the common prefix of two suffixes, of which `known` symbols are known to match.
    fn common_prefix(&self, positions: [usize; 2], known: usize) -> usize;

    /// The same from the start, in O(1) time, if it is less than [`window_len`](Self::window_len). Near the end of
    /// the text, it may be `None` in any case.
    fn within_window(&self, positions: [usize; 2]) -> Option<usize>;

    /// The symbols that take about as long to compare as one does.
    fn window_len(&self) -> usize;

    /// Starts loading the first symbols of a suffix. Any position is allowed.
    fn prefetch(&self, position: usize);
}

#[inline(always)]
fn first_window<S: Symbol>(symbols: &[S]) -> Option<&[u8; WINDOW]> {
    bytemuck::cast_slice(symbols).first_chunk()
}

impl<S: Symbol> Suffixes for Text<'_, S> {
    #[inline(always)]
    fn common_prefix(&self, [a, b]: [usize; 2], known: usize) -> usize {
        let (mut a, mut b, mut matched) = (&self.suffix(a)[known..], &self.suffix(b)[known..], known);
        while let (Some(first), Some(second)) = (first_window(a), first_window(b)) {
            let equal = equal_bytes(first, second) / size_of::<S>();
            if equal < self.window_len() {
                return matched + equal;
            }
            (a, b, matched) = (&a[self.window_len()..], &b[self.window_len()..], matched + self.window_len());
        }
        matched + common_prefix(a, b)
    }

    #[inline(always)]
    fn within_window(&self, [a, b]: [usize; 2]) -> Option<usize> {
        let equal = equal_bytes(first_window(&self.slots()[a..])?, first_window(&self.slots()[b..])?) / size_of::<S>();
        let documents = self.documents();
        let equal =
            if documents.count() == 1 { equal } else { equal.min(documents.remaining(a)).min(documents.remaining(b)) };
        (equal < self.window_len()).then_some(equal)
    }

    #[inline(always)]
    fn window_len(&self) -> usize {
        WINDOW / size_of::<S>()
    }

    #[inline(always)]
    fn prefetch(&self, position: usize) {
        prefetch(self.slots(), position);
        prefetch(self.slots(), position.wrapping_add(self.window_len() - 1));
    }
}
