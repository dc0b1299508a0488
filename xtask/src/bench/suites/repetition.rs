//! How size follows the repetition of a text, and what an occurrence costs, beside indexes made for such texts.

use crate::bench::frequent;
use crate::bench::input::{Input, Inputs};
use crate::bench::options::Options;
use crate::bench::peers::cache::Cache;
use crate::bench::peers::r_index::{self, RIndex};
use crate::bench::peers::ropebwt3::{self, Ropebwt3};
use crate::bench::report::Report;
use crate::bench::series::{Series, find};
use crate::bench::size_plot::{self, ROWS_PER_RUN};
use crate::bench::table::{Table, number};
use crate::bench::worker::{Order, Task};
use anyhow::Result;
use std::path::PathBuf;
use tempfile::TempDir;
use wee_benches::Figure;
use wee_cst::{PlainSuffixArray, Profile, SuffixArray};

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    for input in &inputs.texts {
        let contest = Contest::new(options, input)?;
        for &profile in options.profiles() {
            contest.run_ours(Task::Locate, profile, report)?;
        }
        contest.run_peers(report)?;
    }
    Ok(())
}

/// Our profiles, and the r-index and ropebwt3 if they were asked for, on one text.
pub struct Contest<'a> {
    options: &'a Options,
    input: &'a Input,
    rows_per_run: f64,
    r_index: Option<RIndex>,
    ropebwt3: Option<Ropebwt3>,
    scratch: TempDir,
}

impl<'a> Contest<'a> {
    pub fn new(options: &'a Options, input: &'a Input) -> Result<Self> {
        let text = input.read()?;
        let r_index = options.r_index.as_deref().map(RIndex::find).transpose()?;
        let ropebwt3 = options.ropebwt3.as_deref().map(Ropebwt3::find).transpose()?;
        let fits = |accepts: bool, peer: &str| {
            if !accepts {
                eprintln!("{peer} is left out on {}, which has symbols that it cannot index", input.name);
            }
            accepts
        };
        Ok(Self {
            options,
            input,
            rows_per_run: (text.len() + 1) as f64 / bwt_runs(&text)? as f64,
            r_index: r_index.filter(|_| fits(RIndex::accepts(&text), r_index::NAME)),
            ropebwt3: ropebwt3.filter(|_| fits(Ropebwt3::accepts(&text), ropebwt3::NAME)),
            scratch: tempfile::tempdir()?,
        })
    }

    fn pattern_file(&self) -> PathBuf {
        self.scratch.path().join("patterns")
    }

    pub fn run_ours(&self, task: Task, profile: Profile, report: &mut Report) -> Result<()> {
        let (queries, pattern_file) = (self.options.tree_queries(profile), self.pattern_file());
        let order = Order {
            threads: self.options.threads,
            queries,
            walks_whole_tree: self.options.walk_limit > 0,
            pattern_file: Some(&pattern_file),
            ..Order::new(task, self.input, profile)
        };
        let repetition = Figure::new(ROWS_PER_RUN, self.rows_per_run, "rows");
        let figures = order.run().map(|figures| [figures, vec![repetition]].concat());
        report.add_outcome(&self.input.name, &profile.to_string(), queries, figures)
    }

    /// Comes last: the r-index locates the patterns that our runs left, and the plot shows all.
    pub fn run_peers(&self, report: &mut Report) -> Result<()> {
        let (input, cache) =
            (self.input, Cache::open(self.options.peer_cache.as_deref().unwrap_or(self.scratch.path()))?);
        if let Some(peer) = &self.r_index {
            let patterns = Some(self.pattern_file()).filter(|file| file.exists());
            report.add_outcome(&input.name, r_index::NAME, 0, peer.run(input, &cache, patterns.as_deref()))?;
        }
        if let Some(peer) = &self.ropebwt3 {
            report.add_outcome(&input.name, ropebwt3::NAME, 0, peer.run(input, &cache, self.options.threads))?;
        }
        size_plot::draw(report.series(), report.folder())
    }
}

/// The number of runs of equal symbols in the BWT, where the terminator is a symbol too.
fn bwt_runs(text: &[u8]) -> Result<usize> {
    let array = PlainSuffixArray::new(text)?;
    let symbol = |row| array.position(row).checked_sub(1).map(|before| text[before]);
    Ok(1 + (1..array.row_count()).filter(|&row| symbol(row) != symbol(row - 1)).count())
}

pub fn summary(all: &[Series]) -> Table {
    let caption = "Size against repetition. n/r is the mean length of a run in the BWT, sizes are in bits a symbol, and \
                   `locate` is in ns for each occurrence of a frequent pattern. The r-index and ropebwt3 have no tree.";
    let columns =
        ["n/r", "size", "over the r-index's", "over ropebwt3's", "locate", "speed-up over small", "over the r-index"];
    let mut table = Table::new(caption, &["text", "profile"], &columns);
    for ours in all.iter().filter(|series| series.figure(ROWS_PER_RUN).is_some()) {
        let other = |subject| find(all, &ours.text, subject);
        let size_ratio = |subject| ours.ratio(other(subject)?, "size");
        let speed_up = |subject| other(subject)?.ratio(ours, frequent::FIGURE);
        let cells = [
            ours.value(ROWS_PER_RUN),
            ours.value("size"),
            size_ratio(r_index::NAME),
            size_ratio(ropebwt3::NAME),
            ours.value(frequent::FIGURE),
            speed_up("small"),
            speed_up(r_index::NAME),
        ];
        table.push(&[&ours.text, &ours.subject], cells.map(number));
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_counted_with_the_terminator() {
        // annb$aa, and aaaa$.
        assert_eq!([bwt_runs(b"banana").unwrap(), bwt_runs(b"aaaa").unwrap()], [5, 2]);
    }
}
