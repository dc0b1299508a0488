use crate::{Letter, Split, below, for_splits};
use quickcheck::Gen;
use std::collections::{BTreeSet, HashMap};
use std::fs;
use wee_corpus::steps::RepeatSearch;
use wee_corpus::{Dedup, ErrorKind, Index, Repeats, Span, top_repeats};
use wee_cst::{Profile, SuffixTree, Symbol};

/// Marks each window that occurs twice, or with `after_first` also earlier.
fn naive_ranges<S: Symbol>(documents: &[Vec<S>], len: usize, after_first: bool) -> Vec<Span> {
    let mut places = HashMap::<&[S], Vec<(usize, usize)>>::new();
    for (document, symbols) in documents.iter().enumerate() {
        symbols.windows(len).enumerate().for_each(|(start, it)| places.entry(it).or_default().push((document, start)));
    }
    let starts = places.values().filter(|places| places.len() > 1).flat_map(|it| &it[after_first.into()..]);
    let mut spans = Vec::<Span>::new();
    for &(document, start) in BTreeSet::from_iter(starts) {
        match spans.last_mut().filter(|last| last.document == document && last.end >= start) {
            Some(last) => last.end = start + len,
            None => spans.push(Span { document, start, end: start + len }),
        }
    }
    spans
}

fn ranges<S: Symbol>(index: &Index<S>, len: usize, after_first: bool) -> Vec<Span> {
    index.repeated_ranges(&Repeats::new(len).after_first(after_first)).unwrap().map(Result::unwrap).collect()
}

/// By steps that run backwards, and the first of them twice.
fn ranges_by_steps<S: Letter>(split: &Split<S>, len: usize, after_first: bool, batch_bytes: usize) -> Vec<Span> {
    let (exchange, shards) = (tempfile::tempdir().unwrap(), split.sharded.shards());
    let search = RepeatSearch::new(split.sharded.manifest().unwrap(), len, after_first, exchange.path());
    let search = search.batch_bytes(batch_bytes);
    shards.iter().rev().chain(&shards[..1]).for_each(|shard| assert!(search.scatter(shard).unwrap() > 0));
    (0..search.part_count()).rev().chain([0]).for_each(|part| assert!(search.compare(part).unwrap() > 0));
    shards.iter().flat_map(|shard| search.ranges(shard).unwrap()).collect()
}

fn ranges_by_buffers<S: Letter>(split: &Split<S>, len: usize, after_first: bool, batch_bytes: usize) -> Vec<Span> {
    let search = RepeatSearch::new(split.sharded.manifest().unwrap(), len, after_first, split.path(""));
    let (search, shards) = (search.batch_bytes(batch_bytes), split.sharded.shards());
    let pieces = Vec::from_iter(shards.iter().map(|shard| search.scatter_to_buffers(shard).unwrap()));
    let compare = |part| search.compare_buffers(part, &column(&pieces, part)).unwrap();
    let marks = Vec::from_iter((0..search.part_count()).map(compare));
    let ranges = shards.iter().zip(&pieces).flat_map(|(shard, own)| {
        let marks = [column(&marks, shard.number()), vec![own.last().unwrap()]].concat();
        search.ranges_from_buffers(shard, &marks).unwrap()
    });
    ranges.collect()
}

fn column(buffers: &[Vec<Vec<u8>>], bin: usize) -> Vec<&[u8]> {
    buffers.iter().map(|bins| &bins[bin][..]).collect()
}

fn check_ranges<S: Letter>(g: &mut Gen, split: &Split<S>) {
    for len in [1 + below(g, 4), 5 + below(g, 27), 32 + below(g, 40), usize::MAX] {
        let after_first = below(g, 2) == 1;
        let expected = naive_ranges(&split.documents, len, after_first);
        assert_eq!(ranges(&split.whole, len, after_first), expected, "{len}");
        assert_eq!(ranges(&split.sharded, len, after_first), expected, "{len}");
        let batch_bytes = if len < 5 { 2000 } else { 300 };
        assert_eq!(ranges_by_steps(split, len, after_first, batch_bytes), expected, "{len}");
        assert_eq!(ranges_by_buffers(split, len, after_first, batch_bytes), expected, "{len}");
    }
}

