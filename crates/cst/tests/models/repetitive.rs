//! `Repetitive` follows the runs in size, and is the same tree by every route.

use crate::texts::{Sample, below, fibonacci, long_samples, narrow, pick, random, seeded, with_symbol_type};
use quickcheck::Gen;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use wee_csa::internal::FmIndex;
use wee_cst::{
    Collection, DocumentStream, Error, PlainSuffixArray, Profile, Resources, SuffixArray, SuffixTree,
    SuffixTreeBuilder, Symbol,
};

fn builder() -> SuffixTreeBuilder {
    SuffixTree::builder().profile(Profile::Repetitive)
}

/// Copies of `len` bases with a run of N in them. They share their variants, each of which half of them have.
fn haplotypes(g: &mut Gen, count: usize, len: usize) -> Vec<Vec<u32>> {
    let mut genome = random(g, len, &b"ACGT".map(u32::from));
    genome[len / 2..][..len / 10].fill(b'N'.into());
    let sites = Vec::from_iter((0..len / 1000).map(|_| below(g, len)));
    Vec::from_iter((0..count).map(|_| {
        let mut copy = genome.clone();
        sites.iter().for_each(|&site| copy[site] = pick(g, &[genome[site], b'A'.into()]));
        copy
    }))
}

/// Genomes that descend along a tree, each with its own gap and ragged ends.
fn strains(g: &mut Gen, count: usize, len: usize) -> Vec<Vec<u32>> {
    let mut all = vec![random(g, len, &b"ACGT".map(u32::from))];
    while all.len() < count {
        let mut child = all[below(g, all.len())].clone();
        child[below(g, len)] = pick(g, &b"ACGTACGTY".map(u32::from));
        all.push(child);
    }
    Vec::from_iter(all.into_iter().map(|mut genome| {
        genome[below(g, len - 60)..][..below(g, 60)].fill(b'N'.into());
        genome[below(g, 30)..len - below(g, 30)].to_vec()
    }))
}

fn collection(documents: &[Vec<u32>]) -> Collection {
    documents.iter().map(|symbols| ("", narrow(symbols))).collect()
}

fn bytes<S: Symbol>(tree: wee_cst::Result<SuffixTree<S>>) -> Vec<u8> {
    let mut bytes = Vec::new();
    tree.unwrap().write_to(&mut bytes).unwrap();
    bytes
}

fn stream<S: Symbol>(sample: &Sample, resources: Resources) -> wee_cst::Result<DocumentStream<S>> {
    let documents = sample.documents.iter().enumerate().map(|(number, symbols)| (number.to_string(), narrow(symbols)));
    DocumentStream::from_documents(documents, resources)
}

/// Builds by every route, and tells whether the stream was indexed without being written out.
fn check_routes<S: Symbol>(name: &str, sample: &Sample) -> bool {
    let by_sort = bytes(builder().build_from(&PlainSuffixArray::new(sample.text::<S>()).unwrap()));
    assert!(bytes(builder().build(sample.text::<S>())) == by_sort, "{name}, from a text");
    let stages = Arc::new(Mutex::new(Vec::new()));
    for threads in [1, 3] {
        let stages = stages.clone();
        let watched =
            builder().resources(Resources::new().on_progress(move |at| stages.lock().unwrap().push(at.stage)));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let streamed = pool.install(|| watched.build_from_stream(stream::<S>(sample, Resources::new()).unwrap()));
        assert!(bytes(streamed) == by_sort, "{name}, from a stream on {threads} threads");
    }
    let stages = stages.lock().unwrap();
    stages.contains(&"sampling the rows") && !stages.contains(&"counting runs")
}

#[test]
fn every_route_gives_the_same_bytes() {
    let g = &mut seeded(14);
    let tokens = random(g, 3000, &Vec::from_iter(0..70_000));
    for (name, sample) in [
        ("haplotypes", Sample { max: 255, documents: haplotypes(g, 40, 5000) }),
        ("one long run", Sample::bytes(vec![0; 100_000])),
        ("tokens", Sample { max: u32::MAX, documents: [vec![tokens; 30], vec![Vec::new(); 3]].concat() }),
    ] {
        assert!(with_symbol_type!(sample, check_routes(name, &sample)), "{name} took the sort");
    }
    let others = [
        ("nothing", Sample::bytes(Vec::new())),
        ("empty documents", Sample { max: 255, documents: vec![Vec::new(); 700] }),
        ("one line many times", Sample { max: 255, documents: vec![random(g, 7, &[1, 2]); 3000] }),
    ];
    for (name, sample) in long_samples().into_iter().chain(others) {
        with_symbol_type!(sample, check_routes(name, &sample));
    }
}

#[test]
fn a_stream_of_short_distinct_documents_is_kept_plain_and_whole() {
    let lines = || (0..150_000).map(|number| ("", format!("{number:07}")));
    let limit = Resources::new().memory_limit((24 << 20) + (rayon::current_num_threads() << 19));
    let tree = builder().build_from_stream(DocumentStream::from_documents(lines(), limit).unwrap());
    assert!(bytes(tree) == bytes(builder().build(Collection::from_iter(lines()))));
}

