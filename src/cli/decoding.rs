//! What `decompress`, `test` and `list` share: finding compressed files, and decoding one.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, anyhow};

use super::batch::{Batch, Task};
use super::flags::{FormatArgs, InputArgs};
use super::images;
use super::size::{parse_range, parse_size};
use crate::files::{InputFile, suffix};
use crate::format::{self, ByteRange, DecodeOptions, Error, Summary};

pub const PASS_THROUGH_NEEDS: &str = "--pass-through goes with -dc";

#[derive(clap::Args)]
#[command(next_help_heading = "Decompressing")]
pub struct DecodeArgs {
    /// Decode only these bytes of the original; START: reads to the end
    #[arg(long, value_name = "START:LENGTH", value_parser = parse_range)]
    pub range: Option<ByteRange>,
    /// Keep every intact block, put zeros for the lost ones, and name the lost ranges
    #[arg(long)]
    pub salvage: bool,
    /// With -c: copy an input that is in no known format
    #[arg(long, conflicts_with = "salvage")]
    pub pass_through: bool,
    /// Fail once the output of a file would pass this size
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_output: Option<u64>,
    /// The largest block to accept; only --long writes larger ones
    #[arg(long, value_name = "SIZE", value_parser = parse_size, default_value = "256M")]
    memory: u64,
    /// Bare streams: the known length. Stop there; less is an error
    #[arg(long, value_name = "N", value_parser = parse_size)]
    pub size: Option<u64>,
}

impl DecodeArgs {
    pub fn options(&self, format: &FormatArgs) -> Result<DecodeOptions> {
        let Self { range, salvage, pass_through, max_output, memory, size } = *self;
        let (format, stream) = (format.format, format.stream());
        let options = DecodeOptions {
            format,
            stream,
            size,
            range,
            salvage,
            pass_through,
            max_output,
            memory,
            ..Default::default()
        };
        options.check()?;
        Ok(options)
    }
}

/// Compressed files, and whole images too.
pub fn find_with_images<'a>(inputs: &'a InputArgs, options: &DecodeOptions) -> Batch<'a> {
    let is_image = |path: &Path| options.format.is_none() && images::is_named_as_image(path);
    Batch::find(inputs, |path| will_be_read(path, options) || is_image(path))
}

/// In folders, only files are taken whose suffix is that of a format which will be read. One that
/// lzc does not write must be named, since few zip files hold just one file.
pub fn will_be_read(path: &Path, options: &DecodeOptions) -> bool {
    match options.format {
        Some(named) => suffix::suits(path, named),
        None => suffix::format_of(path).is_some_and(|it| !it.is_bare() && it.write.is_some()),
    }
}

/// The options for one file.
pub fn options_for(task: &Task, options: &DecodeOptions) -> DecodeOptions {
    let suggested = options.suggested.or(suffix::format_of(task.origin.path()));
    DecodeOptions { threads: task.threads, suggested, ..options.clone() }
}

pub fn decode(
    task: &Task,
    input: &mut InputFile,
    output: &mut (dyn Write + Send),
    options: &DecodeOptions,
) -> Result<Summary, Error> {
    format::decompress(&mut task.progress.watch(input), output, &options_for(task, options))
}

pub fn warnings(summary: &Summary) -> Vec<String> {
    summary.warnings.iter().map(ToString::to_string).collect()
}

/// A decoder's error, with the way out where the file's name suggests one.
pub fn with_hint(error: &Error, path: &Path, options: &DecodeOptions) -> anyhow::Error {
    if let Error::WholeFile { format, .. } = error {
        return anyhow!("{error}; for the whole file, use {}", images::tool_for(format));
    }
    match suffix::format_of(path) {
        Some(format) if format.is_bare() && options.format.is_none() => {
            anyhow!("{error}; its suffix suggests --format {}", format.name)
        }
        _ => anyhow!("{error}"),
    }
}
