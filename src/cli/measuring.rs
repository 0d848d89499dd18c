//! What `lzc stats` and `lzc entropy` share: their inputs, and how their results are printed.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use terminal_size::terminal_size_of;

use super::flags::ThreadArgs;
use super::lists::ListArgs;
use super::{Status, message};
use crate::files::{self, Folders, Origin};
use crate::stats::show::records::{self, Notation, Record};

#[derive(clap::Args)]
pub struct MeasureArgs {
    /// Files, and folders to any depth; none, or -, reads stdin
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    lists: ListArgs,
    /// Print one JSON array
    #[arg(long)]
    json: bool,
    /// Print CSV, with the same columns as the JSON
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Show no progress bar
    #[arg(short, long)]
    pub quiet: bool,
    /// Taken for habit's sake: folders are always entered
    #[arg(short, long, hide = true)]
    recursive: bool,
    #[command(flatten)]
    pub threads: ThreadArgs,
}

impl MeasureArgs {
    /// The inputs, in order. Those that cannot be reached are reported.
    pub fn find(&self, status: &mut Status) -> Result<Vec<Origin>> {
        ensure!(
            !self.paths.is_empty() || self.lists.is_given() || !io::stdin().is_terminal(),
            "nothing to measure; name a file or a folder, or pipe data in"
        );
        ensure!(
            self.paths.iter().filter(|path| path.as_os_str() == "-").count() < 2,
            "stdin can be read only once, but - is given more than once"
        );
        let found = self.lists.walk(&self.paths, Folders::Enter);
        if found.is_empty() {
            message::note("there are no files to measure");
        }
        Ok(report_errors(found, status))
    }

    /// `None` asks for a table.
    pub fn notation(&self) -> Option<Notation> {
        self.json.then_some(Notation::Json).or(self.csv.then_some(Notation::Csv))
    }
}

/// Keeps what succeeded.
pub fn report_errors<T>(results: Vec<Result<T>>, status: &mut Status) -> Vec<T> {
    let mut report = |error| *status = status.and(message::error(&error));
    results.into_iter().filter_map(|result| result.map_err(&mut report).ok()).collect()
}

/// Prints what `render` makes for the terminal's width. Elsewhere only `COLUMNS` limits it.
pub fn print_table(render: impl FnOnce(usize) -> String) -> Status {
    let asked = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let found = || terminal_size_of(io::stdout()).map(|(width, _)| width.0.into());
    let width = asked.filter(|&width| width > 0).or_else(found).unwrap_or(usize::MAX);
    status_of(message::print(render(width)))
}

pub fn print_records(records: impl Iterator<Item = Record>, notation: Notation) -> Status {
    let mut stdout = BufWriter::new(files::stdout());
    let written = records::write(records, notation, &mut stdout).and_then(|()| stdout.flush());
    status_of(written.context("cannot write stdout"))
}

pub fn status_of(outcome: Result<()>) -> Status {
    outcome.map_or_else(|error| message::error(&error), |()| Status::Success)
}
