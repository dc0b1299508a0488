//! Shared, immutable, cache-aligned slices that live in a vector or in a file's bytes.
#![allow(unsafe_code)]

use bytemuck::Pod;
use std::any::Any;
use std::fmt;
use std::ops::{Deref, Range};
use std::sync::Arc;

/// The alignment of buffers, in memory and in files: one cache line.
pub(super) const ALIGN: usize = 64;

/// A slice that keeps its owner alive. Cloning shares it.
#[derive(Clone)]
pub struct Buffer<T> {
    /// With `len`, a valid slice inside memory that `owner` holds and never changes or moves.
    start: *const T,
    len: usize,
    owner: Arc<dyn Any + Send + Sync>,
}

// SAFETY: a buffer is a shared reference to its items, and its owner is `Send + Sync`.
unsafe impl<T: Sync> Send for Buffer<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Buffer<T> {}
impl<T> std::panic::UnwindSafe for Buffer<T> {}
impl<T> std::panic::RefUnwindSafe for Buffer<T> {}

/// The bytes of a whole file, read or mapped.
pub(super) enum Image {
    Read(Buffer<u8>),
    Mapped(memmap2::Mmap),
}

impl Image {
    pub(super) fn bytes(&self) -> &[u8] {
        match self {
            Self::Read(bytes) => bytes,
            Self::Mapped(map) => map,
        }
    }
}

impl<T: Pod> Buffer<T> {
    /// The items in a byte range of `image`, if it is in bounds, aligned and a whole number of items.
    pub(super) fn within(image: &Arc<Image>, bytes: Range<usize>) -> Option<Self> {
        let items: &[T] = bytemuck::try_cast_slice(image.bytes().get(bytes)?).ok()?;
        Some(Self { start: items.as_ptr(), len: items.len(), owner: image.clone() })
    }

    /// The file that the items lie in, if any.
    pub(super) fn image(&self) -> Option<Arc<Image>> {
        self.owner.clone().downcast().ok()
    }
}

impl<T: Pod + Send + Sync> From<Vec<T>> for Buffer<T> {
    /// Shifts the items to a cache line's start within their own allocation, so that no second copy exists.
    fn from(mut items: Vec<T>) -> Self {
        let (len, slack) = (items.len(), ALIGN / size_of::<T>());
        items.reserve_exact(slack);
        items.resize(len + slack, T::zeroed());
        items.shrink_to_fit();
        let shift = items.as_ptr().addr().wrapping_neg() % ALIGN / size_of::<T>();
        items.copy_within(..len, shift);
        crate::system::huge_pages::use_huge_pages(&items);
        let owner = Arc::new(items);
        Self { start: owner[shift..shift + len].as_ptr(), len, owner }
    }
}

impl<T: Pod + Send + Sync> FromIterator<T> for Buffer<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T: Pod + Send + Sync> Default for Buffer<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: both constructors take `start` and `len` from a slice of `owner`, which lives as long as `self`
        // and is never handed out mutably. That a mapped file does not change is the contract of `open`.
        unsafe { std::slice::from_raw_parts(self.start, self.len) }
    }
}

impl<T> fmt::Debug for Buffer<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}; {}]", std::any::type_name::<T>(), self.len)
    }
}
