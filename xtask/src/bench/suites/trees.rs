//! The workload on every text and profile, each run followed at once by that of its peer.

use crate::bench::input::Inputs;
use crate::bench::peer::{Driver, peer_of};
use crate::bench::report::Report;
use crate::bench::series::{Series, find};
use crate::bench::worker::{self, Task};
use crate::bench::{Args, plot, targets};
use crate::measure::Figure;
use anyhow::Result;
use wee_cst::Profile;

pub fn run(args: &Args, inputs: &Inputs, report: &mut Report) -> Result<()> {
    let mut driver = None;
    if args.peers {
        inputs.texts.iter().try_for_each(Driver::check)?;
        driver = Some(Driver::build()?);
    }
    for input in &inputs.texts {
        for &profile in args.profiles() {
            let queries = args.tree_queries(profile);
            // One failure should not cost the rest of a long run.
            let mut record = |subject: &str, figures: Result<_>| match figures {
                Ok(figures) => report.add(Series::new(&input.name, subject, queries, figures)),
                Err(error) => {
                    report.fail(&error);
                    Ok(())
                }
            };
            let ours = worker::spawn(Task::Query, input, profile, args.threads, queries, args.walk_limit);
            record(&profile.to_string(), ours)?;
            let Some(driver) = &driver else { continue };
            let sada = (args.sada && profile == Profile::Balanced).then_some("sada");
            for config in [peer_of(profile)].into_iter().chain(sada) {
                record(config, driver.run(config, input, queries, args.walk_limit))?;
            }
            print_ratios(report, &input.name, profile)?;
        }
        plot::draw(report.series(), &input.name, report.folder())?;
    }
    Ok(())
}

fn print_ratios(report: &Report, text: &str, profile: Profile) -> Result<()> {
    let series = |subject| find(report.series(), text, subject);
    let name = profile.to_string();
    let (Some(ours), Some(peer)) = (series(&name), series(peer_of(profile))) else { return Ok(()) };
    let ratios = [("size_ratio", ours.ratio(peer, "size")), ("speed_up", targets::speed_up(ours, peer))];
    let figures = ratios.into_iter().filter_map(|(name, ratio)| Some(Figure::new(name, ratio?, "times"))).collect();
    report.print_rows(&Series::new(text, profile, ours.queries, figures))
}
