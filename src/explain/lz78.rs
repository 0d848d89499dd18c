//! `lzc explain lz78`: each phrase, as an earlier entry and a symbol.

use anyhow::Result;
use serde_json::{Value, json};

use super::report::Original;
use super::{MAX_TEXT, Report, Task, checked_code, show};
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::text::tokens::{self, Bare};
use crate::textbook::bits_for;
use crate::textbook::lz78::{self, Token};

pub fn explain(task: &Task) -> Result<Report> {
    let tokens = match task {
        Task::Encode(text) => lz78::encode(text),
        Task::Decode(typed) => {
            let token = |([index], symbol): tokens::Token<1>| Token { index, symbol };
            let tokens = tokens::parse(typed, Bare::Refused)?.into_iter().map(token);
            checked_code(tokens.collect(), MAX_TEXT)?
        }
    };
    let phrases = lz78::decode(&tokens, MAX_TEXT)?;
    let mut table =
        Table::new([("entry", Right), ("phrase", Left), ("token", Left), ("bits", Right)]);
    let mut steps = Vec::new();
    let mut total_bits = 0;
    for ((token, phrase), entry) in tokens.iter().zip(&phrases).zip(1..) {
        let bits = bits_for(entry) + 8 * show::utf8_length(token.symbol.as_slice());
        total_bits += bits;
        table.row([entry.to_string(), show::symbols(phrase), written(token), bits.to_string()]);
        let (phrase, token) = (String::from_iter(phrase), token_json(token));
        steps.push(json!({"entry": entry, "phrase": phrase, "token": token, "bits": bits}));
    }
    let text = phrases.concat();
    let mut report = Report::default();
    report.paragraph("A token is (earlier entry, next symbol). Entry 0 is the empty phrase.");
    report.table(table);
    report.fact("text", show::symbols(&text));
    report.fact("tokens", show::joined(tokens.iter().map(written), " "));
    let tokens: Value = tokens.iter().map(token_json).collect();
    report.record(json!({"text": String::from_iter(&text), "tokens": tokens, "steps": steps}));
    report.size(
        Original::Bytes(show::utf8_length(&text)),
        total_bits,
        "a growing index, and 8 a byte for the symbol",
    );
    Ok(report)
}

fn written(token: &Token<char>) -> String {
    format!("({},{})", token.index, show::symbols(token.symbol.as_slice()))
}

fn token_json(token: &Token<char>) -> Value {
    json!([token.index, String::from_iter(token.symbol)])
}
