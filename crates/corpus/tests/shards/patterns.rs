//! Every kind of pattern, and every answer that is made of its hits, against a scan.

use crate::{Split, below, builder_for};
use quickcheck::Gen;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use wee_corpus::wanted::{self, Wanted};
use wee_corpus::{AnyIndex, ErrorKind, Index, Query, Reads, Search, Strand, Strands};
use wee_cst::{Anchor, Profile, SuffixTree};

/// The document, the range in it, the strand and the distance.
type Hit = (usize, usize, usize, Strand, usize);
/// The matches in one text, each with its distance. The text is on the given strand.
type Scan<'a> = &'a dyn Fn(&[u8], Strand) -> Vec<(Range<usize>, usize)>;

pub const BASES: [&str; 10] = ["A", "C", "G", "T", "A", "C", "G", "T", "ACGT", "N"];
/// With the Kelvin sign and the long s, whose cases differ in length, and a Cyrillic pair that differs in both bytes.
const LETTERS: [&str; 14] = ["k", "K", "\u{212a}", "s", "ſ", "р", "Р", "é", "É", "a", "A", " ", "\n", "1"];

pub fn word(g: &mut Gen, letters: &[&str], len: usize) -> String {
    (0..len).map(|_| letters[below(g, letters.len())]).collect()
}

/// Runs `check` on splits of near copies of one text, of noise and of empty documents.
pub fn for_splits_of(letters: &[&str], count: u64, check: impl Fn(&mut Gen, &Split<u8>)) {
    for (seed, &profile) in (0..count).zip(Profile::ALL.iter().cycle()) {
        println!("seed {seed}");
        let g = &mut Gen::from_size_and_seed(100, seed);
        let model = Vec::from_iter((0..150).map(|_| word(g, letters, 1)));
        let document = |_| match (below(g, 6), below(g, 40)) {
            (0, len) => word(g, letters, len % 3 * len).into_bytes(),
            (_, start) => {
                let mutated = |it: &String| if below(g, 25) == 0 { word(g, letters, start % 3) } else { it.clone() };
                String::from_iter(model[start / 20 * start..].iter().map(mutated)).into_bytes()
            }
        };
        let documents = (0..10).map(document).collect();
        check(g, &Split::by(builder_for(seed), documents, profile, [1, 400, 1000][seed as usize % 3], 7));
    }
}

pub fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    bases.iter().rev().map(|base| b"TGCAN"[b"ACGTN".iter().position(|it| it == base).unwrap()]).collect()
}

fn scan_all(documents: &[Vec<u8>], strands: Strands, scan: Scan<'_>) -> Vec<Hit> {
    let mut hits = Vec::new();
    for (document, text) in documents.iter().enumerate() {
        let forward = scan(text, Strand::Forward).into_iter();
        hits.extend(forward.map(|(at, distance)| (document, at.start, at.end, Strand::Forward, distance)));
        if strands == Strands::Both {
            let (reverse, len) = (scan(&reverse_complement(text), Strand::Reverse).into_iter(), text.len());
            hits.extend(reverse.map(|(at, errors)| (document, len - at.end, len - at.start, Strand::Reverse, errors)));
        }
    }
    hits.sort_unstable();
    hits
}

