//! Text in, tokens out, between the formats and the sink.

use crate::error::Error;
use crate::format::Format;
use crate::sink::{FileInfo, Need, Sink};
use crate::stream::PIECE;
use std::marker::PhantomData;
use wee_bits::Symbol;

/// Documents are encoded together once they have this many bytes, or are this many.
const BATCH_BYTES: usize = 1 << 18;
const BATCH_DOCUMENTS: usize = 1 << 12;

/// Turns text into tokens as it is read; see [`Reader::tokenizer`](crate::Reader::tokenizer). Each document is held and
/// encoded whole, outside any memory limit.
///
/// ```
/// use std::error::Error;
/// use wee_input::{Reader, Tokenizer};
///
/// struct WordLengths;
///
/// impl Tokenizer for WordLengths {
///     fn definition(&self) -> &str {
///         "word lengths"
///     }
///
///     fn greatest_token(&self) -> u32 {
///         1000
///     }
///
///     fn encode(&self, texts: &[&str]) -> Result<Vec<Vec<u32>>, Box<dyn Error + Send + Sync>> {
///         Ok(texts.iter().map(|text| text.split(' ').map(|word| word.len() as u32).collect()).collect())
///     }
/// }
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("line.txt");
/// std::fs::write(&path, "to be or not to be")?;
/// let reader = Reader::new().tokenizer(std::sync::Arc::new(WordLengths));
/// let mut documents = Vec::<(String, Vec<u16>)>::new();
/// reader.open(&reader.inputs([path])?)?.read(&mut documents)?;
/// assert_eq!(documents[0].1, [2, 2, 2, 3, 2, 2]);
/// # Ok::<(), wee_input::Error>(())
/// ```
pub trait Tokenizer: Send + Sync {
    /// All that is needed to make this tokenizer again. Every file of an index holds it.
    fn definition(&self) -> &str;

    /// No token is greater. It decides between symbols of 16 and 32 bits.
    fn greatest_token(&self) -> u32;

    /// The tokens of each text.
    ///
    /// # Errors
    /// Any; it ends the reading with `InvalidInput`.
    fn encode(&self, texts: &[&str]) -> Result<Vec<Vec<u32>>, Box<dyn std::error::Error + Send + Sync>>;

    /// The text of `tokens`, with U+FFFD for a part of a character; by default, none. It only makes it quicker to find
    /// where tokens lie in their text, which otherwise takes a binary search with [`encode`](Self::encode).
    fn decode(&self, _tokens: &[u32]) -> Option<String> {
        None
    }
}

impl dyn Tokenizer {
    /// The metadata that records it, for a suffix tree of its tokens that is built without `wee-corpus`. The tree's
    /// symbols must be the narrowest that hold every token, of 16 or 32 bits. Time and space linear in the definition.
    pub fn metadata(&self) -> String {
        let (format, digest) = (format_of(self), digest_of(self));
        let fields = format!(r#""format":"{format}","upper_case":false,"utf8":false,"tokenizer":"{digest:032x}""#);
        format!("{{\"wee-cli\":1,{fields}}}\n{}", self.definition())
    }
}

pub(crate) fn digest_of(tokenizer: &dyn Tokenizer) -> u128 {
    xxhash_rust::xxh3::xxh3_128(tokenizer.definition().as_bytes())
}

pub(crate) fn format_of(tokenizer: &dyn Tokenizer) -> Format {
    if tokenizer.greatest_token() <= u16::MAX.into() { Format::U16 } else { Format::U32 }
}

/// Takes text, and gives its sink tokens. [`flush`](Self::flush) hands over the last documents.
pub(crate) struct Tokenizing<'a, S, K> {
    tokenizer: &'a dyn Tokenizer,
    sink: &'a mut K,
    file: String,
    /// The name and the text of each that waits.
    documents: Vec<(String, Vec<u8>)>,
    bytes: usize,
    symbol: PhantomData<S>,
}

impl<'a, S: Symbol, K: Sink<S>> Tokenizing<'a, S, K> {
    pub fn new(tokenizer: &'a dyn Tokenizer, sink: &'a mut K) -> Self {
        Self { tokenizer, sink, file: String::new(), documents: Vec::new(), bytes: 0, symbol: PhantomData }
    }

    pub fn flush(&mut self) -> Result<(), K::Error> {
        let documents = std::mem::take(&mut self.documents);
        self.bytes = 0;
        let encoded = encode(self.tokenizer, &documents, size_of::<S>()).map_err(|error| error.in_file(&self.file))?;
        for ((name, _), tokens) in documents.iter().zip(encoded) {
            self.sink.begin_document(name)?;
            for piece in tokens.chunks(PIECE) {
                let narrowed = |token: &u32| bytemuck::pod_read_unaligned(&token.to_le_bytes()[..size_of::<S>()]);
                self.sink.append(&Vec::from_iter(piece.iter().map(narrowed)))?;
            }
        }
        Ok(())
    }
}

/// The tokens of each document, which fit in `width` bytes.
fn encode(tokenizer: &dyn Tokenizer, documents: &[(String, Vec<u8>)], width: usize) -> Result<Vec<Vec<u32>>, Error> {
    let mut texts = Vec::new();
    for (name, bytes) in documents {
        let cause = format_args!("the document {name} is not UTF-8, which a tokenizer needs");
        texts.push(str::from_utf8(bytes).map_err(|_| Error::invalid(cause).remedy("name its <encoding>"))?);
    }
    let encoded = if texts.is_empty() { Ok(Vec::new()) } else { tokenizer.encode(&texts) };
    let encoded = encoded.map_err(|error| Error::invalid(error).context("the tokenizer failed"))?;
    if encoded.len() != texts.len() {
        return Err(Error::invalid(format_args!("the tokenizer encoded {} of {} texts", encoded.len(), texts.len())));
    }
    match encoded.iter().flatten().max().filter(|&&token| u64::from(token) >> (8 * width) > 0) {
        Some(token) => Err(Error::invalid(format_args!("the token {token} does not fit in {} bits", 8 * width))),
        None => Ok(encoded),
    }
}

impl<S: Symbol, K: Sink<S>> Sink<u8> for Tokenizing<'_, S, K> {
    type Error = K::Error;

    fn begin_file(&mut self, file: &FileInfo) -> Result<(), K::Error> {
        self.flush()?;
        file.name.clone_into(&mut self.file);
        self.sink.begin_file(&FileInfo { format: format_of(self.tokenizer), symbol_count: None, ..file.clone() })
    }

    fn begin_document(&mut self, name: &str) -> Result<(), K::Error> {
        if self.bytes >= BATCH_BYTES || self.documents.len() == BATCH_DOCUMENTS {
            self.flush()?;
        }
        self.documents.push((name.to_owned(), Vec::new()));
        Ok(())
    }

    fn append(&mut self, piece: &[u8]) -> Result<(), K::Error> {
        self.bytes += piece.len();
        self.documents.last_mut().expect("a document has begun").1.extend_from_slice(piece);
        Ok(())
    }

    fn make_room(&mut self, need: &Need<'_>) -> Result<(), K::Error> {
        self.sink.make_room(need)
    }
}
