//! `cargo bench -- DATA`: lzc beside the tools that it competes with.
//!
//! Whole processes are timed, lzc and its peer in turn, so that a machine whose speed drifts slows
//! both alike. Only their ratio is judged. Markdown goes to stdout, and progress to stderr.

mod bench;
mod chart;
mod data;
mod machine;
mod markdown;
mod process;
mod rows;
#[path = "../../tests/common/samples.rs"]
mod samples;
mod scaling;
mod sizes;
mod tools;
mod versus;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;
use clap::{Parser, ValueEnum};

use bench::Bench;
use data::Data;
use machine::Machine;
use process::Stopwatch;
use versus::Point;

/// Measures lzc beside its peers, and prints Markdown.
#[derive(Parser)]
#[command(bin_name = "cargo bench --")]
struct Arguments {
    /// The folder that benches/corpora made, or a file of tens of megabytes
    data: PathBuf,
    /// Measure only these rows
    #[arg(long, value_name = "ROW,ROW", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(rows::names()))]
    only: Vec<String>,
    /// Print only these tables, in this order
    #[arg(long, value_name = "TABLE,TABLE", value_delimiter = ',')]
    tables: Vec<Section>,
    /// Take the best of this many timed runs
    #[arg(long, value_name = "N", default_value = "5")]
    runs: NonZeroUsize,
    /// Stop repeating a command once that would take longer than this in all
    #[arg(long, value_name = "S", default_value = "1.5")]
    seconds: f64,
    /// Run lz77 -6 to -8 on every corpus, not only on the first
    #[arg(long)]
    all_levels: bool,
    /// Also draw ratio against speed, for the first corpus
    #[arg(long, value_name = "FILE.svg")]
    chart: Option<PathBuf>,
    /// The program to measure, if not the one that cargo built
    #[arg(long, value_name = "PATH")]
    lzc: Option<PathBuf>,
    /// lzc 1.0.0, whose size `lzw --plain` is held to
    #[arg(long, value_name = "PATH")]
    release_1: Option<PathBuf>,
    /// Added by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

/// The main figures first, and the slow ones last.
#[derive(Clone, Copy, ValueEnum)]
enum Section {
    Main,
    Long,
    Images,
    Kinds,
    SmallFiles,
    StartUp,
    TwoCores,
    Awkward,
    Tenfold,
    Minor,
    Strongest,
    Levels,
    HighLevels,
}

fn main() -> Result<()> {
    // This is how `cargo test --all-targets` starts it.
    if std::env::args_os().len() == 1 {
        return Ok(());
    }
    let arguments = Arguments::parse();
    let data = Data::new(&arguments.data)?;
    let machine = Machine::new(arguments.lzc.as_deref(), arguments.release_1.as_deref())?;
    println!("{machine}. {}\n", markdown::LEGEND);
    let stopwatch = Stopwatch { runs: arguments.runs.get(), seconds: arguments.seconds };
    let mut bench = Bench::new(machine, stopwatch, arguments.only.clone());

    let sections = match &arguments.tables[..] {
        [] => Section::value_variants(),
        chosen => chosen,
    };
    let mut points = Vec::new();
    for &section in sections {
        points.extend(measure(section, &mut bench, &data, arguments.all_levels)?);
        points.retain(|point| point.input == data.first().name);
        // Drawn each time, so that a run that is cut short leaves a chart.
        if let Some(path) = arguments.chart.as_ref().filter(|_| !points.is_empty()) {
            chart::draw(path, &points)
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
    }
    bench.print_summary();
    Ok(())
}

/// Prints a section's tables, and returns what of them the chart may show.
fn measure(section: Section, bench: &mut Bench, data: &Data, all: bool) -> Result<Vec<Point>> {
    let (first, mut points) = (data.first(), Vec::new());
    match section {
        Section::Main => {
            for corpus in &data.corpora {
                points.extend(versus::table(bench, "One core", corpus, rows::main(&corpus.name))?);
            }
        }
        Section::Long => {
            for input in
                data.named(&["tree"]).into_iter().chain([first.repeated(&bench.machine, 2)?])
            {
                versus::table(bench, "Far repeats", &input, rows::long())?;
            }
        }
        Section::Images => {
            for photo in data.named(&["photo.tif"]) {
                versus::table(bench, "A whole image", &photo, rows::images())?;
            }
        }
        Section::Kinds => sizes::kinds(bench, &data.named(&data::KINDS))?,
        Section::SmallFiles => sizes::small_files(bench, &data.small_files()?)?,
        Section::StartUp => scaling::start_up(bench, first)?,
        Section::TwoCores => scaling::two_cores(bench, first)?,
        Section::Awkward => scaling::awkward(bench, first)?,
        Section::Tenfold => scaling::tenfold(bench, first)?,
        Section::Minor => _ = versus::table(bench, "The other codecs", first, rows::minor())?,
        Section::Strongest => {
            points = versus::table(bench, "The smallest files", first, rows::strongest())?;
        }
        Section::Levels => {
            for corpus in &data.corpora {
                points.extend(versus::table(bench, "lz77 -2 to -5", corpus, rows::levels(2..=5))?);
            }
        }
        Section::HighLevels => {
            for corpus in if all { &data.corpora } else { &data.corpora[..1] } {
                points.extend(versus::table(bench, "lz77 -6 to -8", corpus, rows::levels(6..=8))?);
            }
        }
    }
    Ok(points)
}
