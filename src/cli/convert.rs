//! What `compress`, `decompress` and `recode` share: the way from one source file to one target.
//!
//! The order of the steps is what keeps the data safe: write under a temporary name, verify, sync,
//! rename, and only then remove the source.

use std::collections::HashSet;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::ValueHint;

use super::Status;
use super::batch::{Batch, Remarks, Streaming, Task};
use super::flags::InputArgs;
use super::naming::NamingArgs;
use crate::files::{self, Existing, FileId, InputFile, Origin, Output, OutputTree, id_at};
use crate::format;
use crate::text::printable_path;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// Write to stdout
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with_all = ["output", "output_dir"])]
    pub stdout: bool,
    /// Write to this file
    #[arg(short, long, value_name = "FILE", conflicts_with = "output_dir")]
    pub output: Option<PathBuf>,
    /// Write into this folder; with -r, subfolders are kept
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub output_dir: Option<PathBuf>,
    /// Keep the source files, as is the default
    #[arg(short, long, overrides_with = "rm")]
    pub keep: bool,
    /// Remove each source once its output is verified and on the disk
    #[arg(long)]
    pub rm: bool,
    /// Read the output back, and compare MD5s before it gets its name
    #[arg(long)]
    pub verify: bool,
    /// Write runs of zeros out, where they would become holes
    #[arg(long)]
    pub no_sparse: bool,
    #[command(flatten)]
    pub naming: NamingArgs,
    /// Only `recode` offers this.
    #[arg(skip)]
    pub in_place: bool,
    /// Only the other names offer these: wait for the disk, and [`Existing::Supplant`].
    #[arg(skip)]
    pub sync: bool,
    #[arg(skip)]
    pub supplant: bool,
}

impl OutputArgs {
    fn is_stdout(&self, origin: &Origin) -> bool {
        match &self.output {
            Some(path) => path.as_os_str() == "-",
            None => self.stdout || origin.is_stdin(),
        }
    }

    /// How many of the batch's outputs follow one another on stdout.
    pub fn joined(&self, batch: &Batch) -> usize {
        batch.origins().iter().filter(|origin| self.is_stdout(origin)).count()
    }
}

/// Compressing, decompressing or recoding.
pub trait Direction: Sync {
    fn open(&self, origin: &Origin) -> Result<InputFile>;

    /// The target for a source at `path`.
    fn target(&self, path: &Path, input: &mut InputFile) -> Result<PathBuf>;

    /// Writes all of the output.
    fn convert(
        &self,
        task: &Task,
        input: &mut InputFile,
        output: &mut Output,
        verify: bool,
    ) -> Result<Remarks>;
}

/// A complete output that does not have its name yet.
struct Written {
    input: InputFile,
    output: Output,
    remarks: Remarks,
}

/// A source whose output is complete, and has its name.
pub struct Converted {
    /// `None` if the output has taken its place.
    pub input: Option<InputFile>,
    /// Whether the output is a regular file.
    pub is_file: bool,
    pub remarks: Remarks,
    description: String,
}

pub struct Conversion<'a> {
    pub inputs: &'a InputArgs,
    pub outputs: &'a OutputArgs,
    pub direction: &'a dyn Direction,
}

