//! `lzc entropy`: how far files could be compressed.

use anyhow::{Context, Result};

use crate::cli::Status;
use crate::cli::measuring::{MeasureArgs, print_records, print_table, report_errors};
use crate::cli::progress::Progress;
use crate::files::Origin;
use crate::stats::show::{self, records};
use crate::stats::{entropy, parallel};

const EXAMPLES: &str = "\
Shows, in bits per byte, the entropy of a byte given 0, 1 and 2 previous bytes,
and the rates of the textbook Huffman and LZW codes.

Examples:
  lzc entropy notes.txt
  lzc entropy --csv corpus > entropy.csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    measure: MeasureArgs,
}

pub fn run(Args { measure: args }: Args) -> Result<Status> {
    let mut status = Status::Success;
    let origins = args.find(&mut status)?;
    let progress = Progress::new(origins.iter().map(Origin::size).sum(), args.quiet);
    let results = parallel::map(origins.iter(), args.threads.get(), |origin| {
        progress.turn_to(origin);
        let measure = |input| entropy::measure(input, origin.size(), &|n| progress.advance(n));
        Ok((origin, origin.open().and_then(measure).with_context(|| origin.name())?))
    });
    drop(progress);
    let files = report_errors(results, &mut status);
    Ok(status.and(match args.notation() {
        Some(notation) => print_records(records::entropies(&files), notation),
        None if files.is_empty() => Status::Success,
        None => print_table(|width| show::entropy::table(&files, width)),
    }))
}
