//! Files of a whole text and of a hundredth of it, all in the page cache.

use crate::bench::comparison::speed_up;
use crate::bench::input::{Input, Inputs};
use crate::bench::options::Options;
use crate::bench::report::Report;
use crate::bench::series::{Series, find};
use crate::bench::table::{Table, number};
use crate::bench::workload::Queries;
use anyhow::Result;
use wee_benches::{Figure, measure, wall_time};
use wee_cst::{Profile, SuffixTree};

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    for whole in &inputs.texts {
        let part = inputs.fraction(whole, 100)?;
        for &profile in options.profiles() {
            let queries = options.tree_queries(profile);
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
    let caption = "The last column is the mean time of the ten operations on a mapped file over that on a loaded tree.";
    let columns = ["file, MB", "load, ms", "open, ms", "mapped over loaded"];
    let mut table = Table::new(caption, &["text", "profile"], &columns);
    for mapped in all {
        let Some(profile) = mapped.subject.strip_suffix("-mapped") else { continue };
        let Some(loaded) = find(all, &mapped.text, &format!("{profile}-loaded")) else { continue };
        let cells = [
            number(loaded.value("file")),
            number(loaded.value("open")),
            number(mapped.value("open")),
            number(speed_up(loaded, mapped)),
        ];
        table.push(&[&mapped.text, profile], cells);
    }
    table
}
