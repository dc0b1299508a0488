//! What a contributor runs: `cargo xtask --help`.

mod bench;
mod corpus;
mod figures;
mod large;
mod mummer;
mod package;
mod pangenome;
mod process;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure space and time, alone or beside peers
    Bench(Box<bench::Args>),
    /// Make the benchmark texts from Debian packages
    Corpus(corpus::Args),
    /// Copy the tables and plots of a benchmark report into the documentation
    Figures(figures::Args),
    /// Build and check indexes of billions of symbols
    Large(large::Args),
    /// Compare `wee mummer` with MUMmer and E-MEM
    Mummer(mummer::Args),
    /// Build programs outside the checkout against each packaged library
    Package(package::Args),
    /// Pipe billions of simulated bases into `wee build --profile repetitive`, and check the index
    Pangenome(pangenome::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(args) => bench::run(*args),
        Task::Corpus(args) => corpus::run(args),
        Task::Figures(args) => figures::run(args),
        Task::Large(args) => large::run(args),
        Task::Mummer(args) => mummer::run(args),
        Task::Package(args) => package::run(args),
        Task::Pangenome(args) => pangenome::run(args),
    }
}
