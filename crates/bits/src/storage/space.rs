//! The size report.

use std::fmt;

/// The bytes that a structure's queries need, part by part.
///
/// Only the parts that a type's documentation names are stable. The others follow the implementation and may change.
///
/// ```
/// let bits: wee_bits::RankSelect = (0..80_000).map(|i| i % 3 == 0).collect();
/// let space = bits.space();
/// assert!(space.bytes() < 11_000);
/// assert!(space.parts().iter().map(|part| part.bytes()).sum::<usize>() <= space.bytes());
/// println!("{space}");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Space {
    name: &'static str,
    pub(super) bytes: usize,
    parts: Vec<Space>,
}

impl Space {
    pub(super) fn named(name: &'static str) -> Self {
        Self { name, bytes: 0, parts: Vec::new() }
    }

    /// Parts of one name, such as those of several levels, are reported as one.
    pub(super) fn add(&mut self, part: Self) {
        self.bytes += part.bytes;
        let Some(twin) = self.parts.iter_mut().find(|twin| twin.name == part.name) else {
            return self.parts.push(part);
        };
        let bytes = twin.bytes + part.bytes;
        part.parts.into_iter().for_each(|inner| twin.add(inner));
        twin.bytes = bytes;
    }

    /// The part's name, or `total` for the whole. O(1).
    pub fn name(&self) -> &str {
        self.name
    }

    /// The size in bytes, with all parts. O(1).
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The parts, one level down. A few bytes of counters belong to none of them. O(1).
    pub fn parts(&self) -> &[Space] {
        &self.parts
    }

    /// The part of this name, one level down. Time linear in the number of parts.
    pub fn part(&self, name: &str) -> Option<&Space> {
        self.parts.iter().find(|part| part.name == name)
    }

    fn print(&self, f: &mut fmt::Formatter<'_>, depth: usize) -> fmt::Result {
        writeln!(f, "{:>14}  {:indent$}{}", self.bytes, "", self.name, indent = 2 * depth)?;
        self.parts.iter().filter(|_| depth < 2).try_for_each(|part| part.print(f, depth + 1))
    }
}

impl fmt::Display for Space {
    /// A table of bytes and names, two levels deep.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(f, 0)
    }
}
