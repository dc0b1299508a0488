//! Large arrays that are accessed at random, in huge pages where the system has them.

use wee_bits::internal::prefer_huge_pages;

/// An empty vector with room for `capacity` items.
pub fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut items = Vec::with_capacity(capacity);
    prefer_huge_pages(items.spare_capacity_mut());
    items
}

/// A vector of `len` default items.
pub fn filled<T: Clone + Default>(len: usize) -> Vec<T> {
    let mut items = with_capacity(len);
    items.resize(len, T::default());
    items
}

/// Gives the memory of `items` back to the system. After freeing a large vector outright, glibc would put all smaller
/// ones on a heap that seldom shrinks.
pub fn release<T>(mut items: Vec<T>) {
    items.clear();
    items.shrink_to(1);
    std::hint::black_box(items);
}
