//! The token files of llm.c: 256 little-endian `i32` that start with a magic number, a version and the number of tokens.

use crate::emitter::Emitter;
use crate::error::{Error, Result};
use crate::tokens::{IntegerType, TokenCopier};
use crate::walk::Source;
use std::io::Read;

pub fn read(mut source: Source<'_>, token_size: usize, out: &mut Emitter<'_>) -> Result<()> {
    let mut header = [0; 1024];
    source.stream.read_exact(&mut header)?;
    let count = u32::from_le_bytes(header.as_chunks().0[2]).into();
    let item = IntegerType::little_endian(token_size, false);
    source.info.symbol_count = Some(count);
    out.begin_file(&source.info, item.format())?;
    out.begin_document(Some(&source.info.name))?;
    TokenCopier::new(item).copy(&mut source.stream, count, out)?;
    if source.stream.peek(1)?.is_empty() {
        return Ok(());
    }
    Err(Error::invalid(format_args!("more follows the {count} tokens that its llm.c header states"))
        .remedy("if files were joined, name each by itself"))
}
