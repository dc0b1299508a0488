//! Tokens from the integers that files store them as.

use crate::emitter::Emitter;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::stream::PIECE;
use std::fmt::Display;
use std::io::{self, Read};

/// Why `number` is refused.
pub fn no_token(number: impl Display) -> String {
    format!("{number} is no token, which is a whole number from 0 to {}", u32::MAX)
}

/// Replaces `tokens` by `numbers`, or says which of those is no token.
pub fn convert<T>(numbers: impl Iterator<Item = T> + Clone, tokens: &mut Vec<u32>) -> Result<(), String>
where
    T: TryInto<u32> + Copy + Display,
{
    if let Some(number) = numbers.clone().find(|&number| number.try_into().is_err()) {
        return Err(no_token(number));
    }
    tokens.clear();
    tokens.extend(numbers.map(|number| number.try_into().unwrap_or(0)));
    Ok(())
}

/// How an integer is stored.
#[derive(Clone, Copy)]
pub struct IntegerType {
    /// In bytes: 1, 2, 4 or 8.
    pub size: usize,
    pub is_signed: bool,
    pub is_big_endian: bool,
}

impl IntegerType {
    pub fn little_endian(size: usize, is_signed: bool) -> Self {
        Self { size, is_signed, is_big_endian: false }
    }

    /// The narrowest format for tokens of this type.
    pub fn format(self) -> Format {
        if self.size <= 2 { Format::U16 } else { Format::U32 }
    }

    /// Replaces `tokens` by those in `bytes`.
    pub fn decode(self, bytes: &[u8], tokens: &mut Vec<u32>) -> Result<()> {
        macro_rules! decode_as {
            ($integer:ty) => {
                match self.is_big_endian {
                    true => convert(bytes.as_chunks().0.iter().map(|&it| <$integer>::from_be_bytes(it)), tokens),
                    false => convert(bytes.as_chunks().0.iter().map(|&it| <$integer>::from_le_bytes(it)), tokens),
                }
            };
        }
        let decoded = match (self.size, self.is_signed) {
            (1, false) => decode_as!(u8),
            (1, true) => decode_as!(i8),
            (2, false) => decode_as!(u16),
            (2, true) => decode_as!(i16),
            (4, false) => decode_as!(u32),
            (4, true) => decode_as!(i32),
            (_, false) => decode_as!(u64),
            (_, true) => decode_as!(i64),
        };
        decoded.map_err(Error::invalid)
    }
}

/// Moves stored tokens into the current document, through buffers that it keeps.
pub struct TokenCopier {
    stored: IntegerType,
    bytes: Vec<u8>,
    tokens: Vec<u32>,
}

impl TokenCopier {
    pub fn new(stored: IntegerType) -> Self {
        Self { stored, bytes: Vec::new(), tokens: Vec::new() }
    }

    /// Copies `count` tokens, which must be there.
    pub fn copy(&mut self, source: &mut dyn Read, count: u64, out: &mut Emitter<'_>) -> Result<()> {
        let len = count.saturating_mul(self.stored.size as u64);
        if self.copy_bytes(&mut source.take(len), out)? < len {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        Ok(())
    }

    /// Copies all that is left.
    pub fn copy_all(&mut self, source: &mut dyn Read, out: &mut Emitter<'_>) -> Result<()> {
        let (len, size) = (self.copy_bytes(source, out)?, self.stored.size);
        if len % size as u64 != 0 {
            return Err(Error::invalid(format_args!("its {len} bytes are not a whole number of {size}-byte tokens")));
        }
        Ok(())
    }

    fn copy_bytes(&mut self, source: &mut dyn Read, out: &mut Emitter<'_>) -> Result<u64> {
        let mut total = 0;
        loop {
            self.bytes.clear();
            total += source.take(PIECE as u64).read_to_end(&mut self.bytes)? as u64;
            self.stored.decode(&self.bytes, &mut self.tokens)?;
            out.append_tokens(&self.tokens)?;
            if self.bytes.len() < PIECE {
                return Ok(total);
            }
        }
    }
}
