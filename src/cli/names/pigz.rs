//! pigz, which is also `unpigz`. Every file that it skips is an error, and there are no warnings.

use std::ffi::OsString;
use std::time::SystemTime;

use anyhow::{Result, bail, ensure};
use chrono::Datelike;

use super::common::*;
use super::program::{Action, Columns, Flag, Operand, Program, Report, Suffixes};
use super::request::{Mode, Request};
use crate::cli::Status::{self, Error};
use crate::cli::batch::Verdict;
use crate::cli::flags::MAX_THREADS;
use crate::cli::naming;
use crate::deflate::Blocks;
use crate::files::suffix;
use crate::format::{self, Summary};

pub static PIGZ: Program = Program {
    title: "pigz",
    version: "2.6",
    flags: FLAGS,
    level,
    variables: &["GZIP", "PIGZ"],
    flags_in_variables: None,
    dash_is_always_stdin: false,
    usage_status: Status::InvalidArgument,
    writes: format::GZIP,
    reads: &[format::GZIP, format::ZLIB, format::Z, format::ZIP],
    suffixes: SUFFIXES,
    admit,
    guards_terminal: |_| true,
    passes_through: |request, _| {
        request.force && request.to_stdout && request.mode == Mode::Decompress
    },
    exists_status: Error,
    quiet_pipe_status: None,
    judge_packed: |_, _| Ok(Vec::new()),
    judge_decoded: |_| Ok(Vec::new()),
    judge_failure: |_, _, _, reason| Verdict::PassedOver { status: Error, reason }.into(),
    tell,
    list: Some(Columns { heading, row, totals: |_, _| String::new() }),
};

const NO_ZIP: &str = "lzc reads zip files, but does not write them";
const NO_ZOPFLI: &str = "it tunes zopfli, which lzc does not have";

const FLAGS: &[Flag] = &[
    STDOUT,
    DECOMPRESS,
    TEST,
    LIST,
    FORCE,
    KEEP,
    RECURSIVE,
    NAME,
    NO_NAME,
    Flag { words: &["time"], ..TIME },
    Flag { letters: "mT", words: &["no-time"], ..NO_TIME },
    SUFFIX,
    Flag::set("z", &["zlib"], "Write zlib (.zz)", |it| {
        (it.encode.format, it.suffix) = (format::ZLIB, None);
    }),
    Flag {
        letters: "p",
        words: &["processes"],
        action: Action::Take("N", take_threads),
        help: "Threads to use",
    },
    Flag {
        letters: "b",
        words: &["blocksize"],
        action: Action::Take("KIB", take_piece_size),
        help: "The size of the pieces that threads take",
    },
    Flag::set("i", &["independent"], "Let no piece refer to the one before it", |it| {
        it.encode.deflate.independent = true;
        it.encode.deflate.piece_size.get_or_insert(USUAL_PIECE_SIZE);
    }),
    Flag::set("H", &["huffman"], "Use Huffman codes, and no matches", |it| {
        it.encode.deflate.blocks = Blocks::HuffmanOnly;
    }),
    Flag { letters: "R", ..RSYNCABLE },
    Flag { letters: "Y", ..SYNCHRONOUS },
    Flag { help: "The fastest level; 6 is the default, and -0 stores", ..FAST },
    Flag { help: "The smallest output; -11 is the same", ..BEST },
    QUIET,
    VERBOSE,
    HELP,
    VERSION,
    LICENCE,
    Flag::refused("K", &["zip"], NO_ZIP),
    Flag::refused("A", &["alias"], NO_ZIP),
    Flag::refused("C", &["comment"], "lzc writes no comments"),
    Flag::refused("U", &["rle"], "lzc has no run-length strategy; -1 and -H come closest"),
    Flag::refused("F", &["first"], NO_ZOPFLI),
    Flag::refused("I", &["iterations"], NO_ZOPFLI),
    Flag::refused("J", &["maxsplits"], NO_ZOPFLI),
    Flag::refused("O", &["oneblock"], NO_ZOPFLI),
];

/// What one fault can cost with `-i`. Without `-i` the size does not show, and lzc's own is faster.
const USUAL_PIECE_SIZE: usize = 128 << 10;

const SUFFIXES: Suffixes = Suffixes {
    known: &[
        (".gz", ""),
        (".z", ""),
        (".Z", ""),
        (".zz", ""),
        (".zip", ""),
        (".ZIP", ""),
        ("-gz", ""),
        ("-z", ""),
        ("-zz", ""),
        ("_z", ""),
        (".tgz", ".tar"),
    ],
    ignore_case: false,
    tried: &[".z", "-z", "_z", ".Z", ".gz", "-gz", ".zz", "-zz", ".zip", ".ZIP", ".tgz"],
};

fn level(request: &mut Request, number: u32) -> Result<()> {
    match number {
        0 => request.encode.deflate.blocks = Blocks::Stored,
        1..=9 => set_level(request, number as u8),
        11 => {
            set_level(request, 9);
            request.notices.push("there is no zopfli here; -11 is level 9, the highest".into());
        }
        _ => bail!("the levels are 0 to 9 and 11, not {number}"),
    }
    Ok(())
}

