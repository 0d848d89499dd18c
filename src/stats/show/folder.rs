//! The table of `lzc stats` for a folder: one line for each file.

use unicode_width::UnicodeWidthStr;

use super::number::grouped;
use super::shorten;
use super::tables::{FAILED, ratio};
use crate::stats::Method;
use crate::stats::survey::Measured;
use crate::stats::tally::Tally;
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;

/// Names give way to the figures down to this width.
const SHORTEST_NAME: usize = 12;

/// Each method's ratio or, where those do not fit, only the smallest result.
pub fn lines(files: &[Measured], methods: &[Method], width: usize) -> String {
    let widest = |table: Table| table.render(usize::MAX).lines().map(str::width).max().unwrap_or(0);
    let fits = widest(every_ratio(files, methods, SHORTEST_NAME)) <= width;
    let table = if fits { every_ratio } else { best_only };
    let spare = width.saturating_sub(widest(table(files, methods, SHORTEST_NAME)));
    table(files, methods, spare.saturating_add(SHORTEST_NAME)).render(usize::MAX)
}

fn every_ratio(files: &[Measured], methods: &[Method], name_width: usize) -> Table {
    // The mark has a place of its own, so that the digits line up.
    let ratios = methods.iter().map(|method| (format!("{} ", method.name), Right));
    let start = [("file".into(), Left), ("size".into(), Right)];
    let mut table = Table::new(start.into_iter().chain(ratios).chain([("MD5".into(), Left)]));
    for file in files {
        let tallies = file.tallies();
        let cell = |tally: &Tally| match tally.failures {
            0 if tally.size > 0 && tally.is_best_of(&tallies) => ratio(tally) + "*",
            0 => ratio(tally) + " ",
            _ => FAILED.into(),
        };
        let start = [shorten(&file.origin.name(), name_width), grouped(file.size())];
        let verdict = if has_failed(&tallies) { FAILED } else { "ok" };
        table.row(start.into_iter().chain(tallies.iter().map(cell)).chain([verdict.into()]));
    }
    table
}

fn best_only(files: &[Measured], methods: &[Method], name_width: usize) -> Table {
    let mut table = Table::new([("file", Left), ("ratio", Right), ("smallest", Left)]);
    for file in files {
        let tallies = file.tallies();
        let best = tallies.iter().position(|tally| tally.is_best_of(&tallies)).unwrap_or(0);
        let method = if has_failed(&tallies) { FAILED } else { methods[best].name };
        table.row([shorten(&file.origin.name(), name_width), ratio(&tallies[best]), method.into()]);
    }
    table
}

fn has_failed(tallies: &[Tally]) -> bool {
    tallies.iter().any(|tally| tally.failures > 0)
}
