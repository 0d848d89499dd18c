//! A stream's items as a table. Its columns have fixed widths, since later rows are not yet known.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Ending, Listing, kind_name};
use crate::explain::show;
use crate::text::printable;
use crate::text::symbols::visible;
use crate::text::table::wrap;
use crate::textbook::stream::{CodeTable, Item};

/// The columns before the text.
const FIGURES_WIDTH: usize = 32;
/// A meaning starts here within the last column, after a text that is short enough.
const TEXT_WIDTH: usize = 12;
const NARROWEST_MEANING: usize = 16;

pub struct Table<'a> {
    output: &'a mut dyn Write,
    width: usize,
}

impl<'a> Table<'a> {
    pub fn start(output: &'a mut dyn Write, width: usize) -> io::Result<Self> {
        let mut table = Table { output, width };
        table.row(["bit", "bits", "kind", "code"], "text", "meaning")?;
        Ok(table)
    }

    fn row(&mut self, figures: [&str; 4], text: &str, meaning: &str) -> io::Result<()> {
        let room = self.width.saturating_sub(FIGURES_WIDTH).max(TEXT_WIDTH + NARROWEST_MEANING);
        let mut lines: Vec<String> = wrap(text, room).into_iter().map(String::from).collect();
        if text.is_empty() {
            lines = wrap(meaning, room).into_iter().map(String::from).collect();
        } else if !meaning.is_empty() {
            let mut start = lines.pop_if(|last| last.width() + 2 <= TEXT_WIDTH).unwrap_or_default();
            for line in wrap(meaning, room - TEXT_WIDTH) {
                let gap = " ".repeat(TEXT_WIDTH - start.width());
                lines.push(std::mem::take(&mut start) + &gap + line);
            }
        }
        let [bit, bits, kind, code] = figures;
        let mut start = format!("{bit:>8}  {bits:>4}  {kind:7}  {code:>5}");
        for line in lines {
            let line = format!("{:1$}  {line}", std::mem::take(&mut start), FIGURES_WIDTH - 2);
            writeln!(self.output, "{}", line.trim_end_matches(' '))?;
        }
        Ok(())
    }

    fn paragraph(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.output, "\n{}", wrap(text, self.width).join("\n"))
    }
}

impl Listing for Table<'_> {
    fn item(&mut self, item: &Item) -> io::Result<()> {
        let [bit, bits] = [item.bit, item.bits].map(|number| number.to_string());
        let code = item.code.map_or(String::new(), |code| code.to_string());
        let figures = [&*bit, &bits, kind_name(item.kind), &code];
        self.row(figures, &shown(&item.text), &printable(&item.meaning))?;
        item.tables.iter().try_for_each(|table| self.paragraph(&words(table)))?;
        if item.tables.is_empty() { Ok(()) } else { writeln!(self.output) }
    }

    fn finish(&mut self, ending: &Ending) -> io::Result<()> {
        match ending {
            Ending::Complete | Ending::Doubt(_) => Ok(()),
            Ending::Limit(text) => self.paragraph(text),
            Ending::Damage(item) => self.item(item),
        }
    }
}

/// Pixels are mostly control characters, which are shorter in hex.
fn shown(bytes: &[u8]) -> String {
    let symbol = |symbol: char| match symbol.is_ascii_control() {
        true => (symbol as u8).escape_ascii().to_string(),
        false => visible(&symbol.to_string()),
    };
    show::spelled(bytes, |text| text.chars().map(symbol).collect())
}

fn words(CodeTable { name, has_literals, words }: &CodeTable) -> String {
    let word = |(symbol, word): &(usize, String)| match u8::try_from(*symbol) {
        Ok(byte) if *has_literals => format!("'{}'={word}", shown(&[byte])),
        _ => format!("{symbol}={word}"),
    };
    let list = if words.is_empty() {
        "no words".into()
    } else {
        show::joined(words.iter().map(word), " ")
    };
    format!("The {name} code: {list}")
}
