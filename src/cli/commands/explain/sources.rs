//! The flags of the topics that start from probabilities or from a code.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::value_parser;

use super::input::{Input, Message, read_file, within};
use crate::explain::{MAX_TEXT, Model, Report, arithmetic, code, markov};
use crate::text::probabilities::{self, Distribution};
use crate::text::{code_words, matrix};

#[derive(clap::Args)]
pub struct Probabilities {
    /// Probabilities or counts, as in 'a=1/2 b=0.25 c=25%' [default: counted from the text]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    probs: Option<String>,
    /// Read the probabilities from a file, or from stdin for -
    #[arg(long, value_name = "FILE", conflicts_with = "probs")]
    pub probs_file: Option<PathBuf>,
}

impl Probabilities {
    fn read(&self) -> Result<Option<Distribution>> {
        match (&self.probs, &self.probs_file) {
            (Some(typed), _) => probabilities::parse(typed).context("--probs").map(Some),
            (None, Some(path)) => read_file(path, probabilities::parse).map(Some),
            (None, None) => Ok(None),
        }
    }
}

/// A message, and the probabilities to code it with.
#[derive(clap::Args)]
pub struct Modelled {
    #[command(flatten)]
    pub message: Message,
    #[command(flatten)]
    pub probabilities: Probabilities,
    /// How many symbols to decode
    #[arg(long, value_name = "N", requires = "decode", value_parser = within(1..=MAX_TEXT as u64))]
    pub length: Option<usize>,
}

impl Modelled {
    /// The model, the text and the code.
    pub fn read(&self) -> Result<(Model, Option<Vec<char>>, Option<String>)> {
        let given = self.probabilities.read()?;
        let (text, code) = self.message.text_and_code(given.is_some())?;
        let model = match (given, &text) {
            (Some(given), _) => Model::given(given),
            (None, Some(text)) => Model::counted(text)?,
            (None, None) => bail!("decoding needs --probs, or a text to count them from"),
        };
        Ok((model, text, code))
    }
}

#[derive(clap::Args)]
pub struct Arithmetic {
    #[command(flatten)]
    source: Modelled,
    /// Work in decimal registers of N digits, with renormalisation
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(2..=18))]
    digits: Option<u32>,
    /// List every message of N symbols, with its interval and its code word
    #[arg(long, value_name = "N", conflicts_with_all = ["decode", "digits"])]
    #[arg(value_parser = within(1..=u32::MAX.into()))]
    all: Option<usize>,
}

impl Arithmetic {
    pub fn explain(self) -> Result<Report> {
        let (model, mut text, code) = self.source.read()?;
        if text.is_none() && code.is_none() && self.all.is_none() {
            text = Some(self.source.message.text()?);
        }
        let (text, code, length) = (text.as_deref(), code.as_deref(), self.source.length);
        let Self { digits, all, .. } = self;
        arithmetic::explain(arithmetic::Request { model, text, code, length, digits, all })
    }
}

#[derive(clap::Args)]
#[command(mut_arg("words", |words| {
    words.value_name("WORD").help("The code words, as in 0 10 11 or a=0 b=10 c=11")
}), mut_arg("probs", |probs| probs.help("Measure the code for these probabilities or counts")))]
pub struct Code {
    #[command(flatten)]
    input: Input,
    /// Make a prefix code with these lengths, as in '1 2 2'
    #[arg(long, value_name = "LIST", conflicts_with_all = ["words", "file"])]
    lengths: Option<String>,
    /// The size of the code alphabet: 0 to 9, then a to z
    #[arg(long, value_name = "N", default_value_t = 2)]
    #[arg(value_parser = value_parser!(u32).range(2..=36))]
    radix: u32,
    #[command(flatten)]
    probabilities: Probabilities,
    /// Write these symbols in the code, as in 'a c b'
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    encode: Option<String>,
    /// Read this string with the code
    #[arg(short, long, value_name = "DIGITS")]
    decode: Option<String>,
}

impl Code {
    pub fn explain(self) -> Result<Report> {
        let code = match &self.lengths {
            Some(lengths) => code::from_lengths(lengths, self.radix).context("--lengths")?,
            None => self.input.read("code words", |text| code_words::parse(text, self.radix))?,
        };
        code::explain(code::Request {
            code,
            radix: self.radix,
            probabilities: self.probabilities.read()?,
            to_encode: self.encode.as_deref(),
            to_decode: self.decode.as_deref(),
        })
    }
}

#[derive(clap::Args)]
#[command(mut_arg("words", |words| {
    words.value_name("MATRIX").help("A row for each state, as in '0.9 0.1; 0.5 0.5'")
}))]
pub struct Markov {
    #[command(flatten)]
    input: Input,
    /// The distribution to start from, or the name of a state
    #[arg(long, value_name = "LIST")]
    start: Option<String>,
    /// How many steps to take from the start
    #[arg(long, value_name = "N", default_value_t = 1, requires = "start")]
    steps: usize,
}

impl Markov {
    pub fn explain(self) -> Result<Report> {
        let matrix = self.input.read("a matrix", matrix::parse)?;
        markov::explain(matrix, self.start.as_deref(), self.steps)
    }
}
