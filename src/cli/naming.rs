//! `-N`, `-n` and `-S`: the name and time that travel in a gzip header, and a suffix of one's own.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Result, ensure};
use clap::builder::{OsStringValueParser, TypedValueParser};

use crate::files::{self, InputFile, Origin, Output, suffix};
use crate::format::{self, Label, Summary};

/// Room for the largest extra field, and for a name and a comment after it.
const LONGEST_HEADER: usize = 128 << 10;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Output")]
pub struct NamingArgs {
    /// gzip: store the file's name and time, or restore them
    #[arg(short = 'N', long, overrides_with = "no_name")]
    name: bool,
    /// Neither store nor restore them, as is the default
    #[arg(short, long)]
    no_name: bool,
    /// Add this to the name in place of the usual suffix, or take it off
    #[arg(short = 'S', long, allow_hyphen_values = true, value_parser = OsStringValueParser::new().try_map(check_suffix))]
    suffix: Option<OsString>,
}

fn check_suffix(suffix: OsString) -> Result<OsString> {
    ensure!(!suffix.is_empty(), "the output needs a name of its own");
    let has_folder = suffix.to_string_lossy().contains(std::path::is_separator);
    ensure!(!has_folder, "a suffix cannot lead into a folder");
    Ok(suffix)
}

impl NamingArgs {
    pub fn get(&self) -> Naming {
        Naming { name: self.name, time: self.name, suffix: self.suffix.clone() }
    }
}

pub struct Naming {
    /// Whether the name is stored when compressing, or restored when decompressing.
    pub name: bool,
    /// The same for the time of the last change.
    pub time: bool,
    pub suffix: Option<OsString>,
}

impl Naming {
    /// `path` without the suffix, if one was given and it is there.
    pub fn without_suffix(&self, path: &Path) -> Option<PathBuf> {
        suffix::without(path, self.suffix.as_ref()?, true)
    }

    /// What to store about `input`.
    pub fn label(&self, origin: &Origin, input: &InputFile) -> Label {
        let name = origin.path().file_name().filter(|_| self.name && !origin.is_stdin());
        let time = input.modified().filter(|_| self.time).and_then(seconds);
        Label { name: name.map(|name| name.as_encoded_bytes().into()), time: time.unwrap_or(0) }
    }

    /// What to say if a time should be stored, and cannot be.
    pub fn time_warning(&self, modified: Option<SystemTime>) -> Option<String> {
        modified.filter(|&time| self.time && seconds(time).is_none())?;
        Some("its time is not stored, since gzip holds only those from 1970 to 2106".into())
    }

    /// The `usual` target, or the one beside it that has the name stored in `input`.
    pub fn restored(&self, usual: PathBuf, input: &mut InputFile) -> Result<PathBuf> {
        if !self.name {
            return Ok(usual);
        }
        // Damage to the header is for the decoder to report.
        let label = format::label(&mut input.peek(LONGEST_HEADER)?).ok().flatten();
        Ok(label
            .as_ref()
            .and_then(stored_name)
            .map_or(usual.clone(), |it| usual.with_file_name(it)))
    }

    pub fn stored_time(&self, summary: &Summary) -> Option<SystemTime> {
        time_of(&summary.member.as_ref().filter(|_| self.time)?.label)
    }

    pub fn restore_time(&self, summary: &Summary, output: &mut Output) {
        self.stored_time(summary).inspect(|&time| output.set_modified(time));
    }
}

/// Zero stands for no time.
fn seconds(time: SystemTime) -> Option<u32> {
    let seconds = time.duration_since(SystemTime::UNIX_EPOCH).ok()?.as_secs();
    seconds.try_into().ok().filter(|&seconds| seconds != 0)
}

pub fn time_of(label: &Label) -> Option<SystemTime> {
    (label.time != 0).then(|| SystemTime::UNIX_EPOCH + Duration::from_secs(label.time.into()))
}

/// The last part of the stored name, which cannot lead out of a folder.
pub fn stored_name(label: &Label) -> Option<OsString> {
    let path = files::path_from_bytes(label.name.as_ref()?)?;
    path.file_name().map(Into::into)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_name_never_leads_to_another_folder() {
        let name = |text: &str| stored_name(&Label { name: Some(text.into()), time: 0 });
        for stored in ["out", "../out", "/etc/out", "a/../../out", "out/", "out/."] {
            assert_eq!(name(stored), Some("out".into()), "{stored}");
        }
        for stored in ["", ".", "..", "/", "a/.."] {
            assert_eq!(name(stored), None, "{stored}");
        }
    }
}
