//! Megatron's data sets: tokens in a `.bin` file, which an `.idx` file cuts into sequences and those into documents.
//!
//! The index is little-endian. After its magic number come the version (8 bytes), a code for the type of the tokens
//! (1), the number of sequences (8) and the number of document boundaries (8). Three tables follow: the length of each
//! sequence in tokens (4), its offset in bytes (8), and the sequence at each boundary (8). fairseq writes the same
//! without boundaries, and GPT-NeoX with only the first. Each sequence is then a document.

use crate::emitter::Emitter;
use crate::error::{Error, Result};
use crate::magic::MEGATRON_INDEX;
use crate::stream::{Lookahead, Stretch};
use crate::tokens::{IntegerType, TokenCopier};
use crate::walk::Source;
use std::io::Read;

fn number<const N: usize>(source: &mut impl Read) -> Result<u64> {
    let mut bytes = [0; 8];
    source.read_exact(&mut bytes[..N])?;
    Ok(u64::from_le_bytes(bytes))
}

fn mismatch(what: &str) -> Error {
    Error::invalid(format_args!("its Megatron index is damaged, or belongs to other tokens: {what}"))
}

fn token_type(code: u64) -> Result<IntegerType> {
    let (size, is_signed) = match code {
        1 => (1, false),
        2 => (1, true),
        3 => (2, true),
        4 => (4, true),
        5 => (8, true),
        8 => (2, false),
        9 => (4, false),
        10 => (8, false),
        6 | 7 => {
            return Err(Error::unsupported("its Megatron index says that it holds floats, and tokens are integers"));
        }
        _ => return Err(mismatch("the type of the tokens is unknown")),
    };
    Ok(IntegerType::little_endian(size, is_signed))
}

pub fn read(mut source: Source<'_>, index: &Stretch, out: &mut Emitter<'_>) -> Result<()> {
    let mut tables = index.tail(MEGATRON_INDEX.len() as u64)?;
    if index.to_vec(0, MEGATRON_INDEX.len())? != MEGATRON_INDEX || number::<8>(&mut tables)? != 1 {
        return Err(Error::unsupported(
            "its Megatron index is not of the `mmap` kind in version 1: write it anew as that",
        ));
    }
    let item = token_type(number::<1>(&mut tables)?)?;
    let sequences = number::<8>(&mut tables)?;
    let [lengths_len, offsets_len] = [4, 8].map(|size| sequences.saturating_mul(size));
    let tables_len = lengths_len.saturating_add(offsets_len);
    let mut boundaries = None;
    if tables.len() != tables_len {
        let count = number::<8>(&mut tables)?;
        boundaries = Some(Lookahead::new(tables.part(tables_len, count.saturating_mul(8))?)).filter(|_| count != 1);
    }
    let mut lengths = Lookahead::new(tables.part(0, lengths_len)?);
    let mut offsets = Lookahead::new(tables.part(lengths_len, offsets_len)?);
    let mut next_boundary = |last: Option<u64>| match &mut boundaries {
        Some(boundaries) => (!boundaries.peek(1)?.is_empty()).then(|| number::<8>(boundaries)).transpose(),
        None => Ok(Some(last.map_or(0, |last| last + 1)).filter(|&next| next <= sequences)),
    };
    if next_boundary(None)? != Some(0) {
        return Err(mismatch("the first document does not start at the first sequence"));
    }

    out.begin_file(&source.info, item.format())?;
    let data = source.random_access(out.options)?;
    let (mut stream, mut copier) = (Lookahead::new(data.clone()), TokenCopier::new(item));
    let (mut sequence, mut position, mut furthest) = (0, 0, 0);
    while let Some(end) = next_boundary(Some(sequence))? {
        if !(sequence..=sequences).contains(&end) {
            return Err(mismatch("the documents are out of order"));
        }
        out.begin_document(None)?;
        for _ in sequence..end {
            let (len, offset) = (number::<4>(&mut lengths)?, number::<8>(&mut offsets)?);
            if offset != position {
                stream = Lookahead::new(data.tail(offset)?);
            }
            copier.copy(&mut stream, len, out)?;
            position = offset + len * item.size as u64;
            furthest = position.max(furthest);
        }
        sequence = end;
    }
    if sequence < sequences {
        Err(mismatch("the last sequences are in no document"))
    } else if furthest < data.len() {
        Err(mismatch("the last tokens are in no sequence"))
    } else {
        Ok(())
    }
}
