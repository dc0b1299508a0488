//! Gives its input to a parser of `wee-input` or `wee-corpus`. The first bytes choose the parser and its options.
//!
//! A finding is any panic or overflow, a memory error, a hang or a huge allocation.
#![no_main]

mod case;
mod seeds;

use case::{Case, Parser};
use std::hint::black_box;
use std::path::Path;
use std::sync::LazyLock;
use wee_corpus::steps::Manifest;
use wee_corpus::{Error, Index, Input, Need, Reader, Result, Sink};
use wee_cst::{Collection, SuffixTree, Symbol};

/// Checks what a sink is promised. It gives up on much output, which a small compressed file can rightly have.
#[derive(Default)]
struct Checker {
    documents: usize,
    symbols: usize,
}

impl Checker {
    fn go_on(&self) -> Result<()> {
        if self.documents < 1 << 12 && self.symbols < 1 << 19 { Ok(()) } else { Err(Error::invalid("enough")) }
    }
}

impl<S> Sink<S> for Checker {
    type Error = Error;

    fn begin_document(&mut self, _: &str) -> Result<()> {
        self.documents += 1;
        self.go_on()
    }

    fn append(&mut self, symbols: &[S]) -> Result<()> {
        assert!(self.documents > 0 && symbols.len() <= 1 << 16, "{} symbols", symbols.len());
        self.symbols += symbols.len();
        self.go_on()
    }

    fn make_room(&mut self, need: &Need<'_>) -> Result<()> {
        if need.bytes() <= case::MEMORY { Ok(()) } else { Err(need.past_the_limit(case::MEMORY)) }
    }
}

fn documents(reader: &Reader, path: &Path) -> Result<()> {
    let corpus = reader.open(&reader.inputs([path])?)?;
    match corpus.format().width() {
        1 => corpus.read::<u8, _>(&mut Checker::default()),
        2 => corpus.read::<u16, _>(&mut Checker::default()),
        _ => corpus.read::<u32, _>(&mut Checker::default()),
    }
}

fn index_with(metadata: &[u8]) -> Result<Index<u8>> {
    let documents = [("chr1 é", "GATTACA"), ("a:1", ""), ("a\tb", "tide"), ("", "é")];
    Index::new(SuffixTree::builder().metadata(metadata).build(Collection::from_iter(documents))?)
}

static TEXTS: LazyLock<[Index<u8>; 3]> = LazyLock::new(|| seeds::METADATA.map(|it| index_with(it.as_bytes()).unwrap()));
static TOKENS: LazyLock<Index<u16>> = LazyLock::new(|| Index::new(SuffixTree::new(&[7u16, 8, 9]).unwrap()).unwrap());

fn patterns<S: Symbol>(index: &Index<S>, reader: &Reader, path: &Path) -> Result<()> {
    index.read_patterns(reader, &Input::new(path)?, |pattern| {
        assert!(!pattern.symbols.is_empty());
        Ok(())
    })
}

fn metadata(bytes: &[u8]) -> Result<()> {
    let index = index_with(bytes)?;
    index.documents().for_each(|document| drop(index.document_name(document)));
    index.tokenizer_definition()?;
    let counts = index.count_by_file(&Vec::from_iter(index.documents()))?;
    assert_eq!(counts.iter().map(|(_, count)| count).sum::<usize>(), index.documents().len());
    Ok(())
}

fn manifest(json: &str) -> Result<()> {
    let manifest = Manifest::from_json(json)?;
    assert_eq!(Manifest::from_json(&manifest.to_json()).unwrap().shards(), manifest.shards());
    Ok(())
}

fn run(case: &Case, folder: &Path) -> Result<()> {
    let (index, text) = (&TEXTS[case.index % TEXTS.len()], || String::from_utf8_lossy(&case.body));
    let extract = |spans: Vec<_>| spans.into_iter().for_each(|span| drop(index.extract(span)));
    match case.parser {
        Parser::Documents => documents(&case.reader, &case.write(folder)),
        Parser::Patterns => patterns(index, &case.reader, &case.write(folder)),
        Parser::TokenPatterns => patterns(&TOKENS, &case.reader, &case.write(folder)),
        Parser::Bed => index.read_bed(&case.reader, &Input::new(case.write(folder))?).map(extract),
        Parser::Regions => index.find_regions(&Vec::from_iter(text().lines()), |_| {}).map(extract),
        Parser::Metadata => metadata(&case.body),
        Parser::Manifest => manifest(&text()),
    }
}

libfuzzer_sys::fuzz_target!(init: seeds::write(), |input: &[u8]| {
    if let Some(case) = Case::new(input) {
        black_box(run(&case, tempfile::tempdir().unwrap().path()).map_err(|error| error.to_string())).ok();
    }
});
