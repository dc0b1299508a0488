//! Gathers documents into one text, within a memory limit; or into a stream, for as long as they repeat much.

use wee_cst::{Collection, DocumentStream, MAX_POSITIONS, Resources, Symbol, Text};
use wee_input::internal::address_space;
use wee_input::{Error, ErrorKind, FileInfo, Need, Result, Sink, default_memory_limit};

/// The program itself and its buffers.
const PROGRAM_BYTES: usize = 8 << 20;
/// The most that a document takes beside its name and symbols, while it is gathered and packed.
const DOCUMENT_BYTES: usize = 20;
/// The bytes at which a text is first tested for repeats, and the factor between two tests.
const FIRST_TEST_BYTES: usize = if cfg!(test) { 1 << 14 } else { 1 << 23 };
const TEST_FACTOR: usize = 4;
/// A text of this many times the limit is refused even as a stream, since it may have no end. Hardly any would build.
const MOST_TIMES_THE_LIMIT: usize = 16;

/// The least limit under which `bytes` can be held while `file` is read.
pub fn limit_to_hold(bytes: usize, file: Option<&FileInfo>) -> usize {
    let needed = PROGRAM_BYTES + bytes;
    needed + file.map_or(0, |file| file.window_beside(needed))
}

/// Refuses more `positions` than the `most` that a tree has.
pub fn check_length(positions: usize, most: usize) -> Result<()> {
    let cause =
        format_args!("the input is too long: an index holds at most {most} symbols, less one for each document");
    if positions <= most { Ok(()) } else { Err(Error::new(ErrorKind::TooLong, cause)) }
}

/// Keeps documents while they fit. After that it only measures plain files, and refuses what may have no end.
pub struct Gatherer<S> {
    collection: Collection<S>,
    /// In place of the collection.
    stream: Option<DocumentStream<S>>,
    /// What a stream would heed, and the `bytes` at which to try one next.
    next_test: Option<(Resources, usize)>,
    limit: usize,
    /// The most bytes to keep, if the address space is limited. A vector that grows takes twice its length of that.
    most_addressable: usize,
    file: Option<FileInfo>,
    reader_bytes: usize,
    positions: usize,
    /// What the collection would take with all documents so far.
    bytes: usize,
    /// What it takes, once it has stopped growing.
    kept_bytes: Option<usize>,
    limit_for_reading: usize,
}

/// What a [`Gatherer`] holds in the end.
#[allow(clippy::large_enum_variant, reason = "there is one for a build")]
pub enum Gathered<S: 'static> {
    Whole(Text<'static, S>),
    Stream(DocumentStream<S>),
    /// Of a text that did not fit. The whole is `scale` times as large, and could be read under `limit_for_reading`.
    Start {
        text: Text<'static, S>,
        scale: f64,
        limit_for_reading: usize,
    },
}

impl<S: Symbol> Gatherer<S> {
    /// `expected_bytes` is a guess at the size of the text.
    pub fn new(limit: usize, expected_bytes: usize) -> Self {
        let addressable = address_space().map_or(usize::MAX, |bytes| bytes.saturating_sub(PROGRAM_BYTES));
        let reserved = expected_bytes.min(limit).min(default_memory_limit()).min(addressable / 4 * 3);
        Self {
            collection: Collection::with_capacity(reserved / size_of::<S>()),
            stream: None,
            next_test: None,
            limit,
            most_addressable: reserved.max(addressable / 2),
            file: None,
            reader_bytes: 0,
            positions: 0,
            bytes: 0,
            kept_bytes: None,
            limit_for_reading: 0,
        }
    }

    /// Has it keep only what is distinct in the documents, whenever that is far less.
    pub fn stream_if_repetitive(&mut self, resources: Resources) {
        self.next_test = Some((resources, FIRST_TEST_BYTES.min(self.limit / 4)));
    }

    pub fn finish(self) -> Gathered<S> {
        match (self.stream, self.kept_bytes) {
            (Some(stream), _) => Gathered::Stream(stream),
            (None, None) => Gathered::Whole(self.collection.into()),
            (None, Some(kept_bytes)) => Gathered::Start {
                text: self.collection.into(),
                scale: self.bytes as f64 / kept_bytes.max(1) as f64,
                limit_for_reading: self.limit_for_reading,
            },
        }
    }

    /// The bytes of the documents so far, in the form that they are kept in.
    fn held_bytes(&self) -> usize {
        self.stream.as_ref().map_or(self.bytes, DocumentStream::held_bytes)
    }

    /// Goes over to a stream or back, while both forms fit at once.
    fn choose_form(&mut self) -> wee_cst::Result<()> {
        let (limit, has_room) = (self.limit, self.bytes <= self.limit.min(self.most_addressable) / 2);
        let Some((resources, next_test)) = self.next_test.as_mut().filter(|_| has_room) else { return Ok(()) };
        if let Some(stream) = self.stream.take_if(|stream| 4 * stream.held_bytes() > 3 * self.bytes) {
            self.collection = stream.into_collection()?;
        } else if self.stream.is_none() && self.bytes >= *next_test {
            self.stream = DocumentStream::if_smaller(&self.collection, resources)?;
            if self.stream.is_some() {
                self.collection = Collection::new();
            }
        } else {
            return Ok(());
        }
        // One test comes shortly before the room ends.
        let later = TEST_FACTOR * self.bytes;
        *next_test = if self.bytes < limit / 3 { later.min(limit / 3) } else { later };
        Ok(())
    }

