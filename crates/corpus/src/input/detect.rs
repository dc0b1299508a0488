//! Tells a format from the start of a file.

use super::is_residue;
use crate::format::Format;
use crate::index;
use anyhow::{Result, bail};

/// Fails for files whose bytes nobody means to index without saying so.
pub fn refuse_containers(head: &[u8]) -> Result<()> {
    let what = match head {
        _ if head.starts_with(index::MAGIC) => "a wee index",
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => "bzip2 data, which wee does not unpack",
        [b'P', b'K', 3, 4, ..] => "a zip archive, which wee does not unpack",
        [4, 0x22, 0x4d, 0x18, ..] => "LZ4 data, which wee does not unpack",
        [0x1f, 0x8b, 8, ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] => "compressed twice",
        _ if head.get(257..263).is_some_and(|magic| magic == b"ustar\0" || magic == b"ustar ") => {
            "a tar archive, which wee does not unpack"
        }
        _ => return Ok(()),
    };
    bail!("it is {what}; to index its bytes all the same, pass --format raw")
}

/// The format of a file that starts with `text`. Its extension settles what the content leaves open.
pub fn by_content(text: &str, by_extension: Option<Format>) -> Result<Format> {
    let separator = if text.contains('\n') { '\n' } else { '\r' };
    let all_lines = text.split(separator).map(|line| line.trim_start_matches('\u{feff}').trim()).zip(1..);
    let mut lines = all_lines.filter(|(line, _)| !line.is_empty() && !line.starts_with(';'));
    let first = lines.next().map_or("", |(line, _)| line);
    let is_sequence = |line: &str| line.bytes().all(is_residue);

    if first.starts_with('>') {
        let stray = lines.find(|(line, _)| !line.starts_with('>') && !is_sequence(line));
        return match stray {
            Some((_, number)) if !by_extension.is_some_and(Format::is_sequence) => {
                bail!(
                    "line {number}: the file starts as FASTA does, but this is no sequence: pass --format fasta or raw"
                )
            }
            _ => Ok(Format::Fasta),
        };
    }
    if first.starts_with('@') {
        let is_cut_short = lines.clone().next().is_some_and(|(line, _)| is_sequence(line));
        if lines.find(|(line, _)| !is_sequence(line)).map_or(is_cut_short, |(line, _)| line.starts_with('+')) {
            return Ok(Format::Fastq);
        }
    }
    let opens_object = first.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    Ok(if opens_object { Format::Jsonl } else { by_extension.unwrap_or(Format::Raw) })
}
