//! The description that each program gives of itself.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::Result;

use super::request::Request;
use crate::cli::Status;
use crate::files::{Metadata, Origin, suffix};
use crate::format::{Error, Format, Summary};

pub struct Program {
    pub title: &'static str,
    /// The version whose behaviour is followed.
    pub version: &'static str,

    pub flags: &'static [Flag],
    /// Takes a run of digits among the flags, once for each digit: 1 and then 19 for `-19`.
    pub level: fn(&mut Request, u32) -> Result<()>,
    /// The environment variables that hold flags.
    pub variables: &'static [&'static str],
    /// If they may hold only some, the long names of those. Levels are always allowed.
    pub flags_in_variables: Option<&'static [&'static str]>,
    /// Whether `-` is stdin even after `--`.
    pub dash_is_always_stdin: bool,
    pub usage_status: Status,

    pub writes: &'static Format,
    pub reads: &'static [&'static Format],
    pub suffixes: Suffixes,
    /// Fails for a file or folder that the program would not take.
    pub admit: fn(&Request, &Operand) -> Result<()>,
    /// Whether compressed data is kept from a terminal, on its way to or from this input.
    pub guards_terminal: fn(&Origin) -> bool,
    /// Whether data that is not compressed is copied.
    pub passes_through: fn(&Request, &Origin) -> bool,
    /// For a target that exists, and is not overwritten.
    pub exists_status: Status,
    /// With `-q`, a closed pipe ends it with this status, and not by the signal.
    pub quiet_pipe_status: Option<Status>,

    /// The program's view of a compression: any warnings, or an error that discards the output.
    pub judge_packed: fn(&Request, &Report) -> Result<Vec<String>>,
    /// The same for decoding that reached the end.
    pub judge_decoded: fn(&Summary) -> Result<Vec<String>>,
    /// And for decoding that did not, with the words for it.
    pub judge_failure: fn(&Request, &Origin, &Error, String) -> anyhow::Error,
    /// The line that `-v` gives on stderr.
    pub tell: fn(&Request, &Report) -> Option<String>,
    pub list: Option<Columns>,
}

pub struct Flag {
    pub letters: &'static str,
    /// Without their hyphens. Any unambiguous start of one will do.
    pub words: &'static [&'static str],
    pub action: Action,
    /// Empty for a flag that `--help` leaves out.
    pub help: &'static str,
}

pub enum Action {
    Set(fn(&mut Request)),
    /// With what `--help` calls the value.
    Take(&'static str, fn(&mut Request, OsString) -> Result<()>),
    /// With the reason why it cannot be honoured.
    Refuse(&'static str),
}

impl Flag {
    pub const fn set(
        letters: &'static str,
        words: &'static [&'static str],
        help: &'static str,
        set: fn(&mut Request),
    ) -> Self {
        Self { letters, words, action: Action::Set(set), help }
    }

    pub const fn refused(
        letters: &'static str,
        words: &'static [&'static str],
        reason: &'static str,
    ) -> Self {
        Self { letters, words, action: Action::Refuse(reason), help: "" }
    }
}

pub struct Suffixes {
    /// Those that decompressing takes off, each with what it leaves in its place.
    pub known: &'static [(&'static str, &'static str)],
    pub ignore_case: bool,
    /// Those that are tried on the name of a compressed file which is not there.
    pub tried: &'static [&'static str],
}

impl Suffixes {
    /// The name that decompressing gives, if `path` has a suffix. Of several, the longest counts.
    pub fn original(&self, request: &Request, path: &Path) -> Option<PathBuf> {
        let known = self.known.iter().map(|&(suffix, stub)| (OsString::from(suffix), stub));
        let candidates = known.chain(request.suffix.clone().map(|own| (own, "")));
        let stems = candidates.filter_map(|(suffix, stub)| {
            Some((suffix.len(), suffix::without(path, &suffix, self.ignore_case)?, stub))
        });
        let (_, stem, stub) = stems.max_by_key(|&(length, ..)| length)?;
        Some(suffix::with(&stem, stub.as_ref()))
    }
}

/// A path on the command line, or in a folder that is entered.
pub struct Operand<'a> {
    pub path: &'a Path,
    pub is_link: bool,
    /// Of what it leads to. A link may lead nowhere.
    pub metadata: Option<&'a Metadata>,
    /// Whether it ends in a suffix that decompressing takes off.
    pub has_suffix: bool,
    /// Whether it is the first path on the command line.
    pub is_first: bool,
}

/// One file that has been worked on.
pub struct Report {
    pub origin: Origin,
    /// The name of the output, or `None` for stdout.
    pub target: Option<String>,
    pub modified: Option<SystemTime>,
    /// The sizes and, for gzip, the header. When compressing too.
    pub summary: Summary,
}

/// What `-l` prints.
pub struct Columns {
    pub heading: fn(&Request) -> String,
    pub row: fn(&Request, &Report) -> Vec<u8>,
    pub totals: fn(&Request, &[Report]) -> String,
}
