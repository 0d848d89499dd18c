//! The flags of the topics that start from probabilities or from a code.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::value_parser;

use super::input::{Input, Message, read_file, within};
use crate::explain::prefix::{self, Method};
use crate::explain::{MAX_TEXT, Model, Report, arithmetic, code, markov};
use crate::files::{Existing, Output};
use crate::text::{code_words, matrix, probabilities};

/// A message, and the probabilities to code it with.
#[derive(clap::Args)]
struct Modelled {
    #[command(flatten)]
    message: Message,
    /// Probabilities or counts, as in 'a=1/2 b=0.25 c=25%' [default: counted from the text]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    probs: Option<String>,
    /// Read the probabilities from a file, or from stdin for -
    #[arg(long, value_name = "FILE", conflicts_with = "probs")]
    probs_file: Option<PathBuf>,
    /// How many symbols to decode
    #[arg(long, value_name = "N", requires = "decode", value_parser = within(1..=MAX_TEXT as u64))]
    length: Option<usize>,
}

impl Modelled {
    /// The model, the text and the code.
    fn read(&self) -> Result<(Model, Option<Vec<char>>, Option<String>)> {
        let given = match (&self.probs, &self.probs_file) {
            (Some(typed), _) => Some(probabilities::parse(typed).context("--probs")?),
            (None, Some(path)) => Some(read_file(path, probabilities::parse)?),
            (None, None) => None,
        };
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
pub struct Prefix {
    #[command(flatten)]
    source: Modelled,
    /// Give a word to each block of N symbols
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = within(1..=u32::MAX.into()))]
    extend: usize,
    /// Draw the tree in an SVG file too
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Replace the SVG file if it exists
    #[arg(short, long, requires = "svg")]
    force: bool,
}

impl Prefix {
    pub fn explain(self, method: Method) -> Result<Report> {
        let (model, text, code) = self.source.read()?;
        let (text, code, length) = (text.as_deref(), code.as_deref(), self.source.length);
        let request = prefix::Request { method, model, extend: self.extend, text, code, length };
        let report = prefix::explain(&request)?;
        if let (Some(path), Some(svg)) = (&self.svg, &report.svg) {
            self.save(path, svg)?;
        }
        Ok(report)
    }

    fn save(&self, path: &Path, svg: &str) -> Result<()> {
        let inputs = [self.source.message.file(), self.source.probs_file.as_deref()];
        let is_target = |input: &Path| {
            input.canonicalize().is_ok_and(|i| path.canonicalize().is_ok_and(|p| p == i))
        };
        if inputs.into_iter().flatten().any(is_target) {
            bail!("--svg names the input file; give it another name");
        }
        let existing = if self.force { Existing::Replace } else { Existing::Refuse };
        let mut output = Output::create(path, existing, None)?;
        output.write_all(svg.as_bytes())?;
        output.commit()
    }
}

#[derive(clap::Args)]
pub struct Arithmetic {
    #[command(flatten)]
    source: Modelled,
    /// Work in decimal registers of N digits, with renormalisation
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(2..=18))]
    digits: Option<u32>,
}

impl Arithmetic {
    pub fn explain(self) -> Result<Report> {
        let (model, mut text, code) = self.source.read()?;
        if text.is_none() && code.is_none() {
            text = Some(self.source.message.text()?);
        }
        let (text, code, length) = (text.as_deref(), code.as_deref(), self.source.length);
        arithmetic::explain(arithmetic::Request { model, text, code, length, digits: self.digits })
    }
}

#[derive(clap::Args)]
#[command(mut_arg("words", |words| {
    words.value_name("WORD").help("The code words, as in 0 10 11 or a=0 b=10 c=11")
}))]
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
        code::explain(&code, self.radix, self.decode.as_deref())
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
