//! Documents that are parsed as they arrive.

use crate::documents::DocumentsBuilder;
use crate::parse::{Parse, Parser};
use crate::resources::repeats_much;
use crate::{Collection, Documents, MAX_REPETITIVE_POSITIONS, Resources, Text};
use std::{fmt, io};
use wee_bits::{Error, Result, Symbol};

/// The symbols between two looks at the memory limit and the cancel flag.
pub(crate) const PIECE_LEN: usize = 1 << 16;

/// Gathers documents as a [`Collection`](crate::Collection) does, but keeps what they repeat only once.
///
/// It is for [`Profile::Repetitive`](crate::Profile::Repetitive), whose `build_from_stream` then never holds the text.
/// It takes about 4 bytes for each 100 symbols, and 200 symbols for each place where a copy differs from all earlier
/// ones. Text that does not repeat takes up to twice its size. Once short documents that differ make that three times,
/// it keeps all documents as they are.
///
/// For bytes it is an [`io::Write`], which lengthens the last document.
///
/// ```
/// use wee_csa::{CompressedSuffixArray, DocumentStream, Profile, Resources, SuffixArray};
///
/// let mut stream = DocumentStream::new(Resources::new());
/// stream.push("first", b"GATT")?;
/// stream.extend_last(b"ACA")?;
/// stream.push("second", b"")?;
/// std::io::copy(&mut &b"GATTACA"[..], &mut stream)?; // from any reader
/// let index = CompressedSuffixArray::builder().profile(Profile::Repetitive).build_from_stream(stream)?;
/// assert_eq!(index.count(b"TTAC"), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct DocumentStream<S = u8> {
    symbols: Symbols<S>,
    documents: DocumentsBuilder,
    /// With the terminator of each document that has begun.
    positions: usize,
    resources: Resources,
    has_failed: bool,
}

#[derive(Clone)]
enum Symbols<S> {
    Parsed(Parser<S>),
    /// With a zero after each document that has ended.
    Plain(Vec<S>),
}

/// What a stream holds in the end.
pub(crate) enum Gathered<S: 'static> {
    Parsed(Parse<S>, Documents),
    Plain(Text<'static, S>),
}

impl<S: Symbol> DocumentStream<S> {
    /// A stream without documents, which heeds the memory limit and the cancel flag of `resources`. O(1).
    pub fn new(resources: Resources) -> Self {
        let symbols = Symbols::Parsed(Parser::default());
        Self { symbols, documents: DocumentsBuilder::default(), positions: 0, resources, has_failed: false }
    }

