//! The command line.

mod entropy;
mod explain;
mod stats;

use clap::Parser;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    Error = 1,
    Warning = 2,
}

#[derive(Parser)]
enum Command {
    Stats(stats::Args),
    Entropy(entropy::Args),
    Explain(explain::Args),
}

pub fn run() -> Status {
    match Command::parse() {
        Command::Stats(args) => stats::run(args),
        Command::Entropy(args) => entropy::run(args),
        Command::Explain(args) => explain::run(args),
    }
    .unwrap_or_else(|error| {
        eprintln!("lzc: {error:#}");
        Status::Error
    })
}
