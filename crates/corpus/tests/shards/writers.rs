use crate::{Letter, Split};
use std::fs;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use wee_corpus::steps::{BuildStep, ShardRecord, ShardWriter};
use wee_corpus::{AnyIndex, Builder, ErrorKind, Index, Reader};
use wee_cst::Profile;

fn contents(index: &Index<u8>) -> String {
    let mut written = Vec::new();
    index.write_documents(&mut written).unwrap();
    String::from_utf8(written).unwrap()
}

fn figs() -> Split<u8> {
    Split::new(vec![b"fig".to_vec(); 3], Profile::Fast, 3, 3)
}

#[test]
fn steps_in_any_order_build_the_same_documents() {
    let desk = tempfile::tempdir().unwrap();
    let lines = |count: usize| String::from_iter((0..count).map(|k| u8::record(format!("text {k}").as_bytes())));
    let paths = [("a", 1), ("b", 0), ("c", 1), ("d", 30), ("e", 2)].map(|(name, count)| {
        fs::write(desk.path().join(name), lines(count)).unwrap();
        desk.path().join(name)
    });
    let (builder, folder) = (Builder::new().shard_size(40), desk.path().join("index"));
    for paths in [&paths[..], &paths[3..4]] {
        let inputs = Reader::new().inputs(paths).unwrap();
        let writer = ShardWriter::lock(&builder, &folder).unwrap();
        let steps = BuildStep::plan(&builder, &inputs, &folder).unwrap();
        assert!(steps.len() > paths.len());
        let run = |step: &BuildStep| BuildStep::from_json(&step.to_json()).unwrap().run(&builder, &folder).unwrap();
        let records = Vec::from_iter(steps.iter().rev().map(run)).into_iter().rev().flatten();
        let built = writer.commit(records.map(|record| ShardRecord::from_json(&record.to_json()).unwrap())).unwrap();
        assert_eq!(contents(&u8::index(built)), contents(&u8::index(builder.build(&inputs).unwrap())));
    }
}

#[test]
fn a_commit_without_one_of_its_steps_is_refused() {
    let split = figs();
    let (builder, folder) = (Builder::new().shard_size(6), split.path("index"));
    let writer = ShardWriter::lock(&builder, &folder).unwrap();
    let steps = BuildStep::plan(&builder, &Reader::new().inputs([split.path("all.jsonl")]).unwrap(), &folder).unwrap();
    let error = writer.commit(steps[0].run(&builder, &folder).unwrap()).unwrap_err();
    assert!(error.to_string().contains("the shard is missing"), "{error}");
    assert_eq!(contents(&u8::index(AnyIndex::load(&folder).unwrap())), contents(&split.whole));
}

#[test]
fn a_second_writer_is_refused_until_the_first_has_ended() {
    let split = figs();
    let (builder, inputs) = (Builder::new().append(true), Reader::new().inputs([split.path("all.jsonl")]).unwrap());
    let first = ShardWriter::lock(&builder, split.path("index")).unwrap();
    assert_eq!(builder.build_folder(&inputs, split.path("index")).unwrap_err().kind(), ErrorKind::InvalidOutput);
    drop(first);
    assert_eq!(u8::index(builder.build_folder(&inputs, split.path("index")).unwrap()).count(b"fig"), 6);
}

#[test]
fn a_reader_sees_the_old_index_or_the_new_one() {
    let (split, is_done) = (figs(), AtomicBool::new(false));
    fs::write(split.path("other.jsonl"), u8::record(b"figfig").repeat(4)).unwrap();
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            let outcome = ["other.jsonl", "all.jsonl"].repeat(4).into_iter().try_for_each(|name| {
                let inputs = Reader::new().inputs([split.path(name)])?;
                Builder::new().shard_size(3).build_folder(&inputs, split.path("index")).map(drop)
            });
            is_done.store(true, Relaxed);
            outcome
        });
        while !is_done.load(Relaxed) {
            let index = u8::index(AnyIndex::load(split.path("index")).unwrap());
            assert!([(3, 3), (4, 8)].contains(&(index.documents().len(), index.count(b"fig"))));
        }
        writer.join().unwrap().unwrap();
    });
    // Its files are long gone.
    assert_eq!(contents(&split.sharded), contents(&split.whole));
}