#[test]
fn the_size_follows_the_runs() {
    let size = |profile, documents: &[Vec<u32>]| {
        SuffixTree::builder().profile(profile).build(collection(documents)).unwrap().space().bytes()
    };
    let many = haplotypes(&mut seeded(0), 200, 5000);
    let [few_bytes, many_bytes] = [&many[..50], &many].map(|documents| size(Profile::Repetitive, documents));
    assert!(many_bytes < 2 * few_bytes, "{few_bytes} bytes, then {many_bytes}");
    assert!(2 * many_bytes < size(Profile::Small, &many));
    assert!(size(Profile::Repetitive, &[fibonacci(300_000)]) < 6000);
    let noise = [random(&mut seeded(0), 50_000, &[0, 1, 2, 3])];
    assert_eq!(size(Profile::Repetitive, &noise), size(Profile::Balanced, &noise));
}

#[test]
fn the_text_chooses_a_profile_that_is_nearly_the_smaller() {
    let (g, mut chosen) = (&mut seeded(3), Vec::new());
    for (count, len) in [(3, 8000), (14, 6000), (24, 4000), (120, 1500)] {
        let documents = strains(g, count, len);
        let build = |builder: SuffixTreeBuilder| builder.build(collection(&documents)).unwrap();
        let auto = build(SuffixTree::builder().auto_profile());
        let named =
            [Profile::Balanced, Profile::Repetitive].map(|it| build(SuffixTree::builder().auto_profile().profile(it)));
        let sizes = named.each_ref().map(|tree| tree.space().bytes());
        assert!(10 * auto.space().bytes() <= 13 * sizes[0].min(sizes[1]), "{count}: {} of {sizes:?}", auto.profile());
        if auto.profile() == Profile::Repetitive {
            let forecast = named[0].suffix_array().index().forecast_by_runs().unwrap();
            assert!(4 * forecast.abs_diff(sizes[1]) <= sizes[1], "{count}: {forecast} for {}", sizes[1]);
        }
        chosen.push(auto.profile());
        let same = named.into_iter().find(|tree| tree.profile() == auto.profile());
        assert!(bytes(Ok(auto)) == bytes(Ok(same.unwrap())), "{count}");
    }
    assert_eq!((chosen[0], chosen[3]), (Profile::Balanced, Profile::Repetitive));
}

#[test]
fn one_more_copy_never_changes_the_size_by_half() {
    let genome = random(&mut seeded(6), 40_000, &b"ACGT".map(u32::from));
    let trees =
        Vec::from_iter((4..=10).map(|copies| builder().build(collection(&vec![genome.clone(); copies])).unwrap()));
    let bytes_a_row = Vec::from_iter(trees.iter().map(|tree| tree.space().bytes() as f64 / tree.leaf_count() as f64));
    assert!(bytes_a_row.windows(2).all(|pair| pair[0] < 1.5 * pair[1]), "{bytes_a_row:?}");
    assert!(bytes_a_row[0] > 1.5 * bytes_a_row[6], "{bytes_a_row:?}");
}

#[test]
fn a_lookup_takes_about_the_root_of_the_rate() {
    let tree = builder().build(collection(&strains(&mut seeded(5), 400, 1500))).unwrap();
    let (array, rows) = (tree.suffix_array(), Vec::from_iter((0..tree.leaf_count()).step_by(997)));
    assert!(array.sample_rate() >= 512, "{}", array.sample_rate());
    let before = FmIndex::steps_taken();
    let positions = array.position_batch(&rows);
    assert!(positions.iter().map(|&position| array.row(position)).eq(rows.iter().copied()));
    let steps = (FmIndex::steps_taken() - before) / rows.len();
    assert!(steps <= 3 * array.sample_rate().isqrt(), "{steps} steps there and back");
}

#[test]
fn every_profile_counts_the_runs() {
    for &profile in Profile::ALL {
        // The BWT is ipssm$pissii.
        let tree = SuffixTree::builder().profile(profile).build("mississippi").unwrap();
        assert_eq!((tree.suffix_array().bwt_runs(), tree.suffix_array().row_count()), (Some(9), 12));
    }
}

#[test]
fn a_stream_heeds_its_limit_and_its_flag() {
    let sample = Sample { max: 255, documents: haplotypes(&mut seeded(0), 40, 5000) };
    let tight = Resources::new().memory_limit(1 << 20);
    assert!(matches!(stream::<u8>(&sample, tight.clone()), Err(Error::MemoryLimit { .. })));
    let whole = || stream::<u8>(&sample, Resources::new()).unwrap();
    assert!(matches!(builder().resources(tight).build_from_stream(whole()), Err(Error::MemoryLimit { .. })));

    let flag = Arc::new(AtomicBool::new(false));
    let cancellable = Resources::new().cancel_flag(flag.clone());
    let mut cut_short = stream::<u8>(&sample, cancellable.clone()).unwrap();
    flag.store(true, Ordering::Relaxed);
    assert!(matches!(cut_short.extend_last(b"ACGT"), Err(Error::Cancelled)));
    assert!(matches!(builder().build_from_stream(cut_short), Err(Error::InvalidInput(_))));
    for stage in ["sorting suffixes", "listing phrases", "gathering runs", "sampling the rows"] {
        flag.store(false, Ordering::Relaxed);
        let flag = flag.clone();
        let resources = cancellable.clone().on_progress(move |at| flag.store(at.stage == stage, Ordering::Relaxed));
        assert!(matches!(builder().resources(resources).build_from_stream(whole()), Err(Error::Cancelled)), "{stage}");
    }
}
