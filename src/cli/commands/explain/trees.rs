//! The flags of the topics that build a tree.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::input::{Message, within};
use super::sources::Modelled;
use crate::explain::prefix::{self, Conventions, Method};
use crate::explain::{Report, adaptive};
use crate::files::{self, Existing, Folders, Output};
use crate::textbook::{adaptive_huffman, huffman};

#[derive(clap::Args)]
struct Drawing {
    /// Draw the tree in an SVG file too
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Replace the SVG file if it exists
    #[arg(short, long, requires = "svg")]
    force: bool,
}

impl Drawing {
    fn save(&self, report: &Report, inputs: &[Option<&Path>]) -> Result<()> {
        let (Some(path), Some(svg)) = (&self.svg, &report.svg) else { return Ok(()) };
        let inputs = Vec::from_iter(inputs.iter().flatten().map(PathBuf::from));
        let target = files::id_at(path);
        if target.is_some() && inputs.iter().any(|input| files::id_at(input) == target) {
            bail!("--svg names the input file; give it another name");
        }
        let existing = if self.force { Existing::Replace } else { Existing::Refuse };
        let mut output = Output::create(path, existing, None)?;
        files::walk(&inputs, Folders::Refuse)
            .iter()
            .flatten()
            .for_each(|it| output.restrict_to(it));
        output.write_all(svg.as_bytes())?;
        output.commit()
    }
}

#[derive(clap::Args)]
pub struct Prefix {
    #[command(flatten)]
    source: Modelled,
    /// Give a word to each block of N symbols
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = within(1..=u32::MAX.into()))]
    extend: usize,
    #[command(flatten)]
    drawing: Drawing,
}

impl Prefix {
    pub fn explain(self, method: Method) -> Result<Report> {
        let (model, text, code) = self.source.read()?;
        let (text, code, length) = (text.as_deref(), code.as_deref(), self.source.length);
        let request = prefix::Request { method, model, extend: self.extend, text, code, length };
        let report = prefix::explain(&request)?;
        let inputs = [self.source.message.file(), self.source.probabilities.probs_file.as_deref()];
        self.drawing.save(&report, &inputs)?;
        Ok(report)
    }
}

#[derive(clap::Args)]
pub struct Huffman {
    #[command(flatten)]
    prefix: Prefix,
    /// Which of two merged nodes gets the 0
    #[arg(long, value_name = "NODE", default_value = "lighter")]
    zero: Zero,
    /// Which node is merged first among those of equal weight
    #[arg(long, value_name = "NODE", default_value = "oldest")]
    ties: Ties,
    /// Keep only the lengths, and count the words up from the shortest
    #[arg(long)]
    canonical: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Zero {
    Lighter,
    Heavier,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Ties {
    Oldest,
    Newest,
}

impl Huffman {
    pub fn explain(self) -> Result<Report> {
        let ties = match self.ties {
            Ties::Oldest => huffman::Ties::Oldest,
            Ties::Newest => huffman::Ties::Newest,
        };
        let (heavier_gets_zero, canonical) = (self.zero == Zero::Heavier, self.canonical);
        self.prefix.explain(Method::Huffman(Conventions { heavier_gets_zero, ties, canonical }))
    }
}

#[derive(clap::Args)]
pub struct Adaptive {
    #[command(flatten)]
    message: Message,
    /// How the tree is mended after each symbol
    #[arg(long, value_name = "NAME", default_value = "fgk", ignore_case = true)]
    method: Update,
    /// The symbols that a new one is spelled from [default: the 256 bytes]
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    alphabet: Option<String>,
    #[command(flatten)]
    drawing: Drawing,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Update {
    Fgk,
    Vitter,
}

impl Adaptive {
    pub fn explain(self) -> Result<Report> {
        let method = match self.method {
            Update::Fgk => adaptive_huffman::Method::Fgk,
            Update::Vitter => adaptive_huffman::Method::Vitter,
        };
        let report = adaptive::explain(&self.message.task()?, method, self.alphabet.as_deref())?;
        self.drawing.save(&report, &[self.message.file()])?;
        Ok(report)
    }
}
