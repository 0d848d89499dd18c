//! Arithmetic coding in decimal registers: the digits that leave them at each step.

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::{Message, exact};
use crate::explain::{MAX_TEXT, Model, Report, show};
use crate::text::number;
use crate::text::symbols::visible;
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::textbook::arithmetic::{self, Interval};
use crate::textbook::registers::{Coder, Step};

pub fn explain(
    report: &mut Report,
    model: &Model,
    slices: &[Interval],
    message: Message,
    digits: u32,
) -> Result<()> {
    let mut coder = Coder::new(&model.source, digits);
    match message {
        Message::Symbols(symbols) => symbols.into_iter().try_for_each(|s| coder.encode(s))?,
        Message::Code { code, length } => {
            let code = number::digits(code.trim().strip_prefix("0.").unwrap_or(code), 10)?;
            ensure!(!code.is_empty(), "there is nothing to decode");
            ensure!(length <= MAX_TEXT, "--length {length} passes the limit of {MAX_TEXT}");
            coder.decode(&code, length)?;
        }
    }
    report.paragraph("A first digit that low and high share is sent, and shifted out of both.");
    report.table(table(model, &coder.steps, digits as usize));
    if coder.steps.iter().any(|step| step.held > 0) {
        report.paragraph(
            "When low and high close in from both sides, as 49.. and 50.. do, their second digits \
             are shifted out and held. They are sent as 9s or 0s once the first digit settles.",
        );
    }
    let symbols: Vec<usize> = coder.steps.iter().map(|step| step.symbol).collect();
    let (text, flushed) = (model.write(&symbols), coder.flush());
    let code = show::joined(coder.steps.iter().map(|step| &step.sent), "") + &flushed;
    report.fact("text", visible(&text));
    report.fact("flushed", format!("{flushed} (from the low register)"));
    report.fact("digits", &code);
    // The exact interval is there to compare with, for texts that are short enough to have one.
    report.record(json!({"text": text, "low": null, "high": null, "bits": null}));
    if symbols.len() <= exact::longest_text(model)
        && let Some(interval) = arithmetic::encode(&symbols, slices).last()
    {
        report.record(exact::result_json(interval));
    }
    let steps: Value = coder.steps.iter().map(|step| step_json(model, step)).collect();
    report.record(json!({"digits": code, "steps": steps}));
    let bits = (code.len() as f64 * std::f64::consts::LOG2_10).ceil() as usize;
    report.size(model.original(&symbols), bits, &format!("{} decimal digits", code.len()));
    Ok(())
}

fn table(model: &Model, steps: &[Step], digits: usize) -> Table {
    let registers = |[low, high]: [u64; 2]| format!("{low:0digits$}..{high:0digits$}");
    let mut table = Table::new([
        ("symbol", Left),
        ("narrowed", Left),
        ("sent", Left),
        ("shifted", Left),
        ("held", Right),
    ]);
    for step in steps {
        let (name, held) = (visible(&model.names[step.symbol]), step.held.to_string());
        let sent = step.sent.clone();
        table.row([name, registers(step.narrowed), sent, registers(step.shifted), held]);
    }
    table
}

fn step_json(model: &Model, step: &Step) -> Value {
    json!({
        "symbol": model.names[step.symbol],
        "narrowed": step.narrowed,
        "sent": step.sent,
        "low": step.shifted[0],
        "high": step.shifted[1],
        "held": step.held,
    })
}
