//! `cargo bench -- FILE`: lzc beside the tools that it competes with.
//!
//! Whole processes are timed, lzc and its peer in turn, so that a machine whose speed drifts slows
//! both alike. Only their ratio is judged. Markdown goes to stdout, and progress to stderr.

mod chart;
mod machine;
mod markdown;
mod notes;
mod process;
mod race;
mod rows;
#[path = "../../tests/common/samples.rs"]
mod samples;
mod table;
mod weezl_filter;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use clap::builder::PossibleValuesParser;

use machine::Machine;
use process::Stopwatch;
use rows::{ROWS, Row};

/// Measures lzc beside its peers, and prints Markdown.
#[derive(Parser)]
#[command(bin_name = "cargo bench --")]
struct Arguments {
    /// The data to compress; tens of megabytes give steady figures
    file: PathBuf,
    /// Measure only these rows
    #[arg(long, value_name = "ROW,ROW", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(ROWS.iter().map(|row| row.name)))]
    only: Vec<String>,
    /// Take the best of this many runs; a command that takes over 3 s runs once
    #[arg(long, value_name = "N", default_value = "5")]
    runs: NonZeroUsize,
    /// Also draw ratio against speed
    #[arg(long, value_name = "FILE.svg", conflicts_with = "notes")]
    chart: Option<PathBuf>,
    /// Instead of the table, measure awkward inputs, ten times the input, and a 1 KiB file
    #[arg(long)]
    notes: bool,
    /// Added by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    match words.first() {
        Some(first) if first == weezl_filter::NAME => return weezl_filter::run(&words[1..]),
        // This is how `cargo test --all-targets` starts it.
        None => return Ok(()),
        Some(_) => {}
    }
    let Arguments { file, only, runs, chart, notes, .. } = Arguments::parse();
    let metadata = file.metadata().with_context(|| format!("cannot read {}", file.display()))?;
    ensure!(metadata.is_file() && metadata.len() > 0, "{} is not a file with data", file.display());
    let chosen = |row: &&Row| only.is_empty() || only.iter().any(|name| name == row.name);
    let rows: Vec<&Row> = ROWS.iter().filter(chosen).collect();

    let machine = Machine::new(&rows)?;
    let stopwatch = Stopwatch::new(runs.get());
    println!("{} bytes of {}; {machine}.\n", metadata.len(), file.display());
    if notes {
        notes::print(&machine, stopwatch, &file, &rows)?;
    } else {
        let results = race::run(&machine, stopwatch, &file, &rows)?;
        table::print(&results, machine.cores);
        if let Some(path) = chart {
            chart::draw(&path, &results)
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
    }
    machine.print_missing();
    Ok(())
}