impl Conversion<'_> {
    pub fn run(&self, batch: &Batch) -> Result<Status> {
        self.run_and(batch, |origin, converted| self.remove_if_asked(origin, converted))
    }

    /// Converts each file, and leaves its source to `dispose`.
    pub fn run_and(
        &self,
        batch: &Batch,
        dispose: impl Fn(&Origin, Converted) -> Remarks + Sync,
    ) -> Result<Status> {
        let (count, joined) = (batch.origins().len(), self.outputs.joined(batch));
        // `-o /dev/null` may take any number of files.
        let is_device = |path| files::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir());
        ensure!(
            count < 2 || joined > 0 || self.outputs.output.as_deref().is_none_or(is_device),
            "-o names one file, but there are {count} inputs; use --output-dir, or -c to join them"
        );
        let streaming = match joined {
            0 if self.outputs.output.is_none() => Streaming::No,
            1.. if io::stdout().is_terminal() => Streaming::ToTerminal,
            _ => Streaming::InTurn,
        };
        let mut protected = Protected::new(batch, self.inputs.force && !self.outputs.in_place);
        let tree = &OutputTree::default();
        Ok(batch.run(
            streaming,
            |task| self.write(task, tree),
            |origin, written| Ok(dispose(origin, self.finish(written, &mut protected)?)),
        ))
    }

    fn write(&self, task: &Task, tree: &OutputTree) -> Result<Written> {
        let mut input = self.direction.open(task.origin)?;
        let mut output = self.create_output(task.origin, &mut input, tree)?;
        if self.outputs.no_sparse {
            output.forbid_holes();
        }
        let loses_source = self.outputs.rm || self.outputs.in_place;
        let verify = self.outputs.verify || loses_source;
        let mut remarks = self.direction.convert(task, &mut input, &mut output, verify)?;
        output.finish()?;
        if input.has_changed() {
            remarks.warnings.push("it changed while it was being read".into());
        }
        if let Err(error) = output.inherit(&input) {
            remarks
                .warnings
                .push(format!("cannot copy its mode and times to {}: {error}", output.name()));
        }
        if (loses_source || self.outputs.sync) && output.target().is_some() {
            output.sync()?;
            tree.sync()?;
        }
        Ok(Written { input, output, remarks })
    }

    fn create_output(
        &self,
        origin: &Origin,
        input: &mut InputFile,
        tree: &OutputTree,
    ) -> Result<Output> {
        if self.outputs.is_stdout(origin) {
            return Output::stdout(Some(input));
        } else if self.outputs.in_place {
            return Output::replacing(origin.path(), input);
        }
        let existing = match self.inputs.force {
            true if self.outputs.supplant => Existing::Supplant,
            true => Existing::Replace,
            false => Existing::Refuse,
        };
        if let Some(target) = &self.outputs.output {
            return Output::create(target, existing, Some(input));
        }
        let folder = self.outputs.output_dir.as_deref();
        let path = folder.map_or_else(|| origin.path().into(), |folder| origin.path_under(folder));
        let target = self.direction.target(&path, input)?;
        let is_special = || files::metadata(&target).is_ok_and(|found| !found.is_file());
        if origin.was_found() && existing != Existing::Supplant && is_special() {
            bail!("{} is in the way, and is not a regular file", printable_path(&target));
        }
        match folder {
            Some(_) => tree.create(&target, existing, origin, input),
            None => Output::create(&target, existing, Some(input)),
        }
    }

    fn finish(&self, written: Written, protected: &mut Protected) -> Result<Converted> {
        let Written { input, output, remarks } = written;
        let description = describe(&input, &output);
        if let Some(target) = output.target().filter(|_| self.outputs.in_place) {
            input.check_untouched(target).context("not replaced")?;
        }
        // This closes it in time: Windows may refuse to replace a file that is open.
        let input = (!self.outputs.in_place).then_some(input);
        let is_file = output.target().is_some();
        protected.commit(output)?;
        Ok(Converted { input, is_file, remarks, description })
    }

    fn remove_if_asked(&self, origin: &Origin, converted: Converted) -> Remarks {
        let Converted { input, is_file, mut remarks, description } = converted;
        remarks.detail = Some(description);
        let Some(input) = input.filter(|_| self.outputs.rm && !origin.is_stdin()) else {
            return remarks;
        };
        if !is_file {
            remarks.notes.push("not removed: the output is not a regular file".into());
        } else if !remarks.warnings.is_empty() {
            remarks.notes.push("not removed, because of the warning".into());
        } else if let Err(error) = input.remove(origin.path()) {
            remarks.warnings.push(format!("{error:#}"));
        }
        remarks
    }
}

fn describe(input: &InputFile, output: &Output) -> String {
    format!("{} -> {} bytes, {}", input.bytes_read(), output.bytes_written(), output.name())
}

/// Compressed data would garble a terminal.
pub fn refuse_terminal(output: &Output, force: bool) -> Result<()> {
    ensure!(
        force || !output.is_terminal(),
        "compressed data is not written to a terminal; redirect it, or force it with -f"
    );
    Ok(())
}

/// Says which output a write error is about. Other errors are about the input, which the batch names.
pub fn name_output(error: format::Error, output: &Output) -> anyhow::Error {
    match error {
        format::Error::Write(cause) => {
            anyhow::Error::new(cause).context(format!("cannot write {}", output.name()))
        }
        // As text, or a cause that the message already holds would be shown twice.
        other => anyhow::anyhow!("{other}"),
    }
}

/// The files that even `-f` must not replace: this run's other sources, and its earlier outputs.
/// With `--rm`, either may be the only copy of its data.
struct Protected(Option<HashSet<FileId>>);

impl Protected {
    fn new(batch: &Batch, force: bool) -> Self {
        let sources = batch.origins().iter().filter(|origin| !origin.is_stdin());
        let ids = sources.filter_map(|origin| id_at(origin.path()));
        Self((force && batch.origins().len() > 1).then(|| ids.collect()))
    }

    fn commit(&mut self, output: Output) -> Result<()> {
        let (Some(ids), Some(target)) = (&mut self.0, output.target().map(Path::to_owned)) else {
            return output.commit();
        };
        ensure!(
            id_at(&target).is_none_or(|id| !ids.contains(&id)),
            "{} is another input or output of this command, so it is not overwritten",
            output.name()
        );
        output.commit()?;
        ids.extend(id_at(&target));
        Ok(())
    }
}
