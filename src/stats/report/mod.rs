//! The report: one HTML page that needs no network and no script, with its charts inline as SVG.

mod bits_chart;
mod chart;
mod html;
mod length_chart;
mod speed_chart;

use std::cmp::Reverse;

use anyhow::Result;

use super::Method;
use super::group::Group;
use super::show::{amount, entropy, shorten, tables};
use super::survey::{Measured, Plan, Sweep};
use super::tally::Tally;
use html::{Figure, Page};

/// How many files, the largest, get a chart of ratio against length.
const LENGTH_CHARTS: usize = 12;
/// How many files, the largest, get bars. A browser labours under many more.
const FILES_WITH_BARS: usize = 500;
/// About a screenful or two. What is longer is folded away.
const OPEN_ENTRIES: usize = 20;
/// The bars of more files than this are set in two columns.
const FILES_IN_A_COLUMN: usize = 3;
/// What fits on one line above a chart.
const TITLE_COLUMNS: usize = 48;

/// Adds what the report needs to what is to be measured.
pub fn extend(plans: &mut [Plan]) {
    let mut by_size: Vec<&mut Plan> = plans.iter_mut().collect();
    by_size.sort_by_key(|plan| Reverse(plan.origin.size().unwrap_or(u64::MAX)));
    for (rank, plan) in by_size.into_iter().enumerate() {
        plan.entropy = true;
        plan.sweep |= rank < LENGTH_CHARTS;
    }
}

/// `files` holds at least one, measured as [`extend`] asks.
pub fn render(files: &[Measured], methods: &[Method]) -> Result<String> {
    let mut largest: Vec<&Measured> = files.iter().filter(|file| file.size() > 0).collect();
    largest.sort_by_key(|file| Reverse(file.size()));
    let total = Group::total(files);
    let mut page = Page::new("Compression report");
    page.paragraph(&verdict(&total, methods));
    page.sheet(&tables::group_sheet(std::slice::from_ref(&total), methods));
    if !largest.is_empty() {
        ratio_against_speed(&mut page, &total, methods)?;
        bits_per_byte(&mut page, &largest, methods)?;
        ratio_against_length(&mut page, &largest, methods)?;
    }
    by_type(&mut page, files, methods);
    page.section("Each file");
    page.paragraph("The compressed size is that of the file that lzc compress writes.");
    long_table(&mut page, files.len(), "file", |page| {
        page.sheet(&tables::file_sheet(files, methods));
    });
    entropies(&mut page, files);
    Ok(page.finish())
}

/// The answer to "which codec should I use?".
fn verdict(total: &Group, methods: &[Method]) -> String {
    let (files, size) = (amount(total.files as u64, "file"), amount(total.size(), "byte"));
    let mut text = format!("{files}, {size}");
    if let Some(level) = methods[0].encode.settings.level {
        text += &format!(", at level {}", level.get());
    }
    let winner = |score: fn(&Tally) -> f64| {
        // Storing data unchanged is fast, but wins nothing.
        let sound = methods
            .iter()
            .zip(&total.tallies)
            .filter(|(_, tally)| tally.failures == 0 && tally.pays());
        sound.rev().max_by(|a, b| score(a.1).total_cmp(&score(b.1))).map(|(method, _)| method.name)
    };
    let winners = [Tally::ratio, Tally::compress_mb_s, Tally::decompress_mb_s].map(winner);
    if let [Some(smallest), Some(encoder), Some(decoder)] = winners
        && methods.len() > 1
    {
        text += &format!(
            ". Smallest (*): {smallest}. Fastest to compress: {encoder}. \
             Fastest to decompress: {decoder}"
        );
    } else if !total.tallies.iter().any(Tally::pays) {
        text += ". Nothing that was measured makes the data smaller";
    }
    match total.tallies.iter().map(|tally| tally.failures).sum() {
        0 => text + ". Every round trip gave back the original's MD5.",
        failures => format!("{text}. {} FAILED.", amount(failures, "round trip")),
    }
}

fn ratio_against_speed(page: &mut Page, total: &Group, methods: &[Method]) -> Result<()> {
    page.section("Ratio against speed");
    page.paragraph(
        "All the files together. Up and to the right is better. Speeds are those of one core, \
         without the disk or MD5.",
    );
    let figure = |title: &str, speed| -> Result<Figure> {
        let svg = speed_chart::draw(speed, &total.tallies, methods)?;
        Ok(Figure { title: title.into(), svg, note: String::new() })
    };
    page.figures(&[
        figure("Compressing", Tally::compress_mb_s)?,
        figure("Decompressing", Tally::decompress_mb_s)?,
    ]);
    Ok(())
}

