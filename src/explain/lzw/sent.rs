//! A list of codes as people type it: `84 82 ESC 258`, and with runs `84 82 258+5` or `(258,5)`.

use anyhow::{Context, Result, ensure};

use crate::explain::show;
use crate::text::number::{list_items, whole_numbers};
use crate::text::symbols::quoted;
use crate::textbook::lzw_bits::Sent;

/// How books spell the escape. The first is the one that is shown.
pub const ESCAPES: [&str; 2] = ["ESC", "PZ"];

pub fn codes(list: &str) -> Result<Vec<usize>> {
    whole_numbers(&show::joined(items(list), " "))
}

/// An escape only says how the next code is written, so it is passed over.
fn items(list: &str) -> impl Iterator<Item = &str> {
    list_items(list).filter(|item| !ESCAPES.iter().any(|name| name.eq_ignore_ascii_case(item)))
}

/// `runs` is a list of its own, with a count for each code.
pub fn with_runs(list: &str, runs: Option<&str>) -> Result<Vec<Sent>> {
    if let Some(runs) = runs {
        let (codes, runs) = (codes(list)?, whole_numbers(runs).context("--runs")?);
        let [wanted, given] = [codes.len(), runs.len()];
        ensure!(
            wanted == given,
            "--runs needs a count for each of {wanted} codes, and has {given}"
        );
        return Ok(codes.into_iter().zip(runs).collect());
    }
    let read = |(item, position): (&str, usize)| {
        let (code, run) = item.split_once(['+', ':']).unwrap_or((item, "0"));
        let [code, run] = [code, run].map(|number| number.parse::<u32>().ok().map(|n| n as usize));
        code.zip(run).with_context(|| {
            format!(
                "{} at position {position} is not a code, or one with a run like 258+5",
                quoted(item)
            )
        })
    };
    items(&joined_by_plus(list)).zip(1..).map(read).collect()
}

/// Writes each `(258, 5)` and `258 + 5` as `258+5`.
fn joined_by_plus(list: &str) -> String {
    let join = |part: &str| {
        let inside = part.rsplit_once(['(', '[']).filter(|_| part.ends_with([')', ']']));
        match inside.map(|(before, inside)| (before, Vec::from_iter(list_items(inside)))) {
            // One pair of square brackets around everything is a list of codes.
            Some((before, pair)) if pair.len() == 2 && !(part == list && list.ends_with(']')) => {
                format!("{before} {} ", pair.join("+"))
            }
            _ => part.into(),
        }
    };
    let list: String = list.split_inclusive([')', ']']).map(join).collect();
    show::joined(list.split('+').map(str::trim), "+")
}
