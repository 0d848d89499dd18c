//! gzip's form of the command line, where a flag picks the command.
//!
//! `tar -I 'lzc -9'` unpacks by adding `-d` to the same words, so the flags for compressing are
//! accepted, and have no effect, when decompressing.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::Status;
use super::commands::compress::{self, EncodeArgs};
use super::commands::{Command, USAGE, decompress, list, test};
use super::convert::OutputArgs;
use super::decoding::{DecodeArgs, PASS_THROUGH_NEEDS};
use super::flags::{FormatArgs, InputArgs};

#[derive(clap::Parser)]
#[command(name = "lzc", version, about, override_usage = USAGE, args_override_self = true)]
#[group(id = "bare")]
pub struct Args {
    /// Decompress
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,
    /// Decode and check, writing nothing
    #[arg(short, long, conflicts_with_all = ["list", "output", "output_dir", "rm"])]
    test: bool,
    /// Show format, codec, sizes and ratio
    #[arg(short, long, conflicts_with_all = ["output", "output_dir", "rm", "DecodeArgs"])]
    list: bool,
    /// With -t: print md5sum's line for each decompressed file
    #[arg(long)]
    md5: bool,
    /// With -l: print one JSON array
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    inputs: InputArgs,
    #[command(flatten)]
    outputs: OutputArgs,
    #[command(flatten)]
    encode: EncodeArgs,
    #[command(flatten)]
    decode: DecodeArgs,
    #[command(flatten)]
    format: FormatArgs,
}

pub fn run(args: Args) -> Result<Status> {
    let Args { md5, json, inputs, outputs, encode, decode, format, .. } = args;
    ensure!(args.test || !md5, "--md5 goes with -t");
    ensure!(args.list || !json, "--json goes with -l");
    ensure!(args.decompress || !decode.pass_through, PASS_THROUGH_NEEDS);
    refuse_late_command(inputs.files.first())?;
    if args.list {
        list::run(list::Args { json, inputs, format })
    } else if args.test {
        test::run(test::Args { md5, inputs, decode, format })
    } else if args.decompress {
        decompress::run(decompress::Args { inputs, outputs, decode, format })
    } else {
        ensure!(
            decode.range.is_none() && decode.size.is_none() && !decode.salvage,
            "--range, --size and --salvage are for decompressing; add -d"
        );
        compress::run(compress::Args { inputs, outputs, encode, format })
    }
}

/// `lzc --rm decompress a.lzw` would otherwise compress `a.lzw` once more.
fn refuse_late_command(first_file: Option<&PathBuf>) -> Result<()> {
    let Some(file) = first_file else { return Ok(()) };
    let name = file.to_string_lossy();
    ensure!(
        !<Command as clap::Subcommand>::has_subcommand(&name) || file.exists(),
        "{name}: no such file; to run the command, put it before the flags: lzc {name} ..."
    );
    Ok(())
}
