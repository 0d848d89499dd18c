//! The tables of `lzc stats`.

use super::folder;
use super::number::{amount, grouped, percent, significant};
use super::sheet::{Row, Section, Sheet};
use crate::stats::group::Group;
use crate::stats::survey::{Measured, Sweep};
use crate::stats::tally::Tally;
use crate::stats::{Method, per};
use crate::text::table::Align::{self, Left, Right};
use crate::text::table::wrap;

const COLUMNS: [(&str, Align); 8] = [
    ("codec", Left),
    ("compressed", Right),
    ("ratio", Right),
    ("saving", Right),
    ("bits/byte", Right),
    ("enc MB/s", Right),
    ("dec MB/s", Right),
    ("MD5", Left),
];
const MD5_BACK: &str = "MD5 of the round trip";
const EXPENDABLE: &[&str] = &[MD5_BACK, "saving", "bits/byte", "dec MB/s", "enc MB/s", "MD5"];
pub(super) const FAILED: &str = "FAILED";
/// Any more would be rounded to 100%, as if nothing were left.
const HIGHEST_SAVING: f64 = 0.999;

/// What the figures of a sweep take of a line, at most, and so what is left for its bar.
const SWEEP_FIGURES_WIDTH: usize = 44;
const BAR_WIDTHS: std::ops::RangeInclusive<usize> = 4..=50;

/// Each file, and the totals if there are several.
pub fn by_file(files: &[Measured], methods: &[Method], width: usize) -> String {
    let mut sheet = file_sheet(files, methods);
    if files.len() > 1 {
        let mut total = group_section(&Group::total(files), methods);
        total.rows.iter_mut().for_each(|row| row.cells.push(String::new()));
        sheet.sections.push(total);
    }
    sheet.render(width) + &key(methods, width)
}

/// One line for each file, and the totals.
pub fn in_short(files: &[Measured], methods: &[Method], width: usize) -> String {
    let totals = group_sheet(&[Group::total(files)], methods).render(width);
    let more = wrap("The lines of the files have ratios; -v shows all their figures.", width);
    let lines = folder::lines(files, methods, width);
    format!("{lines}\n{totals}{}{}\n", key(methods, width), more.join("\n"))
}

/// Each extension, and the totals.
pub fn by_type(files: &[Measured], methods: &[Method], width: usize) -> String {
    let mut groups = Group::by_type(files);
    groups.push(Group::total(files));
    group_sheet(&groups, methods).render(width) + &key(methods, width)
}

/// Ratio against length for each file and method. The bars of one file share a scale.
pub fn sweeps(files: &[Measured], methods: &[Method], width: usize) -> String {
    let bar_width =
        width.saturating_sub(SWEEP_FIGURES_WIDTH).clamp(*BAR_WIDTHS.start(), *BAR_WIDTHS.end());
    let mut sections = Vec::new();
    for file in files {
        let trips = file.sweeps.iter().flat_map(|sweep| &sweep.trips);
        let highest = trips.map(|trip| trip.tally.ratio()).fold(1.0, f64::max);
        let row = |tally: &Tally| {
            let bar = bar(per(tally.ratio(), highest) * bar_width as f64, tally.pays());
            let last = if tally.failures > 0 { FAILED.into() } else { bar };
            let cells =
                vec![grouped(tally.size), grouped(tally.compressed_size), ratio(tally), last];
            Row { cells, is_best: false }
        };
        sections.extend(methods.iter().zip(&file.sweeps).map(|(method, sweep)| Section {
            title: file.origin.name(),
            detail: format!("{} {}", method.name, payoff(sweep)),
            rows: sweep.trips.iter().map(|trip| row(&trip.tally)).collect(),
        }));
    }
    let columns = vec![("length", Right), ("compressed", Right), ("ratio", Right), ("", Left)];
    Sheet { columns, expendable: &["compressed"], sections }.render(width)
}

fn payoff(sweep: &Sweep) -> String {
    match sweep.pays_from() {
        Some(length) => format!("pays from {}", amount(length, "byte")),
        None => "does not pay".into(),
    }
}

pub(in crate::stats) fn file_sheet(files: &[Measured], methods: &[Method]) -> Sheet {
    let section = |file: &Measured| {
        let mut rows = rows(&file.tallies(), methods);
        for (row, trip) in rows.iter_mut().zip(file.whole()) {
            row.cells.push(trip.round_trip_md5.to_string());
        }
        let detail = format!("{}, MD5 {}", amount(file.size(), "byte"), file.original().md5);
        Section { title: file.origin.name(), detail, rows }
    };
    let columns = COLUMNS.into_iter().chain([(MD5_BACK, Left)]).collect();
    Sheet { columns, expendable: EXPENDABLE, sections: files.iter().map(section).collect() }
}

pub(in crate::stats) fn group_sheet(groups: &[Group], methods: &[Method]) -> Sheet {
    let sections = groups.iter().map(|group| group_section(group, methods)).collect();
    Sheet { columns: COLUMNS.into(), expendable: EXPENDABLE, sections }
}

fn group_section(group: &Group, methods: &[Method]) -> Section {
    let (files, size) = (amount(group.files as u64, "file"), amount(group.size(), "byte"));
    let rows = rows(&group.tallies, methods);
    Section { title: group.name.clone(), detail: format!("{files}, {size}"), rows }
}

fn rows(tallies: &[Tally], methods: &[Method]) -> Vec<Row> {
    let row = |(method, tally): (&Method, &Tally)| {
        let is_best = tally.is_best_of(tallies);
        let cells = vec![
            format!("{}{}", method.name, if is_best { " *" } else { "" }),
            grouped(tally.compressed_size),
            ratio(tally),
            unless_empty(tally, percent(tally.saving().min(HIGHEST_SAVING))),
            unless_empty(tally, significant(tally.bits_per_byte(), 4)),
            unless_empty(tally, significant(tally.compress_mb_s(), 3)),
            unless_empty(tally, significant(tally.decompress_mb_s(), 3)),
            if tally.failures == 0 { "ok" } else { FAILED }.into(),
        ];
        Row { cells, is_best }
    };
    methods.iter().zip(tallies).map(row).collect()
}

pub(super) fn ratio(tally: &Tally) -> String {
    unless_empty(tally, significant(tally.ratio(), 4))
}

fn unless_empty(tally: &Tally, figure: String) -> String {
    if tally.size == 0 { "-".into() } else { figure }
}

/// Solid where compressing pays, and shaded where it does not.
fn bar(length: f64, pays: bool) -> String {
    const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    if !pays {
        return "░".repeat(length.ceil() as usize);
    }
    let eighths = (8.0 * length).ceil() as usize;
    "█".repeat(eighths / 8) + EIGHTHS[eighths % 8]
}

fn key(methods: &[Method], width: usize) -> String {
    let best = if methods.len() > 1 { "* marks the smallest. " } else { "" };
    format!("\n{}\n", wrap(&format!("{best}Speeds are those of one core."), width).join("\n"))
}
