//! Opens a file through its compression, and a tar archive into its files.

use crate::archive::{self, HardLinks, Member};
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
    pub token_index: Option<Stretch>,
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
        Self { info, stream: Lookahead::new(stream), stored, token_index: None, depth: 0 }
    }

    /// Undoes the compression, if there is one and the options allow it.
    pub fn decompressed(mut self, options: &Options) -> Result<Self> {
        let codec = Codec::of(self.stream.peek(16)?).filter(|_| self.token_index.is_none());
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
    let (name, packed) = (source.info.name.clone(), source.stored.clone());
    let walk_unpacked = |mut source: Source<'_>| {
        let is_tar = source.token_index.is_none() && magic::is_tar(source.stream.peek(PIECE)?);
        if !is_tar || !source.may_unpack("a tar archive", options) {
            return visitor.visit(source);
        }
        if source.depth == DEEPEST_ARCHIVE {
            return Err(Error::unsupported("archives are nested too deeply: unpack it first"));
        }
        let mut visit = |member: Member<'_>| {
            if !visitor.wants(&member.name) {
                return Ok(());
            }
            let info = FileInfo { name: member.name, ..source.info.clone() };
            let (stream, stored, token_index) = (Lookahead::new(member.stream), member.stored, member.token_index);
            walk(Source { info, stream, stored, token_index, depth: source.depth + 1 }, options, visitor)
        };
        let links = archive::for_each_member(&mut source.stream, &name, options, &mut visit)?;
        if links.is_empty() { Ok(()) } else { visit_links(links, packed, &name, options, &mut visit) }
    };
    source.decompressed(options).and_then(walk_unpacked).map_err(|error| error.in_file(&name))
}

/// A hard link is a file like any other, but its contents have gone by. So the archive is read once more.
fn visit_links(
    mut links: HardLinks,
    archive: Option<Stretch>,
    name: &str,
    options: &Options,
    visit: &mut dyn FnMut(Member<'_>) -> Result<()>,
) -> Result<()> {
    let archive = archive.ok_or_else(|| {
        Error::unsupported("the archive has hard links, for which it must be read twice")
            .remedy("name it as a file of its own, or pack it with `tar --hard-dereference`")
    })?;
    let quiet = Options { on_warning: None, ..options.clone() };
    let mut again = Source::new(name, Box::new(archive), None).decompressed(&quiet)?;
    archive::for_each_member(&mut again.stream, name, &quiet, &mut |member| {
        let Some(names) = links.remove(&member.name) else { return Ok(()) };
        let stored = Source::new(name, member.stream, member.stored).random_access(options)?;
        names.into_iter().try_for_each(|name| {
            let (stream, token_index) = (Box::new(stored.clone()), member.token_index.clone());
            visit(Member { name, stream, stored: Some(stored.clone()), token_index })
        })
    })?;
    options.warn_left_out(name, "links to hidden or absent files", links.values().map(Vec::len).sum());
    Ok(())
}
