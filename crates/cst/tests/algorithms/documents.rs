use crate::model::{Model, PROFILES, Property, below, check, patchwork};
use quickcheck::Gen;
use std::ops::Range;
use wee_cst::{
    Collection, DocumentStream, Error, PlainSuffixArray, Profile, Resources, SuffixTree, SuffixTreeBuilder, Symbol,
};

fn collection<S: Symbol>(documents: &[Vec<S>]) -> Collection<S> {
    documents.iter().map(|document| ("", document)).collect()
}

fn indexing(profile: Profile) -> SuffixTreeBuilder {
    SuffixTree::builder().profile(profile).document_index(true)
}

fn bytes<S: Symbol>(tree: &SuffixTree<S>) -> Vec<u8> {
    let mut bytes = Vec::new();
    tree.write_to(&mut bytes).unwrap();
    bytes
}

fn random_bases(g: &mut Gen, len: usize) -> Vec<u8> {
    (0..len).map(|_| b"ACGT"[below(g, 4)]).collect()
}

/// Copies of `source` with one change each.
fn near_copies(g: &mut Gen, source: &[u8], count: usize) -> Vec<Vec<u8>> {
    let mut copies = vec![source.to_vec(); count];
    copies.iter_mut().for_each(|copy| copy[below(g, source.len())] = b"ACGT"[below(g, 4)]);
    copies
}

/// Checks some nodes of every size and some other ranges of rows, in trees of the same text.
fn check_trees<S: Symbol>(g: &mut Gen, trees: &[SuffixTree<S>], rounds: usize) {
    let (first, rows) = (&trees[0], trees[0].leaf_count());
    let positions = first.positions(first.root());
    let by_row = Vec::from_iter(positions.into_iter().map(|position| first.documents().location(position).document));
    let expected = |rows: Range<usize>| {
        let mut documents = by_row[rows].to_vec();
        documents.sort_unstable();
        documents.dedup();
        documents
    };
    for _ in 0..rounds {
        let ancestors = Vec::from_iter(first.ancestors(first.leaf(below(g, rows))));
        let (node, start) = (*g.choose(&ancestors).unwrap(), below(g, rows + 1));
        let range = start..start + (below(g, rows - start + 1) >> below(g, 6));
        let (below_node, in_range) = (expected(node.rows()), expected(range.clone()));
        let limit = below(g, in_range.len() + 2);
        for tree in trees {
            assert_eq!(tree.documents_below(node), below_node);
            assert_eq!(tree.documents_in_rows(node.rows(), usize::MAX), below_node);
            assert_eq!([tree.document_count(node), tree.count_documents_in_rows(node.rows())], [below_node.len(); 2]);
            assert_eq!(tree.documents_in_rows(range.clone(), usize::MAX), in_range);
            assert_eq!(tree.listing_steps(range.clone()) == 0, range.is_empty());
            let some = tree.documents_in_rows(range.clone(), limit);
            assert_eq!(some.len(), limit.min(in_range.len()));
            assert!(some.is_sorted_by(|a, b| a < b) && some.iter().all(|it| in_range.binary_search(it).is_ok()));
        }
    }
}

/// The trees of every profile, with and without a document index. The first moves quickly.
fn trees_of<S: Symbol>(documents: &[Vec<S>], rate: usize) -> Vec<SuffixTree<S>> {
    let builders = PROFILES.map(|profile| indexing(profile).sample_rate(rate));
    let with_part = builders.iter().cycle().skip(2).take(4).cloned();
    let without = builders.iter().skip(2).map(|builder| builder.clone().document_index(false));
    with_part.chain(without).map(|builder| builder.build(collection(documents)).unwrap()).collect()
}

struct ByDocument;

impl Property for ByDocument {
    fn check<S: Symbol>(g: &mut Gen, model: &Model<S>) {
        let copies = *g.choose(&[1, 1, 20]).unwrap();
        let documents = Vec::from_iter(model.documents.iter().cycle().take(copies * model.documents.len()).cloned());
        let rate = 1 << below(g, 6);
        check_trees(g, &trees_of(&documents, rate), 15);
    }
}

#[test]
fn documents_agree_with_brute_force() {
    check::<ByDocument>(80, 400);
}

