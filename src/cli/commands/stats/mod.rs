//! `lzc stats`: size, ratio, speed and an MD5 round trip, for each file and codec.

mod methods;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

use crate::cli::measuring::{MeasureArgs, print_records, print_table, report_errors, status_of};
use crate::cli::progress::Progress;
use crate::cli::{Status, message};
use crate::files::{Existing, Origin, Output, id_at};
use crate::stats::show::{records, tables};
use crate::stats::survey::{self, Measured, Plan};
use crate::stats::{Method, report};
use crate::text::printable_path;
use methods::MethodArgs;

const EXAMPLES: &str = "\
Examples:
  lzc stats notes.txt                    which of the main codecs suits it?
  lzc stats --codec all,z,gzip src       try everything on a folder
  lzc stats --by-type src                one table for each extension
  lzc stats --sweep notes.txt            from what length does it pay?
  lzc stats --report report.html src     write a page with charts too";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Add up the files of each extension
    #[arg(long)]
    by_type: bool,
    /// Measure prefixes of 16, 32, 64... bytes, up to the whole file
    #[arg(long, conflicts_with = "by_type")]
    sweep: bool,
    /// Also write one self-contained HTML page, with charts; - writes it in place of the table
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Overwrite an existing report
    #[arg(short, long)]
    force: bool,
    /// Show every figure of each file in a folder, and not just a line of ratios
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    measure: MeasureArgs,
    #[command(flatten)]
    methods: MethodArgs,
}

pub fn run(args: Args) -> Result<Status> {
    let methods = &args.methods.get()?;
    let mut status = Status::Success;
    let mut origins = args.measure.find(&mut status)?;
    // Made now, so that a report that cannot be written is refused before the long work.
    let page = args.report.as_deref().map(|path| create_report(path, &args, &mut origins));
    let page = page.transpose()?;

    let files = &report_errors(measure(&origins, methods, &args), &mut status);
    if args.report.as_deref().is_none_or(|path| !is_stdout(path)) {
        status = status.and(print(files, methods, &args));
    }
    if let Some(page) = page {
        status = status.and(status_of(write_report(page, files, methods)));
    }
    Ok(status.and(report_failures(files, methods)))
}

fn measure<'a>(
    origins: &'a [Origin],
    methods: &[Method],
    args: &Args,
) -> Vec<Result<Measured<'a>>> {
    let plan = |origin| Plan { origin, sweep: args.sweep, entropy: false };
    let mut plans: Vec<Plan> = origins.iter().map(plan).collect();
    if args.report.is_some() {
        report::extend(&mut plans);
    }
    let work = plans.iter().map(|plan| plan.work(methods)).sum();
    let progress = Progress::new(work, args.measure.quiet);
    let on_turn = |origin: &Origin| progress.turn_to(origin);
    survey::run(&plans, methods, args.measure.threads.get(), &on_turn, &|bytes| {
        progress.advance(bytes)
    })
}

fn print(files: &[Measured], methods: &[Method], args: &Args) -> Status {
    match args.measure.notation() {
        Some(notation) if args.sweep => print_records(records::sweeps(files, methods), notation),
        Some(notation) if args.by_type => print_records(records::by_type(files, methods), notation),
        Some(notation) => print_records(records::by_file(files, methods), notation),
        None if files.is_empty() => Status::Success,
        None if args.sweep => print_table(|width| tables::sweeps(files, methods, width)),
        None if args.by_type => print_table(|width| tables::by_type(files, methods, width)),
        None if !args.verbose && files.iter().any(|file| file.origin.was_found()) => {
            print_table(|width| tables::in_short(files, methods, width))
        }
        None => print_table(|width| tables::by_file(files, methods, width)),
    }
}

/// Names each round trip that did not give back the original.
fn report_failures(files: &[Measured], methods: &[Method]) -> Status {
    let mut status = Status::Success;
    for file in files {
        for (method, sweep) in methods.iter().zip(&file.sweeps) {
            for trip in &sweep.trips {
                if let Some(cause) = &trip.failure {
                    let (name, method, size) = (file.origin.name(), method.name, trip.tally.size);
                    let error = anyhow!("{name}: {method} fails on {size} bytes: {cause}");
                    status = message::error(&error);
                }
            }
        }
    }
    status
}

fn is_stdout(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// An earlier report that lies in a measured folder is taken out of `origins`.
fn create_report(path: &Path, args: &Args, origins: &mut Vec<Origin>) -> Result<Output> {
    if is_stdout(path) {
        ensure!(
            args.measure.notation().is_none(),
            "the report cannot share stdout with --json or --csv; give it a file"
        );
        return Output::stdout(None);
    }
    if let Some(target) = id_at(path) {
        let is_target = |origin: &Origin| match origin.is_stdin() {
            true => origin.open().is_ok_and(|stdin| *stdin.id() == target),
            false => id_at(origin.path()).as_ref() == Some(&target),
        };
        origins.retain(|origin| !(origin.was_found() && is_target(origin)));
        ensure!(
            !origins.iter().any(|origin| origin.size().is_some() && is_target(origin)),
            "the input and the report, {}, are the same file",
            printable_path(path)
        );
    }
    let existing = if args.force { Existing::Replace } else { Existing::Refuse };
    let mut page = Output::create(path, existing, None)?;
    origins.iter().for_each(|origin| page.restrict_to(origin));
    Ok(page)
}

fn write_report(mut page: Output, files: &[Measured], methods: &[Method]) -> Result<()> {
    let cannot_write = format!("cannot write {}", page.name());
    ensure!(!files.is_empty(), "{cannot_write}: no file was measured");
    let html = report::render(files, methods).context(cannot_write.clone())?;
    page.write_all(html.as_bytes()).context(cannot_write)?;
    page.commit()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog;
    use crate::files::{self, Folders};
    use crate::format::ByteRange;
    use std::fs;
    use std::num::NonZeroUsize;

    #[test]
    fn a_mismatch_is_an_error_and_shows_in_every_output() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, "some data").unwrap();
        let origin = &files::walk(&[file.path().into()], Folders::Refuse).remove(0).unwrap();
        let mut lossy = Method::codec(catalog::default_codec());
        lossy.decode.range = Some(ByteRange { start: 1, length: None });
        let (plans, methods) = (&[Plan { origin, sweep: false, entropy: true }], &[lossy]);
        let files =
            &[survey::run(plans, methods, NonZeroUsize::MIN, &|_| (), &drop).remove(0).unwrap()];

        assert_eq!(report_failures(files, methods), Status::Error);
        let record = records::by_file(files, methods).next().unwrap();
        assert_eq!(record["round_trip_ok"], false);
        assert_ne!(record["md5"], record["round_trip_md5"]);
        for table in [tables::by_file, tables::in_short, tables::by_type, tables::sweeps] {
            assert!(table(files, methods, 80).contains("FAILED"));
        }
        assert!(report::render(files, methods).unwrap().contains("1 round trip FAILED"));
    }
}
