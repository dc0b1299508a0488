//! The threads of a query. The work is passed as `dyn`, so that rayon's code is compiled once.

use std::ops::Range;

/// Combines `leaf` of each of `indices`, which are at least one, in order.
pub fn reduce<T: Send>(
    indices: Range<usize>,
    leaf: &(dyn Fn(usize) -> T + Sync),
    combine: &(dyn Fn(T, T) -> T + Sync),
) -> T {
    if indices.len() <= 1 {
        return leaf(indices.start);
    }
    let (middle, mut first, mut second) = (indices.start.midpoint(indices.end), None, None);
    join(&mut || first = Some(reduce(indices.start..middle, leaf, combine)), &mut || {
        second = Some(reduce(middle..indices.end, leaf, combine));
    });
    first.zip(second).map(|(first, second)| combine(first, second)).expect("both halves have run")
}

/// Runs `work` on parts of `items` that have at most `len` each.
pub fn for_each_part(items: &mut [usize], len: usize, work: &(dyn Fn(&mut [usize]) + Sync)) {
    if items.len() <= len {
        return work(items);
    }
    let (first, second) = items.split_at_mut(items.len() / 2);
    join(&mut || for_each_part(first, len, work), &mut || for_each_part(second, len, work));
}

pub fn join(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon::join(first, second);
}
