//! `lzc explain digram`: a dictionary of symbols and pairs, and the text cut into its entries.

use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::report::Original;
use super::{MAX_TEXT, Report, checked_code, show};
use crate::text::number::digits;
use crate::text::symbols::{ensure_distinct, from_visible, quoted};
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::textbook::source::count;
use crate::textbook::{code, digram};

pub const MAX_ENTRIES: usize = 4096;

pub struct Request<'a> {
    pub text: Option<&'a [char]>,
    /// Bits to decode.
    pub code: Option<&'a str>,
    /// Entries with spaces between them. Without it, the dictionary is made from the text.
    pub dictionary: Option<&'a str>,
    pub size: Option<usize>,
}

pub fn explain(request: &Request) -> Result<Report> {
    let dictionary = dictionary(request)?;
    ensure!(
        (1..=MAX_ENTRIES).contains(&dictionary.len()),
        "the dictionary has {} entries; it needs one, and the limit is {MAX_ENTRIES}",
        dictionary.len()
    );
    let words = code::fixed_length(dictionary.len());
    let entries = match request.code {
        Some(bits) => {
            let bits = digits(bits, 2)?;
            ensure!(bits.len() <= MAX_TEXT * words[0].len(), "the limit is {MAX_TEXT} codes");
            checked_code(code::read(&bits, &words)?.0, MAX_TEXT)?
        }
        None => digram::encode(request.text.unwrap_or_default(), &dictionary)?,
    };
    let mut uses = vec![0; dictionary.len()];
    entries.iter().for_each(|&entry| uses[entry] += 1);
    let mut table = Table::new([("code", Left), ("entry", Left), ("used", Right)]);
    for ((word, entry), uses) in words.iter().zip(&dictionary).zip(uses) {
        table.row([word.clone(), show::symbols(entry), format!("{uses}")]);
    }
    let pieces = || entries.iter().map(|&entry| &dictionary[entry]);
    let sent = || entries.iter().map(|&entry| &words[entry]);
    let text: Vec<char> = pieces().flatten().copied().collect();
    let mut report = Report::default();
    report.paragraph("The next two symbols are sent as one code if they are in the dictionary.");
    report.table(table);
    report.fact("text", show::symbols(&text));
    report.fact("entries", show::joined(pieces().map(|piece| show::symbols(piece)), " "));
    report.fact("bits", show::joined(sent(), " "));
    report.record(json!({
        "text": String::from_iter(&text),
        "dictionary": dictionary.iter().map(String::from_iter).collect::<Vec<_>>(),
        "codes": entries,
        "bits": show::joined(sent(), ""),
    }));
    let how = format!("{} a code, without the dictionary", words[0].len());
    report.size(Original::Bytes(show::utf8_length(&text)), entries.len() * words[0].len(), &how);
    Ok(report)
}

fn dictionary(request: &Request) -> Result<Vec<Vec<char>>> {
    if let Some(typed) = request.dictionary {
        let entries: Vec<String> = typed.split_whitespace().map(from_visible).collect();
        ensure_distinct(&entries).context("--dictionary")?;
        if let Some(long) = entries.iter().find(|entry| entry.chars().count() > 2) {
            anyhow::bail!(
                "--dictionary: {} is more than a pair; put spaces alone between entries",
                quoted(long)
            );
        }
        return Ok(entries.iter().map(|entry| entry.chars().collect()).collect());
    }
    let text = request.text.context("give --dictionary, or the text to make it from")?;
    let symbols = count(text).len();
    let size = request.size.unwrap_or((symbols + 1).next_power_of_two());
    ensure!(size >= symbols, "--size {size} is less than the text's {symbols} different symbols");
    Ok(digram::dictionary(text, size))
}
