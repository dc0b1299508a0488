//! Where each symbol starts once a sequence is sorted: the array C of an FM-index.

/// The running sums of `counts`, from zero to the total.
pub fn starts_of(counts: &[usize]) -> Vec<usize> {
    let sums = counts.iter().scan(0, |sum, count| {
        *sum += count;
        Some(*sum)
    });
    std::iter::once(0).chain(sums).collect()
}
