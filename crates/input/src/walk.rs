//! Opens a file through its compression, and a tar archive into its files.

use crate::archive;
use crate::decompress::Codec;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::magic;
use crate::options::Options;
use crate::sink::FileInfo;
use crate::stream::{Lookahead, PIECE, Stream, Stretch};
use crate::warning::{Warning, WarningKind};

/// An archive can be made to hold itself.
const DEEPEST_ARCHIVE: usize = 8;

/// A file that is ready to be read.
pub struct Source<'a> {
    pub info: FileInfo,
    pub stream: Lookahead<Stream<'a>>,
    /// The same bytes as `stream`, if they lie in a file.
    pub stored: Option<Stretch>,
    pub megatron_index: Option<Stretch>,
    /// The number of archives around it.
    pub depth: usize,
}

impl<'a> Source<'a> {
    pub fn new(name: &str, stream: Stream<'a>, stored: Option<Stretch>) -> Self {
        let info = FileInfo {
            name: name.to_owned(),
            format: Format::Raw,
            is_compressed: false,
            has_window: false,
            is_piped: stored.is_none(),
            symbol_count: None,
        };
        Self { info, stream: Lookahead::new(stream), stored, megatron_index: None, depth: 0 }
    }

    /// Undoes the compression, if there is one and the options allow it.
    pub fn decompressed(mut self, options: &Options) -> Result<Self> {
        let codec = Codec::of(self.stream.peek(16)?).filter(|_| self.megatron_index.is_none());
        let Some(codec) = codec.filter(|_| options.unpacks != Some(false)) else { return Ok(self) };
        if codec == Codec::Bzip2 && !self.may_unpack("bzip2 data", options) {
            return Ok(self);
        }
        let (name, hooks) = (self.info.name.clone(), options.clone());
        let on_cut_bgzf = move || {
            let message = format_args!("{name}: the BGZF end marker is missing, so the file may be cut short");
            hooks.warn(Warning::new(WarningKind::MissingEnd, 1, message));
        };
        let stream = Lookahead::new(codec.unpack(Box::new(self.stream), options.memory_limit(), on_cut_bgzf));
        let info =
            FileInfo { is_compressed: true, has_window: self.info.has_window || codec.has_window(), ..self.info };
        Ok(Self { info, stream, stored: None, ..self })
    }

    /// Whether to unpack bzip2 or tar. `raw` takes their bytes, unless the options ask for both.
    fn may_unpack(&self, what: &str, options: &Options) -> bool {
        if options.unpacks.is_none() && options.is_raw() {
            let name = &self.info.name;
            let warning = Warning::new(WarningKind::TakenAsBytes, 1, format_args!("{name}: it is {what}"));
            options.warn(warning.remedy("<format=raw> takes its bytes, and <unpack=true> reads its contents"));
        }
        options.unpacks.unwrap_or(!options.is_raw())
    }

    /// All bytes for random access, before any are read: where they lie, or else in a scratch file.
    pub fn random_access(&mut self, options: &Options) -> Result<Stretch> {
        match &self.stored {
            Some(stored) => Ok(stored.clone()),
            None => Stretch::scratch(&options.scratch_dir())?.append(&mut self.stream, || options.check_cancelled()),
        }
    }
}

/// Takes the files that a walk comes to.
pub trait Visitor {
    /// Whether to read a file that was found in a folder or archive.
    fn wants(&mut self, name: &str) -> bool;

    fn visit(&mut self, source: Source<'_>) -> Result<()>;
}

/// Visits `source`, or each file in it if it is an archive. Errors name the innermost file.
pub fn walk(source: Source<'_>, options: &Options, visitor: &mut dyn Visitor) -> Result<()> {
    let name = source.info.name.clone();
    let walk_unpacked = |mut source: Source<'_>| {
        let is_tar = source.megatron_index.is_none() && magic::is_tar(source.stream.peek(PIECE)?);
        if !is_tar || !source.may_unpack("a tar archive", options) {
            return visitor.visit(source);
        }
        if source.depth == DEEPEST_ARCHIVE {
            return Err(Error::unsupported("archives are nested too deeply: unpack it first"));
        }
        archive::for_each_member(&mut source.stream, &name, options, &mut |member| {
            if !visitor.wants(&member.name) {
                return Ok(());
            }
            let info = FileInfo { name: member.name, ..source.info.clone() };
            let (stream, stored, megatron_index) =
                (Lookahead::new(member.stream), member.stored, member.megatron_index);
            walk(Source { info, stream, stored, megatron_index, depth: source.depth + 1 }, options, visitor)
        })
    };
    source.decompressed(options).and_then(walk_unpacked).map_err(|error| error.in_file(&name))
}
