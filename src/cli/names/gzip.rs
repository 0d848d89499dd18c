//! GNU gzip, which is also `gunzip` and `zcat`.

use std::path::PathBuf;
use std::time::SystemTime;

use anyhow::{Result, anyhow, bail};

use super::arguments::unknown;
use super::common::*;
use super::program::{Action, Columns, Flag, Operand, Program, Report, Suffixes};
use super::request::{Mode, Request};
use crate::cli::Status::{self, Success, Warning};
use crate::cli::batch::Verdict;
use crate::cli::naming;
use crate::files::Origin;
use crate::format::{self, Error, Summary};

pub static GZIP: Program = Program {
    title: "GNU gzip",
    version: "1.12",
    flags: FLAGS,
    level,
    variables: &["GZIP"],
    flags_in_variables: Some(&["name", "no-name", "quiet", "verbose", "rsyncable", "fast", "best"]),
    dash_is_always_stdin: true,
    usage_status: Status::Error,
    writes: format::GZIP,
    reads: &[format::GZIP, format::Z, format::PACK, format::ZIP],
    suffixes: SUFFIXES,
    admit,
    guards_terminal: Origin::is_stdin,
    passes_through: |request, origin| {
        request.force && request.mode != Mode::List && (origin.is_stdin() || !request.makes_files())
    },
    exists_status: Warning,
    // `zgrep -q` counts on it.
    quiet_pipe_status: Some(Warning),
    judge_packed,
    judge_decoded,
    judge_failure,
    tell,
    list: Some(Columns { heading, row, totals }),
};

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
    TIME,
    NO_TIME,
    SUFFIX,
    RSYNCABLE,
    SYNCHRONOUS,
    FAST,
    BEST,
    QUIET,
    VERBOSE,
    Flag { letters: "hH", ..HELP },
    VERSION,
    LICENCE,
    ASCII,
    Flag::refused("Z", &["lzw"], "compress writes .Z files"),
    // It is the code width of -Z, and means nothing without it.
    Flag {
        letters: "b",
        words: &["bits"],
        action: Action::Take("N", |_, bits| number::<u64>("-b", &bits).map(drop)),
        help: "",
    },
    // It only decides whether gzip prompts, and nothing does here.
    Flag::set("", &["-presume-input-tty"], "", |_| {}),
];

/// It asks for the local line ends, which on Unix are those of the format.
const ASCII: Flag = match cfg!(unix) {
    true => Flag::set("a", &["ascii"], "", |request| {
        request.notices.push("--ascii changes nothing on this system".into());
    }),
    false => Flag::refused("a", &["ascii"], "line ends are never converted"),
};

const SUFFIXES: Suffixes = Suffixes {
    known: &[
        (".gz", ""),
        (".z", ""),
        ("-gz", ""),
        ("-z", ""),
        ("_z", ""),
        (".tgz", ".tar"),
        (".taz", ".tar"),
    ],
    ignore_case: true,
    tried: &[".gz", ".z", "-z", ".Z"],
};

/// Each digit is a flag of its own, so `-19` is `-9`.
fn level(request: &mut Request, number: u32) -> Result<()> {
    match number % 10 {
        0 => return Err(unknown("-0")),
        digit => set_level(request, digit as u8),
    }
    Ok(())
}

fn admit(request: &Request, operand: &Operand) -> Result<()> {
    if operand.is_link && request.makes_files() && !request.force {
        bail!(IS_LINK);
    } else if operand.is_folder() {
        return if request.recursive { Ok(()) } else { pass_over(Warning, IS_FOLDER) };
    } else if request.makes_files() {
        admit_for_replacing(request, operand)?;
    }
    // In a folder, files with the wrong suffix are to be expected.
    let wrong_suffix = |status, reason| {
        let is_news = request.is_verbose() || !request.recursive && !request.is_quiet();
        if is_news { pass_over(status, reason) } else { ignore(Success) }
    };
    match request.mode {
        Mode::Compress | Mode::Decompress if request.to_stdout => Ok(()),
        Mode::Compress if operand.has_suffix && !request.force => wrong_suffix(Success, HAS_SUFFIX),
        Mode::Compress => Ok(()),
        Mode::Test | Mode::List if !request.recursive => Ok(()),
        _ if operand.has_suffix => Ok(()),
        _ => wrong_suffix(Warning, LACKS_SUFFIX),
    }
}

fn admit_for_replacing(request: &Request, operand: &Operand) -> Result<()> {
    const SET_ID: u32 = 0o6000;
    const STICKY: u32 = 0o1000;
    let reason = match operand.mode_and_links() {
        _ if operand.is_special() => IS_SPECIAL,
        (mode, _) if mode & SET_ID != 0 => "is set-user-ID or set-group-ID, so it is left alone",
        _ if request.force => return Ok(()),
        (mode, _) if mode & STICKY != 0 => "has the sticky bit; -f takes it all the same",
        (_, 2..) => HAS_LINKS,
        _ => return Ok(()),
    };
    pass_over(Warning, reason)
}

fn judge_packed(request: &Request, report: &Report) -> Result<Vec<String>> {
    Ok(Vec::from_iter(request.naming().time_warning(report.modified)))
}

