//! `lzc explain rle` and `zeros`: each run, and what it saves.

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::report::Original;
use super::{MAX_TEXT, Report, Task, checked_code, show};
use crate::text::printable;
use crate::text::symbols::visible;
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::textbook::runs::{self, END_OF_COUNT, Piece, Settings};

/// A flag that is a run of its own, with a closed count, takes five symbols.
const MAX_ENCODED: usize = 5 * MAX_TEXT;

pub fn explain(task: &Task, settings: &Settings) -> Result<Report> {
    let Settings { flag, min_run, only } = *settings;
    ensure!(
        !flag.is_ascii_digit() && flag != END_OF_COUNT,
        "--flag cannot be a digit or '{END_OF_COUNT}', which make up the counts"
    );
    let pieces = match task {
        Task::Encode(text) => runs::encode(text, settings),
        Task::Decode(typed) => {
            runs::decode(&checked_code(typed.chars().collect(), MAX_ENCODED)?, settings, MAX_TEXT)?
        }
    };
    let mut table = Table::new([("text", Left), ("written", Left), ("bytes saved", Right)]);
    for Piece { text, encoded, .. } in &pieces {
        let saved = text.len() as isize - encoded.len() as isize;
        table.row([visible(text), visible(encoded), saved.to_string()]);
    }
    let text: String = pieces.iter().map(|piece| piece.text.as_str()).collect();
    let encoded: String = pieces.iter().map(|piece| piece.encoded.as_str()).collect();
    let (run, symbol) = if only.is_some() { (" zeros", "") } else { ("", "its symbol, ") };
    let mut report = Report::default();
    report.paragraph(format!(
        "A run of {min_run} or more{run} is written as {symbol}the flag {} and its length. A flag \
         in the text is doubled, and {END_OF_COUNT} closes a length that a digit or a \
         {END_OF_COUNT} follows.",
        show::symbols(&[flag])
    ));
    report.table(table);
    // On one line and with real spaces, so that it can be pasted after --decode.
    report.verbatim(format!("encoded   {}\n", printable(&encoded)));
    report.fact("text", visible(&text));
    let step = |piece: &Piece| json!({"text": piece.text, "encoded": piece.encoded});
    let steps: Value = pieces.iter().map(step).collect();
    report.record(json!({"text": text, "encoded": encoded, "steps": steps}));
    report.size(Original::Bytes(text.len()), 8 * encoded.len(), "");
    Ok(report)
}
