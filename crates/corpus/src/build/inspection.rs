//! What is learnt of documents as they stream past.

use crate::saved::sources::Sources;
use wee_cst::Symbol;
use wee_input::{Error, FileInfo, Need, Result, Sink};

/// Counts documents, and tells whether they are plain text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inspection {
    pub documents: usize,
    pub symbols: usize,
    pub has_zero_byte: bool,
    is_invalid: bool,
    /// The start of a character that the last piece ended in.
    unfinished: Vec<u8>,
}

impl Inspection {
    /// Whether each document is UTF-8.
    pub fn is_utf8(&self) -> bool {
        !self.is_invalid && self.unfinished.is_empty()
    }

    fn check_bytes(&mut self, piece: &[u8]) {
        self.has_zero_byte = self.has_zero_byte || piece.contains(&0);
        if self.is_invalid {
            return;
        }
        let mut joined = std::mem::take(&mut self.unfinished);
        if !joined.is_empty() {
            joined.extend_from_slice(piece);
        }
        let bytes = if joined.is_empty() { piece } else { &joined };
        match str::from_utf8(bytes) {
            Ok(_) => {}
            Err(error) if error.error_len().is_none() => self.unfinished = bytes[error.valid_up_to()..].to_vec(),
            Err(_) => self.is_invalid = true,
        }
    }
}

/// Inspects what it passes on to another sink.
pub(crate) struct Inspector<'a, S> {
    sink: &'a mut dyn Sink<S, Error = Error>,
    pub inspection: Inspection,
    pub sources: Sources,
    file: Option<String>,
}

impl<'a, S: Symbol> Inspector<'a, S> {
    pub fn new(sink: &'a mut dyn Sink<S, Error = Error>) -> Self {
        let inspection = Inspection { is_invalid: size_of::<S>() > 1, ..Inspection::default() };
        Self { sink, inspection, sources: Sources::default(), file: None }
    }
}

impl<S: Symbol> Sink<S> for Inspector<'_, S> {
    type Error = Error;

    fn begin_file(&mut self, file: &FileInfo) -> Result<()> {
        self.file = Some(file.name().to_owned());
        self.sink.begin_file(file)
    }

    fn begin_document(&mut self, name: &str) -> Result<()> {
        self.inspection.is_invalid = !self.inspection.is_utf8();
        self.inspection.documents += 1;
        self.sources.push(self.file.as_deref(), name);
        self.sink.begin_document(name)
    }

    fn append(&mut self, symbols: &[S]) -> Result<()> {
        self.inspection.symbols += symbols.len();
        if size_of::<S>() == 1 {
            self.inspection.check_bytes(bytemuck::cast_slice(symbols));
        }
        self.sink.append(symbols)
    }

    fn make_room(&mut self, need: &Need<'_>) -> Result<()> {
        self.sink.make_room(need)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use wee_cst::Collection;

    fn is_utf8(documents: &[&[u8]], piece_len: usize) -> bool {
        let mut collection = Collection::new();
        let mut inspector = Inspector::new(&mut collection);
        for document in documents {
            inspector.begin_document("").unwrap();
            document.chunks(piece_len).for_each(|piece| inspector.append(piece).unwrap());
        }
        inspector.inspection.is_utf8()
    }

    #[test]
    fn a_character_may_span_pieces_but_not_documents() {
        let text = "aé€😀b".as_bytes();
        for piece_len in 1..=5 {
            for cut in 0..=text.len() {
                let (first, second) = text.split_at(cut);
                assert_eq!(is_utf8(&[first, second], piece_len), str::from_utf8(first).is_ok());
                assert_eq!(is_utf8(&[first], piece_len), str::from_utf8(first).is_ok());
            }
            assert!(!is_utf8(&[b"\xe2\x82a", b"b"], piece_len));
        }
    }
}