fn judge_decoded(summary: &Summary) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for warning in &summary.warnings {
        match warning {
            // One byte is too few to tell garbage from the start of another member.
            format::Warning::TrailingGarbage { offset }
                if summary.compressed_size - offset == 1 =>
            {
                bail!(Verdict::Fatal("the file ends one byte after a member".into()));
            }
            format::Warning::NoEndBlock => {}
            other => warnings.push(other.to_string()),
        }
    }
    Ok(warnings)
}

/// gzip goes on to the next file only after a fault in a header, or a wrong checksum in a test.
fn judge_failure(request: &Request, _: &Origin, error: &Error, words: String) -> anyhow::Error {
    /// The bytes that give the method and the flags.
    const HEADER_START: u64 = 4;
    match error {
        Error::NotIn(_) | Error::Foreign { .. } => anyhow!(words),
        Error::Damaged { offset, .. } if *offset < HEADER_START => anyhow!(words),
        Error::Mismatch { .. } if request.mode >= Mode::Test => anyhow!(words),
        _ => Verdict::Fatal(words).into(),
    }
}

fn tell(request: &Request, Report { origin, target, summary, .. }: &Report) -> Option<String> {
    let name = if origin.is_stdin() { String::new() } else { format!("{}:\t", origin.name()) };
    let ratio = ratio(listed_size(summary), summary.compressed_size, framing(summary));
    let verb = if request.keep { "created" } else { "replaced with" };
    match request.mode {
        Mode::Test => Some(format!("{name} OK")),
        Mode::Compress if origin.is_stdin() => Some(ratio),
        _ if origin.is_stdin() => None,
        _ => Some(format!("{name}{ratio} -- {verb} {}", target.as_deref().unwrap_or("stdout"))),
    }
}

/// Header and trailer do not count against the ratio, if there is just one of each.
fn framing(summary: &Summary) -> u64 {
    let is_lone_member = summary.members == 1 && summary.formats != [format::ZIP];
    summary.member.as_ref().filter(|_| is_lone_member).map_or(0, |member| member.framing)
}

fn ratio(original: u64, packed: u64, framing: u64) -> String {
    format!("{:5.1}%", saving(original, packed.saturating_sub(framing)))
}

/// Of joined members, gzip counts only the last.
fn listed_size(summary: &Summary) -> u64 {
    summary.member.as_ref().map_or(summary.size, |member| member.length)
}

const DETAILS: &str = "method  crc     date  time  ";

fn heading(request: &Request) -> String {
    let details = if request.is_verbose() { DETAILS } else { "" };
    match request.is_quiet() {
        true => String::new(),
        false => format!(
            "{details}{:>19} {:>19}  ratio uncompressed_name\n",
            "compressed", "uncompressed"
        ),
    }
}

fn row(request: &Request, report: &Report) -> Vec<u8> {
    let summary = &report.summary;
    let details = if request.is_verbose() { details(request, report) } else { String::new() };
    let sizes = sizes(listed_size(summary), summary.compressed_size, framing(summary));
    let name = listed(listed_name(request, report).as_os_str().as_encoded_bytes());
    [details.as_bytes(), sizes.as_bytes(), &name, b"\n"].concat()
}

fn sizes(original: u64, packed: u64, framing: u64) -> String {
    format!("{packed:19} {original:19} {} ", ratio(original, packed, framing))
}

fn details(request: &Request, Report { modified, summary, .. }: &Report) -> String {
    let (method, crc) = match (summary.formats.first().map(|it| it.name), &summary.member) {
        (Some("z"), _) => ("compr", u64::MAX),
        (Some("pack"), _) => ("pack ", u64::MAX),
        (Some("zip"), _) | (_, None) => ("defla", u64::MAX),
        (_, Some(member)) => ("defla", member.crc.into()),
    };
    let time = request.naming().stored_time(summary).or(*modified);
    let time = local(time.unwrap_or(SystemTime::UNIX_EPOCH)).format("%b %e %H:%M");
    format!("{method} {crc:08x} {time} ")
}

fn listed_name(request: &Request, Report { origin, summary, .. }: &Report) -> PathBuf {
    let usual = match origin.is_stdin() {
        true => "stdout".into(),
        false => SUFFIXES.original(request, origin.path()).unwrap_or_else(|| origin.path().into()),
    };
    let label = summary.member.as_ref().filter(|_| request.naming().name).map(|it| &it.label);
    label.and_then(naming::stored_name).map_or(usual.clone(), |name| usual.with_file_name(name))
}

/// gzip takes only the last file's framing off the total.
fn totals(request: &Request, reports: &[Report]) -> String {
    let summaries = || reports.iter().map(|report| &report.summary);
    let original = summaries().map(listed_size).sum();
    if request.files.len() < 2 || request.is_quiet() || original == 0 {
        return String::new();
    }
    let packed = summaries().map(|summary| summary.compressed_size).sum();
    let sizes = sizes(original, packed, summaries().next_back().map_or(0, framing));
    let indent = if request.is_verbose() { DETAILS.len() } else { 0 };
    format!("{:indent$}{sizes}(totals)\n", "")
}
