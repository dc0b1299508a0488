//! The files of a tar archive, in the order in which it stores them.

use crate::error::{Error, Result};
use crate::options::Options;
use crate::spelling::spelled;
use crate::stream::{Lookahead, Stream, Stretch};
use crate::warning::{Warning, WarningKind};
use crate::{magic, names, side_files};
use std::cell::Cell;
use std::io::{self, BufRead, Read};
use tar::{Archive, Entry, EntryType};

const BLOCK: u64 = 512;
const TYPE_OFFSET: usize = 156;

/// The other names of each file that has some.
pub type HardLinks = std::collections::HashMap<String, Vec<String>>;

pub struct Member<'a> {
    /// The name of the archive, a slash, and the path inside.
    pub name: String,
    pub stream: Stream<'a>,
    pub stored: Option<Stretch>,
    pub token_index: Option<Stretch>,
}

type Visit<'a> = dyn FnMut(Member<'_>) -> Result<()> + 'a;

/// Visits the regular files, without hidden ones, as a folder gives them. Returns the hard links.
pub fn for_each_member(
    stream: &mut Lookahead<Stream<'_>>,
    name: &str,
    options: &Options,
    visit: &mut Visit<'_>,
) -> Result<HardLinks> {
    // The label of a volume leaves blank what the tar crate takes for numbers.
    if matches!(stream.peek(BLOCK as usize)?.first_chunk::<{ BLOCK as usize }>(), Some(header) if header[TYPE_OFFSET] == b'V')
    {
        stream.consume(BLOCK as usize);
    }
    let mut hard_links = HardLinks::new();
    let member_name = |path: &str| {
        let parts = Vec::from_iter(path.split('/').filter(|part| !matches!(*part, "" | ".")));
        format!("{name}/{}", parts.join("/"))
    };
    let trailing_zeros = Cell::new(0);
    let mut archive = Archive::new(ZeroCounter { stream, zeros: &trailing_zeros });
    // This reads archives that were joined, and reaches the checksum at the end of a compressed one.
    archive.set_ignore_zeros(true);
    let (mut files, mut hidden, mut links, mut waiting) = (0, 0, 0, Waiting::default());
    for entry in archive.entries().map_err(damaged)? {
        options.check_cancelled()?;
        let mut entry = entry.map_err(damaged)?;
        let path = spelled(&entry.path_bytes()).into_owned();
        let kind = entry.header().entry_type();
        let is_file = matches!(kind, EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse);
        let is_hidden = path.split('/').any(|part| part.starts_with('.') && !matches!(part, "." | ".."));
        let name = member_name(&path);
        if !options.is_raw() {
            side_files::refuse_table_log(&name)?;
        }
        if let Some(target) = entry.link_name_bytes().filter(|_| kind == EntryType::Link && !is_hidden) {
            hard_links.entry(member_name(&spelled(&target))).or_default().push(name.clone());
        }
        let is_sparse = is_file && is_pax_sparse(&mut entry);
        let mut stream = Lookahead::new(WholeEntry { left: entry.size(), entry });
        if !is_file || path.ends_with('/') {
            links += usize::from(!is_hidden && kind == EntryType::Symlink);
        } else if is_hidden {
            hidden += 1;
        } else if is_sparse {
            return Err(
                Error::unsupported("it is a sparse file in the pax form: unpack the archive first").in_file(name)
            );
        } else if !options.is_raw() && names::token_pair(&name).is_some() {
            files += 1;
            waiting.add(name, &mut stream, options, visit)?;
        } else {
            files += 1;
            visit(Member { name, stream: Box::new(&mut stream), stored: None, token_index: None })?;
        }
        io::copy(&mut stream, &mut io::sink())?;
        trailing_zeros.set(0);
    }
    for (name, stored) in waiting.files {
        visit(stored_member(name, stored, None))?;
    }
    options.warn_left_out(name, "hidden files", hidden);
    options.warn_left_out(name, "links", links);
    if trailing_zeros.get() < BLOCK {
        let message = format_args!("{name}: the tar end marker is missing, so the archive may be cut short");
        options.warn(Warning::new(WarningKind::MissingEnd, 1, message));
    }
    if files == 0 { Err(Error::invalid("the archive holds no files")) } else { Ok(hard_links) }
}

fn damaged(error: io::Error) -> Error {
    if error.raw_os_error().is_some() || error.get_ref().is_some_and(|inner| inner.is::<Error>()) {
        return error.into();
    }
    Error::invalid(format_args!("its tar data is damaged or cut short ({})", error.to_string().escape_debug()))
}

/// The tar crate would give such a file without its holes.
fn is_pax_sparse(entry: &mut Entry<'_, impl Read>) -> bool {
    let extensions = entry.pax_extensions().ok().flatten();
    extensions.into_iter().flatten().flatten().any(|extension| extension.key_bytes().starts_with(b"GNU.sparse."))
}

fn stored_member(name: String, stored: Stretch, token_index: Option<Stretch>) -> Member<'static> {
    Member { name, stream: Box::new(stored.clone()), stored: Some(stored), token_index }
}

/// Files that may be tokens or their index. They wait in a scratch file for the other half.
#[derive(Default)]
struct Waiting {
    scratch: Option<Stretch>,
    files: Vec<(String, Stretch)>,
}

impl Waiting {
    fn add(&mut self, name: String, stream: &mut dyn BufRead, options: &Options, visit: &mut Visit<'_>) -> Result<()> {
        let scratch = match &mut self.scratch {
            Some(scratch) if !self.files.is_empty() => scratch,
            unused => unused.insert(Stretch::scratch(&options.scratch_dir())?),
        };
        let stored = scratch.append(stream, || options.check_cancelled())?;
        let (tokens_name, index_name) = names::token_pair(&name).expect("only such files wait");
        self.files.push((name, stored));

        let find = |wanted: &str| self.files.iter().find(|(name, _)| name == wanted).map(|(_, stored)| stored.clone());
        let (Some(tokens), Some(index)) = (find(&tokens_name), find(&index_name)) else { return Ok(()) };
        if tokens_name.ends_with(".bin") && !index.to_vec(0, 16).is_ok_and(|head| magic::is_megatron_index(&head)) {
            return Ok(());
        }
        self.files.retain(|(name, _)| *name != tokens_name && *name != index_name);
        visit(stored_member(tokens_name, tokens, Some(index)))
    }
}

/// An entry that fails if the archive ends inside it.
struct WholeEntry<R> {
    entry: R,
    left: u64,
}

impl<R: Read> Read for WholeEntry<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.entry.read(buffer)?;
        if len == 0 && self.left > 0 && !buffer.is_empty() {
            return Err(io::Error::other(Error::invalid("its tar data is damaged or cut short")));
        }
        self.left = self.left.saturating_sub(len as u64);
        Ok(len)
    }
}

/// Counts the zero bytes at the end of what has been read. A whole block of them after the last file ends an archive.
struct ZeroCounter<'a> {
    stream: &'a mut dyn Read,
    zeros: &'a Cell<u64>,
}

impl Read for ZeroCounter<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.stream.read(buffer)?;
        let zeros = buffer[..len].iter().rev().take_while(|&&byte| byte == 0).count();
        self.zeros.set(zeros as u64 + if zeros == len { self.zeros.get() } else { 0 });
        Ok(len)
    }
}
