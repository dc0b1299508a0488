//! Matching fields of one width in a word, without looking at them one by one.

/// Finds the fields of a word, all of one width, that hold a given value.
#[derive(Clone, Copy)]
pub struct FieldMatcher {
    /// The value, in every field.
    pub pattern: u64,
    /// The top bit of every field.
    pub tops: u64,
    /// The other bits of every field.
    pub rests: u64,
}

impl FieldMatcher {
    /// The top bits of the matching fields.
    #[inline(always)]
    pub fn matches(self, word: u64) -> u64 {
        let difference = word ^ self.pattern;
        !((difference & self.rests).wrapping_add(self.rests) | difference) & self.tops
    }
}