fn bits_per_byte(page: &mut Page, largest: &[&Measured], methods: &[Method]) -> Result<()> {
    page.section("Bits per byte against entropy");
    page.paragraph(
        "Shorter is better; 8 is no saving. The lines are the file's entropy given 0, 1 and 2 \
         previous bytes. A codec passes a line by looking further back, or by following changes \
         within the file. H1 and H2 are left out where a file is too short for them.",
    );
    let charted = &largest[..largest.len().min(FILES_WITH_BARS)];
    if charted.len() < largest.len() {
        page.paragraph(&format!("These are the {FILES_WITH_BARS} largest files."));
    }
    for (first, files) in (1..).step_by(OPEN_ENTRIES).zip(charted.chunks(OPEN_ENTRIES)) {
        let columns = files.chunks(files.len().div_ceil(2).max(FILES_IN_A_COLUMN));
        let charts = columns.map(|files| bits_chart::draw(files, methods));
        let charts = charts.collect::<Result<Vec<_>>>()?;
        if first == 1 {
            page.charts(&charts);
        } else {
            let summary = format!("{first}–{}", first + files.len() - 1);
            page.folded_inline(&summary, |page| page.charts(&charts));
        }
        if first == 1 && charted.len() > OPEN_ENTRIES {
            page.paragraph(&format!("Those are the {OPEN_ENTRIES} largest. The others, by size:"));
        }
    }
    Ok(())
}

fn ratio_against_length(page: &mut Page, largest: &[&Measured], methods: &[Method]) -> Result<()> {
    page.section("Ratio against length");
    let swept = largest.iter().filter(|file| file.sweeps[0].trips.len() > 1).take(LENGTH_CHARTS);
    let figure = |file: &&Measured| {
        let (title, svg) =
            (shorten(&file.origin.name(), TITLE_COLUMNS), length_chart::draw(&file.sweeps)?);
        Ok(Figure { title, svg, note: payoffs(file, methods) })
    };
    let figures = swept.map(figure).collect::<Result<Vec<_>>>()?;
    if figures.is_empty() {
        page.paragraph("No file is long enough to have shorter prefixes.");
        return Ok(());
    }
    let which = match figures.len() {
        count if count < largest.len() => format!("the {count} largest files"),
        _ => "each file".into(),
    };
    page.paragraph(&format!(
        "Ever longer prefixes of {which}. Above the dashed line, compressing pays."
    ));
    let legend = methods.iter().enumerate().map(|(at, method)| (method.name, chart::css_color(at)));
    page.figures_with_legend(&figures, legend);
    Ok(())
}

/// The methods that start to pay at each length.
fn payoffs(file: &Measured, methods: &[Method]) -> String {
    let mut starts: Vec<_> = file.sweeps.iter().map(Sweep::pays_from).zip(methods).collect();
    starts.sort_by_key(|(length, _)| length.unwrap_or(u64::MAX));
    let sentences = starts.chunk_by(|a, b| a.0 == b.0).map(|same| {
        let names = Vec::from_iter(same.iter().map(|(_, method)| method.name)).join(", ");
        match same[0].0 {
            Some(length) => format!("Pays from {}: {names}.", amount(length, "byte")),
            None => format!("Does not pay: {names}."),
        }
    });
    Vec::from_iter(sentences).join(" ")
}

fn by_type(page: &mut Page, files: &[Measured], methods: &[Method]) {
    let types = Group::by_type(files);
    if types.len() > 1 {
        page.section("By type");
        let sheet = tables::group_sheet(&types, methods);
        long_table(page, types.len(), "type", |page| page.sheet(&sheet));
    }
}

fn entropies(page: &mut Page, files: &[Measured]) {
    let files: Vec<_> =
        files.iter().filter_map(|file| Some((file.origin, file.entropy?))).collect();
    page.section("Entropy");
    page.paragraph(&entropy::notes(&files).join(" "));
    let rows = files.iter().map(|(origin, found)| entropy::cells(origin, found, entropy::DECIMALS));
    long_table(page, files.len(), "file", |page| page.table(&entropy::COLUMNS, rows));
}

fn long_table(page: &mut Page, entries: usize, unit: &str, write: impl FnOnce(&mut Page)) {
    if entries <= OPEN_ENTRIES {
        write(page);
    } else {
        page.folded(&format!("The table of {}", amount(entries as u64, unit)), write);
    }
}
