//! Turns text of any encoding into UTF-8.

use crate::error::{Error, Result};
use crate::stream::{PIECE, Stream};
use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE};
use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::{fmt, str};

/// How the bytes of a file stand for text. It is parsed from a label of the WHATWG Encoding Standard, or from `bytes`.
///
/// ```
/// let encoding: wee_input::Encoding = "latin1".parse()?;
/// assert_eq!(encoding.to_string(), "windows-1252");
/// # Ok::<(), wee_input::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(Option<&'static encoding_rs::Encoding>);

impl Encoding {
    /// The bytes are not decoded and not checked.
    pub const BYTES: Self = Self(None);

    fn named(encoding: &'static encoding_rs::Encoding) -> Self {
        Self(Some(encoding))
    }

    /// The encoding of a file that starts with `head`. A byte-order mark overrules any choice but `bytes`.
    pub(crate) fn of(head: &[u8], chosen: Option<Self>) -> Result<Self> {
        if chosen == Some(Self::BYTES) {
            return Ok(Self::BYTES);
        }
        let is_utf32 = head.starts_with(b"\xff\xfe\0\0") || head.starts_with(b"\0\0\xfe\xff");
        if is_utf32 {
            return Err(Error::unsupported("it looks like UTF-32")
                .remedy("save it as UTF-8, or pass <format=raw> for its bytes"));
        }
        let marked = encoding_rs::Encoding::for_bom(head).map(|(encoding, _)| Self::named(encoding));
        Ok(marked.or(chosen).unwrap_or_else(|| Self::named(unmarked_utf16(head).unwrap_or(UTF_8))))
    }

    pub(crate) fn is_utf16(self) -> bool {
        self == Self::named(UTF_16LE) || self == Self::named(UTF_16BE)
    }

    pub(crate) fn decode_lossily(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self(None) => String::from_utf8_lossy(bytes),
            Self(Some(encoding)) => encoding.decode_with_bom_removal(bytes).0,
        }
    }

    /// UTF-8 passes unchecked, so that a stray byte in a part that is never used does no harm.
    pub(crate) fn decode(self, stream: Stream<'_>) -> Stream<'_> {
        match self {
            Self(Some(encoding)) if encoding != UTF_8 => Box::new(Decoded {
                source: BufReader::with_capacity(PIECE, stream),
                decoder: Some(encoding.new_decoder_with_bom_removal()),
                ready: Cursor::default(),
                line: 1,
            }),
            _ => stream,
        }
    }
}

/// UTF-16 without a mark shows in ASCII characters that alternate with zero bytes.
fn unmarked_utf16(head: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let (units, odd) = head.as_chunks::<2>();
    let fits = |unit: fn([u8; 2]) -> u16| {
        let units = units.iter().map(|&bytes| unit(bytes));
        let ascii = units.clone().filter(|unit| matches!(unit, 9 | 10 | 13 | 32..127)).count();
        let breaks_lines = !head.contains(&b'\n') || units.clone().any(|unit| unit == 10);
        odd.is_empty() && ascii >= 3 && 2 * ascii > units.len() && breaks_lines && units.clone().all(|unit| unit != 0)
    };
    if !head.contains(&0) {
        None
    } else if fits(u16::from_le_bytes) {
        Some(UTF_16LE)
    } else {
        fits(u16::from_be_bytes).then_some(UTF_16BE)
    }
}

impl str::FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let named = encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()).map(Self::named);
        named
            .or((name == "bytes").then_some(Self::BYTES))
            .ok_or_else(|| Error::options("try utf-8, utf-16le, windows-1252, shift_jis or bytes"))
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self(None) => f.write_str("bytes"),
            Self(Some(encoding)) => f.write_str(&encoding.name().to_ascii_lowercase()),
        }
    }
}

/// A stream as UTF-8. What cannot be decoded is an error, never a replacement character.
struct Decoded<'a> {
    source: BufReader<Stream<'a>>,
    /// Gone at the end of the stream.
    decoder: Option<Decoder>,
    ready: Cursor<Vec<u8>>,
    line: usize,
}

impl Read for Decoded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let (true, Some(decoder)) = (self.ready.fill_buf()?.is_empty(), &mut self.decoder) {
            let bytes = self.source.fill_buf()?;
            let (is_last, mut text) = (bytes.is_empty(), vec![0; 3 * bytes.len() + 16]);
            let (result, read, written) = decoder.decode_to_utf8_without_replacement(bytes, &mut text, is_last);
            text.truncate(written);
            self.source.consume(read);
            self.line += text.iter().filter(|&&byte| byte == b'\n').count();
            if let DecoderResult::Malformed(..) = result {
                let error = Error::invalid(format_args!("it is not {}", decoder.encoding().name()));
                return Err(io::Error::other(error.at_line(self.line)));
            }
            self.ready = Cursor::new(text);
            self.decoder.take_if(|_| is_last);
        }
        self.ready.read(buffer)
    }
}
