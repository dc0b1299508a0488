//! The checksums of a file, as `docs/file-format.md` describes them. The fuzzer shares this file.

/// Makes the checksums of a changed file right again, so that a loader reaches its parts.
pub fn repair_checksums(file: &mut [u8]) {
    const HEADER_LEN: usize = 64;
    if file.len() < HEADER_LEN {
        return;
    }
    let field =
        |at: usize, len: usize| file[at..at + len].iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte));
    let table_len = field(16, 4).next_multiple_of(8) + 8 * field(20, 4);
    let table_end = (HEADER_LEN + table_len).next_multiple_of(64).min(file.len());
    let sections_end = table_end.saturating_add(field(24, 8)).min(file.len());
    for (at, covered) in [(12, 0..12), (32, HEADER_LEN..table_end), (36, table_end..sections_end), (60, 0..60)] {
        let checksum = crc32fast::hash(&file[covered]);
        file[at..at + 4].copy_from_slice(&checksum.to_le_bytes());
    }
}
