//! Carries out a request with the batch, conversion and decoding of lzc's own commands, and asks
//! the program what it makes of each result.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::common::{LACKS_SUFFIX, pass_over};
use super::operands;
use super::program::{Columns, Program, Report};
use super::request::{Mode, Request};
use crate::cli::batch::{Batch, Remarks, Streaming, Task, Verdict, open_compressed};
use crate::cli::convert::{
    Conversion, Converted, Direction, OutputArgs, name_output, refuse_terminal,
};
use crate::cli::flags::{InputArgs, ThreadArgs};
use crate::cli::naming::Naming;
use crate::cli::{Status, decoding, message};
use crate::files::{self, InputFile, Origin, Output, suffix};
use crate::format::{self, DecodeOptions, EncodeOptions, Error, FORMATS, Member, Summary};
use crate::text::printable_path;

/// Enough to see the magic of any format.
const MAGIC_LENGTH: usize = 4;

pub fn run(program: &Program, request: &Request) -> Result<Status> {
    let pipe_status = program.quiet_pipe_status.filter(|_| request.is_quiet());
    if pipe_status.is_none() {
        files::die_of_closed_pipes();
    }
    if !request.is_quiet() {
        request.notices.iter().for_each(message::note);
    }
    let inputs = &InputArgs {
        force: request.force,
        quiet: request.is_quiet(),
        threads: ThreadArgs { threads: request.threads },
        ..Default::default()
    };
    let batch = &Batch::of(inputs, operands::find(program, request)).without_progress();
    let work = Work {
        program,
        request,
        naming: request.naming(),
        pipe_status: pipe_status.filter(|_| files::closed_pipes_are_fatal()),
    };
    match (request.mode, &program.list) {
        (Mode::Compress | Mode::Decompress, _) => work.convert_all(inputs, batch),
        (Mode::List, Some(columns)) => Ok(work.list_all(batch, columns)),
        _ => Ok(work.test_all(batch)),
    }
}

struct Work<'a> {
    program: &'a Program,
    request: &'a Request,
    naming: Naming,
    /// What a closed pipe gives, where it is neither a signal nor an error.
    pipe_status: Option<Status>,
}

impl Work<'_> {
    fn convert_all(&self, inputs: &InputArgs, batch: &Batch) -> Result<Status> {
        let outputs = &OutputArgs {
            stdout: self.request.to_stdout,
            no_sparse: true,
            sync: self.request.synchronous,
            supplant: self.request.force,
            ..Default::default()
        };
        Conversion { inputs, outputs, direction: self }.run_and(batch, |origin, converted| {
            let Converted { input, is_file, mut remarks, .. } = converted;
            if is_file
                && !self.request.keep
                && let Some(input) = input
                && let Err(error) = input.remove_name(origin.path())
            {
                remarks.warnings.push(format!("{error:#}"));
            }
            remarks.detail.take().inspect(|line| message::columns(line));
            remarks
        })
    }

    fn test_all(&self, batch: &Batch) -> Status {
        batch.run(
            Streaming::No,
            |task| self.check(task),
            |_, (report, warnings)| {
                self.tell(&report).inspect(|line| message::columns(line));
                Ok(Remarks { warnings, ..Remarks::default() })
            },
        )
    }

    fn list_all(&self, batch: &Batch, columns: &Columns) -> Status {
        let print = |text: &[u8]| message::print(text).map_err(|error| self.write_failure(&error));
        let mut reports = Vec::new();
        let status = batch.run(
            Streaming::No,
            |task| self.check(task),
            |_, (report, warnings)| {
                if reports.is_empty() {
                    print((columns.heading)(self.request).as_bytes())?;
                }
                print(&(columns.row)(self.request, &report))?;
                reports.push(report);
                Ok(Remarks { warnings, ..Remarks::default() })
            },
        );
        let totals = print((columns.totals)(self.request, &reports).as_bytes());
        totals.map_or_else(|error| status.and(batch.report_error(&error)), |()| status)
    }

    /// Decodes with nowhere to write.
    fn check(&self, task: &Task) -> Result<(Report, Vec<String>)> {
        let input = &mut self.open(task.origin)?;
        let summary = self.decode(task, input, &mut io::sink());
        let summary = summary.map_err(|error| self.failure(task.origin, error))?;
        let warnings = (self.program.judge_decoded)(&summary)?;
        Ok((report(task, input, None, summary), warnings))
    }

    fn compress(
        &self,
        task: &Task,
        input: &mut InputFile,
        output: &mut Output,
    ) -> Result<Summary, Error> {
        let label = self.naming.label(task.origin, input);
        let options = EncodeOptions { threads: task.threads, label, ..self.request.encode.clone() };
        format::compress(input, output, &options)?;
        let mut summary = Summary {
            size: input.bytes_read(),
            compressed_size: output.bytes_written(),
            ..Summary::default()
        };
        if options.format == format::GZIP {
            let (framing, length) = (format::gzip_framing(&options), summary.size);
            // Nothing shows the CRC of what was just written.
            summary.note_member(Member { label: options.label, framing, crc: 0, length });
        }
        Ok(summary)
    }

    fn decode(
        &self,
        task: &Task,
        input: &mut InputFile,
        output: &mut (dyn Write + Send),
    ) -> Result<Summary, Error> {
        let without_magic = self.program.reads.iter().copied().find(|it| it.magic().is_none());
        let options = DecodeOptions {
            // The program knows a format by its bytes, whatever the file is called.
            suggested: without_magic.or(Some(self.program.writes)),
            pass_through: (self.program.passes_through)(self.request, task.origin),
            ..Default::default()
        };
        if self.is_readable(input)? || !self.is_in_any_format(input)? {
            decoding::decode(task, input, output, &options)
        } else if options.pass_through {
            let size = io::copy(input, output).map_err(Error::Write)?;
            Ok(Summary { size, compressed_size: size, ..Summary::default() })
        } else {
            Err(Error::Unrecognised)
        }
    }

    fn is_readable(&self, input: &mut InputFile) -> Result<bool, Error> {
        let start = magic(input)?;
        Ok(self.program.reads.iter().any(|format| format.fits(start)))
    }

    fn is_in_any_format(&self, input: &mut InputFile) -> Result<bool, Error> {
        let start = magic(input)?;
        Ok(FORMATS.iter().any(|format| format.magic().is_some() && format.fits(start)))
    }

    /// A decoder's error as the program sees it, without hints at flags that it does not have.
    fn failure(&self, origin: &Origin, error: Error) -> anyhow::Error {
        let own = if self.program.writes == format::Z { ".Z" } else { "gzip" };
        let error = match error {
            Error::Unrecognised | Error::Unconfirmed(_) | Error::WholeFile { .. } => {
                Error::NotIn(own)
            }
            other => other,
        };
        let words = match &error {
            Error::Foreign { name, .. } => format!("not in {own} format: this is {name} data"),
            Error::Header { offset } => format!("the header at byte {offset} is damaged"),
            other => other.to_string(),
        };
        (self.program.judge_failure)(self.request, origin, &error, words)
    }

    fn write_failure(&self, error: &anyhow::Error) -> anyhow::Error {
        match self.pipe_status.filter(|_| message::is_closed_pipe(error)) {
            Some(status) => Verdict::Ended(status).into(),
            None => Verdict::Fatal(format!("{error:#}")).into(),
        }
    }

    fn tell(&self, report: &Report) -> Option<String> {
        self.request.is_verbose().then(|| (self.program.tell)(self.request, report))?
    }

    fn may_use_terminal(&self, origin: &Origin) -> bool {
        self.request.force || !(self.program.guards_terminal)(origin)
    }
}

