//! Unpacks gzip, bzip2, zstd and xz, told by their first bytes.

use crate::error::{self, Error};
use crate::stream::{PIECE, Stream};
use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::io::{self, BufRead, BufReader, ErrorKind, Read};

/// Enough for the usual levels of xz and zstd, which any memory limit therefore allows.
pub const LEAST_WINDOW: usize = 9 << 20;
/// Beyond that, a window takes at most one part in this many of the memory.
pub const WINDOW_SHARE: usize = 4;

type Source<'a> = BufReader<Stream<'a>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    Gzip,
    Bzip2,
    Zstd,
    Xz,
}

impl Codec {
    /// The codec of a file that starts with `head`, if it is compressed.
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            // Text could start with the letters alone. After them comes the mark of a block, or of the end.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] => {
                (rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90")).then_some(Self::Bzip2)
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            _ => None,
        }
    }

    /// Whether unpacking holds a window that is large enough to count.
    pub fn has_window(self) -> bool {
        self != Self::Gzip
    }

    /// The unpacked stream. `on_cut_bgzf` is called if it turns out to be BGZF without its end marker.
    pub fn unpack<'a>(self, stream: Stream<'a>, memory: usize, on_cut_bgzf: impl Fn() + 'a) -> Stream<'a> {
        let window = (memory / WINDOW_SHARE).max(LEAST_WINDOW);
        let source = BufReader::with_capacity(PIECE, stream);
        let stream: Stream<'a> = match self {
            Self::Gzip => Box::new(GzipMembers { member: Some(GzDecoder::new(source)), is_empty: true, on_cut_bgzf }),
            Self::Bzip2 => Box::new(Bzip2Streams(Some(BzDecoder::new(source)))),
            Self::Zstd => {
                let mut decoder = FrameDecoder::new();
                decoder.set_max_window_size(window as u64);
                Box::new(ZstdFrames { source, decoder, is_in_frame: false })
            }
            Self::Xz => {
                let kibibytes = u32::try_from(window >> 10).unwrap_or(u32::MAX);
                Box::new(lzma_rust2::XzReader::new_mem_limit(source, true, kibibytes))
            }
        };
        Box::new(Explained { codec: format!("{self:?}").to_lowercase(), stream })
    }
}

/// Says in its errors what was being unpacked.
struct Explained<'a> {
    codec: String,
    stream: Stream<'a>,
}

impl Read for Explained<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let codec = &self.codec;
        // The decoders below take a read of nothing for the end of a part.
        if buffer.is_empty() {
            return Ok(0);
        }
        self.stream.read(buffer).map_err(|error| match error.kind() {
            _ if error.raw_os_error().is_some() || error.get_ref().is_some_and(|inner| inner.is::<Error>()) => error,
            ErrorKind::OutOfMemory => io::Error::other(
                Error::new(
                    error::ErrorKind::MemoryLimit { needed: None },
                    format!("its {codec} window needs over a quarter of the memory limit"),
                )
                .remedy("raise <memory_limit>, or unpack it first"),
            ),
            _ => io::Error::other(Error::invalid(format!("its {codec} data is damaged or cut short ({error})"))),
        })
    }
}

/// Whether nothing is left but zero bytes, with which tapes and some downloads pad a file.
fn is_at_end(source: &mut Source<'_>) -> io::Result<bool> {
    if source.fill_buf()?.first().is_some_and(|&byte| byte != 0) {
        return Ok(false);
    }
    for byte in source.bytes() {
        if byte? != 0 {
            return Err(io::Error::other("more follows the zero bytes at its end"));
        }
    }
    Ok(true)
}

/// All members of a gzip file.
struct GzipMembers<'a, F> {
    /// Gone at the end of the file.
    member: Option<GzDecoder<Source<'a>>>,
    is_empty: bool,
    on_cut_bgzf: F,
}

impl<F: Fn()> Read for GzipMembers<'_, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let len = member.read(buffer)?;
            if len > 0 {
                self.is_empty = false;
                return Ok(len);
            }
            if !is_at_end(member.get_mut())? {
                self.member = self.member.take().map(|member| GzDecoder::new(member.into_inner()));
                self.is_empty = true;
                continue;
            }
            // BGZF marks each member with the subfield BC, and ends with an empty member.
            if !self.is_empty && member.header().and_then(|header| header.extra()).is_some_and(has_bgzf_subfield) {
                (self.on_cut_bgzf)();
            }
            self.member = None;
        }
        Ok(0)
    }
}

fn has_bgzf_subfield(mut extra: &[u8]) -> bool {
    while let Some((&[first, second, low, high], rest)) = extra.split_first_chunk() {
        if [first, second, low, high] == *b"BC\x02\0" {
            return true;
        }
        extra = rest.get(u16::from_le_bytes([low, high]).into()..).unwrap_or_default();
    }
    false
}

/// All streams of a bzip2 file. Parallel compressors write many.
struct Bzip2Streams<'a>(Option<BzDecoder<Source<'a>>>);

impl Read for Bzip2Streams<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(stream) = &mut self.0 {
            let len = stream.read(buffer)?;
            if len > 0 {
                return Ok(len);
            }
            let has_more = !is_at_end(stream.get_mut())?;
            self.0 = self.0.take().filter(|_| has_more).map(|stream| BzDecoder::new(stream.into_inner()));
        }
        Ok(0)
    }
}

/// All frames of a zstd file, with their checksums checked. The decoder by itself reads one and checks nothing.
struct ZstdFrames<'a> {
    source: Source<'a>,
    decoder: FrameDecoder,
    is_in_frame: bool,
}

impl ZstdFrames<'_> {
    fn begin_frame(&mut self) -> io::Result<()> {
        match self.decoder.init(&mut self.source) {
            Ok(()) => self.is_in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                if io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink())? < length.into() {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => return Err(ErrorKind::OutOfMemory.into()),
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.is_in_frame = false;
        let stored = self.decoder.get_checksum_from_data();
        let is_intact = stored.is_none() || stored == self.decoder.get_calculated_checksum();
        if is_intact { Ok(()) } else { Err(io::Error::other("a checksum differs")) }
    }
}

impl Read for ZstdFrames<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.is_in_frame {
                if is_at_end(&mut self.source)? {
                    return Ok(0);
                }
                self.begin_frame()?;
            } else if self.decoder.can_collect() > 0 {
                return self.decoder.read(buffer);
            } else if self.decoder.is_finished() {
                self.end_frame()?;
            } else {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.decoder.decode_blocks(&mut self.source, one_block).map_err(io::Error::other)?;
            }
        }
    }
}