#[test]
fn very_many_documents_and_very_few_agree_with_brute_force() {
    let g = &mut Gen::from_size_and_seed(100, 1);
    let lines = Vec::from_iter((0..3000).map(|line| patchwork(g, b"abc", b"", line % 7)));
    // Each has its own symbols, so a node has many rows of few documents.
    let topics = Vec::from_iter((0..300).map(|k| patchwork(g, &[k as u8 / 8, k as u8 / 8 + 1, 99], b"", 150)));
    let chromosomes = Vec::from_iter((0..3).map(|_| random_bases(g, 20_000)));
    for documents in [lines, topics, chromosomes, vec![Vec::new(); 2000], vec![vec![b'a'; 3000]; 2]] {
        check_trees(g, &trees_of(&documents, 8), 25);
    }
}

#[test]
fn the_part_keeps_to_its_size() {
    let g = &mut Gen::from_size_and_seed(100, 2);
    let part_and_rest = |tree: &SuffixTree| {
        let without = SuffixTree::builder().profile(tree.profile()).build_from(tree.suffix_array()).unwrap();
        (tree.space().bytes() - without.space().bytes(), without.space().bytes())
    };
    for count in [2, 200] {
        let documents = Vec::from_iter((0..count).map(|_| random_bases(g, 100_000 / count)));
        let (part, _) = part_and_rest(&indexing(Profile::Balanced).build(collection(&documents)).unwrap());
        assert!(16 * part <= 9 * 100_000, "{part} bytes");
    }
    let genome = random_bases(g, 1000);
    let genomes = near_copies(g, &genome, 120);
    // Documents that repeat themselves have more counts than there is room for.
    let joined = Vec::from_iter(genomes.chunks(40).map(<[Vec<u8>]>::concat));
    for documents in [genomes, joined] {
        let tree = indexing(Profile::Repetitive).build(collection(&documents)).unwrap();
        let (part, rest) = part_and_rest(&tree);
        assert!(2 * part <= rest, "{part} bytes beside {rest}");
        check_trees(g, &[tree], 40);
    }
}

#[test]
#[cfg(debug_assertions)]
fn the_steps_follow_the_documents_and_not_the_occurrences() {
    use wee_csa::internal::FmIndex;
    let g = &mut Gen::from_size_and_seed(100, 3);
    let documents = Vec::from_iter((0..400).map(|k| if k % 4 == 0 { random_bases(g, 800) } else { b"xyz".to_vec() }));
    let tree = indexing(Profile::Fast).build(collection(&documents)).unwrap();
    let (node, start) = (tree.find(b"A").unwrap(), FmIndex::steps_taken());
    assert_eq!((tree.document_count(node), FmIndex::steps_taken()), (100, start));
    assert_eq!(tree.documents_below(node).len(), 100);
    assert!(node.leaf_count() > 15_000 && FmIndex::steps_taken() - start < 4 * 100 * 6);
}

#[test]
fn every_route_gives_the_same_file_and_only_the_part_raises_its_version() {
    let g = &mut Gen::from_size_and_seed(100, 4);
    let genome = random_bases(g, 600);
    let documents = near_copies(g, &genome, 50);
    let array = PlainSuffixArray::new(collection(&documents)).unwrap();
    for profile in PROFILES {
        let builder = indexing(profile);
        let expected = bytes(&builder.build(collection(&documents)).unwrap());
        let stream = DocumentStream::from_documents(documents.iter().map(|it| ("", it)), Resources::new()).unwrap();
        let least = Resources::new().memory_limit(builder.estimate_memory(collection(&documents)).least());
        let under = |resources| builder.clone().resources(resources).build(collection(&documents));
        let in_blocks = under(Resources::new().force_blocks(16, 4000));
        for tree in [builder.build_from(&array), builder.build_from_stream(stream), in_blocks, under(least)] {
            assert!(bytes(&tree.unwrap()) == expected, "{profile}");
        }
        assert!(matches!(under(Resources::new().memory_limit(1 << 20)), Err(Error::MemoryLimit { .. })));
        let without = bytes(&builder.document_index(false).build_from(&array).unwrap());
        // The samples of that profile need version 3 themselves.
        let least_version = if profile == Profile::Repetitive { 3 } else { 2 };
        for (file, version, has_part) in [(expected, 3, true), (without, least_version, false)] {
            let tree = SuffixTree::<u8>::read_from(&file[..]).unwrap();
            assert_eq!((file[8], tree.has_document_index()), (version, has_part));
        }
    }
}