fn take_threads(request: &mut Request, value: OsString) -> Result<()> {
    let threads: u32 = number("-p", &value)?;
    ensure!(threads > 0, "-p must be at least 1");
    request.threads = Some(i64::from(threads).min(MAX_THREADS) as u16);
    Ok(())
}

fn take_piece_size(request: &mut Request, value: OsString) -> Result<()> {
    const KIB: std::ops::RangeInclusive<usize> = 32..=512 << 10;
    let kib = number("-b", &value)?;
    ensure!(KIB.contains(&kib), "-b must be from {} to {}, not {kib}", KIB.start(), KIB.end());
    request.encode.deflate.piece_size = Some(kib << 10);
    Ok(())
}

fn admit(request: &Request, operand: &Operand) -> Result<()> {
    const FIFO: u32 = 0o1;
    let is_fifo = operand.mode_and_links().0 >> 12 == FIFO;
    let has_own_suffix = || suffix::without(operand.path, &request.suffix(), false).is_some();
    let reason = match request.mode {
        _ if operand.is_link && !request.force && !request.to_stdout => IS_LINK,
        _ if operand.is_special() && !is_fifo && !operand.is_link => IS_SPECIAL,
        _ if operand.is_folder() && request.recursive => return Ok(()),
        _ if operand.is_folder() => IS_FOLDER,
        Mode::Compress if !request.force && has_own_suffix() => HAS_SUFFIX,
        Mode::Decompress if !request.to_stdout && !operand.has_suffix => LACKS_SUFFIX,
        _ => return Ok(()),
    };
    pass_over(Error, reason)
}

fn tell(request: &Request, Report { origin, target, .. }: &Report) -> Option<String> {
    let source = if origin.is_stdin() { "<stdin>".into() } else { origin.name() };
    let target = target.as_deref().unwrap_or("<stdout>");
    (request.mode != Mode::Test).then(|| format!("{source} to {target} "))
}

fn heading(request: &Request) -> String {
    let details = if request.is_verbose() { "method    check    timestamp    " } else { "" };
    match request.is_quiet() {
        true => String::new(),
        false => format!("{details}compressed   original reduced  name\n"),
    }
}

fn row(request: &Request, report: &Report) -> Vec<u8> {
    if request.is_quiet() {
        return Vec::new();
    }
    let details = if request.is_verbose() { details(&report.summary) } else { String::new() };
    let (sizes, name) = (sizes(request, &report.summary), listed_name(request, report));
    [details.as_bytes(), sizes.as_bytes(), &listed(&name), b"\n"].concat()
}

fn details(summary: &Summary) -> String {
    let method = match summary.formats.first().map(|format| format.name) {
        Some("z") => "lzw",
        Some("zlib") => "zlib 8",
        Some("zip") => "zip  8",
        _ => "gzip 8",
    };
    let member = summary.member.as_ref();
    let check = member.map_or("--------".into(), |member| format!("{:08x}", member.crc));
    let time = match member.and_then(|member| naming::time_of(&member.label)).map(local) {
        None => "------ -----".into(),
        Some(time) if time.year() == local(SystemTime::now()).year() => {
            time.format("%b %e %H:%M").to_string()
        }
        Some(time) => time.format("%b %e  %Y").to_string(),
    };
    format!("{method:8}{check}  {time}  ")
}

/// pigz gives the size that the last trailer records, and finds one that is not recorded only
/// with `-t`.
fn sizes(request: &Request, summary: &Summary) -> String {
    const Z_HEADER: u64 = 3;
    let member = summary.member.as_ref();
    let packed = summary.compressed_size.saturating_sub(member.map_or(Z_HEADER, |it| it.framing));
    let is_recorded = member.is_some() && summary.formats != [format::ZLIB];
    match member.map_or(summary.size, |member| member.length) {
        _ if !is_recorded && !request.tests => format!("{packed:10} {:10}?  unk    ", 0),
        0 => format!("{packed:10} {:10}   -inf%  ", 0),
        size => format!("{packed:10} {size:10} {:6.1}%  ", saving(size, packed)),
    }
}

fn listed_name(request: &Request, Report { origin, summary, .. }: &Report) -> Vec<u8> {
    const CUT: &[u8] = b"...";
    let longest = if request.is_verbose() { 16 } else { 48 };
    let stored = summary.member.as_ref().and_then(|member| member.label.name.clone());
    let name = stored.unwrap_or_else(|| {
        let path = if origin.is_stdin() { "<stdin>".as_ref() } else { origin.path() };
        let original = SUFFIXES.original(request, path).unwrap_or_else(|| path.into());
        original.into_os_string().into_encoded_bytes()
    });
    if name.len() > longest { [&name[..longest - CUT.len()], CUT].concat() } else { name }
}
