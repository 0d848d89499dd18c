//! What a command line asks for, whichever program's it is.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::cli::naming::Naming;
use crate::format::{EncodeOptions, Format};

/// Of several that are asked for, the last in this order counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    Compress,
    Decompress,
    Test,
    List,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verbosity {
    Quiet,
    Normal,
    Verbose,
}

/// Something to print in place of any work.
#[derive(Clone, Copy)]
pub enum Page {
    Help,
    Version,
    Licence,
}

pub struct Request {
    pub page: Option<Page>,
    pub mode: Mode,
    /// `-t` was given, even if the mode is to list.
    pub tests: bool,
    pub files: Vec<PathBuf>,
    pub to_stdout: bool,
    pub force: bool,
    pub keep: bool,
    pub recursive: bool,
    pub synchronous: bool,
    pub verbosity: Verbosity,
    /// Whether the original's name and time travel. By default they are stored but not restored.
    pub name: Option<bool>,
    pub time: Option<bool>,
    pub suffix: Option<OsString>,
    pub threads: Option<u16>,
    pub encode: EncodeOptions,
    /// What the user should hear about the command line.
    pub notices: Vec<String>,
}

impl Request {
    pub fn new(format: &'static Format) -> Self {
        Self {
            page: None,
            mode: Mode::Compress,
            tests: false,
            files: Vec::new(),
            to_stdout: false,
            force: false,
            keep: false,
            recursive: false,
            synchronous: false,
            verbosity: Verbosity::Normal,
            name: None,
            time: None,
            suffix: None,
            threads: None,
            encode: EncodeOptions { signs_as_unix: true, ..EncodeOptions::new(format) },
            notices: Vec::new(),
        }
    }

    pub fn is_quiet(&self) -> bool {
        self.verbosity == Verbosity::Quiet
    }

    pub fn is_verbose(&self) -> bool {
        self.verbosity == Verbosity::Verbose
    }

    pub fn compresses(&self) -> bool {
        self.mode == Mode::Compress
    }

    /// Whether named inputs become files beside them.
    pub fn makes_files(&self) -> bool {
        self.mode <= Mode::Decompress && !self.to_stdout
    }

    /// The suffix that compressing adds.
    pub fn suffix(&self) -> OsString {
        let usual = || format!(".{}", self.encode.format.suffixes[0]).into();
        self.suffix.clone().unwrap_or_else(usual)
    }

    pub fn naming(&self) -> Naming {
        let travels = |asked: Option<bool>| asked.unwrap_or(self.compresses());
        Naming { name: travels(self.name), time: travels(self.time), suffix: Some(self.suffix()) }
    }
}
