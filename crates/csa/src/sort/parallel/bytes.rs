//! The text as the steps of the sort see it, and how they divide their work.

use crate::Documents;

/// The items of one parallel task.
pub const TASK: usize = 1 << 13;
/// How many items ahead memory is prefetched.
pub const AHEAD: usize = 32;

/// A text of fewer than 2^31 positions.
#[derive(Clone, Copy)]
pub struct Bytes<'a> {
    /// By position, with a zero for every terminator but the last.
    pub slots: &'a [u8],
    pub documents: &'a Documents,
}
