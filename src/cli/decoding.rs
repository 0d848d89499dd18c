//! What `decompress`, `test` and `list` share: finding compressed files, and decoding one.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, anyhow};

use super::batch::{Batch, Task};
use super::flags::{FormatArgs, InputArgs};
use super::size::{parse_range, parse_size};
use crate::files::{InputFile, suffix};
use crate::format::{self, ByteRange, DecodeOptions, Error, Summary};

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
            anyhow!("{error}; its suffix suggests --format {}", format.name)
        }
        _ => anyhow!("{error}"),
    }
}
