//! The longest of the strings that a scan meets, in two bits a row however many tie.

use crate::{Node, Substring};
use std::ops::Range;
use wee_bits::bitvec::vec::BitVec;

pub struct Ties {
    /// The length of the longest so far; 1 before there is any, since an empty string is no result.
    len: usize,
    /// Marks before this row are of shorter strings, so none has to be erased.
    first_row: usize,
    is_member: BitVec,
    /// Whether a row has the same string as the one before.
    is_joined: BitVec,
}

impl Ties {
    pub fn new(rows: usize) -> Self {
        // Zeroed by the system, so that only the pages that get a mark take memory.
        let unmarked = || BitVec::from_vec(vec![0; rows / usize::BITS as usize + 1]);
        Self { len: 1, first_row: 0, is_member: unmarked(), is_joined: unmarked() }
    }

    /// Shorter strings than this need not be offered.
    #[inline]
    pub fn min_len(&self) -> usize {
        self.len
    }

    /// Offers rows that share `len` symbols. Offers come in the order of rows, and two of one length that overlap are
    /// parts of one node. A longer string may lie in the rows of a shorter one only if it is offered first.
    #[inline]
    pub fn offer(&mut self, rows: Range<usize>, len: usize) {
        if len > self.len {
            (self.len, self.first_row) = (len, rows.start);
        }
        if len == self.len {
            for row in rows.clone() {
                self.is_member.set(row, true);
                if row > rows.start {
                    self.is_joined.set(row, true);
                }
            }
        }
    }

    pub fn into_substrings(mut self) -> impl Iterator<Item = Substring> {
        let substrings = std::iter::from_fn(move || {
            let start = self.first_row + self.is_member[self.first_row..].first_one()?;
            self.first_row = start + 1 + self.is_joined[start + 1..].leading_ones();
            Some(Substring { node: Node::new(start..self.first_row), len: self.len })
        });
        substrings.fuse()
    }
}