impl Direction for Work<'_> {
    fn open(&self, origin: &Origin) -> Result<InputFile> {
        open_compressed(origin, self.request.compresses() || self.may_use_terminal(origin))
    }

    fn target(&self, path: &Path, input: &mut InputFile) -> Result<PathBuf> {
        let target = if self.request.compresses() {
            suffix::with(path, &self.request.suffix())
        } else {
            let usual = self.program.suffixes.original(self.request, path).context(LACKS_SUFFIX)?;
            self.naming.restored(usual, input)?
        };
        ensure!(target != path, "its stored name is its own; leave out -N");
        if !self.request.force && files::link_metadata(&target).is_ok() {
            let exists = format!("{} already exists; -f overwrites it", printable_path(&target));
            // That a file is not compressed at all is graver.
            let is_sound = self.request.compresses() || self.is_readable(input)?;
            return pass_over(
                if is_sound { self.program.exists_status } else { Status::Error },
                exists,
            );
        }
        Ok(target)
    }

    fn convert(
        &self,
        task: &Task,
        input: &mut InputFile,
        output: &mut Output,
        _verify: bool,
    ) -> Result<Remarks> {
        output.forbid_special_bits();
        let outcome = if self.request.compresses() {
            refuse_terminal(output, self.may_use_terminal(task.origin))?;
            self.compress(task, input, output)
        } else {
            self.decode(task, input, output)
        };
        let summary = outcome.map_err(|error| match error {
            Error::Write(_) => self.write_failure(&name_output(error, output)),
            other => self.failure(task.origin, other),
        })?;
        let report = report(task, input, output.target().map(printable_path), summary);
        let warnings = if self.request.compresses() {
            (self.program.judge_packed)(self.request, &report)?
        } else {
            self.naming.restore_time(&report.summary, output);
            (self.program.judge_decoded)(&report.summary)?
        };
        Ok(Remarks { warnings, detail: self.tell(&report), ..Remarks::default() })
    }
}

fn report(task: &Task, input: &InputFile, target: Option<String>, summary: Summary) -> Report {
    Report { origin: task.origin.clone(), target, modified: input.modified(), summary }
}

fn magic(input: &mut InputFile) -> Result<&[u8], Error> {
    input.peek(MAGIC_LENGTH).map_err(|error| {
        Error::Read(error.downcast().unwrap_or_else(|other| io::Error::other(other.to_string())))
    })
}
