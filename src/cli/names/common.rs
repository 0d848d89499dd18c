//! The flags, rules and figures that the programs share.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::str::FromStr;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use chrono::{DateTime, Local};

use super::program::{Action, Flag, Operand};
use super::request::{Mode, Page, Request, Verbosity};
use crate::cli::Status;
use crate::cli::batch::Verdict;
use crate::codec::Level;
use crate::deflate::Blocks;
use crate::text::printable;

pub const STDOUT: Flag =
    Flag::set("c", &["stdout", "to-stdout"], "Write to stdout, and keep the sources", |it| {
        it.to_stdout = true;
    });
pub const DECOMPRESS: Flag = Flag::set("d", &["decompress", "uncompress"], "Decompress", |it| {
    it.mode = it.mode.max(Mode::Decompress);
});
pub const TEST: Flag = Flag::set("t", &["test"], "Decode and check, writing nothing", |it| {
    (it.mode, it.tests) = (it.mode.max(Mode::Test), true);
});
pub const LIST: Flag =
    Flag::set("l", &["list"], "Show sizes, ratio and name", |it| it.mode = Mode::List);
pub const FORCE: Flag = Flag::set(
    "f",
    &["force"],
    "Overwrite, take links, use a terminal; with -dc, copy plain data",
    |it| it.force = true,
);
pub const KEEP: Flag = Flag::set("k", &["keep"], "Keep the sources", |it| it.keep = true);
pub const RECURSIVE: Flag =
    Flag::set("r", &["recursive"], "Take the files in folders", |it| it.recursive = true);
pub const QUIET: Flag = Flag::set("q", &["quiet", "silent"], "Show no warnings", |it| {
    it.verbosity = Verbosity::Quiet;
});
pub const VERBOSE: Flag = Flag::set("v", &["verbose"], "Report on every file", |it| {
    it.verbosity = Verbosity::Verbose;
});
pub const NAME: Flag =
    Flag::set("N", &["name"], "Store the name and time (the default), or restore them", |it| {
        (it.name, it.time) = (Some(true), Some(true));
    });
pub const NO_NAME: Flag = Flag::set("n", &["no-name"], "Neither store nor restore them", |it| {
    (it.name, it.time) = (Some(false), Some(false));
});
pub const TIME: Flag = Flag::set("M", &[], "Store or restore the time", |it| it.time = Some(true));
pub const NO_TIME: Flag =
    Flag::set("m", &[], "Neither store nor restore the time", |it| it.time = Some(false));
pub const SUFFIX: Flag = Flag {
    letters: "S",
    words: &["suffix"],
    action: Action::Take("SUFFIX", take_suffix),
    help: "Add this in place of .gz, or take it off",
};
pub const RSYNCABLE: Flag =
    Flag::set("", &["rsyncable"], "Keep a small change in the input small in the output", |it| {
        it.encode.deflate.rsyncable = true;
    });
pub const SYNCHRONOUS: Flag =
    Flag::set("", &["synchronous"], "Wait for the disk before removing a source", |it| {
        it.synchronous = true;
    });
pub const FAST: Flag = Flag::set("1", &["fast"], "The fastest level; 6 is the default", |it| {
    set_level(it, 1);
});
pub const BEST: Flag = Flag::set("9", &["best"], "The smallest output", |it| set_level(it, 9));
pub const HELP: Flag = Flag::set("h", &["help"], "Print this", |it| it.page = Some(Page::Help));
pub const VERSION: Flag =
    Flag::set("V", &["version"], "Print the version", |it| it.page = Some(Page::Version));
pub const LICENCE: Flag =
    Flag::set("L", &["license"], "Print the licence", |it| it.page = Some(Page::Licence));

fn take_suffix(request: &mut Request, suffix: OsString) -> Result<()> {
    /// gzip's limit.
    const LONGEST: usize = 30;
    let is_valid = (1..=LONGEST).contains(&suffix.len());
    ensure!(is_valid, "invalid suffix '{}'", printable(suffix.as_encoded_bytes()));
    request.suffix = Some(suffix);
    Ok(())
}

pub fn set_level(request: &mut Request, level: u8) {
    request.encode.settings.level = Level::new(level);
    if request.encode.deflate.blocks == Blocks::Stored {
        request.encode.deflate.blocks = Blocks::Any;
    }
}

pub fn number<T: FromStr>(flag: &str, value: &OsString) -> Result<T> {
    let number = value.to_str().and_then(|text| text.parse().ok());
    number.with_context(|| format!("{flag} cannot be '{}'", printable(value.as_encoded_bytes())))
}

/// Leaves a file alone, and says why.
pub fn pass_over<T>(status: Status, reason: impl Into<String>) -> Result<T> {
    Err(Verdict::PassedOver { status, reason: reason.into() }.into())
}

/// Leaves a file alone without a word.
pub fn ignore<T>(status: Status) -> Result<T> {
    Err(Verdict::Ignored(status).into())
}

pub const IS_FOLDER: &str = "is a folder; -r takes its files";
pub const IS_LINK: &str = "is a symbolic link; -f follows it";
pub const IS_SPECIAL: &str = "is not a regular file, so it is left alone";
pub const HAS_LINKS: &str = "has other hard links; -f takes it all the same";
pub const HAS_SUFFIX: &str = "already has a compressed file's suffix, so it is left alone";
pub const LACKS_SUFFIX: &str = "unknown suffix, so the output has no name; -c writes to stdout";

impl Operand<'_> {
    pub fn is_folder(&self) -> bool {
        self.metadata.is_some_and(|it| it.is_dir())
    }

    /// A device, a FIFO or a socket.
    pub fn is_special(&self) -> bool {
        self.metadata.is_some_and(|it| !it.is_dir() && !it.is_file())
    }

    /// Its type and permissions, and the number of its names, as `stat` gives them.
    pub fn mode_and_links(&self) -> (u32, u64) {
        #[cfg(unix)]
        if let Some(metadata) = self.metadata {
            use std::os::unix::fs::MetadataExt;
            return (metadata.mode(), metadata.nlink());
        }
        (0, 1)
    }
}

/// The percentage by which `packed` is less than `original`.
pub fn saving(original: u64, packed: u64) -> f64 {
    if original == 0 { 0.0 } else { 100.0 * (original as f64 - packed as f64) / original as f64 }
}

pub fn local(time: SystemTime) -> DateTime<Local> {
    let seconds = match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(after) => after.as_secs().cast_signed(),
        Err(before) => before.duration().as_secs().cast_signed().wrapping_neg(),
    };
    DateTime::from_timestamp(seconds, 0).unwrap_or_default().into()
}

/// A name for a listing: as it is for a script, and made safe for a terminal.
pub fn listed(name: &[u8]) -> Vec<u8> {
    if io::stdout().is_terminal() { printable(name).into() } else { name.into() }
}
