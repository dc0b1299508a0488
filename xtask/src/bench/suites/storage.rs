//! Files of a whole text and of a hundredth of it, all in the page cache.

use crate::bench::Args;
use crate::bench::input::{Input, Inputs};
use crate::bench::report::Report;
use crate::bench::series::{Series, find};
use crate::bench::table::{Table, judged, number};
use crate::bench::targets::speed_up;
use crate::bench::workload::Queries;
use crate::measure::{Figure, measure, wall_time};
use anyhow::Result;
use wee_cst::{Profile, SuffixTree};

const MOST_OPEN_MILLISECONDS: f64 = 10.0;
const MOST_SLOWDOWN: f64 = 1.1;

pub fn run(args: &Args, inputs: &Inputs, report: &mut Report) -> Result<()> {
    for whole in &inputs.texts {
        let part = inputs.fraction(whole, 100)?;
        for &profile in args.profiles() {
            let queries = args.tree_queries(profile);
            for input in [&part, whole] {
                report.add_by_subject(&input.name, queries, &figures_of(input, profile, queries)?)?;
            }
        }
    }
    Ok(())
}

fn timed<T>(name: String, work: impl FnMut() -> wee_cst::Result<T>, figures: &mut Vec<Figure>) -> Result<T> {
    let (result, seconds) = wall_time(work);
    figures.push(Figure::new(name, seconds * 1e3, "ms"));
    Ok(result?)
}

fn figures_of(input: &Input, profile: Profile, count: usize) -> Result<Vec<Figure>> {
    let (text, scratch, mut figures) = (input.read()?, tempfile::tempdir()?, Vec::new());
    let (path, built) = (scratch.path().join("tree"), SuffixTree::builder().profile(profile).build(&text)?);
    let [loaded_name, mapped_name] = ["loaded", "mapped"].map(|how| format!("{profile}-{how}"));
    timed(format!("{loaded_name}.save"), || built.save(&path), &mut figures)?;
    drop(built);
    figures.push(Figure::new(format!("{loaded_name}.file"), path.metadata()?.len() as f64 / 1e6, "MB"));
    let loaded: SuffixTree = timed(format!("{loaded_name}.open"), || SuffixTree::load(&path), &mut figures)?;
    #[allow(unsafe_code)]
    // SAFETY: the file is in a folder of our own, and is not written again.
    let open = || unsafe { SuffixTree::open(&path) };
    let mapped: SuffixTree = timed(format!("{mapped_name}.open"), open, &mut figures)?;
    // This also pages the map in.
    timed(format!("{mapped_name}.verify"), || mapped.verify(), &mut figures)?;

    let queries = Queries::draw(&loaded, &text, count);
    let pairs = queries.operations(&loaded).into_iter().zip(queries.operations(&mapped));
    let jobs = Vec::from_iter(pairs.flat_map(|(loaded, mapped)| [loaded.of(&loaded_name), mapped.of(&mapped_name)]));
    Ok([figures, measure(&jobs)].concat())
}

pub fn summary(all: &[Series]) -> Table {
    let caption = format!(
        "✗ marks a missed target: a map opens in under {MOST_OPEN_MILLISECONDS} ms, and the ten operations take at \
         most {MOST_SLOWDOWN} times as long on it."
    );
    let columns = ["file, MB", "load, ms", "open, ms", "mapped over loaded"];
    let mut table = Table::new(caption, &["text", "profile"], &columns);
    for mapped in all {
        let Some(profile) = mapped.subject.strip_suffix("-mapped") else { continue };
        let Some(loaded) = find(all, &mapped.text, &format!("{profile}-loaded")) else { continue };
        let cells = [
            number(loaded.value("file")),
            number(loaded.value("open")),
            judged(mapped.value("open"), |milliseconds| milliseconds < MOST_OPEN_MILLISECONDS),
            judged(speed_up(loaded, mapped), |ratio| ratio <= MOST_SLOWDOWN),
        ];
        table.push(&[&mapped.text, profile], cells);
    }
    table
}
