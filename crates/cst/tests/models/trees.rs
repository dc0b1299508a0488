//! Which trees get checked: every profile and option, on every kind of text and CPU path.

use crate::checker::Checker;
use crate::naive_tree::NaiveTree;
use crate::texts::{Sample, below, boundary_samples, for_all, long_samples, pick, seeded, with_symbol_type};
use quickcheck::{Arbitrary, Gen};
use wee_bits::internal::on_each_cpu_path;
use wee_cst::{LcpCoding, PlainSuffixArray, Profile, SuffixTree, SuffixTreeBuilder, Symbol, WeeParams};

pub const PROFILES: [Profile; 4] = [Profile::Small, Profile::Balanced, Profile::Fast, Profile::Repetitive];

#[derive(Clone, Copy, Debug)]
enum Source {
    Text,
    PlainArray,
    CompressedArray,
    SavedBytes,
}

#[derive(Clone, Debug)]
struct Options {
    profile: Profile,
    sample_rate: Option<usize>,
    sample_levels: usize,
    lcp: Option<LcpCoding>,
    minima_block_len: Option<usize>,
    tree_depths: bool,
    node_ids: bool,
    source: Source,
    /// Of the queries.
    seed: usize,
}

impl Options {
    fn defaults(g: &mut Gen, profile: Profile) -> Self {
        let (tree_depths, node_ids, seed) = (bool::arbitrary(g), bool::arbitrary(g), below(g, 1 << 20));
        let source = Source::Text;
        Self {
            profile,
            sample_rate: None,
            sample_levels: 1,
            lcp: None,
            minima_block_len: None,
            tree_depths,
            node_ids,
            source,
            seed,
        }
    }

    /// Low rates, so that short texts have nodes too deep to be found by their labels.
    fn overridden(g: &mut Gen, profile: Profile) -> Self {
        let samplings = [(1, 1), (2, 1), (3, 1), (4, 1), (7, 1), (16, 1), (4, 2), (8, 3), (32, 2), (64, 4)];
        let (rate, sample_levels) = pick(g, &samplings);
        let wee = LcpCoding::Wee(WeeParams::new(pick(g, &[1, 2, 5, 16]), pick(g, &[0, 3, 20, 1000])));
        let others = [
            LcpCoding::Wee(WeeParams::from_delta(0.5)),
            LcpCoding::Wee(WeeParams::from_budget(0.3)),
            LcpCoding::Sparse(pick(g, &[1, 3, 64])),
            LcpCoding::RunLength,
            LcpCoding::Sadakane,
            LcpCoding::Direct,
            LcpCoding::Plain,
        ];
        let other = pick(g, &others);
        let lcp = pick(g, &[None, Some(wee), Some(other), Some(other)]);
        let source = pick(g, &[Source::Text, Source::PlainArray, Source::CompressedArray, Source::SavedBytes]);
        let minima_block_len = pick(g, &[None, None, Some(2), Some(4), Some(128)]);
        Self { sample_rate: Some(rate), sample_levels, lcp, minima_block_len, source, ..Self::defaults(g, profile) }
    }

    fn builder(&self) -> SuffixTreeBuilder {
        let builder = SuffixTree::builder().profile(self.profile).sample_levels(self.sample_levels);
        let builder = self.sample_rate.into_iter().fold(builder, SuffixTreeBuilder::sample_rate);
        let builder = self.lcp.into_iter().fold(builder, SuffixTreeBuilder::lcp_coding);
        let builder = self.minima_block_len.into_iter().fold(builder, SuffixTreeBuilder::minima_block_len);
        builder.tree_depths(self.tree_depths).node_ids(self.node_ids).metadata(self.seed.to_string())
    }

