//! `lzc explain lzw`: the dictionary as it grows, and the codes down to their bits.

mod bits;
mod coded;
mod sent;
mod steps;
mod trace;

use anyhow::{Result, ensure};
use serde_json::json;

use super::alphabet::Alphabet;
use super::{MAX_BYTES, Report, Task, checked_code, show};
use crate::text::number::digits;
use crate::textbook::lzw::{self, WhenFull};
use crate::textbook::lzw_bits::{Layout, Packing};
use crate::textbook::run_on;
use coded::Coded;

type Settings = lzw::Settings<usize>;

const RUN_ON: &str = "\
    The code of a phrase runs on: code+N copies N more symbols from where that entry first stood, \
    at the position under \"from\". A single symbol never does. N + 1 is sent in Elias's gamma code.";

pub struct Options<'a> {
    /// Without one, the symbols are the 256 bytes.
    pub alphabet: Option<&'a str>,
    pub first_code: usize,
    pub max_codes: Option<usize>,
    pub when_full: WhenFull,
    pub packing: Packing,
    /// Whether what is to be decoded is bits in that packing, and not a list of codes.
    pub reads_bits: bool,
    pub trace: bool,
    pub run_on: bool,
    /// The runs of the codes to decode, if they are a list of their own.
    pub runs: Option<&'a str>,
}

pub fn explain(task: &Task, options: &Options) -> Result<Report> {
    let mut report = Report::default();
    let (alphabet, (settings, coded)) =
        Alphabet::try_with(options.alphabet, &mut report.notes, |alphabet| {
            let settings = settings(alphabet, options)?;
            run(task, alphabet, &settings, options).map(|coded| (settings, coded))
        })?;
    report.paragraph(opening(&alphabet, options.first_code));
    if options.run_on {
        report.paragraph(RUN_ON);
    } else if options.trace {
        trace::describe(&mut report, &alphabet, &coded.steps, coded.learns_late);
    }
    let (layout, sent, text) = (layout(&settings, options), coded.sent(), coded.text());
    let packed = layout.pack(&sent);
    steps::describe(&mut report, &alphabet, &coded, &packed, matches!(task, Task::Decode(_)));
    let original = report.text(&alphabet.utf8(&text));
    report.fact("codes", show::joined(packed.iter().map(steps::written), " "));
    let (codes, runs): (Vec<usize>, Vec<usize>) = sent.iter().copied().unzip();
    report.record(json!({"codes": codes}));
    bits::describe(&mut report, &sent, &layout, original);
    if options.run_on {
        let plain = Coded::plain(lzw::encode(&text, &settings)?, false).sent();
        let bits = bits::size(&Layout { has_runs: false, ..layout }.pack(&plain));
        report.fact("plain LZW", format!("{bits} bits ({})", show::plural(plain.len(), "code")));
        report.record(json!({"runs": runs, "plain_bits": bits}));
    }
    Ok(report)
}

fn layout<'a>(settings: &'a Settings, options: &Options) -> Layout<'a, usize> {
    Layout { packing: options.packing, has_runs: options.run_on, settings }
}

fn settings(alphabet: &Alphabet, options: &Options) -> Result<Settings> {
    let Options { first_code, when_full, .. } = *options;
    let (max_codes, size) = (options.max_codes.unwrap_or(usize::MAX), alphabet.size());
    ensure!(
        max_codes >= size,
        "--max-codes {max_codes} is less than the alphabet's {size} symbols"
    );
    Ok(Settings { first_code, max_codes, when_full, ..Settings::new(0..size) })
}

fn run(task: &Task, alphabet: &Alphabet, settings: &Settings, options: &Options) -> Result<Coded> {
    let sent = match task {
        Task::Encode(text) if options.run_on => {
            return Ok(Coded::running(run_on::encode(&alphabet.read(text)?, settings, 0)?));
        }
        Task::Encode(text) => {
            return Ok(Coded::plain(lzw::encode(&alphabet.read(text)?, settings)?, false));
        }
        Task::Decode(bits) if options.reads_bits => {
            layout(settings, options).unpack(&digits(bits, 2)?)?
        }
        Task::Decode(list) if options.run_on => sent::with_runs(list, options.runs)?,
        Task::Decode(list) => sent::codes(list)?.into_iter().map(|code| (code, 0)).collect(),
    };
    let sent = checked_code(sent, MAX_BYTES)?;
    if options.run_on {
        return Ok(Coded::running(run_on::decode(&sent, settings, MAX_BYTES)?));
    }
    let codes: Vec<usize> = sent.into_iter().map(|(code, _)| code).collect();
    Ok(Coded::plain(lzw::decode(&codes, settings, MAX_BYTES)?, true))
}

fn opening(alphabet: &Alphabet, first: usize) -> String {
    if let Alphabet::Bytes = alphabet {
        return format!("The dictionary starts with the bytes, {first} to {}.", first + 255);
    }
    let entry = |symbol| format!("{}={}", first + symbol, alphabet.shown(&[symbol]));
    format!("The dictionary starts as {}", show::joined((0..alphabet.size()).map(entry), " "))
}
