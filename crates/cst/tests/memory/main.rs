//! Builds under a memory limit: what is refused, that the index is the same, and the real peak.

#[cfg(target_os = "linux")]
mod peak;
#[cfg(feature = "libsais")]
mod promised;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use wee_cst::{
    Collection, CompressedSuffixArray, Error, LcpCoding, Profile, Progress, Resources, SuffixTree, SuffixTreeBuilder,
    Text,
};

/// Numbers below `kinds`, the same in every run.
fn noise(len: usize, kinds: u64) -> impl Iterator<Item = u32> {
    let next = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(1), next).take(len).map(move |state| ((state >> 33) % kinds) as u32)
}

fn bases(len: usize) -> Vec<u8> {
    noise(len, 4).map(|k| b"ACGT"[k as usize]).collect()
}

/// The saved tree, and whether it was sorted in blocks.
fn saved(builder: &SuffixTreeBuilder, text: &Text<'_>, resources: Resources) -> (Vec<u8>, bool) {
    let (in_blocks, mut bytes) = (Arc::new(AtomicBool::new(false)), Vec::new());
    let seen = in_blocks.clone();
    let resources = resources.on_progress(move |at| _ = seen.fetch_or(at.stage.contains("blocks"), Relaxed));
    builder.clone().resources(resources).build(text).unwrap().write_to(&mut bytes).unwrap();
    (bytes, in_blocks.load(Relaxed))
}

#[test]
fn the_estimates_are_where_the_build_changes_its_way() {
    let genome = bases(150_000);
    let text = Text::from(Collection::from_iter([("a", &genome[..]), ("empty", &[]), ("b", &genome[70_000..])]));
    for profile in [Profile::Small, Profile::Balanced, Profile::Fast] {
        let builder = SuffixTree::builder().profile(profile);
        let (estimate, under) = (builder.estimate_memory(&text), |limit| Resources::new().memory_limit(limit));
        let (in_memory, in_blocks) = saved(&builder, &text, under(estimate.in_memory()));
        assert!(!in_blocks);
        assert!(saved(&builder, &text, under(estimate.least())) == (in_memory, true), "{profile}");

        for too_low in [0, estimate.least() - 1] {
            let resources = under(too_low).on_progress(|at| assert_eq!(at.stage, "estimating memory"));
            let refusal = builder.clone().resources(resources).build(&text).unwrap_err();
            assert!(
                matches!(refusal, Error::MemoryLimit { limit, needed, .. } if (limit, needed) == (too_low, estimate.least()))
            );
        }
    }
}

#[test]
fn parts_that_are_built_in_turn_are_the_same() {
    let tokens = Vec::from_iter(noise(200_000, 300).map(|k| (k * k / 300) as u16));
    let in_turn = |least| {
        let took_turns = Arc::new(AtomicBool::new(false));
        let seen = took_turns.clone();
        let watch = move |at: Progress| _ = seen.fetch_or(at.stage == "sampling positions", Relaxed);
        (Resources::new().memory_limit(least).on_progress(watch), took_turns)
    };
    // The copies get the denser samples and the LCP values by runs.
    for text in [bases(200_000), bases(4000).repeat(50)].map(Text::from) {
        let (builder, mut bytes) = (SuffixTree::builder().node_ids(true), Vec::new());
        let (resources, took_turns) = in_turn(builder.estimate_memory(&text).least());
        builder.clone().resources(resources).build(&text).unwrap().write_to(&mut bytes).unwrap();
        assert!(took_turns.load(Relaxed) && bytes == saved(&builder, &text, Resources::new()).0);
    }
    let (builder, mut files) = (CompressedSuffixArray::builder(), [Vec::new(), Vec::new()]);
    let (resources, took_turns) = in_turn(builder.estimate_memory(&tokens).least());
    builder.build(&tokens).unwrap().write_to(&mut files[0]).unwrap();
    builder.resources(resources).build(&tokens).unwrap().write_to(&mut files[1]).unwrap();
    assert!(took_turns.load(Relaxed) && files[0] == files[1]);
}

#[test]
fn a_repetitive_build_keeps_to_its_estimate_and_gives_the_same_tree() {
    let builder = SuffixTree::builder().profile(Profile::Repetitive);
    for text in [bases(150_000), bases(50_000).repeat(3), bases(5000).repeat(30)].map(Text::from) {
        let limited = Resources::new().memory_limit(builder.estimate_memory(&text).least());
        assert!(saved(&builder, &text, limited).0 == saved(&builder, &text, Resources::new()).0);
    }
}

/// `force_blocks` skips the estimate, as a text that misleads its samples would.
#[test]
fn a_build_that_outgrows_its_limit_stops() {
    let (genome, run) = (bases(100_000).repeat(3), vec![b'a'; 300_000]);
    let base = SuffixTree::builder().sample_rate(1 << 16).estimate_memory("").least();
    let cases = [
        (SuffixTree::builder().profile(Profile::Fast), &genome, 400_000, 2_000_000),
        (SuffixTree::builder().profile(Profile::Small).sample_rate(2), &genome, 300_000, 2_000_000),
        // Only the stack of the walk is too large here.
        (SuffixTree::builder().tree_depths(true), &run, 2_000_000, 20_000_000),
    ];
    for (builder, text, too_little, enough) in cases {
        let within = |room: usize| {
            let resources = Resources::new().force_blocks(1024, 1 << 16).memory_limit(base + text.len() + room);
            builder.clone().resources(resources).build(text)
        };
        let refusal = within(too_little).unwrap_err();
        assert!(matches!(refusal, Error::MemoryLimit { limit, needed, .. } if needed > limit), "{refusal}");
        assert_eq!(within(enough).unwrap().leaf_count(), text.len() + 1);
    }
}

#[test]
fn tiny_texts_build_under_their_least_limit() {
    for len in [0, 1, 2, 63, 64, 65, 4158, 4159, 4160] {
        let (builder, text) = (SuffixTree::builder(), Text::from(bases(len)));
        let limited = Resources::new().memory_limit(builder.estimate_memory(&text).least());
        assert!(saved(&builder, &text, limited).0 == saved(&builder, &text, Resources::new()).0);
    }
}

#[test]
fn bad_options_have_an_estimate_and_fail_the_build() {
    let builder = SuffixTree::builder().resources(Resources::new().memory_limit(0));
    for builder in
        [builder.clone().sample_rate(0), builder.clone().sample_levels(99), builder.lcp_coding(LcpCoding::Sparse(0))]
    {
        assert_eq!(builder.estimate_memory("text"), SuffixTree::builder().estimate_memory("text"));
        assert!(matches!(builder.build("text"), Err(Error::InvalidParameter { .. })));
    }
}