    fn build<S: Symbol>(&self, sample: &Sample) -> wee_cst::Result<SuffixTree<S>> {
        let (builder, text) = (self.builder(), sample.text());
        match self.source {
            Source::Text => builder.build(text),
            Source::PlainArray => builder.build_from(&PlainSuffixArray::new(text)?),
            Source::CompressedArray => builder.build_from(SuffixTree::new(text)?.suffix_array()),
            Source::SavedBytes => {
                let mut bytes = Vec::new();
                builder.build(text)?.write_to(&mut bytes)?;
                SuffixTree::read_from(&bytes[..])
            }
        }
    }
}

impl Arbitrary for Options {
    fn arbitrary(g: &mut Gen) -> Self {
        let profile = pick(g, &PROFILES);
        if below(g, 4) == 0 { Self::defaults(g, profile) } else { Self::overridden(g, profile) }
    }
}

fn check_as<S: Symbol>(model: &NaiveTree, options: &Options, effort: usize) {
    let tree = &options.build::<S>(&model.sample).unwrap();
    assert_eq!((tree.profile(), tree.metadata()), (options.profile, options.seed.to_string().as_bytes()));
    let checker = Checker { tree, model, stores_tree_depths: options.tree_depths, stores_node_ids: options.node_ids };
    checker.check(&mut seeded(options.seed as u64), effort);
}

fn check(model: &NaiveTree, options: &Options, effort: usize) {
    with_symbol_type!(model.sample, check_as(model, options, effort));
}

#[test]
fn short_texts_with_any_options() {
    fn property(sample: Sample, options: Options) {
        let model = NaiveTree::new(sample);
        on_each_cpu_path(|| check(&model, &options, 16));
    }
    for_all(150, property as fn(_, _));
}

/// Each CPU path gets other options and other queries.
fn check_in_each_profile(g: &mut Gen, name: &str, sample: Sample, options: fn(&mut Gen, Profile) -> Options) {
    let model = NaiveTree::new(sample);
    on_each_cpu_path(|| {
        for options in PROFILES.map(|profile| options(g, profile)) {
            println!("{name}, {} rows: {options:?}", model.leaves.len());
            check(&model, &options, 10);
        }
    });
}

#[test]
fn sizes_at_a_boundary() {
    let g = &mut seeded(2);
    boundary_samples().for_each(|sample| check_in_each_profile(g, "a boundary", sample, Options::defaults));
}

#[test]
fn long_texts_with_default_options() {
    let g = &mut seeded(3);
    long_samples().into_iter().for_each(|(name, sample)| check_in_each_profile(g, name, sample, Options::defaults));
}

#[test]
fn long_texts_with_overridden_options() {
    let g = &mut seeded(4);
    for (name, sample) in long_samples().into_iter().filter(|(_, sample)| sample.documents.concat().len() < 30_000) {
        check_in_each_profile(g, name, sample, Options::overridden);
    }
}

/// Most other options make `Repetitive` take the parts of `Balanced`.
#[test]
fn trees_of_runs_at_any_rate() {
    fn with_rate(g: &mut Gen) -> Options {
        let Options { sample_rate, source, .. } = Options::overridden(g, Profile::Repetitive);
        Options { sample_rate, source, ..Options::defaults(g, Profile::Repetitive) }
    }
    fn property(sample: Sample, seed: u64) {
        check(&NaiveTree::new(sample), &with_rate(&mut seeded(seed)), 16);
    }
    for_all(100, property as fn(_, _));
}

#[test]
fn the_model_is_the_suffix_tree_of_the_definition() {
    fn property(sample: Sample) {
        let model = NaiveTree::new(sample);
        for (id, node) in model.nodes.iter().enumerate().filter(|(_, node)| !node.children.is_empty()) {
            assert_eq!(model.array.find(&model.label(id)), Some(model.rows(id)));
            let first_letter = |&child: &usize| model.array.letters[model.position(child) + node.string_depth];
            assert!(node.children.len() > 1 && node.children.iter().map(first_letter).is_sorted_by(|a, b| a < b));
            assert!(node.children.iter().flat_map(|&child| model.rows(child)).eq(model.rows(id)));
        }
    }
    for_all(100, property as fn(_));
}
