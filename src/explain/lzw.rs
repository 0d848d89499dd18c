//! `lzc explain lzw`: the dictionary as it grows, and three ways to count the bits.

use anyhow::{Result, anyhow, ensure};
use serde_json::{Value, json};

use super::{MAX_TEXT, Report, Task, checked_code, show};
use crate::text::number::whole_numbers;
use crate::text::symbols::{ensure_distinct, quoted, visible};
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::textbook::lzw::{self, Change, Settings, Step, WhenFull};
use crate::textbook::lzw_bits;

/// The longest text, in the longest UTF-8 sequences.
const MAX_BYTES: usize = 4 * MAX_TEXT;

pub struct Options {
    /// Without one, the symbols are the 256 bytes.
    pub alphabet: Option<Vec<char>>,
    pub first_code: usize,
    pub max_codes: Option<usize>,
    pub when_full: WhenFull,
}

/// A byte, or a character of the user's alphabet.
trait Symbol: Copy + Eq + std::hash::Hash {
    fn utf8(phrase: &[Self]) -> Vec<u8>;
}

impl Symbol for u8 {
    fn utf8(phrase: &[u8]) -> Vec<u8> {
        phrase.to_vec()
    }
}

impl Symbol for char {
    fn utf8(phrase: &[char]) -> Vec<u8> {
        String::from_iter(phrase).into_bytes()
    }
}

pub fn explain(task: &Task, options: &Options) -> Result<Report> {
    let mut report = Report::default();
    let first = options.first_code;
    match &options.alphabet {
        Some(alphabet) => {
            ensure_distinct(&alphabet.iter().map(char::to_string).collect::<Vec<_>>())
                .map_err(|error| anyhow!("--alphabet: {error}"))?;
            let entries = alphabet.iter().zip(first..);
            let entries = entries.map(|(&s, code)| format!("{code}={}", show::symbols(&[s])));
            report.paragraph(format!("The dictionary starts as {}", show::joined(entries, " ")));
            let steps = run(task, alphabet.clone(), <[char]>::to_vec, options)?;
            describe(&mut report, task, &steps);
        }
        None => {
            let last = first + 255;
            report.paragraph(format!("The dictionary starts with the bytes, {first} to {last}."));
            let steps = run(task, (0..=u8::MAX).collect(), char::utf8, options)?;
            describe(&mut report, task, &steps);
        }
    }
    Ok(report)
}

fn run<S: Symbol>(
    task: &Task,
    alphabet: Vec<S>,
    symbols: fn(&[char]) -> Vec<S>,
    options: &Options,
) -> Result<Vec<Step<S>>> {
    let Options { first_code, when_full, .. } = *options;
    let max_codes = options.max_codes.unwrap_or(usize::MAX);
    ensure!(
        max_codes >= alphabet.len(),
        "--max-codes {max_codes} is less than the alphabet's {} symbols",
        alphabet.len()
    );
    let settings = Settings { first_code, max_codes, when_full, ..Settings::new(alphabet) };
    match task {
        Task::Encode(text) => lzw::encode(&symbols(text), &settings).map_err(|error| match error {
            lzw::Error::UnknownSymbol { position } => {
                let symbol = quoted(&text[position - 1].to_string());
                anyhow!("{symbol} at position {position} is not in the alphabet")
            }
            other => other.into(),
        }),
        Task::Decode(codes) => {
            Ok(lzw::decode(&checked_code(whole_numbers(codes)?, MAX_BYTES)?, &settings, MAX_BYTES)?)
        }
    }
}

