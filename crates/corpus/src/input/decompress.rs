//! Unpacks gzip, zstd and xz, told by their first bytes.

use super::{PIECE, Stream, peek};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::io::{self, BufRead, BufReader, ErrorKind, Read};

/// Enough for the usual levels of xz and zstd, which any memory limit therefore allows.
pub const LEAST_WINDOW: usize = 9 << 20;
/// Beyond that, a window takes at most one part in this many of the memory.
pub const WINDOW_SHARE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    None,
    Gzip,
    Zstd,
    Xz,
}

impl Packing {
    /// Whether unpacking holds a window that is large enough to count.
    pub fn has_window(self) -> bool {
        matches!(self, Self::Zstd | Self::Xz)
    }
}

/// The unpacked stream, and how it was packed.
pub fn by_content(stream: Stream, memory: usize) -> io::Result<(Stream, Packing)> {
    let (magic, stream) = peek(stream, 6)?;
    let window = (memory / WINDOW_SHARE).max(LEAST_WINDOW);
    let buffered = |stream| BufReader::with_capacity(PIECE, stream);
    let (packing, stream): (_, Stream) = match magic[..] {
        [0x1f, 0x8b, 8, ..] => (Packing::Gzip, Box::new(flate2::bufread::MultiGzDecoder::new(buffered(stream)))),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            let mut decoder = FrameDecoder::new();
            decoder.set_max_window_size(window as u64);
            (Packing::Zstd, Box::new(ZstdFrames { source: buffered(stream), decoder, is_in_frame: false }))
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0] => {
            let kibibytes = u32::try_from(window >> 10).unwrap_or(u32::MAX);
            (Packing::Xz, Box::new(lzma_rust2::XzReader::new_mem_limit(buffered(stream), true, kibibytes)))
        }
        _ => return Ok((stream, Packing::None)),
    };
    Ok((Box::new(Explained { codec: format!("{packing:?}").to_lowercase(), stream }), packing))
}

/// Says in its errors what was being unpacked.
struct Explained {
    codec: String,
    stream: Stream,
}

impl Read for Explained {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let codec = &self.codec;
        self.stream.read(buffer).map_err(|error| match error.kind() {
            ErrorKind::Interrupted => error,
            ErrorKind::OutOfMemory => io::Error::other(format!(
                "its {codec} window needs over a quarter of the memory limit: raise --memory, or unpack it first"
            )),
            _ => io::Error::other(format!("its {codec} data is damaged or cut short ({error})")),
        })
    }
}

/// All frames of a zstd file, with their checksums checked. The decoder by itself reads one and checks nothing.
struct ZstdFrames {
    source: BufReader<Stream>,
    decoder: FrameDecoder,
    is_in_frame: bool,
}

impl ZstdFrames {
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

impl Read for ZstdFrames {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.is_in_frame {
                if self.source.fill_buf()?.is_empty() {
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
