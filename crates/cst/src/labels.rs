//! Navigation near the root without LCP values: read the first few symbols of a suffix by Ψ, then find all rows that
//! start with them by backward search.

use crate::Node;
use wee_csa::internal::FmIndex;

/// The steps of a lookup and an inverse one.
pub fn lookups(index: &FmIndex) -> usize {
    index.lookup_steps() + index.inverse_lookup_steps()
}

/// The longest label that costs no more steps than [`lookups`].
pub fn short_len(index: &FmIndex) -> usize {
    lookups(index) + index.tabled_len()
}

/// The rows that start with the first `len` symbols of `row`, which has as many, and then with `code`.
pub fn prefix_then(index: &FmIndex, row: usize, len: usize, code: u32) -> Option<Node> {
    let mut codes = index.prefix(row, len);
    codes.push(code);
    index.find_codes(&codes).map(Node::new)
}

/// The rows that share `len` symbols with `row`, if that is short. A terminator among them leaves `row` alone.
pub fn shallow_prefix(index: &FmIndex, row: usize, len: usize) -> Option<Node> {
    let codes = (len <= short_len(index)).then(|| index.prefix(row, len))?;
    Some(if codes.len() < len { Node::leaf(row) } else { Node::new(index.find_codes(&codes).unwrap_or_default()) })
}
