//! The workload on every text and profile, each run followed at once by that of its peer.

use super::repetition::{self, Contest};
use crate::bench::input::Inputs;
use crate::bench::options::Options;
use crate::bench::peers::cache::Cache;
use crate::bench::peers::sdsl::Driver;
use crate::bench::profiles::matchup;
use crate::bench::report::Report;
use crate::bench::series::{Series, find};
use crate::bench::table::Table;
use crate::bench::worker::Task;
use crate::bench::{comparison, plot};
use anyhow::Result;
use wee_benches::Figure;
use wee_cst::Profile;

pub fn run(options: &Options, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let mut driver = None;
    if options.peers {
        inputs.texts.iter().try_for_each(Driver::check)?;
        driver = Some(Driver::build()?);
    }
    let cache = options.peer_cache.as_deref().map(Cache::open).transpose()?;
    for input in &inputs.texts {
        let contest = Contest::new(options, input)?;
        for &profile in options.profiles() {
            contest.run_ours(Task::Query, profile, report)?;
            let Some(driver) = &driver else { continue };
            let queries = options.tree_queries(profile);
            let sada = (options.sada && profile == Profile::Balanced).then_some("sada");
            for config in [matchup(profile).peer].into_iter().chain(sada) {
                // Two profiles may share a peer.
                if find(report.series(), &input.name, config).is_none() {
                    let figures = driver.run(config, input, queries, options.walk_limit, cache.as_ref());
                    report.add_outcome(&input.name, config, queries, figures)?;
                }
            }
            print_ratios(report, &input.name, profile)?;
        }
        contest.run_peers(report)?;
        plot::draw(report.series(), &input.name, report.folder())?;
    }
    Ok(())
}

fn print_ratios(report: &Report, text: &str, profile: Profile) -> Result<()> {
    let series = |subject| find(report.series(), text, subject);
    let name = profile.to_string();
    let (Some(ours), Some(peer)) = (series(&name), series(matchup(profile).peer)) else { return Ok(()) };
    let ratios = [("size_ratio", ours.ratio(peer, "size")), ("speed_up", comparison::speed_up(ours, peer))];
    let figures = ratios.into_iter().filter_map(|(name, ratio)| Some(Figure::new(name, ratio?, "times"))).collect();
    report.print_rows(&Series::new(text, profile, ours.queries, figures))
}

pub fn summary(all: &[Series]) -> Vec<Table> {
    let mut tables = comparison::with_sdsl(all);
    tables.extend([comparison::between(all, "repetitive", "small"), repetition::summary(all)]);
    tables
}
