//! The table of codes: what each stands for, and what the dictionary learns.

use serde_json::{Value, json};

use super::coded::{Change, Coded, Run, Step};
use super::sent::ESCAPES;
use crate::explain::alphabet::Alphabet;
use crate::explain::{Report, show};
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::textbook::lzw_bits::Packed;

struct Row<'a> {
    step: &'a Step,
    run: Option<&'a Run>,
    packed: &'a Packed,
    /// Whether the decoder meets the code before it has the entry.
    is_early: bool,
}

pub fn describe(
    report: &mut Report,
    alphabet: &Alphabet,
    coded: &Coded,
    packed: &[Packed],
    is_decoding: bool,
) {
    let row = |(index, (step, packed))| Row {
        step,
        run: coded.run(index),
        packed,
        is_early: coded.is_early(index),
    };
    let rows: Vec<Row> = coded.steps.iter().zip(packed).enumerate().map(row).collect();
    report.table(table(alphabet, &rows, is_decoding));
    if rows.iter().any(|row| row.is_early) {
        report.paragraph(
            "* The decoder meets this code before it is defined. It can only be the entry being \
             built: the previous phrase, plus that phrase's first symbol.",
        );
    }
    report.record(
        json!({"steps": Value::from_iter(rows.iter().map(|row| step_json(alphabet, row)))}),
    );
}

fn table(alphabet: &Alphabet, rows: &[Row], is_decoding: bool) -> Table {
    let has_runs = rows.iter().any(|row| row.run.is_some());
    let columns = [
        ("step", Right),
        ("phrase", Left),
        ("from", Right),
        ("runs on", Left),
        ("code", Right),
        ("bits", Right),
        ("new entry", Left),
    ];
    let order = if is_decoding { [0, 4, 1, 2, 3, 5, 6] } else { [0, 1, 2, 3, 4, 5, 6] };
    let shown = || order.into_iter().filter(|column| has_runs || !(2..=3).contains(column));
    let mut table = Table::new(shown().map(|column| columns[column]));
    for (Row { step, run, packed, is_early }, number) in rows.iter().zip(1..) {
        let cells = [
            format!("{number}"),
            alphabet.shown(&step.phrase),
            run.and_then(|run| run.from).map_or(String::new(), |from| from.to_string()),
            run.map_or(String::new(), |run| alphabet.shown(&run.symbols)),
            format!("{}{}", if *is_early { "*" } else { "" }, written(packed)),
            show::joined(packed.words().map(|word| word.len()), "+"),
            change_shown(alphabet, &step.change),
        ];
        table.row(shown().map(|column| &cells[column]));
    }
    table
}

/// A code with its escapes and its run, as `--decode` takes it.
pub fn written(packed: &Packed) -> String {
    let run = packed.run.map_or(String::new(), |run| format!("+{run}"));
    format!("{}{}{run}", format!("{} ", ESCAPES[0]).repeat(packed.escapes), packed.code)
}

pub fn change_shown(alphabet: &Alphabet, change: &Change) -> String {
    match change {
        Change::Added { code, phrase } => format!("{code} = {}", alphabet.shown(phrase)),
        Change::Reset => "full: reset".into(),
        Change::None => String::new(),
    }
}

pub fn entry_json(alphabet: &Alphabet, change: &Change) -> Value {
    match change {
        Change::Added { code, phrase } => json!({"code": code, "phrase": alphabet.plain(phrase)}),
        _ => Value::Null,
    }
}

fn step_json(alphabet: &Alphabet, Row { step, run, packed, is_early }: &Row) -> Value {
    let mut facts = json!({
        "code": step.code,
        "phrase": alphabet.plain(&step.phrase),
        "bits": packed.width,
        "entry": entry_json(alphabet, &step.change),
        "reset": step.change == Change::Reset,
        "not_yet_defined": is_early,
    });
    if let Some(Run { symbols, from }) = run {
        facts["run"] = symbols.len().into();
        facts["run_text"] = alphabet.plain(symbols).into();
        facts["from"] = json!(from);
    }
    facts
}
