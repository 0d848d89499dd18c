//! The flags of the dictionary and run coders.

use anyhow::Result;

use super::input::{Message, within};
use crate::explain::{Report, digram, lz77, lzw, runs};
use crate::textbook::lz77::Variant;
use crate::textbook::lzw::WhenFull;
use crate::textbook::lzw_bits::Packing;
use crate::textbook::runs::Settings;

#[derive(clap::Args)]
pub struct Lzw {
    #[command(flatten)]
    message: Message,
    /// The symbols that the dictionary starts with [default: the 256 bytes]
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    alphabet: Option<String>,
    /// The code of the first symbol
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = within(0..=65536))]
    first_code: usize,
    /// The most entries that the dictionary holds, the alphabet included
    #[arg(long, value_name = "N")]
    max_codes: Option<usize>,
    /// What a full dictionary does
    #[arg(long, value_name = "ACTION", default_value = "freeze", requires = "max_codes")]
    when_full: Full,
    /// How the codes are written as bits
    #[arg(long, value_name = "PACKING", default_value = "growing")]
    width: Width,
    /// Decode BITS in that packing; without them, the input is the bits
    #[arg(long, value_name = "BITS", conflicts_with = "decode")]
    decode_bits: Option<Option<String>>,
    /// Show the encoder's table too, with a row for each symbol
    #[arg(long)]
    trace: bool,
    /// Let each code run on past its phrase, as the lzw codec does; decodes codes such as 258+5
    #[arg(long, conflicts_with = "trace")]
    run_on: bool,
    /// The runs of the codes to decode, as a list of their own
    #[arg(long, value_name = "LIST", requires = "run_on", requires = "decode")]
    runs: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Width {
    Fixed,
    Growing,
    Escape,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Full {
    Freeze,
    Reset,
}

impl Lzw {
    pub fn explain(self) -> Result<Report> {
        let when_full = match self.when_full {
            Full::Freeze => WhenFull::Freeze,
            Full::Reset => WhenFull::Reset,
        };
        let packing = match self.width {
            Width::Fixed => Packing::Fixed,
            Width::Growing => Packing::Growing,
            Width::Escape => Packing::Escape,
        };
        let Self { first_code, max_codes, trace, run_on, .. } = self;
        let (alphabet, reads_bits) = (self.alphabet.as_deref(), self.decode_bits.is_some());
        let options = lzw::Options {
            alphabet,
            first_code,
            max_codes,
            when_full,
            packing,
            reads_bits,
            trace,
            run_on,
            runs: self.runs.as_deref(),
        };
        lzw::explain(&self.message.or_decoding(self.decode_bits).task()?, &options)
    }
}

#[derive(clap::Args)]
pub struct Window {
    #[command(flatten)]
    message: Message,
    /// How many passed symbols a match can start in [default: 15]
    #[arg(long, value_name = "N", value_parser = within(1..=65536))]
    window: Option<usize>,
    /// How many coming symbols a token can cover [default: 8]
    #[arg(long, value_name = "N", value_parser = within(1..=65536))]
    lookahead: Option<usize>,
}

impl Window {
    pub fn explain(self, variant: Variant) -> Result<Report> {
        let Self { message, window, lookahead } = self;
        lz77::explain(&message.task()?, &lz77::Options { window, lookahead, variant })
    }
}

#[derive(clap::Args)]
pub struct Digram {
    #[command(flatten)]
    message: Message,
    /// Symbols and pairs, as in 'a b c ab' [default: made from the text]
    #[arg(long, value_name = "ENTRIES", allow_hyphen_values = true)]
    dictionary: Option<String>,
    /// The entries to make [default: the next power of two above the alphabet's size]
    #[arg(long, value_name = "N", conflicts_with = "dictionary")]
    #[arg(value_parser = within(1..=digram::MAX_ENTRIES as u64))]
    size: Option<usize>,
}

impl Digram {
    pub fn explain(self) -> Result<Report> {
        let (text, code) = match self.message.is_decoding() {
            true => self.message.text_and_code(self.dictionary.is_some())?,
            false => (Some(self.message.text()?), None),
        };
        digram::explain(&digram::Request {
            text: text.as_deref(),
            code: code.as_deref(),
            dictionary: self.dictionary.as_deref(),
            size: self.size,
        })
    }
}

#[derive(clap::Args)]
pub struct Runs {
    #[command(flatten)]
    message: Message,
    /// The symbol that announces a count [default: ! for rle, f for zeros]
    #[arg(long, value_name = "SYMBOL")]
    flag: Option<char>,
    /// The shortest run that is counted [default: 4 for rle, 3 for zeros]
    #[arg(long, value_name = "N", value_parser = within(1..=65536))]
    min_run: Option<usize>,
}

impl Runs {
    /// A symbol, a flag and a count take three places, so four is the first run that gains.
    pub fn explain_runs(self) -> Result<Report> {
        self.explain(Settings { flag: '!', min_run: 4, only: None })
    }

    pub fn explain_zeros(self) -> Result<Report> {
        self.explain(Settings { flag: 'f', min_run: 3, only: Some('0') })
    }

    fn explain(self, usual: Settings) -> Result<Report> {
        let flag = self.flag.unwrap_or(usual.flag);
        let min_run = self.min_run.unwrap_or(usual.min_run);
        runs::explain(&self.message.task()?, &Settings { flag, min_run, ..usual })
    }
}
