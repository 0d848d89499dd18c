//! `lzc decompress`.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use crate::cli::batch::{Batch, Remarks, Task, open_compressed};
use crate::cli::convert::{Conversion, Direction, OutputArgs, name_output};
use crate::cli::decoding::{
    DecodeArgs, PASS_THROUGH_NEEDS, decode, warnings, will_be_read, with_hint,
};
use crate::cli::flags::{FormatArgs, InputArgs};
use crate::cli::naming::Naming;
use crate::cli::{Status, verify};
use crate::files::{Hashed, InputFile, Origin, Output, suffix};
use crate::format::{self, DecodeOptions, Error};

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

pub fn run(args: Args) -> Result<Status> {
    let options = args.decode.options(&args.format)?;
    ensure!(
        !args.outputs.rm || options.range.is_none() && options.size.is_none(),
        "--rm cannot go with --range or --size, which may leave part of the data unread"
    );
    let naming = args.outputs.naming.get();
    let batch = Batch::find(&args.inputs, |path| {
        will_be_read(path, &options) || naming.without_suffix(path).is_some()
    });
    let all_to_stdout = args.outputs.joined(&batch) == batch.origins().len();
    ensure!(all_to_stdout || !options.pass_through, PASS_THROUGH_NEEDS);
    let direction = &Decompress { options, naming, force: args.inputs.force };
    Conversion { inputs: &args.inputs, outputs: &args.outputs, direction }.run(&batch)
}

struct Decompress {
    options: DecodeOptions,
    naming: Naming,
    force: bool,
}

impl Direction for Decompress {
    fn open(&self, origin: &Origin) -> Result<InputFile> {
        open_compressed(origin, self.force)
    }

    fn target(&self, path: &Path, input: &mut InputFile) -> Result<PathBuf> {
        let usual = self.naming.without_suffix(path).or_else(|| suffix::original_name(path));
        let usual = usual.ok_or_else(|| {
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
        })?;
        self.naming.restored(usual, input)
    }

    fn convert(
        &self,
        task: &Task,
        input: &mut InputFile,
        output: &mut Output,
        verify: bool,
    ) -> Result<Remarks> {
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
        self.naming.restore_time(&summary, output);
        Ok(Remarks { warnings: warnings(&summary), ..Remarks::default() })
    }
}
