//! `lzc explain code`: which classes a code is in, with the evidence for each answer.

mod using;

use anyhow::{Context, Result, ensure};
use num_traits::One;
use serde_json::{Map, Value, json};

use super::{MAX_TEXT, Report, show};
use crate::text::code_words::{Code, MAX_WORD_LENGTH};
use crate::text::number::{digits, whole_numbers};
use crate::text::probabilities::{Distribution, MAX_SYMBOLS};
use crate::text::symbols::{default_name, visible};
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::textbook::source::approximate;
use crate::textbook::{Fraction, code, decodable};

/// The prefix code that has the typed lengths.
pub fn from_lengths(typed: &str, radix: u32) -> Result<Code> {
    let lengths = whole_numbers(typed)?;
    ensure!(
        (1..=MAX_SYMBOLS).contains(&lengths.len())
            && lengths.iter().all(|length| (1..=MAX_WORD_LENGTH).contains(length)),
        "the limit is 1 to {MAX_SYMBOLS} lengths, each from 1 to {MAX_WORD_LENGTH}"
    );
    let words = code::from_lengths(&lengths, radix).with_context(|| {
        let sum = show::exact(&code::kraft_sum(&lengths, radix));
        format!("the Kraft sum is {sum}, over 1, so no uniquely decodable code has these lengths")
    })?;
    Ok(Code { names: (0..words.len()).map(default_name).collect(), words })
}

pub struct Request<'a> {
    pub code: Code,
    pub radix: u32,
    pub probabilities: Option<Distribution>,
    pub to_encode: Option<&'a str>,
    pub to_decode: Option<&'a str>,
}

pub fn explain(request: Request) -> Result<Report> {
    let Request { mut code, radix, probabilities, to_encode, to_decode } = request;
    let source =
        probabilities.as_ref().map(|given| using::matched(&mut code, given)).transpose()?;
    let (mut report, code) = (Report::default(), &code);
    report.notes.extend(probabilities.into_iter().flat_map(|given| given.notes));
    let mut table =
        Table::new([("symbol", Left), ("word", Left), ("length", Right), ("Kraft term", Right)]);
    let mut words = Map::new();
    for (name, word) in code.names.iter().zip(&code.words) {
        let term = code::kraft_sum(&[word.len()], radix);
        table.row([visible(name), word.clone(), word.len().to_string(), term.to_string()]);
        words.insert(name.clone(), word.as_str().into());
    }
    report.table(table);
    report.record(json!({"code": words}));
    suffix_sets(&mut report, &code.words);
    classes(&mut report, code)?;
    kraft(&mut report, &code.words, radix);
    if let Some(source) = &source {
        using::measures(&mut report, code, source, radix);
    }
    if let Some(typed) = to_encode {
        using::encode(&mut report, code, typed).context("--encode")?;
    }
    if let Some(typed) = to_decode {
        decode(&mut report, code, &digits(typed, radix)?)?;
    }
    Ok(report)
}

fn suffix_sets(report: &mut Report, words: &[String]) {
    let sets = decodable::suffix_sets(words);
    report.record(json!({"dangling_suffixes": sets}));
    if sets.is_empty() {
        return;
    }
    let mut table = Table::new([("set", Right), ("dangling suffixes", Left), ("code words", Left)]);
    for (set, number) in sets.iter().zip(1..) {
        let found = set.iter().filter(|&suffix| words.iter().any(|word| word == suffix));
        let suffixes = format!("{{{}}}", set.join(", "));
        table.row([format!("{number}"), suffixes, show::joined(found, ", ")]);
    }
    report.paragraph(
        "Sardinas-Patterson: set 1 holds what is left when one word starts another. Each later set \
         holds what is left when a word starts a suffix of the set before, or the reverse. A code \
         word in any set means that some string has two readings.",
    );
    report.table(table);
}

fn classes(report: &mut Report, code: &Code) -> Result<()> {
    let Code { names, words } = code;
    let verdict = |objection: &Option<String>| match objection {
        Some(objection) => format!("no: {objection}"),
        None => "yes".into(),
    };
    let shared = code::prefix_pairs(words).find(|(_, _, rest)| rest.is_empty()).map(|(a, b, _)| {
        format!("{} and {} are both {}", visible(&names[a]), visible(&names[b]), words[a])
    });
    let prefix = code::prefix_pairs(words)
        .next()
        .map(|(a, b, _)| format!("{} starts {}", words[a], words[b]));
    let ambiguous = decodable::ambiguous_string(words);
    let mut readings = Vec::new();
    if let Some(string) = &ambiguous {
        let (first, second) = code::read(string, words)?;
        readings.extend([first].into_iter().chain(second));
    }
    let two_readings = ambiguous.as_ref().map(|string| {
        let both = readings.iter().map(|symbols| reading(code, symbols));
        format!("{string} reads as {}", show::joined(both, " and as "))
    });
    report.fact("nonsingular", verdict(&shared));
    report.fact("uniquely decodable", verdict(&two_readings));
    report.fact("prefix-free", verdict(&prefix));
    report.record(json!({
        "nonsingular": shared.is_none(),
        "uniquely_decodable": ambiguous.is_none(),
        "prefix_free": prefix.is_none(),
        "ambiguous": ambiguous,
        "readings": readings.iter().map(|symbols| named(code, symbols)).collect::<Value>(),
    }));
    Ok(())
}

fn kraft(report: &mut Report, words: &[String], radix: u32) {
    let sum = code::kraft_sum(&words.iter().map(String::len).collect::<Vec<_>>(), radix);
    let meaning = match code::prefix_pairs(words).next() {
        _ if sum > Fraction::one() => "over 1: no uniquely decodable code has these lengths",
        Some(_) => "at most 1: a prefix code with these lengths exists, though this is not one",
        None if sum.is_one() => "complete: no word can be added or shortened",
        None => "under 1: there is room for another word",
    };
    report.fact("Kraft sum", format!("{} ({meaning})", show::exact(&sum)));
    report.record(json!({"kraft_sum": approximate(&sum), "kraft_sum_exact": sum.to_string()}));
}

fn decode(report: &mut Report, code: &Code, string: &str) -> Result<()> {
    ensure!(!string.is_empty(), "there is nothing to decode");
    ensure!(string.len() <= MAX_TEXT, "{} digits pass the limit of {MAX_TEXT}", string.len());
    let (first, second) = code::read(string, &code.words)?;
    report.fact("decoded", reading(code, &first));
    report.record(json!({"symbols": named(code, &first)}));
    if let Some(second) = second {
        report.fact("or", reading(code, &second));
        report.record(json!({"other_symbols": named(code, &second)}));
        report.notes.push("the string has more than one reading".into());
    }
    Ok(())
}

fn reading(code: &Code, symbols: &[usize]) -> String {
    let names = show::joined(symbols.iter().map(|&symbol| visible(&code.names[symbol])), " ");
    format!("{names} ({})", show::joined(symbols.iter().map(|&symbol| &code.words[symbol]), " "))
}

fn named(code: &Code, symbols: &[usize]) -> Value {
    symbols.iter().map(|&symbol| code.names[symbol].as_str()).collect()
}