#[test]
fn repeats_of_text_are_exact() {
    for_splits::<u8>(16, check_ranges);
}

#[test]
fn repeats_of_tokens_are_exact() {
    for_splits::<u16>(8, check_ranges);
}

/// A part then outgrows its batch: many copies have one key, or many different windows one minimizer.
#[test]
fn boilerplate_and_runs_in_every_document_are_exact() {
    let g = &mut Gen::from_size_and_seed(100, 1);
    let mut noise = |len| Vec::from_iter((0..len).map(|_| b"ACGT"[below(g, 4)]));
    let (header, phrase) = (noise(70), noise(17));
    let document = |k: usize| [&header[..], &noise(20), &phrase, &noise(20), &vec![b'A'; k * 7 % 200]].concat();
    let split = Split::new((0..120).map(document).collect(), Profile::Fast, 2000, 60);
    for (len, after_first) in [(24, true), (36, false), (64, true)] {
        let expected = naive_ranges(&split.documents, len, after_first);
        assert_eq!(ranges_by_steps(&split, len, after_first, 400), expected, "{len}");
    }
}

#[test]
fn a_step_refuses_data_that_is_missing_damaged_or_of_another_search() {
    let split = Split::new(vec![b"GATTACAGATTACA".to_vec(); 2], Profile::Fast, 1, 2);
    let search = |len| RepeatSearch::new(split.sharded.manifest().unwrap(), len, true, split.path(""));
    let failure = |len| search(len).compare(0).unwrap_err().to_string();
    search(5).scatter(&split.sharded.shards()[0]).unwrap();
    assert!(failure(5).contains("pieces-1: the result of an earlier step is missing"));
    search(5).scatter(&split.sharded.shards()[1]).unwrap();
    assert!(failure(6).contains("a search with other settings"));
    let mut bytes = fs::read(split.path("pieces-1")).unwrap();
    bytes[20] ^= 1;
    fs::write(split.path("pieces-1"), bytes).unwrap();
    assert!(failure(5).contains("pieces-1: the file is damaged"));
    let pieces =
        Vec::from_iter(split.sharded.shards().iter().map(|shard| search(5).scatter_to_buffers(shard).unwrap()));
    let (first, second) = (&pieces[0][0][..], &pieces[1][0][..]);
    for buffers in [&[first][..], &[second, first], &[first, &second[1..]], &[first, &pieces[1][1]], &[first, &[]]] {
        assert!(search(5).compare_buffers(0, buffers).is_err());
    }
    assert_eq!(search(5).scatter(&split.whole.shards()[0]).unwrap_err().kind(), ErrorKind::InvalidOptions);
}

#[test]
fn dedup_cuts_the_characters_that_later_copies_cover_whole() {
    for_splits::<u8>(12, |g, split| {
        let (len, least) = (2 + below(g, 40), below(g, 30));
        let spans = naive_ranges(&split.documents, len, true);
        let left = split.documents.iter().enumerate().map(|(document, bytes)| {
            let is_cut = |at, end| spans.iter().any(|it| it.document == document && it.start <= at && end <= it.end);
            let characters = str::from_utf8(bytes).unwrap().char_indices();
            String::from_iter(characters.filter(|&(at, it)| !is_cut(at, at + it.len_utf8())).map(|(_, it)| it))
        });
        let left = Vec::from_iter((1..).zip(left).filter(|(_, text)| text.len() >= least));
        let record =
            |(number, text): &(i32, String)| serde_json::json!({ "document": number.to_string(), "text": text });

        let (dedup, output) = (Dedup::new(len).drop_shorter_than(least).overwrite(true), split.path("out"));
        for index in [&split.whole, &split.sharded] {
            let report = index.dedup(&dedup, &output).unwrap();
            assert_eq!(
                fs::read_to_string(&output).unwrap(),
                String::from_iter(left.iter().map(|it| format!("{}\n", record(it))))
            );
            let changed = left.iter().filter(|(number, text)| text.len() < split.documents[*number as usize - 1].len());
            assert_eq!(
                (report.documents - report.documents_dropped, report.documents_changed),
                (left.len(), changed.count())
            );
            assert_eq!(report.symbols - report.symbols_removed, left.iter().map(|(_, text)| text.len()).sum::<usize>());
        }
        split.sharded.dedup(&dedup.originals(u8::reader(), [split.path("all.jsonl")]), &output).unwrap();
        let records = left.iter().map(|(_, text)| u8::record(text.as_bytes()));
        assert_eq!(fs::read_to_string(&output).unwrap(), String::from_iter(records));
    });
}

