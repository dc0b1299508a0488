//! Parts a stream of documents into shards.

use super::spool::Spool;
use crate::build::gather::check_length;
use wee_cst::{MAX_POSITIONS, MAX_REPETITIVE_POSITIONS, Profile, Symbol};
use wee_input::internal::Options;
use wee_input::{Error, FileInfo, Format, Need, Result, Sink};

/// A document of a plain file is copied up to this size, even past the memory limit, to learn what limit would do.
const MOST_MEASURED_BYTES: usize = 1 << 30;

/// Takes the documents of a shard, and the bytes of memory that the reader holds meanwhile.
type OnShard<'a> = &'a mut dyn FnMut(Spool, usize) -> Result<()>;

/// A sink that ends a shard before the document that would take it past its size.
pub(super) struct Cutter<'a> {
    shard_size: usize,
    memory_limit: usize,
    /// Whether a build holds only what is distinct in a text.
    streams: bool,
    on_shard: OnShard<'a>,
    spool: Spool,
    /// Where the last document starts in the spool.
    document_start: u64,
    /// The size of that document so far, and of those before it. An empty one counts as a byte.
    document_bytes: usize,
    earlier_bytes: usize,
    file: Option<FileInfo>,
    reader_bytes: usize,
}

impl<'a> Cutter<'a> {
    pub fn new(shard_size: usize, profile: Profile, options: &Options, on_shard: OnShard<'a>) -> Self {
        Self {
            shard_size,
            memory_limit: options.memory_limit(),
            streams: profile == Profile::Repetitive,
            on_shard,
            spool: Spool::new(&options.scratch_dir()),
            document_start: 0,
            document_bytes: 0,
            earlier_bytes: 0,
            file: None,
            reader_bytes: 0,
        }
    }

    /// Ends the last shard, if there was any document.
    pub fn finish(self) -> Result<()> {
        if self.spool.len() == 0 { Ok(()) } else { (self.on_shard)(self.spool, 0) }
    }

    /// Starts a document that no reader hands over, and that came from `file` if that is known.
    pub fn begin_document_of(&mut self, file: Option<&str>, name: &str) -> Result<()> {
        self.end_document();
        self.spool.push_name(file, name)?;
        self.cut_if_full()
    }

    fn end_document(&mut self) {
        if self.spool.len() > 0 {
            self.earlier_bytes += self.document_bytes.max(1);
        }
        (self.document_start, self.document_bytes) = (self.spool.len(), 0);
    }

    /// Refuses a document of at least `len` symbols that no shard could hold, before it fills the disk.
    fn check_document(&self, len: usize, width: usize) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        let most = if self.streams { MAX_REPETITIVE_POSITIONS } else { MAX_POSITIONS };
        check_length(len.saturating_add(1), most).map_err(|error| error.in_file(file.name()))?;
        let granted = match file.is_compressed || file.is_piped {
            true => Need::ALWAYS_GRANTED,
            false if self.streams => usize::MAX,
            false => MOST_MEASURED_BYTES,
        };
        if len * width > self.memory_limit.max(self.shard_size).max(granted) {
            return Err(Error::past_the_limit("one document runs", self.memory_limit).in_file(file.name()));
        }
        Ok(())
    }

    fn cut_if_full(&mut self) -> Result<()> {
        if self.earlier_bytes == 0 || self.earlier_bytes + self.document_bytes.max(1) <= self.shard_size {
            return Ok(());
        }
        let next = self.spool.split_off(self.document_start)?;
        (self.document_start, self.earlier_bytes) = (0, 0);
        let window = self.file.as_ref().map_or(0, |file| file.window_within(self.memory_limit));
        (self.on_shard)(std::mem::replace(&mut self.spool, next), self.reader_bytes + window)
    }
}

impl<S: Symbol> Sink<S> for Cutter<'_> {
    type Error = Error;

    fn begin_file(&mut self, file: &FileInfo) -> Result<()> {
        self.file = Some(file.clone());
        let only_document = file.symbol_count.filter(|_| file.format() == Format::Raw);
        only_document.map_or(Ok(()), |len| self.check_document(len as usize, size_of::<S>()))
    }

    fn begin_document(&mut self, name: &str) -> Result<()> {
        self.end_document();
        self.spool.push_name(self.file.as_ref().map(FileInfo::name), name)?;
        self.cut_if_full()
    }

    fn append(&mut self, symbols: &[S]) -> Result<()> {
        self.document_bytes += size_of_val(symbols);
        self.check_document(self.document_bytes / size_of::<S>(), size_of::<S>())?;
        self.spool.push_piece(symbols)?;
        self.cut_if_full()
    }

    fn make_room(&mut self, need: &Need<'_>) -> Result<()> {
        self.reader_bytes = need.bytes();
        let fits = need.bytes() <= self.memory_limit.max(Need::ALWAYS_GRANTED);
        if fits { Ok(()) } else { Err(need.past_the_limit(self.memory_limit)) }
    }
}