    /// A stream of `documents`, each a name and its symbols, in time linear in their length.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn from_documents(
        documents: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[S]>)>,
        resources: Resources,
    ) -> Result<Self> {
        let mut stream = Self::new(resources);
        documents.into_iter().try_for_each(|(name, symbols)| stream.push(name.as_ref(), symbols))?;
        Ok(stream)
    }

    /// Adds a document, in time linear in its length.
    ///
    /// # Errors
    /// `MemoryLimit`, `Cancelled`, or `TooLong` past [`MAX_REPETITIVE_POSITIONS`]. After an error the stream lacks some
    /// symbols, so every later call and its build fail with `InvalidInput`.
    pub fn push(&mut self, name: &str, symbols: impl AsRef<[S]>) -> Result<()> {
        self.attempt(|stream| stream.begin_document(name))?;
        self.extend_last(symbols)
    }

    /// Lengthens the last document, or starts an unnamed one if there is none, in time linear in `symbols`.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn extend_last(&mut self, symbols: impl AsRef<[S]>) -> Result<()> {
        if self.documents.count() == 0 {
            self.attempt(|stream| stream.begin_document(""))?;
        }
        symbols.as_ref().chunks(PIECE_LEN).try_for_each(|piece| self.attempt(|stream| stream.append(piece)))
    }

    /// Takes a step and checks the limits. A failure is remembered.
    fn attempt(&mut self, step: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if std::mem::replace(&mut self.has_failed, true) {
            return Err(Error::InvalidInput("the stream lacks symbols, since an earlier call failed".into()));
        }
        step(self)?;
        if self.positions > MAX_REPETITIVE_POSITIONS {
            return Err(Error::too_long(self.positions, MAX_REPETITIVE_POSITIONS));
        }
        self.resources.check_cancelled()?;
        self.resources.require(self.held_bytes())?;
        self.has_failed = false;
        Ok(())
    }

    /// The memory that it holds, in bytes. O(1).
    pub fn held_bytes(&self) -> usize {
        self.documents.held_bytes()
            + match &self.symbols {
                Symbols::Parsed(parser) => parser.bytes(),
                Symbols::Plain(symbols) => size_of_val(&symbols[..]),
            }
    }

    /// A stream of the documents of `collection`, if they repeat so much that it should take far less memory.
    #[doc(hidden)]
    pub fn if_smaller(collection: &Collection<S>, resources: &Resources) -> Result<Option<Self>> {
        if !repeats_much(&collection.symbols) {
            return Ok(None);
        }
        let (mut parser, documents) = (Parser::default(), collection.documents.clone());
        let bounds = documents.clone().finish();
        for document in 0..bounds.count() {
            if document > 0 {
                parser.end_document()?;
            }
            for piece in collection.symbols[bounds.range(document)].chunks(PIECE_LEN) {
                resources.check_cancelled()?;
                parser.extend(piece)?;
                if 2 * parser.bytes() > size_of_val(&collection.symbols[..]) {
                    return Ok(None);
                }
            }
        }
        let (symbols, positions) = (Symbols::Parsed(parser), bounds.position_count());
        Ok(Some(Self { symbols, documents, positions, resources: resources.clone(), has_failed: false }))
    }

    /// The documents as they are. The last one can still be lengthened.
    #[doc(hidden)]
    pub fn into_collection(self) -> Result<Collection<S>> {
        let symbols = match self.symbols {
            Symbols::Plain(symbols) => symbols,
            Symbols::Parsed(mut parser) => {
                parser.end_document()?;
                let mut symbols = parser.finish().expand(self.positions);
                symbols.pop();
                symbols
            }
        };
        Ok(Collection { symbols, documents: self.documents })
    }

    fn append(&mut self, piece: &[S]) -> Result<()> {
        self.documents.extend_last(piece.len());
        self.positions += piece.len();
        match &mut self.symbols {
            Symbols::Parsed(parser) => parser.extend(piece)?,
            Symbols::Plain(symbols) => symbols.extend_from_slice(piece),
        }
        Ok(())
    }

    fn begin_document(&mut self, name: &str) -> Result<()> {
        match &mut self.symbols {
            _ if self.documents.count() == 0 => (),
            Symbols::Plain(symbols) => symbols.push(S::default()),
            Symbols::Parsed(parser) => {
                parser.end_document()?;
                if parser.is_wasteful(self.positions) {
                    let parse = std::mem::take(parser).finish();
                    self.resources
                        .require(self.documents.held_bytes() + parse.bytes() + self.positions * size_of::<S>())?;
                    self.symbols = Symbols::Plain(parse.expand(self.positions));
                }
            }
        }
        self.documents.push(name);
        self.positions += 1;
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<Gathered<S>> {
        self.attempt(|_| Ok(()))?;
        let documents = self.documents.finish();
        Ok(match self.symbols {
            Symbols::Parsed(mut parser) => {
                parser.end_document()?;
                Gathered::Parsed(parser.finish(), documents)
            }
            Symbols::Plain(mut symbols) => {
                symbols.shrink_to_fit();
                Gathered::Plain(Text::from_slots(symbols, documents))
            }
        })
    }
}

impl io::Write for DocumentStream {
    /// An error wraps that of [`extend_last`](Self::extend_last).
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.extend_last(bytes).map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<S> fmt::Debug for DocumentStream<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("DocumentStream");
        fields.field("documents", &self.documents.count()).field("positions", &self.positions).finish_non_exhaustive()
    }
}
