//! What follows a context in a corpus of tokens, beside tokengrams.

use crate::bench::input::{Input, Inputs};
use crate::bench::options::Options;
use crate::bench::peers::cache::Cache;
use crate::bench::plot;
use crate::bench::report::Report;
use crate::bench::series::{Series, figures_from, find};
use crate::bench::table::{Table, number};
use crate::process::{self, workspace_root};
use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use std::path::Path;
use std::process::Command;
use wee_benches::{Figure, Job, SplitMix64, measure};
use wee_cst::SuffixTree;

const PEER: &str = "tokengrams";
const CONTEXTS: usize = 300;
/// Each figure that the peer has too, and the length of its contexts or patterns.
const FIGURES: [(&str, usize); 5] = [("next_1", 1), ("next_2", 2), ("next_5", 5), ("next_16", 16), ("count_100", 100)];
/// A count is so much quicker that it takes this many times the queries.
const COUNTS_PER_CONTEXT: usize = 10;
const TOP: usize = 10;

/// The queries behind one of [`FIGURES`].
struct Queries<'a> {
    name: &'static str,
    pieces: Vec<&'a [u16]>,
}

pub fn run(options: &Options, _: &Inputs, report: &mut Report) -> Result<()> {
    let path = options.tokens.as_ref().context("the suite `tokens` needs --tokens, such as corpus/tokens.u16")?;
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let (pairs, odd) = bytes.as_chunks();
    let tokens = Vec::from_iter(pairs.iter().copied().map(u16::from_le_bytes));
    ensure!(odd.is_empty() && tokens.len() > 100, "{} is not more than 100 tokens of 16 bits", path.display());
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
    let input = Input { name, path: std::path::absolute(path)?, len: tokens.len() };

    let (count, mut random) = (options.queries.unwrap_or(CONTEXTS), SplitMix64(1));
    let queries = FIGURES.map(|(name, len)| {
        let count = if name.starts_with("count") { COUNTS_PER_CONTEXT * count } else { count };
        let starts = random.many_below(count, tokens.len() - len);
        Queries { name, pieces: starts.into_iter().map(|start| &tokens[start..start + len]).collect() }
    });
    for &profile in options.profiles() {
        let tree = SuffixTree::builder().profile(profile).build(&tokens)?;
        report.add(Series::new(&input.name, profile, count, ours(&tree, &queries)))?;
    }
    if let Some(python) = &options.tokengrams {
        report.add_outcome(&input.name, PEER, count, tokengrams(python, options, &input, &queries))?;
    }
    let panels = FIGURES.map(|(name, _)| [name, &input.name, name]);
    plot::draw_panels(report.series(), &report.folder().join("tokens.svg"), "Next tokens and counts", &[PEER], &panels)
}

fn ours(tree: &SuffixTree<u16>, queries: &[Queries<'_>]) -> Vec<Figure> {
    let weigh = |(token, count): (u16, usize)| (usize::from(token) + 1) * count;
    let mut jobs = Vec::new();
    for Queries { name, pieces } in queries {
        let Some(len) = name.strip_prefix("next_") else {
            jobs.push(Job::each(*name, pieces, |pattern| tree.count(pattern)));
            continue;
        };
        let top = move |context| tree.most_frequent_next_symbols(context, TOP).into_iter().map(weigh).sum();
        let draws = move || {
            let mut random = SplitMix64(1);
            let mut fraction = move || random.below(1 << 53) as f64 / (1u64 << 53) as f64;
            pieces.iter().filter_map(|context| tree.draw_next_symbol(context, fraction())).map(usize::from).collect()
        };
        jobs.extend([
            Job::each(*name, pieces, move |context| tree.next_symbols(context).map(weigh).sum()),
            Job::each(format!("top_{len}"), pieces, top),
            Job::new(format!("draw_{len}"), draws),
        ]);
    }
    [vec![Figure::size("size", tree.space().bytes(), tree.leaf_count())], measure(&jobs)].concat()
}

fn tokengrams(python: &Path, options: &Options, input: &Input, queries: &[Queries<'_>]) -> Result<Vec<Figure>> {
    let scratch = tempfile::tempdir()?;
    let driver = |index: &Path| {
        let mut command = Command::new(python);
        command.arg(workspace_root().join("benches/peers/tokengrams_bench.py")).args([&input.path, index]);
        command
    };
    let cache = Cache::open(options.peer_cache.as_deref().unwrap_or(scratch.path()))?;
    let index = cache.get_or_build(input, PEER, |file| process::output(&mut driver(file)).map(drop))?;
    let file = scratch.path().join("queries.json");
    let lists: Value = queries.iter().map(|Queries { name, pieces }| json!([name, pieces])).collect();
    std::fs::write(&file, lists.to_string())?;
    figures_from(driver(&index).arg(file))
}

pub fn summary(all: &[Series]) -> Table {
    let caption = "Against tokengrams: our size over its size, and its time over ours. `next_N` is `next_symbols` or \
                   `count_next` after N tokens.";
    let columns = Vec::from_iter(["size"].into_iter().chain(FIGURES.map(|(name, _)| name)));
    let mut table = Table::new(caption, &["profile"], &columns);
    for ours in all.iter().filter(|series| series.subject != PEER) {
        let Some(peer) = find(all, &ours.text, PEER) else { continue };
        let speed_ups = FIGURES.map(|(name, _)| peer.ratio(ours, name));
        table.push(&[&ours.subject], [ours.ratio(peer, "size")].into_iter().chain(speed_ups).map(number));
    }
    table
}
