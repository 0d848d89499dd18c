//! Every message of one length, side by side: their intervals fill [0, 1), and no word starts another.

use anyhow::{Result, ensure};
use serde_json::json;

use super::exact;
use crate::explain::{Model, Report, show};
use crate::text::symbols::visible;
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::textbook::arithmetic::{Interval, all_texts};
use crate::textbook::source::approximate;

const MAX_MESSAGES: usize = 4096;

pub fn explain(
    report: &mut Report,
    model: &Model,
    slices: &[Interval],
    length: usize,
) -> Result<()> {
    let (symbols, longest) = (slices.len(), MAX_MESSAGES.ilog2() as usize);
    ensure!(
        length <= longest && symbols.checked_pow(length as u32).is_some_and(|n| n <= MAX_MESSAGES),
        "--all {length} makes {symbols}^{length} messages, and the limit is {MAX_MESSAGES} \
         messages of up to {longest} symbols"
    );
    let mut table = Table::new([
        ("message", Left),
        ("probability", Right),
        ("low", Left),
        ("high", Left),
        ("code word", Left),
    ]);
    let (mut messages, mut average) = (Vec::new(), 0.0);
    for (symbols, interval) in all_texts(length, slices) {
        let (text, width, word) = (model.write(&symbols), interval.width(), interval.code_word());
        average += approximate(&width) * word.len() as f64;
        let [low, high] = [&interval.low, &interval.high].map(show::exact);
        table.row([visible(&text), show::short(&width), low, high, word]);
        let mut message = exact::result_json(&interval);
        message["text"] = text.into();
        messages.push(message);
    }
    report.table(table);
    let each = average / length as f64;
    report.fact("average length", format!("{each:.4} bits a symbol ({average:.4} a message)"));
    report.record(json!({"messages": messages, "average_length": each}));
    Ok(())
}
