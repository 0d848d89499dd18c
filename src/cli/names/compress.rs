//! ncompress, which is `compress` and `uncompress`.

use std::ffi::OsString;

use anyhow::{Result, anyhow};

use super::arguments::unknown;
use super::common::*;
use super::program::{Action, Flag, Operand, Program, Report, Suffixes};
use super::request::{Request, Verbosity};
use crate::cli::Status::{Error, Success, Warning};
use crate::cli::batch::Verdict;
use crate::files::Origin;
use crate::format;

pub static COMPRESS: Program = Program {
    title: "ncompress",
    version: "4.2.4.6",
    flags: FLAGS,
    level: |_, digit| Err(unknown(format!("-{digit}"))),
    variables: &[],
    flags_in_variables: None,
    dash_is_always_stdin: false,
    usage_status: Error,
    writes: format::Z,
    reads: &[format::Z],
    suffixes: Suffixes { known: &[(".Z", "")], ignore_case: false, tried: &[".Z"] },
    admit,
    guards_terminal: |_| false,
    passes_through: |_, _| false,
    exists_status: Error,
    quiet_pipe_status: None,
    judge_packed,
    judge_decoded: |_| Ok(Vec::new()),
    judge_failure,
    tell,
    list: None,
};

const FLAGS: &[Flag] = &[
    Flag { words: &[], ..STDOUT },
    Flag { words: &[], ..DECOMPRESS },
    Flag {
        letters: "fF",
        words: &[],
        help: "Overwrite, take hard links, and keep an output that is no smaller",
        ..FORCE
    },
    Flag { words: &[], ..KEEP },
    Flag { letters: "rR", words: &[], ..RECURSIVE },
    Flag {
        letters: "b",
        words: &[],
        action: Action::Take("BITS", take_bits),
        help: "The largest code width, 9 to 16",
    },
    Flag { words: &[], ..VERBOSE },
    Flag::set("qs", &[], "", |it| it.verbosity = Verbosity::Normal),
    HELP,
    VERSION,
    // It once left the header out. ncompress takes it, and writes the header.
    Flag::set("n", &[], "", |_| {}),
    Flag::refused("C", &[], "lzc does not write the files of compress 2.0, which never clear"),
];

/// A width out of range becomes the nearest one.
fn take_bits(request: &mut Request, value: OsString) -> Result<()> {
    let asked: u32 = number("-b", &value)?;
    let bits = asked.clamp(9, 16);
    if bits != asked {
        request.notices.push(format!("-b must be from 9 to 16; using {bits}"));
    }
    request.encode.settings.code_bits = Some(bits);
    Ok(())
}

fn admit(request: &Request, operand: &Operand) -> Result<()> {
    // These count against the exit status only if nothing came before them.
    let not_for_it = |reason| pass_over(if operand.is_first { Error } else { Success }, reason);
    let has_links = operand.mode_and_links().1 > 1;
    match request.compresses() {
        _ if operand.is_folder() && request.recursive => Ok(()),
        _ if operand.is_folder() => not_for_it(IS_FOLDER),
        _ if operand.is_special() => pass_over(Error, IS_SPECIAL),
        _ if request.to_stdout => Ok(()),
        true if operand.has_suffix => not_for_it(HAS_SUFFIX),
        true if has_links && !request.force => pass_over(Error, HAS_LINKS),
        false if !operand.has_suffix && request.recursive => ignore(Success),
        false if !operand.has_suffix => not_for_it(LACKS_SUFFIX),
        _ => Ok(()),
    }
}

/// A file that would not shrink stays as it is. A filter's output is already on its way.
fn judge_packed(request: &Request, report: &Report) -> Result<Vec<String>> {
    let has_shrunk = report.summary.compressed_size < report.summary.size;
    match report.target {
        _ if has_shrunk || request.force => Ok(Vec::new()),
        Some(_) if request.is_verbose() => {
            pass_over(Warning, "would not shrink, so it is left alone")
        }
        None if !report.origin.is_stdin() => Ok(Vec::new()),
        _ => ignore(Warning),
    }
}

fn judge_failure(
    request: &Request,
    origin: &Origin,
    error: &format::Error,
    words: String,
) -> anyhow::Error {
    use format::Error::{Empty, Foreign, NotIn};
    let to_file = request.makes_files() && !origin.is_stdin();
    match error {
        Empty | Foreign { .. } | NotIn(_) if to_file => {
            Verdict::PassedOver { status: Warning, reason: words }.into()
        }
        Empty => Verdict::Ignored(Success).into(),
        Foreign { .. } | NotIn(_) => anyhow!(words),
        _ => Verdict::Fatal(words).into(),
    }
}

fn tell(request: &Request, Report { origin, target, summary, .. }: &Report) -> Option<String> {
    let replaced = target.as_ref().map(|it| format!("{}:  -- replaced with {it}", origin.name()));
    // compress cuts the figure off, and does not round it.
    let percent = (100.0 * saving(summary.size, summary.compressed_size)).trunc() / 100.0;
    let figure = format!("Compression: {percent:.2}%");
    match replaced {
        _ if !request.compresses() => replaced,
        Some(replaced) => Some(format!("{replaced} {figure}")),
        None => origin.is_stdin().then_some(figure),
    }
}
