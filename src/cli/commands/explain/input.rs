//! Where a topic's input comes from: the command line, a file or stdin.

use std::io::{self, IsTerminal, Read};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::builder::RangedU64ValueParser;

use crate::explain::{MAX_TEXT, Task, symbols_of};
use crate::files::{self, Folders, Origin};
use crate::text::{self, printable_path};

/// Room for the tokens of the longest text, saved as UTF-16.
const MAX_FILE_BYTES: u64 = 512 << 10;

pub fn within(range: RangeInclusive<u64>) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(range)
}

#[derive(clap::Args)]
pub struct Input {
    /// The text; several words are joined by spaces
    #[arg(value_name = "TEXT")]
    words: Vec<String>,
    /// Read the input from a file, or from stdin for -
    #[arg(long, value_name = "FILE", conflicts_with = "words")]
    file: Option<PathBuf>,
}

impl Input {
    pub fn is_given(&self) -> bool {
        !self.words.is_empty() || self.file.is_some()
    }

    /// The input, as `parse` reads it. An error names the file.
    pub fn read<T>(&self, what: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        match &self.file {
            Some(path) => read_file(path, parse),
            None if !self.words.is_empty() => parse(&self.words.join(" ")),
            None if io::stdin().is_terminal() => bail!("give {what}, or --file"),
            None => read_file(Path::new("-"), parse),
        }
    }
}

pub fn find(path: &Path) -> Result<Origin> {
    ensure!(!path.is_dir(), "{}: is a folder", printable_path(path));
    files::walk(&[path.into()], Folders::Refuse).remove(0)
}

/// The line ends that close a file are no part of its text.
pub fn read_file<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let origin = find(path)?;
    let read = || {
        let mut bytes = Vec::new();
        origin.open()?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        ensure!(
            bytes.len() as u64 <= MAX_FILE_BYTES,
            "too long to explain: the limit is {} KiB, and {MAX_TEXT} symbols for a text; lzc \
             stats measures whole files",
            MAX_FILE_BYTES >> 10
        );
        parse(text::decode(&bytes)?.trim_end_matches('\n'))
    };
    read().with_context(|| origin.name())
}

/// A text to encode, or a code to decode.
#[derive(clap::Args)]
pub struct Message {
    #[command(flatten)]
    input: Input,
    /// Decode CODE; without it, the input is the code
    #[arg(short, long, value_name = "CODE")]
    decode: Option<Option<String>>,
}

impl Message {
    /// As if `--decode` had been given so, for a flag that is another form of it.
    pub fn or_decoding(self, decode: Option<Option<String>>) -> Self {
        Message { decode: self.decode.or(decode), ..self }
    }

    /// For the topics whose decoder needs nothing but the code.
    pub fn task(&self) -> Result<Task> {
        match self.decode {
            None => self.text().map(Task::Encode),
            Some(_) => self.code().map(Task::Decode),
        }
    }

    /// For the topics whose decoder needs a model too: one that is given, or the text's own.
    pub fn text_and_code(&self, has_model: bool) -> Result<(Option<Vec<char>>, Option<String>)> {
        let text_if_given = || self.input.is_given().then(|| self.text()).transpose();
        Ok(match &self.decode {
            None if has_model => (text_if_given()?, None),
            None => (Some(self.text()?), None),
            Some(Some(code)) if !has_model => (text_if_given()?, Some(code.clone())),
            Some(_) => (None, Some(self.code()?)),
        })
    }

    pub fn file(&self) -> Option<&Path> {
        self.input.file.as_deref()
    }

    pub fn is_decoding(&self) -> bool {
        self.decode.is_some()
    }

    pub fn text(&self) -> Result<Vec<char>> {
        self.input.read("a text", symbols_of)
    }

    fn code(&self) -> Result<String> {
        let Some(Some(first)) = &self.decode else {
            return self.input.read("a code", |code| Ok(code.into()));
        };
        ensure!(self.input.file.is_none(), "give the code after --decode or in --file, not both");
        // The shell splits a code that is not in quotes.
        Ok([std::slice::from_ref(first), &self.input.words].concat().join(" "))
    }
}
