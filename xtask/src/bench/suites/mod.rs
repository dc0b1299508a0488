//! The suites: each measures one thing, and may sum its figures up in tables.

mod trees;

use super::input::Inputs;
use super::report::Report;
use super::series::Series;
use super::table::Table;
use super::{Args, targets};
use anyhow::Result;
use clap::ValueEnum;
use clap::builder::PossibleValue;

/// Each description is also the first line of the suite's part of the report.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Suite {
    /// The suffix tree's build, size, operations, batches and walks
    Trees,
}

impl Suite {
    pub fn run(self, args: &Args, inputs: &Inputs, report: &mut Report) -> Result<()> {
        match self {
            Self::Trees => trees::run(args, inputs, report),
        }
    }

    pub fn summary(self, series: &[Series]) -> Vec<Table> {
        match self {
            Self::Trees => targets::tables(series),
        }
    }

    pub fn description(self) -> String {
        self.flag().get_help().map(ToString::to_string).unwrap_or_default()
    }

    fn flag(self) -> PossibleValue {
        self.to_possible_value().expect("no suite is skipped")
    }
}

impl std::fmt::Display for Suite {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.flag().get_name())
    }
}