    /// Adds a piece in the form at hand, if it is to be kept.
    fn keep(&mut self, name: Option<&str>, symbols: &[S]) -> Result<()> {
        let name_bytes = name.map_or(0, |name| DOCUMENT_BYTES + name.len());
        if !self.admit(symbols.len() + usize::from(name.is_some()), size_of_val(symbols) + name_bytes)? {
            return Ok(());
        }
        let added = match (&mut self.stream, name) {
            (Some(stream), Some(name)) => stream.push(name, symbols),
            (Some(stream), None) => stream.extend_last(symbols),
            (None, name) => {
                name.into_iter().for_each(|name| self.collection.push(name, []));
                self.collection.extend_last(symbols);
                Ok(())
            }
        };
        added.and_then(|()| self.choose_form()).map_err(|error| match error {
            wee_cst::Error::MemoryLimit { .. } => self.too_much_is_distinct(),
            error => error.into(),
        })
    }

    fn too_much_is_distinct(&self) -> Error {
        self.in_this_file(Error::past_the_limit("what is distinct in it runs", self.limit))
    }

    fn in_this_file(&self, error: Error) -> Error {
        self.file.iter().fold(error, |error, file| error.in_file(file.name()))
    }

    fn check_length(&self, more_positions: usize) -> Result<()> {
        check_length(self.positions.saturating_add(more_positions), MAX_POSITIONS).map_err(|it| self.in_this_file(it))
    }

    /// Whether the limit allows `more_bytes` beside the documents so far and what the reader holds.
    fn fits(&mut self, more_bytes: usize) -> bool {
        let held = self.held_bytes() + more_bytes + self.reader_bytes;
        let needed = limit_to_hold(held, self.file.as_ref());
        self.limit_for_reading = self.limit_for_reading.max(needed);
        held <= self.most_addressable && (held <= Need::ALWAYS_GRANTED || needed <= self.limit)
    }

    /// Counts more of the text, and says whether to keep it.
    fn admit(&mut self, positions: usize, bytes: usize) -> Result<bool> {
        self.check_length(positions)?;
        let is_stream = self.stream.is_some();
        if !self.fits(bytes) || (is_stream && self.bytes / MOST_TIMES_THE_LIMIT > self.limit) {
            let (is_compressed, is_piped) =
                self.file.as_ref().map_or((false, false), |it| (it.is_compressed, it.is_piped));
            if is_compressed || is_piped || is_stream {
                let what = if is_compressed { "it expands" } else { "it runs" };
                return Err(self.in_this_file(Error::past_the_limit(what, self.limit)));
            }
            self.kept_bytes.get_or_insert(self.bytes);
        }
        self.positions += positions;
        self.bytes += bytes;
        Ok(self.kept_bytes.is_none())
    }
}

impl<S: Symbol> Sink<S> for Gatherer<S> {
    type Error = Error;

    fn begin_file(&mut self, file: &FileInfo) -> Result<()> {
        self.file = Some(file.clone());
        file.symbol_count.map_or(Ok(()), |count| self.check_length((count as usize).saturating_add(1)))
    }

    fn begin_document(&mut self, name: &str) -> Result<()> {
        self.keep(Some(name), &[])
    }

    fn append(&mut self, symbols: &[S]) -> Result<()> {
        self.keep(None, symbols)
    }

    fn make_room(&mut self, need: &Need<'_>) -> Result<()> {
        let bytes = need.bytes();
        let is_less = bytes <= std::mem::replace(&mut self.reader_bytes, bytes);
        let is_measuring = self.kept_bytes.is_some() && bytes <= Need::ALWAYS_GRANTED;
        if self.fits(0) || is_less || is_measuring {
            return Ok(());
        }
        Err(need.past_the_limit(self.limit))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use wee_cst::{Profile, SuffixTree};

    #[test]
    fn documents_stay_whole_as_they_go_into_a_stream_and_back() {
        let noise =
            |len: u64| Vec::from_iter((0..len).map(|k| (k * k).wrapping_mul(0x9e37_79b9_7f4a_7c15).to_be_bytes()[0]));
        let copies = vec![noise(1500); 60];
        for (last, ends_as_stream) in [(noise(700), true), (noise(90_000), false)] {
            let documents = [&copies[..], &[Vec::new(), last]].concat();
            let (mut gatherer, mut has_streamed) = (Gatherer::<u8>::new(1 << 30, 0), false);
            gatherer.stream_if_repetitive(Resources::new());
            for document in &documents {
                gatherer.begin_document("d").unwrap();
                document.chunks(400).for_each(|piece| gatherer.append(piece).unwrap());
                has_streamed |= gatherer.stream.is_some();
            }
            assert_eq!((has_streamed, gatherer.stream.is_some()), (true, ends_as_stream));
            let builder = SuffixTree::builder().profile(Profile::Fast);
            let tree = match gatherer.finish() {
                Gathered::Stream(stream) => builder.build_from_stream(stream).unwrap(),
                Gathered::Whole(text) | Gathered::Start { text, .. } => builder.build(text).unwrap(),
            };
            assert!((0..tree.documents().count()).map(|document| tree.extract_document(document)).eq(documents));
        }
    }
}
