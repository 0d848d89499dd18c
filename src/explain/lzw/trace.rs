//! The encoder's loop, with a row for each symbol: the phrase grows while the dictionary knows it.

use serde_json::json;

use super::coded::{Change, Step};
use super::steps::{change_shown, entry_json};
use crate::explain::Report;
use crate::explain::alphabet::Alphabet;
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;

pub fn describe(report: &mut Report, alphabet: &Alphabet, steps: &[Step], is_decoding: bool) {
    let mut table = Table::new([
        ("phrase so far", Left),
        ("next", Left),
        ("known", Left),
        ("sent", Right),
        ("learnt", Left),
    ]);
    let mut trace = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let following = steps.get(index + 1);
        // The decoder makes each change one step after the encoder did.
        let change = if is_decoding { following } else { Some(step) }.map(|maker| &maker.change);
        for length in 1..=step.phrase.len() {
            let (phrase, rest) = step.phrase.split_at(length);
            let next = rest.get(..1).or(following.map(|step| &step.phrase[..1]));
            let sent = rest.is_empty().then_some(step.code);
            let change = sent.and(change).unwrap_or(&Change::None);
            table.row([
                alphabet.shown(phrase),
                next.map_or("(end)".into(), |next| alphabet.shown(next)),
                next.map_or("", |_| if sent.is_none() { "yes" } else { "no" }).into(),
                sent.map_or(String::new(), |code| code.to_string()),
                change_shown(alphabet, change),
            ]);
            trace.push(json!({
                "phrase": alphabet.plain(phrase),
                "symbol": next.map(|next| alphabet.plain(next)),
                "code": sent,
                "entry": entry_json(alphabet, change),
            }));
        }
    }
    report.table(table);
    report.record(json!({"trace": trace}));
}
