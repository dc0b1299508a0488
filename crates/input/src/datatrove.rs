//! datatrove's data sets: bare tokens in a `.ds` file, and in its `.ds.index` the end of each document, in tokens, as a
//! little-endian `u64`. So the last end tells the width of a token.

use crate::emitter::Emitter;
use crate::error::{Error, Result};
use crate::stream::{Lookahead, Stretch};
use crate::tokens::{IntegerType, TokenCopier};
use crate::walk::Source;
use std::io::Read;

fn next_end(index: &mut dyn Read) -> Result<u64> {
    let mut bytes = [0; 8];
    index.read_exact(&mut bytes)?;
    Ok(u64::from_le_bytes(bytes))
}

pub fn read(mut source: Source<'_>, index: &Stretch, out: &mut Emitter<'_>) -> Result<()> {
    let mismatch =
        |what| Error::invalid(format_args!("its datatrove index is damaged, or belongs to other tokens: {what}"));
    let data = source.random_access(out.options)?;
    if data.len() == 0 && index.len() == 0 {
        return Ok(());
    }
    let count = next_end(&mut index.tail(index.len().saturating_sub(8))?)?;
    let size =
        [2, 4].into_iter().find(|&size| count.checked_mul(size) == Some(data.len()) && index.len().is_multiple_of(8));
    let item =
        IntegerType::little_endian(size.ok_or_else(|| mismatch("it does not end where they do"))? as usize, false);
    out.begin_file(&source.info, item.format())?;
    let (mut ends, mut tokens) = (Lookahead::new(index.clone()), Lookahead::new(data));
    let (mut copier, mut start) = (TokenCopier::new(item), 0);
    for _ in 0..index.len() / 8 {
        let end = next_end(&mut ends)?;
        let len = end.checked_sub(start).ok_or_else(|| mismatch("the documents are out of order"))?;
        out.begin_document(None)?;
        copier.copy(&mut tokens, len, out)?;
        start = end;
    }
    Ok(())
}
