use crate::{Letter, Split, below, for_splits};
use quickcheck::Gen;
use std::collections::BTreeMap;
use wee_corpus::{Index, Search, Span, Strands};
use wee_cst::{Anchor, Profile};

/// Stretches of the documents, joined.
fn query<S: Letter>(g: &mut Gen, documents: &[Vec<S>], pieces: usize, len: usize) -> Vec<S> {
    let mut query = g.choose(S::WORDS).unwrap()[..below(g, 2)].to_vec();
    for _ in 0..pieces {
        let document = g.choose(documents).unwrap();
        query.extend(document.iter().skip(below(g, document.len() + 1)).take(1 + below(g, len)));
    }
    query
}

fn occurrences<S: Letter>(documents: &[Vec<S>], pattern: &[S]) -> Vec<Span> {
    let all = documents.iter().enumerate().flat_map(|(document, symbols)| {
        let starts = (0..symbols.len()).filter(|&start| symbols[start..].starts_with(pattern));
        starts.map(move |start| Span { document, start, end: start + pattern.len() })
    });
    all.collect()
}

fn check_documents<S: Letter>(split: &Split<S>) {
    let Split { whole, sharded, documents, .. } = split;
    assert_eq!((sharded.documents(), sharded.symbol_count()), (whole.documents(), whole.symbol_count()));
    assert_eq!((sharded.preparation(), sharded.profile()), (whole.preparation(), whole.profile()));
    for (document, symbols) in documents.iter().enumerate() {
        assert_eq!(sharded.document_name(document), whole.document_name(document));
        assert_eq!(&sharded.extract(Span { document, start: 0, end: sharded.document_len(document) }), symbols);
    }
    let [ours, theirs] = [sharded, whole].map(|index| {
        let mut written = Vec::new();
        index.write_documents(&mut written).map(|()| written).unwrap()
    });
    assert_eq!(ours, theirs);
}

fn check_pattern<S: Letter>(split: &Split<S>, pattern: &[S], strands: Strands) {
    let Split { whole, sharded, documents, .. } = split;
    let expected = occurrences(documents, pattern);
    assert_eq!(sharded.count(pattern), expected.len());
    assert_eq!(Vec::from_iter(sharded.locate(pattern, Search::new()).unwrap().map(|hit| hit.span)), expected);
    let some = Vec::from_iter(sharded.locate(pattern, Search::new().limit(3)).unwrap().map(|hit| hit.span));
    assert!(some.len() == expected.len().min(3) && some.iter().all(|span| expected.contains(span)));

    let mut next = BTreeMap::new();
    expected
        .iter()
        .filter_map(|it| documents[it.document].get(it.end))
        .for_each(|&it| *next.entry(it).or_insert(0) += 1);
    assert_eq!(sharded.next_symbols(pattern), Vec::from_iter(next));

    for anchor in [None, Some(Anchor::Start), Some(Anchor::End), Some(Anchor::Both)] {
        let search = Search::new().strands(strands).anchor(anchor);
        let answers = |index: &Index<S>| {
            (index.count_batch(&[pattern], search).unwrap(), Vec::from_iter(index.locate(pattern, search).unwrap()))
        };
        assert_eq!(answers(sharded), answers(whole));
    }
}

fn check_query<S: Letter>(split: &Split<S>, query: &[S], min_len: usize, strands: Strands) {
    let answers = |index: &Index<S>| {
        let matches = index.super_maximal_matches(query, min_len, strands).unwrap();
        let matches =
            matches.map(|it| (it.start(), it.end(), it.count(), Vec::from_iter(index.occurrences(&it, usize::MAX))));
        let overlap = index.overlap(query, min_len, strands).unwrap();
        let overlap = (overlap.covered, overlap.longest.map(|longest| longest.start()..longest.end()));
        let statistics = index.matching_statistics(query, strands).unwrap();
        (Vec::from_iter(matches), overlap, statistics, index.longest_occurring_suffix(query))
    };
    let ours = answers(&split.sharded);
    assert_eq!(ours, answers(&split.whole));
    if strands == Strands::Forward {
        let shared =
            Vec::from_iter(query.windows(min_len).map(|window| !occurrences(&split.documents, window).is_empty()));
        let is_covered = |&at: &usize| shared.iter().take(at + 1).skip((at + 1).saturating_sub(min_len)).any(|&it| it);
        assert_eq!(ours.1.0, (0..query.len()).filter(is_covered).count());
    }
}

fn check<S: Letter>(g: &mut Gen, split: &Split<S>) {
    check_documents(split);
    let all_strands = if size_of::<S>() == 1 { &[Strands::Forward, Strands::Both][..] } else { &[Strands::Forward] };
    for &strands in all_strands.iter().cycle().take(6) {
        let pattern = query(g, &split.documents, 1, 6);
        if !pattern.is_empty() {
            check_pattern(split, &pattern, strands);
        }
        check_query(split, &query(g, &split.documents, 4, 20), 1 + below(g, 12), strands);
    }
}

#[test]
fn shards_of_text_answer_as_one_index() {
    for_splits::<u8>(12, check);
}

#[test]
fn shards_of_tokens_answer_as_one_index() {
    for_splits::<u16>(6, check);
}

#[test]
fn a_shard_ends_before_the_document_that_does_not_fit() {
    let documents = [4, 6, 0, 11, 1, 9, 1, 300_000, 2].map(|len| vec![b'A'; len]);
    let split = Split::new(documents.to_vec(), Profile::Fast, 10, documents.len());
    let shards = Vec::from_iter(split.sharded.shards().iter().map(|shard| shard.documents()));
    assert_eq!(shards, [0..2, 2..3, 3..4, 4..6, 6..7, 7..8, 8..9]);
    check_documents(&split);
}
