//! Repeats on both strands, and with N masked.

use crate::{Split, below};
use quickcheck::{Gen, QuickCheck};
use std::collections::HashMap;
use wee_corpus::steps::RepeatSearch;
use wee_corpus::{ErrorKind, Repeats, Span, Strands};
use wee_cst::Profile;

fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    let partner = |base: &u8| b"TGCAANnYRtgca"[b"ACGTUNnRYacgt".iter().position(|it| it == base).unwrap()];
    bases.iter().rev().map(partner).collect()
}

/// Noise, gaps, runs, hairpins, and copies of what came before on either strand.
fn genomes(g: &mut Gen) -> Vec<Vec<u8>> {
    let (letters, mut all) = (*g.choose(&[&b"ACGT"[..], b"AT", b"ACGTACGTacgt", b"ACGTACGTACGTURY"]).unwrap(), vec![]);
    let genome = |_| {
        let start = all.len();
        for _ in 0..below(g, 7) {
            let (len, from) = (below(g, 70), below(g, all.len() + 1));
            let earlier = all[from..all.len().min(from + 2 * len)].to_vec();
            all.extend(match below(g, 7) {
                0 => vec![b"NNn"[below(g, 3)]; [1, len][below(g, 2)]],
                1 => b"ACGT"[below(g, 2)..][..1 + below(g, 3)].repeat(len / 2),
                2 => reverse_complement(&all[all.len().saturating_sub(len)..]),
                3 => reverse_complement(&earlier),
                4 => earlier,
                _ => Vec::from_iter((0..len).map(|_| letters[below(g, letters.len())])),
            });
        }
        all[start..].to_vec()
    };
    (0..6).map(genome).collect()
}

fn naive_ranges(genomes: &[Vec<u8>], len: usize, [after_first, both_strands, masks_n]: [bool; 3]) -> Vec<Span> {
    let mut places = HashMap::<Vec<u8>, Vec<(usize, usize)>>::new();
    for (document, bases) in genomes.iter().enumerate() {
        for (start, window) in bases.windows(len).enumerate() {
            let reverse = reverse_complement(window);
            let key = if both_strands { reverse_complement(&reverse).min(reverse) } else { window.to_vec() };
            if !(masks_n && window.iter().any(|base| b"Nn".contains(base))) {
                places.entry(key).or_default().push((document, start));
            }
        }
    }
    let repeated = places.values().filter(|places| places.len() > 1);
    let (mut starts, mut spans) =
        (Vec::from_iter(repeated.flat_map(|it| &it[after_first.into()..])), Vec::<Span>::new());
    starts.sort();
    for &(document, start) in starts {
        match spans.last_mut().filter(|last| last.document == document && last.end >= start) {
            Some(last) => last.end = start + len,
            None => spans.push(Span { document, start, end: start + len }),
        }
    }
    spans
}

fn agrees_with_brute_force(seed: u64) {
    let g = &mut Gen::from_size_and_seed(100, seed);
    // The first makes it plain that these are nucleotides.
    let documents = [vec![b"ACGGTCATTGCAAGCTTAGC".repeat(10)], genomes(g)].concat();
    let split = Split::new(documents, *g.choose(Profile::ALL).unwrap(), 200 + below(g, 400), 1 + below(g, 7));
    for len in [1 + below(g, 8), 9 + below(g, 23), 32 + below(g, 30)] {
        let [both_strands, masks_n] = *g.choose(&[[true, false], [true, true], [false, true]]).unwrap();
        let (after_first, strands) = (below(g, 2) == 1, if both_strands { Strands::Both } else { Strands::Forward });
        let repeats = Repeats::new(len).after_first(after_first).strands(strands).mask_n(masks_n);
        let expected = naive_ranges(&split.documents, len, [after_first, both_strands, masks_n]);
        for index in [&split.whole, &split.sharded] {
            let found = Vec::from_iter(index.repeated_ranges(&repeats).unwrap().map(Result::unwrap));
            assert_eq!(found, expected, "{repeats:?}");
        }
        let search = RepeatSearch::with_options(split.sharded.manifest().unwrap(), &repeats, split.path("")).unwrap();
        let (search, shards) = (search.batch_bytes(if len < 9 { 3000 } else { 300 }), split.sharded.shards());
        shards.iter().for_each(|shard| assert!(search.scatter(shard).is_ok()));
        (0..search.part_count()).for_each(|part| assert!(search.compare(part).is_ok()));
        let found = Vec::from_iter(shards.iter().flat_map(|shard| search.ranges(shard).unwrap()));
        assert_eq!(found, expected, "{repeats:?}");
    }
}

#[test]
fn repeats_of_nucleotides_are_exact() {
    QuickCheck::new().tests(30).quickcheck(agrees_with_brute_force as fn(u64));
}

#[test]
fn tokens_have_no_strands_and_no_n() {
    let split = Split::new(vec![vec![78u16, 78, 78]; 2], Profile::Fast, 1, 2);
    for repeats in [Repeats::new(2).strands(Strands::Both), Repeats::new(2).mask_n(true)] {
        assert_eq!(split.whole.repeated_ranges(&repeats).err().unwrap().kind(), ErrorKind::InvalidOptions);
        assert!(RepeatSearch::with_options(split.sharded.manifest().unwrap(), &repeats, split.path("")).is_err());
    }
}
