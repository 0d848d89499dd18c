//! Arithmetic coding with exact intervals, and the code word that names the last one.

use anyhow::{Result, ensure};
use num_traits::One;
use serde_json::{Value, json};

use super::Message;
use crate::explain::{Model, Report, show};
use crate::text::number;
use crate::text::symbols::{quoted, visible};
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::textbook::Fraction;
use crate::textbook::arithmetic::{self, Interval};
use crate::textbook::source::approximate;

/// The fractions grow with every symbol, and the time to reduce them with the square of that.
const MAX_SYMBOLS: usize = 200;
const MAX_FRACTION_BITS: usize = 2048;

/// The most symbols that can be coded exactly.
pub fn longest_text(model: &Model) -> usize {
    MAX_SYMBOLS.min(MAX_FRACTION_BITS / model.source.total.bits() as usize)
}

pub fn explain(
    report: &mut Report,
    model: &Model,
    slices: &[Interval],
    message: Message,
) -> Result<()> {
    let length = match &message {
        Message::Symbols(symbols) => symbols.len(),
        Message::Code { length, .. } => *length,
    };
    ensure!(
        length <= longest_text(model),
        "{length} symbols pass the limit of {} for exact fractions; --digits takes longer texts",
        longest_text(model)
    );
    let (symbols, values): (Vec<usize>, Vec<Fraction>) = match message {
        Message::Symbols(symbols) => (symbols, Vec::new()),
        Message::Code { code, .. } => {
            arithmetic::decode(value_of(code)?, length, slices).into_iter().unzip()
        }
    };
    let intervals = arithmetic::encode(&symbols, slices);
    let steps = steps(report, model, &symbols, &intervals, &values);
    let last = intervals.last().cloned().unwrap_or_else(Interval::whole);
    let (text, bits) = (model.write(&symbols), last.code_word());
    report.fact("text", visible(&text));
    report.fact("interval", format!("[{}, {})", show::exact(&last.low), show::exact(&last.high)));
    report.fact("width", format!("P = {}", show::exact(&last.width())));
    let whose = if values.is_empty() { "" } else { " (what encoding this text gives)" };
    report.fact("code word", format!("{bits}{whose}"));
    report.record(json!({"text": text}));
    report.record(result_json(&last));
    report.record(json!({"steps": steps}));
    report.size(
        model.original(&symbols),
        bits.len(),
        "the midpoint, cut to ceil(log2(1/P)) + 1 bits",
    );
    Ok(())
}

/// Bits after the binary point, or a number such as 0.2572 or 15/16.
fn value_of(code: &str) -> Result<Fraction> {
    let code = code.trim();
    let has_decimal_comma = code.starts_with("0,") && code.matches(',').count() == 1;
    if code.contains(['.', '/']) || has_decimal_comma {
        let value = number::parse(code)?.value;
        ensure!(value < Fraction::one(), "{} is not less than 1", quoted(code));
        return Ok(value);
    }
    let bits = number::digits(code, 2)?;
    let limit = 2 * MAX_FRACTION_BITS;
    ensure!(!bits.is_empty(), "there is nothing to decode");
    ensure!(bits.len() <= limit, "{} bits pass the limit of {limit}", bits.len());
    Ok(arithmetic::binary_fraction(&bits))
}

/// `values` is empty when encoding.
fn steps(
    report: &mut Report,
    model: &Model,
    symbols: &[usize],
    intervals: &[Interval],
    values: &[Fraction],
) -> Vec<Value> {
    let columns = [("value", Right), ("symbol", Left), ("low", Left), ("high", Left)];
    let mut table = Table::new(columns.into_iter().skip(usize::from(values.is_empty())));
    let mut steps = Vec::new();
    for (step, (&symbol, interval)) in symbols.iter().zip(intervals).enumerate() {
        let name = &model.names[symbol];
        let cells = [visible(name), show::exact(&interval.low), show::exact(&interval.high)];
        table.row(values.get(step).map(show::short).into_iter().chain(cells));
        let mut facts = ends_json(interval);
        facts["symbol"] = name.as_str().into();
        steps.push(facts);
    }
    report.paragraph(match values {
        [] => "Each symbol narrows the interval to its own slice of it.",
        _ => "The slice that holds the value gives the symbol, and is stretched to [0, 1).",
    });
    report.table(table);
    steps
}

fn ends_json(Interval { low, high }: &Interval) -> Value {
    json!({
        "low": approximate(low),
        "high": approximate(high),
        "low_exact": show::exact(low),
        "high_exact": show::exact(high),
    })
}

pub fn result_json(interval: &Interval) -> Value {
    let mut facts = ends_json(interval);
    facts["bits"] = interval.code_word().into();
    facts
}
