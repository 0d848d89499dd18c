//! `lzc test`: decoding with nowhere to write.

use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::{Result, ensure};

use crate::cli::batch::{Remarks, Streaming, Task, open_compressed};
use crate::cli::decoding::{
    DecodeArgs, PASS_THROUGH_NEEDS, decode, find_with_images, warnings, with_hint,
};
use crate::cli::flags::{FormatArgs, InputArgs};
use crate::cli::images::Image;
use crate::cli::{Status, message};
use crate::files::{Digest, Hashed, Origin, suffix};
use crate::format::Summary;
use crate::image::Report;
use crate::text::printable;

const EXAMPLES: &str = "\
Examples:
  lzc test -r backups                        silent if every file is sound
  lzc test --md5 notes.txt.lzw | md5sum -c   compare with notes.txt";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print the line that md5sum would print for each decompressed file
    #[arg(long)]
    pub md5: bool,
    #[command(flatten)]
    pub inputs: InputArgs,
    #[command(flatten)]
    pub decode: DecodeArgs,
    #[command(flatten)]
    pub format: FormatArgs,
}

pub fn run(args: Args) -> Result<Status> {
    ensure!(!args.decode.pass_through, PASS_THROUGH_NEEDS);
    let options = args.decode.options(&args.format)?;
    let test = |task: &Task| {
        let input = &mut open_compressed(task.origin, args.inputs.force)?;
        if let Some(image) = Image::open_unless_named(input, &options)? {
            ensure!(!args.md5, "--md5 does not apply to a whole image");
            return Ok((on_image(image.test(task, &options)?), None));
        }
        let mut hashed = args.md5.then(|| Hashed::new(io::sink()));
        let decoded = match &mut hashed {
            Some(hashed) => decode(task, input, hashed, &options),
            None => decode(task, input, &mut io::sink(), &options),
        };
        let summary = decoded.map_err(|error| with_hint(&error, task.origin.path(), &options))?;
        Ok((on_stream(&summary), hashed.map(Hashed::digest)))
    };
    Ok(find_with_images(&args.inputs, &options).run(Streaming::No, test, report))
}

fn report(origin: &Origin, (remarks, digest): (Remarks, Option<Digest>)) -> Result<Remarks> {
    if let Some(digest) = digest {
        let original = suffix::original_name(origin.path());
        message::print(md5sum_line(digest, original.as_deref().unwrap_or(origin.path())))?;
    }
    Ok(remarks)
}

fn on_stream(summary: &Summary) -> Remarks {
    let caveat = |subject| {
        format!("it decodes, but {subject} has no checksum, so a cut or damage cannot be ruled out")
    };
    let notes = summary.formats.iter().filter_map(|format| format.unchecked).map(caveat).collect();
    remarks(warnings(summary), notes, summary.size)
}

fn on_image(Report { codecs, size, warnings, mut notes, .. }: Report) -> Remarks {
    if codecs != ["deflate"] {
        notes.push(
            "it decodes, but its pixels have no checksum, so damage cannot be ruled out".into(),
        );
    }
    remarks(warnings, notes, size)
}

fn remarks(warnings: Vec<String>, notes: Vec<String>, size: u64) -> Remarks {
    Remarks { detail: warnings.is_empty().then(|| format!("OK, {size} bytes")), warnings, notes }
}

/// md5sum escapes what would break its line, and marks such a line with a backslash.
fn md5sum_line(digest: Digest, path: &Path) -> Vec<u8> {
    let raw = path.as_os_str().as_encoded_bytes();
    let escaped = raw.iter().flat_map(|byte| match byte {
        b'\\' => br"\\",
        b'\n' => br"\n",
        b'\r' => br"\r",
        _ => std::slice::from_ref(byte),
    });
    let mut name: Vec<u8> = escaped.copied().collect();
    let mark = if name.len() == raw.len() { "" } else { "\\" };
    if io::stdout().is_terminal() {
        name = printable(name).into();
    }
    [format!("{mark}{digest}  ").as_bytes(), &name, b"\n"].concat()
}