/// The answer, which one file, the folder, and the folder's shards apart must all give.
pub fn answer<W: Wanted<u8>>(split: &Split<u8>, query: &Query<'_, u8, W>) -> Vec<W::Answer>
where
    W::Answer: PartialEq + std::fmt::Debug,
{
    let whole = split.whole.answer(query).unwrap();
    assert_eq!(split.sharded.answer(query).unwrap(), whole, "shards");
    let in_part = |shard: usize| {
        let manifest = split.sharded.manifest().unwrap();
        // SAFETY: nothing changes the folder.
        #[allow(unsafe_code)]
        let part = unsafe { AnyIndex::map_shards(split.path("index"), manifest, shard..shard + 1, Reads::Little) };
        <u8 as crate::Letter>::index(part.unwrap()).answer_in_part(query).unwrap()
    };
    assert_eq!(query.merge(&Vec::from_iter((0..split.sharded.shards().len()).map(in_part))).unwrap(), whole, "parts");
    whole
}

fn hits(split: &Split<u8>, pattern: &[u8], search: Search) -> Vec<Hit> {
    let hits = answer(split, &Query::new(&[pattern], wanted::Hits).search(search)).remove(0);
    hits.iter().map(|it| (it.span.document, it.span.start, it.span.end, it.strand, it.distance)).collect()
}

/// Checks that `expected` are the hits, and that the other answers are made of them.
fn check_answers(split: &Split<u8>, pattern: &[u8], search: Search, expected: &[Hit]) {
    println!("{:?} {search:?}", String::from_utf8_lossy(pattern));
    assert_eq!(hits(split, pattern, search), expected);
    let patterns = [pattern];
    assert_eq!(answer(split, &Query::new(&patterns, wanted::Count).search(search)), [expected.len()]);

    let (mut strings, mut by_document) = (BTreeMap::new(), BTreeMap::new());
    for &(document, start, end, strand, distance) in expected {
        let text = &split.documents[document][start..end];
        let text = if strand == Strand::Reverse { reverse_complement(text) } else { text.to_vec() };
        *strings.entry((text, distance)).or_insert(0) += 1;
        *by_document.entry(document).or_insert(0) += 1;
    }
    let found = answer(split, &Query::new(&patterns, wanted::Strings).search(search)).remove(0);
    assert!(found.is_sorted_by_key(|it| (it.distance, std::cmp::Reverse(it.count))) && found.len() == strings.len());
    assert_eq!(BTreeMap::from_iter(found.into_iter().map(|it| ((it.symbols, it.distance), it.count))), strings);
    let holding = Vec::from_iter(by_document.keys().copied());
    assert_eq!(answer(split, &Query::new(&patterns, wanted::Documents::all().count()).search(search)), [holding.len()]);
    assert_eq!(answer(split, &Query::new(&patterns, wanted::Documents::all()).search(search)), [holding]);
    let counts = answer(split, &Query::new(&patterns, wanted::CountsByDocument).search(search));
    assert_eq!(counts, [Vec::from_iter(by_document)]);
}

/// A stretch of some document, often at one of its ends, with a few symbols changed. Some are palindromes.
fn near_pattern(g: &mut Gen, documents: &[Vec<u8>], changes: &[u8]) -> Vec<u8> {
    let (text, len) = (g.choose(documents).unwrap(), 5 + below(g, 25));
    let last = text.len().saturating_sub(len);
    let start = [0, last, below(g, last + 1)][below(g, 3)];
    let mut pattern = Vec::from_iter(text[start..].iter().chain(b"ACGTACGT".iter().cycle()).copied().take(len));
    if below(g, 8) == 0 {
        pattern = [&pattern[..3], &reverse_complement(&pattern[..3])].concat();
    }
    for _ in 0..below(g, 3) {
        let at = below(g, pattern.len());
        pattern[at] = *g.choose(changes).unwrap();
    }
    pattern
}

fn is_anchored(anchor: Option<Anchor>, strand: Strand, range: &Range<usize>, len: usize) -> bool {
    let ends = [range.start == 0, range.end == len];
    match anchor {
        None => true,
        Some(Anchor::Start) => ends[usize::from(strand == Strand::Reverse)],
        Some(Anchor::End) => ends[usize::from(strand == Strand::Forward)],
        Some(_) => ends == [true, true],
    }
}

fn strands_and_anchor(g: &mut Gen) -> (Strands, Option<Anchor>) {
    let anchor = *g.choose(&[None, None, None, Some(Anchor::Start), Some(Anchor::End)]).unwrap();
    (*g.choose(&[Strands::Forward, Strands::Both]).unwrap(), anchor)
}

#[test]
fn mismatches_and_codes_give_the_hits_of_a_scan() {
    for_splits_of(&BASES, 8, |g, split| {
        for _ in 0..10 {
            let ((strands, anchor), errors, mode) = (strands_and_anchor(g), below(g, 4), below(g, 3));
            let (iupac, mask_n, exact) = (mode == 1, mode == 2, [below(g, 2) * below(g, 5), below(g, 2) * below(g, 5)]);
            let pattern = near_pattern(g, &split.documents, if iupac { b"NRBT" } else { b"ACGTN" });
            if pattern.iter().filter(|&&base| base != b'N').count() <= errors {
                continue;
            }
            let matches = |code: u8, base: u8| match code {
                b'N' if iupac => base != b'N',
                b'R' => b"AG".contains(&base),
                b'B' => b"CGT".contains(&base),
                _ => code == base && !(mask_n && code == b'N'),
            };
            let scan = |text: &[u8], strand| {
                let at = |(start, window): (usize, &[u8])| {
                    let wrong = Vec::from_iter((0..pattern.len()).filter(|&k| !matches(pattern[k], window[k])));
                    let (range, free) = (start..start + pattern.len(), exact[0]..pattern.len() - exact[1]);
                    let is_hit = wrong.len() <= errors && wrong.iter().all(|k| free.contains(k));
                    (is_hit && is_anchored(anchor, strand, &range, text.len())).then_some((range, wrong.len()))
                };
                text.windows(pattern.len()).enumerate().filter_map(at).collect()
            };
            let search = Search::new().strands(strands).anchor(anchor).mismatches(errors).iupac(iupac).mask_n(mask_n);
            let search = search.exact_start(exact[0]).exact_end(exact[1]);
            check_answers(split, &pattern, search, &scan_all(&split.documents, strands, &scan));
        }
    });
}

/// The edit distance from `pattern` to each prefix of `text`.
fn distances(pattern: &[u8], text: &[u8]) -> Vec<usize> {
    pattern.iter().fold(Vec::from_iter(0..=text.len()), |above, symbol| {
        let mut row = vec![above[0] + 1];
        for (k, other) in text.iter().enumerate() {
            row.push((above[k] + usize::from(symbol != other)).min(above[k + 1] + 1).min(row[k] + 1));
        }
        row
    })
}

#[test]
fn hits_with_edits_are_true_and_cover_every_stretch() {
    for_splits_of(&BASES, 8, |g, split| {
        for _ in 0..6 {
            let ((strands, anchor), errors) = (strands_and_anchor(g), 1 + below(g, 3));
            let mut pattern = near_pattern(g, &split.documents, b"ACGT");
            pattern.remove(below(g, pattern.len()));
            let scan = |text: &[u8], strand| {
                let from = |start: usize| {
                    let window = &text[start..text.len().min(start + pattern.len() + errors)];
                    distances(&pattern, window).into_iter().zip(start..).map(move |(errors, end)| (start..end, errors))
                };
                let is_near = |(range, distance): &(_, usize)| {
                    *distance <= errors && is_anchored(anchor, strand, range, text.len())
                };
                (0..text.len()).flat_map(from).filter(is_near).collect()
            };
            let search = Search::new().strands(strands).anchor(anchor).edits(errors);
            let (stretches, found) = (scan_all(&split.documents, strands, &scan), hits(split, &pattern, search));
            assert!(found.iter().all(|hit| stretches.contains(hit)), "{found:?}");
            for stretch @ &(document, start, end, strand, distance) in &stretches {
                let covers = |it: &Hit| (it.0, it.3) == (document, strand) && it.1 < end && start < it.2;
                assert!(found.iter().any(|hit| covers(hit) && hit.4 <= distance), "{stretch:?} in {found:?}");
            }
            check_answers(split, &pattern, search, &found);
        }
    });
}

fn expression(g: &mut Gen, letters: &[&str], depth: usize) -> String {
    let len = 1 + below(g, 4);
    let (literal, mut part) = (word(g, letters, len), || expression(g, letters, depth - 1));
    match if depth == 0 { 0 } else { literal.bytes().map(usize::from).sum::<usize>() % 12 } {
        0..3 => literal,
        3..6 => format!("{}{}", part(), part()),
        6 => format!("(?:{}|{})", part(), part()),
        7 => format!("(?:{}){}", part(), ["+", "+?", "{1,3}"][len % 3]),
        8 => format!("{}{}{}", part(), [".*", ".*?", "[A-Za-zé]*", ".{0,9}"][len - 1], part()),
        9 => format!("{}{}", [r"\b", "^", "(?m:^)", "[^A]"][len - 1], part()),
        10 => format!("{}{}", part(), [r"\B", "$", "(?m:$)", "(?s:.)+"][len - 1]),
        _ => format!("[{literal}]{}", part()),
    }
}

fn check_expressions(letters: &[&str], strands: Strands) {
    for_splits_of(letters, 4, |g, split| {
        for _ in 0..12 {
            let (expression, ignore_case) = (expression(g, letters, 3), below(g, 3) == 0);
            let regex = regex::bytes::RegexBuilder::new(&expression).case_insensitive(ignore_case).build().unwrap();
            let scan = |text: &[u8], _| regex.find_iter(text).map(|found| (found.range(), 0)).collect();
            let search = Search::new().strands(strands).regex(true).ignore_case(ignore_case);
            check_answers(split, expression.as_bytes(), search, &scan_all(&split.documents, strands, &scan));
        }
    });
}

#[test]
fn expressions_match_as_in_the_regex_crate() {
    check_expressions(&LETTERS, Strands::Forward);
}

#[test]
fn expressions_match_the_other_strand() {
    check_expressions(&BASES, Strands::Both);
}

#[test]
fn any_case_folds_as_unicode_does() {
    for_splits_of(&LETTERS, 4, |g, split| {
        for len in [1, 1, 2, 2, 3, 5, 8, 13] {
            let text = str::from_utf8(g.choose(&split.documents).unwrap()).unwrap().to_uppercase() + "k";
            let pattern = String::from_iter(text.chars().skip(below(g, text.chars().count())).take(len));
            let regex = regex::bytes::Regex::new(&format!("^(?i:{pattern})")).unwrap();
            let scan = |text: &[u8], _| {
                (0..text.len()).filter_map(|at| Some((at..at + regex.find(&text[at..])?.end(), 0))).collect()
            };
            let expected = scan_all(&split.documents, Strands::Forward, &scan);
            check_answers(split, pattern.as_bytes(), Search::new().ignore_case(true), &expected);
        }
    });
}

#[test]
fn documents_are_selected_as_by_sets() {
    for_splits_of(&BASES, 8, |g, split| {
        for _ in 0..12 {
            let search = Search::new().strands(strands_and_anchor(g).0).mismatches(below(g, 2));
            let pattern = |_| match below(g, 3) {
                0 => word(g, &BASES, 2).into_bytes(),
                _ => near_pattern(g, &split.documents, b"ACGT"),
            };
            let patterns = Vec::from_iter((0..3).map(pattern));
            let holding = |it: &Vec<u8>| BTreeSet::from_iter(hits(split, it, search).iter().map(|hit| hit.0));
            let (holding, kept) = (Vec::from_iter(patterns.iter().map(holding)), below(g, 4));
            let (any, invert, limit) = (below(g, 2) == 0, below(g, 3) == 0, below(g, 20));
            let is_selected = |document: &usize| {
                let held = |sets: &[BTreeSet<usize>]| sets.iter().filter(|set| set.contains(document)).count();
                (held(&holding[..kept]) >= if any { kept.min(1) } else { kept } && held(&holding[kept..]) == 0)
                    != invert
            };
            let mut expected = Vec::from_iter((0..split.documents.len()).filter(is_selected));
            let wanted = if any { wanted::Documents::any() } else { wanted::Documents::all() };
            let wanted = wanted.without_last(3 - kept).invert(invert);
            assert_eq!(answer(split, &Query::new(&patterns, wanted.count()).search(search)), [expected.len()]);
            expected.truncate(limit);
            assert_eq!(answer(split, &Query::new(&patterns, wanted).search(search.limit(limit))), [expected]);
        }
    });
}

#[test]
fn scores_and_sharing_documents_are_those_of_a_scan() {
    for_splits_of(&BASES, 4, |g, split| {
        let text = Vec::from_iter((0..3).flat_map(|_| near_pattern(g, &split.documents, b"ACGT")));
        let holders = |part: &[u8]| {
            let numbered = split.documents.iter().zip(0..);
            Vec::from_iter(numbered.flat_map(|(it, k)| it.windows(part.len()).filter(|&it| it == part).map(move |_| k)))
        };
        let count = |part: &[u8]| if part.is_empty() { split.whole.symbol_count() } else { holders(part).len() };
        for (end, score) in answer(split, &Query::new(&[&text], wanted::Scores))[0].iter().enumerate() {
            let start = (0..=end).find(|&start| count(&text[start..end]) > 0).unwrap();
            let expected = (end - start, count(&text[start..end]), count(&text[start..=end]));
            assert_eq!((score.context_len, score.context_count, score.next_count), expected);
        }
        for min_len in [3, 8, 14] {
            let expected = Vec::from_iter(BTreeSet::from_iter(text.windows(min_len).flat_map(holders)));
            assert_eq!(answer(split, &Query::new(&[&text], wanted::SharingDocuments::new(min_len))), [expected]);
        }
    });
}

#[test]
fn a_sample_favours_no_shard_and_no_string() {
    let documents = ["ACA", "ACCACGACTACTACTACTACT", "", "TTTACC"].map(Vec::from).to_vec();
    let (split, search) = (Split::new(documents, Profile::Balanced, 1, 4), Search::new().iupac(true));
    let (all, mut drawn) = (hits(&split, b"ACN", search), BTreeMap::new());
    for seed in 0..1000 {
        let sample = || Vec::from_iter(split.sharded.locate(b"ACN", search.sample(3, seed)).unwrap());
        assert!(sample() == sample() && sample().len() == 3 && sample().is_sorted_by(|a, b| a < b));
        sample().iter().for_each(|hit| *drawn.entry(hit.span).or_insert(0) += 1);
    }
    // Each of nine is drawn 333 times on average, with a standard deviation of 15.
    assert!(all.len() == 9 && drawn.len() == 9 && drawn.values().all(|times| (280..390).contains(times)), "{drawn:?}");
}

#[test]
fn senseless_searches_are_refused_with_the_reason() {
    let refusal = |text: &str, pattern: &str, search: Search| {
        let error = Index::new(SuffixTree::new(text).unwrap()).unwrap().count_batch(&[pattern], search).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::InvalidOptions));
        error.to_string()
    };
    let search = Search::new();
    assert!(refusal("ACGT", "AC", search.mismatches(2)).contains("would match everywhere"));
    assert!(refusal("ACGT", "NNAN", search.iupac(true).edits(1)).contains("would match everywhere"));
    assert!(refusal("ACGT", "A*", search.regex(true)).contains("would match everywhere"));
    assert!(refusal("ACGT", "A(", search.regex(true)).contains("unclosed group"));
    assert!(refusal("ACGT", "ACG", search.regex(true).edits(1)).contains("matches exactly"));
    assert!(refusal("MAAGGLPCCTTE", "AAGG", search.strands(Strands::Both)).contains("protein"));
}
