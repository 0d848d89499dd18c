//! `lzc explain lz77` and `lzss`: the window and the lookahead at each step.

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::report::Original;
use super::{MAX_TEXT, Report, Task, checked_code, show};
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::text::tokens::{self, Bare};
use crate::textbook::lz77::{self, Settings, Token, Variant};

const DEFAULT_WINDOW: usize = 15;
const DEFAULT_LOOKAHEAD: usize = 8;
/// The columns of the drawing, chosen so that a row fits in 80.
const WINDOW_WIDTH: usize = 20;
const PHRASE_WIDTH: usize = 14;

pub struct Options {
    pub window: Option<usize>,
    pub lookahead: Option<usize>,
    pub variant: Variant,
}

pub fn explain(task: &Task, options: &Options) -> Result<Report> {
    let (text, tokens, settings) = match task {
        Task::Encode(text) => {
            let settings = settings(options, &[])?;
            (text.clone(), lz77::encode(text, &settings), settings)
        }
        Task::Decode(typed) => {
            let bare = if options.variant == Variant::Lz77 { Bare::Refused } else { Bare::Allowed };
            let token =
                |([offset, length], symbol): tokens::Token<2>| Token { offset, length, symbol };
            let tokens = tokens::parse(typed, bare)?.into_iter().map(token).collect();
            let tokens = checked_code(tokens, MAX_TEXT)?;
            let settings = settings(options, &tokens)?;
            (lz77::decode(&tokens, &settings, MAX_TEXT)?, tokens, settings)
        }
    };
    let mut report = Report::default();
    let Settings { window, lookahead, variant } = settings;
    let form = match variant {
        Variant::Lz77 => "(offset back, length, next symbol)".into(),
        Variant::Lzss { min_match } => {
            format!("a symbol, or (offset back, length) for a match of {min_match} or more")
        }
    };
    report.paragraph(format!("Window {window}, lookahead {lookahead}. A token is {form}."));
    let steps = steps(&mut report, &text, &tokens, &settings, matches!(task, Task::Decode(_)));
    report.fact("text", show::symbols(&text));
    report.fact("tokens", show::joined(tokens.iter().map(|t| written(t, variant)), " "));
    let tokens_json: Value = tokens.iter().map(token_json).collect();
    report.record(json!({"text": String::from_iter(&text), "tokens": tokens_json, "steps": steps}));
    size(&mut report, &text, &tokens, &settings);
    Ok(report)
}

/// A size that was not given is the default, or as large as the tokens need.
fn settings(options: &Options, tokens: &[Token<char>]) -> Result<Settings> {
    let fitting = |default, need: fn(&Token<char>) -> usize| {
        tokens.iter().map(need).fold(default, usize::max).min(MAX_TEXT)
    };
    let window = options.window.unwrap_or(fitting(DEFAULT_WINDOW, |token| token.offset));
    let lookahead = options.lookahead.unwrap_or(fitting(DEFAULT_LOOKAHEAD, covered));
    if let Variant::Lzss { min_match } = options.variant {
        ensure!(min_match <= lookahead, "--min-match is more than the lookahead of {lookahead}");
    }
    Ok(Settings { window, lookahead, variant: options.variant })
}

/// The symbols that a token stands for.
fn covered(token: &Token<char>) -> usize {
    token.length.saturating_add(usize::from(token.symbol.is_some()))
}

fn steps(
    report: &mut Report,
    text: &[char],
    tokens: &[Token<char>],
    settings: &Settings,
    is_decoding: bool,
) -> Vec<Value> {
    let (ahead, result) =
        if is_decoding { ("│ output", "copied") } else { ("│ lookahead", "match") };
    let mut table = Table::new([
        ("step", Right),
        ("window", Right),
        (ahead, Left),
        (result, Left),
        ("token", Left),
    ]);
    let mut steps = Vec::new();
    let mut at: usize = 0;
    for (token, number) in tokens.iter().zip(1..) {
        let (passed, rest) = text.split_at(at);
        let window = &passed[at.saturating_sub(settings.window)..];
        let ahead = if is_decoding { covered(token) } else { settings.lookahead.min(rest.len()) };
        let phrase = |length| show::clipped(rest[..length].iter(), PHRASE_WIDTH).concat();
        table.row([
            format!("{number}"),
            show::clipped(window.iter().rev(), WINDOW_WIDTH).into_iter().rev().collect(),
            format!("│ {}", phrase(ahead)),
            phrase(token.length),
            written(token, settings.variant),
        ]);
        let matched = String::from_iter(&rest[..token.length]);
        steps.push(json!({"position": at + 1, "match": matched, "token": token_json(token)}));
        at += covered(token);
    }
    report.table(table);
    steps
}

fn size(report: &mut Report, text: &[char], tokens: &[Token<char>], settings: &Settings) {
    let (offset, length) = settings.field_bits();
    let symbol_bits = |token: &Token<char>| token.symbol.map_or(0, |symbol| 8 * symbol.len_utf8());
    let other_bits = |token: &Token<char>| match settings.variant {
        Variant::Lz77 => offset + length,
        Variant::Lzss { .. } => 1 + if token.length > 0 { offset + length } else { 0 },
    };
    let how = match settings.variant {
        Variant::Lz77 => format!("offset {offset}, length {length}, and 8 a byte for the symbol"),
        Variant::Lzss { .. } => {
            format!("flag 1, then 8 a byte, or offset {offset} and length {length}")
        }
    };
    let bits = tokens.iter().map(|token| symbol_bits(token) + other_bits(token)).sum();
    report.size(Original::Bytes(show::utf8_length(text)), bits, &how);
}

fn written(token: &Token<char>, variant: Variant) -> String {
    let Token { offset, length, symbol } = *token;
    match symbol.map(|symbol| show::symbols(&[symbol])) {
        Some(symbol) if variant != Variant::Lz77 && length == 0 => symbol,
        Some(symbol) => format!("({offset},{length},{symbol})"),
        None => format!("({offset},{length})"),
    }
}

fn token_json(token: &Token<char>) -> Value {
    json!([token.offset, token.length, String::from_iter(token.symbol)])
}
