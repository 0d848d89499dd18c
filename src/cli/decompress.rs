//! `lzc decompress`, and the decoding of one file that `test` and `list` share with it.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use super::batch::{Batch, Task, open_compressed};
use super::convert::{Conversion, Direction, OutputArgs, name_output};
use super::flags::{FormatArgs, InputArgs};
use super::size::{parse_range, parse_size};
use super::{Status, verify};
use crate::files::{Hashed, InputFile, Origin, Output, suffix};
use crate::format::{self, ByteRange, DecodeOptions, Error, Summary};

const EXAMPLES: &str = "\
Examples:
  lzc decompress notes.txt.lzw               write notes.txt
  lzc decompress -c old.Z new.gz | less      .Z and gzip are read too
  lzc decompress -c --range 1G:4M disk.lzw   4 MiB from the middle
  lzc decompress --salvage damaged.lzw       all that is still intact";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    pub inputs: InputArgs,
    #[command(flatten)]
    pub outputs: OutputArgs,
    #[command(flatten)]
    pub decode: DecodeArgs,
    #[command(flatten)]
    pub format: FormatArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Decompressing")]
pub struct DecodeArgs {
    /// Decode only these bytes of the original; START: reads to the end
    #[arg(long, value_name = "START:LENGTH", value_parser = parse_range)]
    pub range: Option<ByteRange>,
    /// Keep every intact block, put zeros for the lost ones, and name the lost ranges
    #[arg(long)]
    pub salvage: bool,
    /// Fail once the output of a file would pass this size
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_output: Option<u64>,
    /// Bare streams: the known length. Stop there; less is an error
    #[arg(long, value_name = "N", value_parser = parse_size)]
    pub size: Option<u64>,
}

impl DecodeArgs {
    pub fn options(&self, format: &FormatArgs) -> Result<DecodeOptions> {
        let Self { range, salvage, max_output, size } = *self;
        let (format, stream) = (format.format, format.stream());
        let options = DecodeOptions {
            format,
            stream,
            size,
            range,
            salvage,
            max_output,
            ..Default::default()
        };
        options.check()?;
        Ok(options)
    }
}

pub fn run(args: Args) -> Result<Status> {
    let options = args.decode.options(&args.format)?;
    ensure!(
        !args.outputs.rm || options.range.is_none() && options.size.is_none(),
        "--rm cannot go with --range or --size, which may leave part of the data unread"
    );
    let batch = find_compressed(&args.inputs, &options);
    let direction = &Decompress { options, force: args.inputs.force };
    Conversion { inputs: &args.inputs, outputs: &args.outputs, direction }.run(&batch)
}

/// In folders, only files are taken whose suffix is that of a format which will be read.
pub fn find_compressed<'a>(inputs: &'a InputArgs, options: &DecodeOptions) -> Batch<'a> {
    Batch::find(inputs, |path| {
        suffix::format_of(path)
            .is_some_and(|found| options.format.map_or(!found.is_bare(), |named| named == found))
    })
}

pub fn decode(
    task: &Task,
    input: &mut InputFile,
    output: &mut (dyn Write + Send),
    options: &DecodeOptions,
) -> Result<Summary, Error> {
    let options = DecodeOptions { threads: task.threads, ..options.clone() };
    format::decompress(&mut task.progress.watch(input), output, &options)
}

pub fn warnings(summary: &Summary) -> Vec<String> {
    summary.warnings.iter().map(ToString::to_string).collect()
}

/// A decoder's error, with the way out where the file's name suggests one.
pub fn with_hint(error: &Error, path: &Path, options: &DecodeOptions) -> anyhow::Error {
    match suffix::format_of(path) {
        Some(format) if format.is_bare() && options.format.is_none() => {
            anyhow!("{error}; its suffix suggests --format {}", format.name())
        }
        _ => anyhow!("{error}"),
    }
}

struct Decompress {
    options: DecodeOptions,
    force: bool,
}

impl Direction for Decompress {
    fn open(&self, origin: &Origin) -> Result<InputFile> {
        open_compressed(origin, self.force)
    }

    fn target(&self, path: &Path, input: &mut InputFile) -> Result<PathBuf> {
        suffix::original_name(path).ok_or_else(|| {
            // If the content is wrong as well, that matters more. An output with no room ends the
            // decoding at its first byte.
            let mut no_room: &mut [u8] = &mut [];
            let options = DecodeOptions { range: None, ..self.options.clone() };
            match format::decompress(input, &mut no_room, &options) {
                Ok(_) | Err(Error::Write(_)) => {
                    anyhow!(
                        "unknown suffix, so the output has no name; give it one with -o, or use -c"
                    )
                }
                Err(error) => with_hint(&error, path, &options),
            }
        })
    }

    fn convert(
        &self,
        task: &Task,
        input: &mut InputFile,
        output: &mut Output,
        verify: bool,
    ) -> Result<Vec<String>> {
        let (decoded, digest) = if verify && output.target().is_some() {
            let mut hashed = Hashed::new(&mut *output);
            (decode(task, input, &mut hashed, &self.options), Some(hashed.digest()))
        } else {
            (decode(task, input, output, &self.options), None)
        };
        let summary = decoded.map_err(|error| match error {
            Error::Write(_) => name_output(error, output),
            _ => with_hint(&error, task.origin.path(), &self.options),
        })?;
        if let Some(digest) = digest {
            verify::written(output, digest)?;
        }
        Ok(warnings(&summary))
    }
}
