//! `lzc explain lzw`: the dictionary as it grows, and the codes down to their bits.

mod bits;
mod trace;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::alphabet::Alphabet;
use super::{MAX_BYTES, Report, Task, checked_code, show};
use crate::text::number::{digits, list_items, whole_numbers};
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::textbook::lzw::{self, WhenFull};
use crate::textbook::lzw_bits::{self, Packing};

type Settings = lzw::Settings<usize>;
type Step = lzw::Step<usize>;
type Change = lzw::Change<usize>;

/// How books spell the escape in a list of codes. The first is the one that is shown.
const ESCAPES: [&str; 2] = ["ESC", "PZ"];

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
}

pub fn explain(task: &Task, options: &Options) -> Result<Report> {
    let mut report = Report::default();
    let (alphabet, (settings, steps)) =
        Alphabet::try_with(options.alphabet, &mut report.notes, |alphabet| {
            let settings = settings(alphabet, options)?;
            run(task, alphabet, &settings, options).map(|steps| (settings, steps))
        })?;
    let is_decoding = matches!(task, Task::Decode(_));
    report.paragraph(opening(&alphabet, options.first_code));
    if options.trace {
        trace::describe(&mut report, &alphabet, &steps, is_decoding);
    }
    let codes: Vec<usize> = steps.iter().map(|step| step.code).collect();
    let packed = lzw_bits::pack(&codes, options.packing, &settings);
    let rows = rows(&steps, &packed, is_decoding);
    report.table(table(&alphabet, &rows, is_decoding));
    if rows.iter().any(|row| row.is_early) {
        report.paragraph(
            "* The decoder meets this code before it is defined. It can only be the entry being \
             built: the previous phrase, plus that phrase's first symbol.",
        );
    }
    let text: Vec<usize> = steps.iter().flat_map(|step| step.phrase.clone()).collect();
    let size = report.text(&alphabet.utf8(&text));
    report.fact("codes", show::joined(packed.iter().map(with_escapes), " "));
    let steps: Value = rows.iter().map(|row| step_json(&alphabet, row)).collect();
    report.record(json!({"codes": codes, "steps": steps}));
    bits::describe(&mut report, &codes, &settings, options.packing, size);
    Ok(report)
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

fn run(
    task: &Task,
    alphabet: &Alphabet,
    settings: &Settings,
    options: &Options,
) -> Result<Vec<Step>> {
    let codes = match task {
        Task::Encode(text) => return Ok(lzw::encode(&alphabet.read(text)?, settings)?),
        Task::Decode(bits) if options.reads_bits => {
            lzw_bits::unpack(&digits(bits, 2)?, options.packing, settings)?
        }
        Task::Decode(list) => {
            // An escape only says how the next code is written.
            let is_code = |item: &&str| !ESCAPES.iter().any(|name| name.eq_ignore_ascii_case(item));
            whole_numbers(&show::joined(list_items(list).filter(is_code), " "))?
        }
    };
    Ok(lzw::decode(&checked_code(codes, MAX_BYTES)?, settings, MAX_BYTES)?)
}

fn opening(alphabet: &Alphabet, first: usize) -> String {
    if let Alphabet::Bytes = alphabet {
        return format!("The dictionary starts with the bytes, {first} to {}.", first + 255);
    }
    let entry = |symbol| format!("{}={}", first + symbol, alphabet.shown(&[symbol]));
    format!("The dictionary starts as {}", show::joined((0..alphabet.size()).map(entry), " "))
}

struct Row<'a> {
    step: &'a Step,
    packed: &'a lzw_bits::Packed,
    /// Whether the decoder meets the code before it has the entry.
    is_early: bool,
}

fn rows<'a>(steps: &'a [Step], packed: &'a [lzw_bits::Packed], is_decoding: bool) -> Vec<Row<'a>> {
    let row = |(index, (step, packed)): (usize, (&'a Step, _))| {
        // The decoder makes each entry one step after the encoder did.
        let maker = if is_decoding { Some(index) } else { index.checked_sub(1) };
        let change = maker.map(|maker| &steps[maker].change);
        let is_early = matches!(change, Some(&Change::Added { code, .. }) if code == step.code);
        Row { step, packed, is_early }
    };
    steps.iter().zip(packed).enumerate().map(row).collect()
}

fn table(alphabet: &Alphabet, rows: &[Row], is_decoding: bool) -> Table {
    let mut columns =
        [("step", Right), ("phrase", Left), ("code", Right), ("bits", Right), ("new entry", Left)];
    let read_first = if is_decoding { 2 } else { 1 };
    columns.swap(1, read_first);
    let mut table = Table::new(columns);
    for (Row { step, packed, is_early }, number) in rows.iter().zip(1..) {
        let mut cells = [
            format!("{number}"),
            alphabet.shown(&step.phrase),
            format!("{}{}", if *is_early { "*" } else { "" }, with_escapes(packed)),
            show::joined(packed.words().map(|word| word.len()), "+"),
            change_shown(alphabet, &step.change),
        ];
        cells.swap(1, read_first);
        table.row(cells);
    }
    table
}

fn with_escapes(packed: &lzw_bits::Packed) -> String {
    format!("{} ", ESCAPES[0]).repeat(packed.escapes) + &packed.code.to_string()
}

fn change_shown(alphabet: &Alphabet, change: &Change) -> String {
    match change {
        Change::Added { code, phrase } => format!("{code} = {}", alphabet.shown(phrase)),
        Change::Reset => "full: reset".into(),
        Change::None => String::new(),
    }
}

fn entry_json(alphabet: &Alphabet, change: &Change) -> Value {
    match change {
        Change::Added { code, phrase } => json!({"code": code, "phrase": alphabet.plain(phrase)}),
        _ => Value::Null,
    }
}

fn step_json(alphabet: &Alphabet, Row { step, packed, is_early }: &Row) -> Value {
    json!({
        "code": step.code,
        "phrase": alphabet.plain(&step.phrase),
        "bits": packed.width,
        "entry": entry_json(alphabet, &step.change),
        "reset": step.change == Change::Reset,
        "not_yet_defined": is_early,
    })
}
