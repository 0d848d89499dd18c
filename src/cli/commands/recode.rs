//! `lzc recode`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::{ValueEnum, ValueHint};

use crate::cli::Status;
use crate::cli::batch::{Batch, Remarks, Task, open_compressed};
use crate::cli::convert::{Conversion, Direction, OutputArgs, name_output};
use crate::cli::flags::{InputArgs, LevelArgs};
use crate::cli::images::{self, Image};
use crate::files::{InputFile, Origin, Output};
use crate::image::{self, Compression, Options, Predictor};

const EXAMPLES: &str = "\
Examples:
  lzc recode scan.tif -o small.tif                    LZW, with the best predictor
  lzc recode --compression none scan.tif -o raw.tif   unpack it
  lzc recode -9 --in-place -r pictures                every TIFF and GIF in a folder";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    inputs: InputArgs,
    #[command(flatten)]
    target: TargetArgs,
    /// Read the output back, and compare its pixels and tags before it gets its name
    #[arg(long, help_heading = "Output")]
    verify: bool,
    #[command(flatten)]
    coding: CodingArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
#[group(multiple = false)]
struct TargetArgs {
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write into this folder; with -r, subfolders are kept
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output_dir: Option<PathBuf>,
    /// Replace each file, once its new form is verified and on the disk
    #[arg(long)]
    in_place: bool,
    /// Write to stdout
    #[arg(short = 'c', long)]
    stdout: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Compressing")]
struct CodingArgs {
    /// GIF has only lzw
    #[arg(long, value_name = "NAME", ignore_case = true, default_value = "lzw")]
    compression: CompressionName,
    /// TIFF: what is done to each row first; auto tries a sample of each page
    #[arg(long, value_name = "NAME", ignore_case = true, default_value = "auto")]
    predictor: PredictorName,
    #[command(flatten)]
    level: LevelArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum CompressionName {
    Lzw,
    #[value(alias = "zip")]
    Deflate,
    None,
}

/// The aliases are the numbers that libtiff and GDAL take.
#[derive(Clone, Copy, ValueEnum)]
enum PredictorName {
    Auto,
    #[value(alias = "1")]
    None,
    #[value(alias = "2")]
    Horizontal,
    #[value(alias = "3")]
    Float,
}

pub fn run(Args { inputs, target, verify, coding }: Args) -> Result<Status> {
    let direction = &Recode { options: coding.options()?, force: inputs.force };
    let TargetArgs { output, output_dir, in_place, stdout } = target;
    let has_target = output.is_some() || output_dir.is_some() || in_place || stdout;
    let outputs =
        &OutputArgs { output, output_dir, in_place, stdout, verify, ..Default::default() };
    let batch = Batch::find(&inputs, images::is_named_as_image);
    let joined = outputs.joined(&batch);
    ensure!(
        has_target || joined == batch.origins().len(),
        "say where the result goes: -o FILE, --output-dir DIR or --in-place"
    );
    ensure!(joined < 2, "images cannot be joined; use --output-dir or --in-place");
    ensure!(joined == 0 || !in_place, "stdin cannot be rewritten in place");
    Conversion { inputs: &inputs, outputs, direction }.run(&batch)
}

impl CodingArgs {
    fn options(&self) -> Result<Options<'static>> {
        let compression = match self.compression {
            CompressionName::Lzw => Compression::Lzw,
            CompressionName::Deflate => Compression::Deflate,
            CompressionName::None => Compression::None,
        };
        let predictor = match self.predictor {
            PredictorName::Auto => None,
            PredictorName::None => Some(Predictor::None),
            PredictorName::Horizontal => Some(Predictor::Horizontal),
            PredictorName::Float => Some(Predictor::Float),
        };
        ensure!(
            compression != Compression::None || predictor.is_none_or(|it| it == Predictor::None),
            "--predictor does not apply to --compression none"
        );
        Ok(Options { compression, predictor, level: self.level.get(), ..Options::default() })
    }
}

struct Recode {
    options: Options<'static>,
    force: bool,
}

impl Direction for Recode {
    fn open(&self, origin: &Origin) -> Result<InputFile> {
        open_compressed(origin, self.force)
    }

    fn target(&self, path: &Path, _: &mut InputFile) -> Result<PathBuf> {
        Ok(path.into())
    }

    fn convert(
        &self,
        task: &Task,
        input: &mut InputFile,
        output: &mut Output,
        verify: bool,
    ) -> Result<Remarks> {
        let Some(Image { kind, file }) = Image::open(input)? else {
            bail!(images::refusal(input)?)
        };
        ensure!(
            self.force || !output.is_terminal(),
            "an image is not written to a terminal; redirect it, or force it with -f"
        );
        let (mut draft, options) =
            (output.draft()?, Options { threads: task.threads, ..self.options });
        let watched = &Options { progress: &|bytes| task.progress.advance(bytes), ..options };
        let report = kind.recode(&file, &mut draft, watched).map_err(|error| match error {
            image::Error::File(error) => name_output(error, output),
            other => anyhow!("{other}"),
        })?;
        if verify {
            kind.verify(&file, &draft, &options).context("verification failed")?;
        }
        output.accept(draft)?;
        Ok(Remarks { warnings: report.warnings, notes: report.notes, detail: None })
    }
}
