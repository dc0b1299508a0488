//! The short way near the root: read a few symbols by Ψ, then find their rows by backward search.

use crate::Node;
use wee_csa::internal::FmIndex;

/// The longest label for which that is cheaper than a lookup and an inverse one.
pub fn short_len(index: &FmIndex) -> usize {
    index.lookup_steps() + index.inverse_lookup_steps()
}

/// The rows that start with the first `len` symbols of `row`, and then with a suffix in `rest`.
/// A terminator among those symbols leaves `row` alone.
pub fn prefix_then(index: &FmIndex, row: usize, len: usize, rest: Node) -> Option<Node> {
    let mut codes = Vec::with_capacity(len);
    codes.extend(index.codes_of(row).take(len));
    if codes.len() < len {
        return Some(Node::leaf(row));
    }
    codes.into_iter().rev().try_fold(rest.rows(), |rows, code| index.prepend_code(code, rows)).map(Node::new)
}

/// The rows that share `len` symbols with `row`, if that is short.
pub fn shallow_prefix(index: &FmIndex, row: usize, len: usize) -> Option<Node> {
    (len <= short_len(index))
        .then(|| prefix_then(index, row, len, Node::new(0..index.rows())).expect("a suffix occurs"))
}
