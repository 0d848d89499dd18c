//! `lzc explain arithmetic`: the interval as it narrows, exactly or in decimal registers.

mod all;
mod exact;
mod registers;

use anyhow::{Context, Result};
use serde_json::json;

use super::{Model, Report, show};
use crate::text::symbols::visible;
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::textbook::arithmetic::{Interval, slices};
use crate::textbook::source::Source;

pub struct Request<'a> {
    pub model: Model,
    pub text: Option<&'a [char]>,
    /// Bits or a number to decode; with `digits`, decimal digits.
    pub code: Option<&'a str>,
    /// The symbols to decode.
    pub length: Option<usize>,
    /// The size of the decimal registers.
    pub digits: Option<u32>,
    /// The length of the messages to list, in place of coding one.
    pub all: Option<usize>,
}

enum Message<'a> {
    Symbols(Vec<usize>),
    Code { code: &'a str, length: usize },
}

pub fn explain(request: Request) -> Result<Report> {
    let model = if request.model.is_from_text { sorted(request.model) } else { request.model };
    let symbols = request.text.map(|text| model.read(text)).transpose()?;
    let message = || match request.code {
        Some(code) => {
            let length = request.length.or(symbols.map(|symbols| symbols.len()));
            let length =
                length.context("a code does not say where its text ends; give --length")?;
            anyhow::Ok(Message::Code { code, length })
        }
        None => symbols.map(Message::Symbols).context("give a text to encode, or --decode"),
    };
    let mut report = Report::default();
    report.notes.clone_from(&model.notes);
    let slices = slices(&model.source);
    let mut table = Table::new([("symbol", Left), ("probability", Right), ("slice", Left)]);
    for (name, slice @ Interval { low, high }) in model.names.iter().zip(&slices) {
        let ends = format!("[{}, {})", show::short(low), show::short(high));
        table.row([visible(name), show::short(&slice.width()), ends]);
    }
    report.table(table);
    match (request.all, request.digits) {
        (Some(length), _) => all::explain(&mut report, &model, &slices, length)?,
        (None, None) => exact::explain(&mut report, &model, &slices, message()?)?,
        (None, Some(digits)) => {
            registers::explain(&mut report, &model, &slices, message()?, digits)?
        }
    }
    let entropy = model.source.entropy();
    report.fact("entropy", format!("{entropy:.4} bits a symbol"));
    report.record(json!({"entropy": entropy}));
    Ok(report)
}

fn sorted(model: Model) -> Model {
    let mut symbols: Vec<_> = model.names.into_iter().zip(model.source.weights).collect();
    symbols.sort();
    let (names, weights): (_, Vec<_>) = symbols.into_iter().unzip();
    Model { names, source: Source::new(weights), ..model }
}
