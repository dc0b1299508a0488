//! Removing documents and joining shards, against a list of the documents.

use crate::{Letter, Split, below, for_splits};
use std::collections::BTreeSet;
use std::fs;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use wee_corpus::steps::Manifest;
use wee_corpus::{AnyIndex, Builder, ErrorKind, Index, Reader, Selection, Span};
use wee_cst::Profile;

/// The name, the file and the symbols of each document.
fn listed<S: Letter>(index: &Index<S>) -> Vec<(String, String, Vec<S>)> {
    let numbered = index.files().unwrap().into_iter().flat_map(|(file, run)| run.map(move |it| (it, file.clone())));
    let whole = |document| index.extract(Span { document, start: 0, end: index.document_len(document) });
    numbered.map(|(document, file)| (index.document_name(document).into(), file, whole(document))).collect()
}

fn recorded(manifest: &Manifest) -> BTreeSet<String> {
    manifest.shards().iter().map(|record| record.file().to_owned()).collect()
}

impl<S: Letter> Split<S> {
    fn reopened(&self) -> Index<S> {
        S::index(AnyIndex::load(self.path("index")).unwrap())
    }

    /// All files of the folder that can hold text.
    fn on_disk(&self) -> BTreeSet<String> {
        let names = fs::read_dir(self.path("index")).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
        names.filter(|name| name != "manifest.json" && name != ".wee.lock").collect()
    }
}

fn check_changes<S: Letter>(count: usize) {
    for_splits::<S>(count, |g, split| {
        let (before, folder) = (listed(&split.sharded), split.path("index"));
        let (spared, share) = (below(g, before.len()), 1 + below(g, 5));
        let removed = Vec::from_iter((0..before.len()).filter(|&it| it != spared && below(g, share) == 0));
        let selection = Selection::new().names(removed.iter().map(|&it| &before[it].0));
        assert_eq!(Builder::new().remove(&selection, &folder).unwrap(), removed.len());
        let left = Vec::from_iter((0..before.len()).filter(|it| !removed.contains(it)).map(|it| before[it].clone()));
        let check = |index: &Index<S>| {
            assert_eq!(listed(index), left);
            assert_eq!(split.on_disk(), recorded(index.manifest().unwrap()));
            let kind = |index: &Index<S>| (index.profile(), index.has_document_index());
            assert_eq!(kind(index), kind(&split.whole));
        };
        let index = split.reopened();
        check(&index);
        for (shard, record) in split.sharded.shards().iter().zip(split.sharded.manifest().unwrap().shards()) {
            assert_eq!(split.on_disk().contains(record.file()), !shard.documents().any(|it| removed.contains(&it)));
        }

        let size = *g.choose(&[300, 1000, 100_000]).unwrap();
        let fewer = Builder::new().shard_size(size).compact(&folder).unwrap();
        let compacted = split.reopened();
        check(&compacted);
        assert!(
            compacted.shards().len() + fewer == index.shards().len() && (size < 100_000 || compacted.tree().is_some())
        );
        // It was mapped before the changes.
        assert_eq!(listed(&split.sharded), before);
    });
}

#[test]
fn only_the_documents_and_shards_concerned_change() {
    check_changes::<u8>(16);
    check_changes::<u16>(4);
}

fn fruit() -> Split<u8> {
    Split::new(["fig", "pear", "", "plum", "lime", "date"].map(Vec::from).to_vec(), Profile::Fast, 8, 6)
}

#[test]
fn a_change_that_fails_at_any_file_leaves_the_old_index_or_the_new_one_and_can_be_run_again() {
    let selection = Selection::new().names(["2", "4"]);
    // Before and after each of two shards and the manifest.
    for failing in 0..6 {
        let (split, calls) = (fruit(), AtomicUsize::new(0));
        let (old, folder) = (listed(&split.sharded), split.path("index"));
        let new = [0, 2, 4, 5].map(|it| old[it].clone());
        fs::write(folder.join(format!("shard-{:032x}.wee", 7)), "a killed append's pear").unwrap();
        let fail =
            move |_| if calls.fetch_add(1, Relaxed) == failing { Err(std::io::Error::other("stop")) } else { Ok(()) };
        assert!(Builder::new().around_saving(fail).remove(&selection, &folder).is_err());
        let is_committed = failing == 5;
        assert_eq!(listed(&split.reopened()), if is_committed { &new[..] } else { &old });
        assert_eq!(Builder::new().remove(&selection, &folder).is_err(), is_committed);
        let index = split.reopened();
        assert_eq!((listed(&index), recorded(index.manifest().unwrap())), (new.to_vec(), split.on_disk()));
    }
}

#[test]
fn a_reader_that_opens_during_changes_never_fails() {
    let (split, is_done) = (Split::new(vec![b"fig".to_vec(); 40], Profile::Fast, 6, 40), AtomicBool::new(false));
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            let outcome = (1..12).try_for_each(|round| {
                Builder::new().remove(&Selection::new().names([(41 - 3 * round).to_string()]), split.path("index"))?;
                Builder::new().shard_size(6 * round).compact(split.path("index")).map(drop)
            });
            is_done.store(true, Relaxed);
            outcome
        });
        while !is_done.load(Relaxed) {
            let index = split.reopened();
            assert_eq!(index.count(b"fig"), index.documents().len());
        }
        writer.join().unwrap().unwrap();
    });
    assert_eq!(split.reopened().count(b"fig"), 29);
}

#[test]
fn a_folder_without_lists_of_files_is_changed_and_learns_them_without_a_new_shard() {
    let split = fruit();
    let (folder, path) = (split.path("index"), split.path("index/manifest.json"));
    // As an earlier release wrote it.
    let mut manifest: serde_json::Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    manifest.as_object_mut().unwrap().remove("reading").unwrap();
    for shard in manifest["shards"].as_array_mut().unwrap() {
        shard.as_object_mut().unwrap().remove("files").unwrap();
    }
    fs::write(&path, manifest.to_string()).unwrap();
    let error = Builder::new().remove(&Selection::new().files([split.path("first.jsonl")]), &folder).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidOptions && error.reason().contains("does not record the file"));

    let (moved, shards) = (Reader::new().inputs([split.path("all.jsonl")]).unwrap(), split.on_disk());
    let rebuilt = u8::index(Builder::new().profile(Profile::Fast).shard_size(8).build_folder(&moved, &folder).unwrap());
    assert_eq!((listed(&rebuilt), split.on_disk()), (listed(&split.whole), shards));

    fs::write(&path, manifest.to_string()).unwrap();
    Builder::new().append(true).build_folder(&moved, &folder).unwrap();
    Builder::new().remove(&Selection::new().names(["2", "7"]), &folder).unwrap();
    Builder::new().shard_size(100).compact(&folder).unwrap();
    let index = split.reopened();
    let names = Vec::from_iter(index.documents().map(|it| index.document_name(it)));
    assert_eq!((&*names.join(" "), index.shards().len(), index.count(b"p")), ("1 3 4 5 6 8 9 10 11 12", 1, 3));
}