fn describe<S: Symbol>(report: &mut Report, task: &Task, steps: &[Step<S>]) {
    let is_decoding = matches!(task, Task::Decode(_));
    let is_early = |index: usize| {
        // The decoder makes each entry one step after the encoder did.
        let maker = if is_decoding { Some(index) } else { index.checked_sub(1) };
        let change = maker.map(|maker| &steps[maker].change);
        matches!(change, Some(&Change::Added { code, .. }) if code == steps[index].code)
    };
    let early: Vec<bool> = (0..steps.len()).map(is_early).collect();
    report.table(table(steps, &early, is_decoding));
    if early.contains(&true) {
        report.paragraph(
            "* The decoder meets this code before it is defined. It can only be the entry being \
             built: the previous phrase, plus that phrase's first symbol.",
        );
    }
    let bytes: Vec<u8> = steps.iter().flat_map(|step| S::utf8(&step.phrase)).collect();
    let codes: Vec<usize> = steps.iter().map(|step| step.code).collect();
    if str::from_utf8(&bytes).is_err() {
        report.notes.push("the decoded bytes are not UTF-8 text".into());
    }
    report.fact("text", shown(&bytes));
    report.fact("codes", show::joined(&codes, " "));
    let steps_json: Value = steps.iter().zip(early).map(step_json).collect();
    let text = String::from_utf8_lossy(&bytes);
    report.record(json!({"text": text, "codes": codes, "steps": steps_json}));
    sizes(report, steps, bytes.len());
}

fn table<S: Symbol>(steps: &[Step<S>], early: &[bool], is_decoding: bool) -> Table {
    let mut columns =
        [("step", Right), ("phrase", Left), ("code", Right), ("bits", Right), ("new entry", Left)];
    let read_first = if is_decoding { 2 } else { 1 };
    columns.swap(1, read_first);
    let mut table = Table::new(columns);
    for ((step, &is_early), number) in steps.iter().zip(early).zip(1..) {
        let change = match &step.change {
            Change::Added { code, phrase } => format!("{code} = {}", shown(phrase)),
            Change::Reset => "full: reset".into(),
            Change::None => String::new(),
        };
        let code = format!("{}{}", if is_early { "*" } else { "" }, step.code);
        let width = lzw_bits::growing_width(step).to_string();
        let mut cells = [format!("{number}"), shown(&step.phrase), code, width, change];
        cells.swap(1, read_first);
        table.row(cells);
    }
    table
}

fn sizes<S>(report: &mut Report, steps: &[Step<S>], original_bytes: usize) {
    let width = lzw_bits::fixed_width(steps);
    let fixed = width * steps.len();
    let widths = || steps.iter().map(lzw_bits::growing_width);
    let growing: usize = widths().sum();
    let (narrowest, widest) = (widths().min().unwrap_or(0), widths().max().unwrap_or(0));
    let range = if narrowest < widest { format!("{narrowest} to ") } else { String::new() };
    let escaped = lzw_bits::escaped(steps);
    let escapes = match escaped.escapes.len() {
        0 => "no escape is needed".into(),
        n => format!(
            "{}, before {}",
            show::plural(n, "escape"),
            show::joined(&escaped.escapes, ", ")
        ),
    };
    report.fact("fixed width", format!("{fixed} bits ({width} a code)"));
    report.fact("growing width", format!("{growing} bits ({range}{widest} a code)"));
    report.fact("with escapes", format!("{} bits ({escapes})", escaped.bits));
    report.size(original_bytes, growing, "at the growing width");
    report.record(json!({
        "fixed_bits": fixed,
        "growing_bits": growing,
        "escaped_bits": escaped.bits,
        "escapes_before": escaped.escapes,
    }));
}

fn step_json<S: Symbol>((step, is_early): (&Step<S>, bool)) -> Value {
    let plain = |phrase| spelled(phrase, str::to_owned);
    let entry = match &step.change {
        Change::Added { code, phrase } => json!({"code": code, "phrase": plain(phrase)}),
        _ => Value::Null,
    };
    json!({
        "code": step.code,
        "phrase": plain(&step.phrase),
        "bits": lzw_bits::growing_width(step),
        "entry": entry,
        "reset": step.change == Change::Reset,
        "not_yet_defined": is_early,
    })
}

fn shown<S: Symbol>(phrase: &[S]) -> String {
    spelled(phrase, visible)
}

/// A phrase of bytes can start or end inside a character. Such bytes are written in hex.
fn spelled<S: Symbol>(phrase: &[S], write: fn(&str) -> String) -> String {
    let spell = |chunk: std::str::Utf8Chunk| {
        write(chunk.valid()) + &chunk.invalid().escape_ascii().to_string()
    };
    S::utf8(phrase).utf8_chunks().map(spell).collect()
}
