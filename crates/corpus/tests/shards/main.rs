//! Any split into shards against one index of the same documents, and both against naive models.

mod changes;
mod documents;
mod patterns;
mod queries;
mod repeats;
mod strands;
mod writers;

use quickcheck::Gen;
use std::fs;
use std::path::PathBuf;
use wee_corpus::{AnyIndex, Builder, Format, Index, Reader};
use wee_cst::{Profile, Symbol};

fn below(g: &mut Gen, bound: usize) -> usize {
    <usize as quickcheck::Arbitrary>::arbitrary(g).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32) % bound
}

/// Symbols that a test can write to a file of records, and get an index of.
trait Letter: Symbol {
    /// What documents are made of.
    const WORDS: &[&[Self]];

    fn record(symbols: &[Self]) -> String;
    fn reader() -> Reader;
    fn index(any: AnyIndex) -> Index<Self>;
}

impl Letter for u8 {
    const WORDS: &[&[u8]] = &[b"A", b"C", b"G", b"T", "é".as_bytes(), "è".as_bytes(), "€".as_bytes(), b"\0"];

    fn record(symbols: &[u8]) -> String {
        format!("{}\n", serde_json::json!({ "text": str::from_utf8(symbols).unwrap() }))
    }

    fn reader() -> Reader {
        Reader::new().format(Format::Jsonl)
    }

    fn index(any: AnyIndex) -> Index<u8> {
        if let AnyIndex::U8(index) = any { index } else { panic!("text gives bytes") }
    }
}

impl Letter for u16 {
    const WORDS: &[&[u16]] = &[&[0], &[1], &[256], &[257], &[u16::MAX]];

    fn record(symbols: &[u16]) -> String {
        format!("{}\n", serde_json::json!({ "text": symbols }))
    }

    fn reader() -> Reader {
        Reader::new().format(Format::U16).text_field("text")
    }

    fn index(any: AnyIndex) -> Index<u16> {
        if let AnyIndex::U16(index) = any { index } else { panic!("the tokens have 16 bits") }
    }
}

/// Documents of noise, runs, and copies of what came before; some are empty.
fn documents<S: Letter>(g: &mut Gen) -> Vec<Vec<S>> {
    let (letters, mut all) = (1 + below(g, S::WORDS.len()), Vec::<usize>::new());
    let document = |_| {
        let start = all.len();
        for _ in 0..below(g, 5) {
            let (len, from, period) = (below(g, 60), below(g, all.len() + 1), 1 + below(g, 3));
            match below(g, 3) {
                0 => all.extend((0..len).map(|_| below(g, letters))),
                1 => all.extend((0..len).map(|k| (from + k % period) % letters)),
                _ => all.extend_from_within(from..all.len().min(from + 2 * len)),
            }
        }
        Vec::from_iter(all[start..].iter().flat_map(|&word| S::WORDS[word]).copied())
    };
    (0..12).map(document).collect()
}

/// Documents, as one index and as a folder that was built and then appended to.
struct Split<S> {
    desk: tempfile::TempDir,
    documents: Vec<Vec<S>>,
    whole: Index<S>,
    sharded: Index<S>,
}

impl<S: Letter> Split<S> {
    fn new(documents: Vec<Vec<S>>, profile: Profile, shard_size: usize, first_append: usize) -> Self {
        Self::by(Builder::new(), documents, profile, shard_size, first_append)
    }

    fn by(builder: Builder, documents: Vec<Vec<S>>, profile: Profile, shard_size: usize, first_append: usize) -> Self {
        let desk = tempfile::tempdir().unwrap();
        let inputs = |name: &str, documents: &[Vec<S>]| {
            let path = desk.path().join(name);
            fs::write(&path, String::from_iter(documents.iter().map(|document| S::record(document)))).unwrap();
            S::reader().inputs([path]).unwrap()
        };
        let (builder, folder) = (builder.reader(S::reader()), desk.path().join("index"));
        let whole = builder.clone().profile(profile).build(&inputs("all.jsonl", &documents)).unwrap();
        let (first, second) = documents.split_at(first_append);
        let sharder = builder.clone().profile(profile).shard_size(shard_size);
        let mut sharded = sharder.build_folder(&inputs("first.jsonl", first), &folder).unwrap();
        if !second.is_empty() {
            sharded = builder.append(true).build_folder(&inputs("second.jsonl", second), &folder).unwrap();
        }
        Self { desk, documents, whole: S::index(whole), sharded: S::index(sharded) }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.desk.path().join(name)
    }
}

/// Runs `check` on seeded random splits, in every profile.
fn for_splits<S: Letter>(count: usize, check: impl Fn(&mut Gen, &Split<S>)) {
    for (seed, &profile) in (0..count as u64).zip(Profile::ALL.iter().cycle()) {
        println!("seed {seed}");
        let g = &mut Gen::from_size_and_seed(100, seed);
        let (documents, shard_size) = (documents::<S>(g), *g.choose(&[1, 150, 400, 1000]).unwrap());
        let first_append = 1 + below(g, documents.len());
        check(g, &Split::by(builder_for(seed), documents, profile, shard_size, first_append));
    }
}

/// In eight seeds, each profile is built with a document index and without.
fn builder_for(seed: u64) -> Builder {
    Builder::new().document_index((seed + seed / 4) % 2 == 1)
}