#[test]
fn any_ranges_are_cut_from_any_documents_and_bad_ones_are_refused() {
    let split = Split::new([&b"GATT"[..], b"ACA", b"CC"].map(<[u8]>::to_vec).to_vec(), Profile::Fast, 1, 3);
    let cut = |documents, spans: &[(usize, usize, usize)]| {
        let spans = spans.iter().map(|&(document, start, end)| Ok(Span { document, start, end }));
        split.sharded.cut(documents, spans, &Dedup::new(1), split.path("out")).map_err(|error| error.kind())
    };
    for bad in [&[(0, 2, 5)][..], &[(0, 2, 3), (0, 0, 1)], &[(1, 0, 1), (0, 0, 1)], &[(0, 2, 1)]] {
        assert_eq!((cut(0..3, bad), split.path("out").exists()), (Err(ErrorKind::InvalidOptions), false));
    }
    assert_eq!(cut(1..4, &[]), Err(ErrorKind::InvalidOptions));
    assert_eq!(cut(1..2, &[(0, 0, 4), (1, 1, 2), (2, 0, 1)]).unwrap().symbols_removed, 1);
    assert_eq!(fs::read_to_string(split.path("out")).unwrap(), "{\"document\":\"2\",\"text\":\"AA\"}\n");
}

#[test]
fn top_repeats_of_a_long_run_are_measured_exactly() {
    let text = [&b"CG"[..], &[b'A'; 5000], b"T"].concat();
    let tree = SuffixTree::builder().profile(Profile::Repetitive).build(&text[..]).unwrap();
    let top = top_repeats(&tree, 5000, 1);
    assert!(top.iter().map(|it| (it.len, it.count, it.covered)).eq((1..5000).rev().map(|len| (len, 5001 - len, 5000))));
}

#[test]
fn top_repeats_cover_the_most_text() {
    for seed in 0..12 {
        let g = &mut Gen::from_size_and_seed(100, seed);
        let documents = crate::documents::<u8>(g);
        let tree = SuffixTree::new(wee_cst::Collection::from_iter(documents.iter().map(|it| ("", it)))).unwrap();
        let (count, min_len) = (below(g, 8), below(g, 10));
        let all = tree.maximal_repeats(min_len).map(|repeat| {
            let covered =
                BTreeSet::from_iter(tree.positions(repeat.node).into_iter().flat_map(|at| at..at + repeat.len));
            (std::cmp::Reverse((covered.len(), repeat.len)), tree.path_label(repeat.node), repeat.node.leaf_count())
        });
        let top = top_repeats(&tree, count, min_len).into_iter();
        let top = top.map(|it| {
            (std::cmp::Reverse((it.covered, it.len)), tree.extract(it.position..it.position + it.len), it.count)
        });
        assert_eq!(
            Vec::from_iter(top),
            Vec::from_iter(BTreeSet::from_iter(all).into_iter().take(count)),
            "seed {seed}"
        );
    }
}
