//! Runs a command over many files: one that fails does not stop the rest, small ones are worked on
//! side by side, and the results still come in the order of the command line.

use std::num::NonZeroUsize;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::flags::InputArgs;
use super::progress::Progress;
use super::{Status, message};
use crate::files::{self, Folders, InputFile, Origin};
use crate::pipeline::{self, Fill};

/// Up to here a file is too small to share out, so the cores need not even be counted.
const ONE_THREAD_SIZE: u64 = 32 << 10;
/// Up to here a file has too few blocks to keep the cores busy, so each core takes its own file.
const SMALL_SIZE: u64 = 8 << 20;

pub struct Batch<'a> {
    args: &'a InputArgs,
    origins: Vec<Origin>,
    status: Status,
    shows_progress: bool,
}

/// How the files of a batch share stdout and stderr.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Streaming {
    /// Working on a file writes nothing to stdout.
    No,
    /// It does, so files must take turns.
    InTurn,
    /// It does, and a progress bar would be drawn across the data.
    ToTerminal,
}

/// One file to work on.
pub struct Task<'a> {
    pub origin: &'a Origin,
    pub threads: NonZeroUsize,
    pub progress: &'a Progress,
}

/// What there is to say about a file that did not fail.
#[derive(Default)]
pub struct Remarks {
    /// These make the exit status 2.
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    /// Shown with `-v`.
    pub detail: Option<String>,
}

/// An error that does not just fail its own file.
#[derive(Debug, thiserror::Error)]
pub enum Verdict {
    /// The file is left alone. `-q` hides the reason.
    #[error("{reason}")]
    PassedOver { status: Status, reason: String },
    /// The same, without a word.
    #[error("left alone")]
    Ignored(Status),
    /// The files after it are left alone too.
    #[error("{0}")]
    Fatal(String),
    /// The same, without a word.
    #[error("ended")]
    Ended(Status),
}

impl<'a> Batch<'a> {
    /// Finds the inputs, and reports those that cannot be reached. Of the files in folders, only
    /// those with a `wanted` name are taken.
    pub fn find(args: &'a InputArgs, wanted: impl Fn(&Path) -> bool) -> Self {
        let folders = if args.recursive { Folders::Enter } else { Folders::Refuse };
        let take = |origin: Origin| {
            if !origin.was_found() || wanted(origin.path()) {
                return Ok(origin);
            }
            let (status, reason) = (Status::Success, "passed over for its suffix".into());
            let verdict = match args.verbose {
                true => Verdict::PassedOver { status, reason },
                false => Verdict::Ignored(status),
            };
            Err(verdict).with_context(|| origin.name())
        };
        Self::of(
            args,
            args.lists.walk(&args.files, folders).into_iter().map(|it| it.and_then(take)),
        )
    }

    /// Takes inputs that have been found, and reports the errors among them.
    pub fn of(args: &'a InputArgs, found: impl IntoIterator<Item = Result<Origin>>) -> Self {
        let (origins, shows_progress) = (Vec::new(), !args.quiet);
        let mut batch = Self { args, origins, status: Status::Success, shows_progress };
        for origin in found {
            match origin {
                Ok(origin) => batch.origins.push(origin),
                Err(error) => batch.status = batch.status.and(batch.report_error(&error)),
            }
        }
        batch
    }

    pub fn without_progress(self) -> Self {
        Self { shows_progress: false, ..self }
    }

    pub fn origins(&self) -> &[Origin] {
        &self.origins
    }

    /// Calls `work` on each file, on any thread, and then `finish` on its result, in order.
    pub fn run<Done: Send>(
        &self,
        streaming: Streaming,
        work: impl Fn(&Task) -> Result<Done> + Sync,
        mut finish: impl FnMut(&Origin, Done) -> Result<Remarks> + Send,
    ) -> Status {
        let total = self.origins.iter().map(Origin::size).sum::<Option<u64>>();
        let progress =
            &Progress::new(total, !self.shows_progress || streaming == Streaming::ToTerminal);
        let cores = match total {
            Some(..=ONE_THREAD_SIZE) => NonZeroUsize::MIN,
            _ => self.args.threads.get(),
        };
        let is_small = |origin: &Origin| {
            !origin.is_stdin() && origin.size().is_some_and(|size| size <= SMALL_SIZE)
        };
        let together =
            |a: &Origin, b: &Origin| streaming == Streaming::No && is_small(a) && is_small(b);
        let mut status = self.status;
        let mut conclude = |origin: &Origin, done: Result<Done>| {
            match done.and_then(|done| finish(origin, done)).with_context(|| origin.name()) {
                Ok(remarks) => status = status.and(self.report(origin, &remarks)),
                Err(error) => {
                    status = status.and(self.report_error(&error));
                    let is_fatal =
                        matches!(error.downcast_ref(), Some(Verdict::Fatal(_) | Verdict::Ended(_)));
                    if is_fatal || message::is_closed_pipe(&error) {
                        return Err(Stop);
                    }
                }
            }
            Ok(())
        };
        let (Ok(()) | Err(Stop)) = self.origins.chunk_by(together).try_for_each(|group| {
            let cores = if group.len() > 1 { files::threads_that_fit(cores) } else { cores };
            let threads = NonZeroUsize::new(cores.get() / group.len()).unwrap_or(NonZeroUsize::MIN);
            let work = |origin: &Origin| {
                progress.turn_to(origin);
                message::catch_panic(|| work(&Task { origin, threads, progress }))
            };
            side_by_side(group, cores, work, &mut conclude)
        });
        status
    }

    pub fn report_error(&self, error: &anyhow::Error) -> Status {
        match error.downcast_ref() {
            Some(&Verdict::PassedOver { status, .. }) if !self.args.quiet => {
                message::error(error);
                status
            }
            Some(&Verdict::PassedOver { status, .. }) => status,
            Some(&Verdict::Ignored(status) | &Verdict::Ended(status)) => status,
            Some(Verdict::Fatal(_)) | None => message::error(error),
        }
    }

    fn report(&self, origin: &Origin, remarks: &Remarks) -> Status {
        if !self.args.quiet {
            let warnings = remarks.warnings.iter().map(|warning| format!("warning: {warning}"));
            let detail = remarks.detail.iter().filter(|_| self.args.verbose);
            for remark in warnings.chain(remarks.notes.iter().chain(detail).cloned()) {
                message::note(format_args!("{}: {remark}", origin.name()));
            }
        }
        if remarks.warnings.is_empty() { Status::Success } else { Status::Warning }
    }
}

/// Ends a batch early.
struct Stop;

fn side_by_side<Done: Send>(
    group: &[Origin],
    threads: NonZeroUsize,
    work: impl Fn(&Origin) -> Done + Sync,
    mut conclude: impl FnMut(&Origin, Done) -> Result<(), Stop> + Send,
) -> Result<(), Stop> {
    let mut next = 0;
    pipeline::run(
        threads,
        |(index, _): &mut (usize, Option<Done>)| {
            (*index, next) = (next, next + 1);
            Ok(if next == group.len() { Fill::Last } else { Fill::More })
        },
        || {
            |(index, done): &mut (usize, Option<Done>)| {
                *done = Some(work(&group[*index]));
                Ok(())
            }
        },
        |(index, done)| done.take().map_or(Ok(()), |done| conclude(&group[*index], done)),
    )
}

/// Opens a compressed input, which nobody can type.
pub fn open_compressed(origin: &Origin, force: bool) -> Result<InputFile> {
    let input = origin.open()?;
    ensure!(
        force || !input.is_terminal(),
        "compressed data is not read from a terminal; name a file, or force it with -f"
    );
    Ok(input)
}
