//! Plain aligned tables.
//!
//! Cells are measured in terminal columns, not bytes or characters, so wide and accented text lines
//! up. A table that is too wide wraps its widest text columns; nothing is ever cut off.

use unicode_width::UnicodeWidthStr;

const GAP: &str = "  ";
/// Any narrower and wrapped text is harder to read than an overlong line.
const NARROWEST_WRAP: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    /// For text, which may be wrapped.
    Left,
    /// For numbers, which never are.
    Right,
}

/// Cells are shown as given: pass users' text through `printable` first.
pub struct Table {
    aligns: Vec<Align>,
    /// The headings come first.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<H: Into<String>>(columns: impl IntoIterator<Item = (H, Align)>) -> Self {
        let (headings, aligns) =
            columns.into_iter().map(|(heading, align)| (heading.into(), align)).unzip();
        Table { aligns, rows: vec![headings] }
    }

    /// Adds a row. Cells missing at its end are blank.
    pub fn row<C: Into<String>>(&mut self, cells: impl IntoIterator<Item = C>) {
        let mut row: Vec<String> = cells.into_iter().map(Into::into).collect();
        debug_assert!(row.len() <= self.aligns.len());
        row.resize(self.aligns.len(), String::new());
        self.rows.push(row);
    }

    /// The lines of the table, within `width` if wrapping can do it. `usize::MAX` never wraps.
    pub fn render(&self, width: usize) -> String {
        let widths = self.widths_within(width);
        let mut text = String::new();
        for row in &self.rows {
            let cells: Vec<_> = row.iter().zip(&widths).map(|(cell, &w)| wrap(cell, w)).collect();
            for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
                let pieces = cells.iter().map(|lines| lines.get(line).copied().unwrap_or(""));
                let padded: Vec<String> = (pieces.zip(&widths).zip(&self.aligns))
                    .map(|((piece, &width), &align)| pad(piece, width, align))
                    .collect();
                text.extend([padded.join(GAP).trim_end_matches(' '), "\n"]);
            }
        }
        text
    }

    fn widths_within(&self, limit: usize) -> Vec<usize> {
        let widest = |column: usize| self.rows.iter().map(|row| row[column].width()).max();
        let mut widths: Vec<usize> = (0..self.aligns.len()).filter_map(widest).collect();
        let total = widths.iter().sum::<usize>() + GAP.len() * widths.len().saturating_sub(1);
        for _ in limit..total {
            let text_columns = (0..widths.len()).filter(|&c| self.aligns[c] == Align::Left);
            match text_columns.max_by_key(|&column| widths[column]) {
                Some(column) if widths[column] > NARROWEST_WRAP => widths[column] -= 1,
                _ => break,
            }
        }
        widths
    }
}

fn pad(text: &str, width: usize, align: Align) -> String {
    let padding = " ".repeat(width.saturating_sub(text.width()));
    match align {
        Align::Left => [text, &padding].concat(),
        Align::Right => [&padding, text].concat(),
    }
}

/// Breaks text into lines of at most `width` columns, at spaces where there are any.
pub fn wrap(text: &str, width: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    let mut rest = text;
    // The first character that does not fit. An accent adds no width, so it is never that one.
    let overflow = |rest: &str| {
        let mut later = rest.char_indices().skip(1);
        later.find(|&(at, next)| rest[..at + next.len_utf8()].width() > width).map(|(at, _)| at)
    };
    while rest.len() > width
        && let Some(full) = overflow(rest)
    {
        let space = if rest[full..].starts_with(' ') { None } else { rest[..full].rfind(' ') };
        let (line, after) = rest.split_at(space.filter(|&at| at > 0).unwrap_or(full));
        lines.push(line.trim_end_matches(' '));
        rest = after.trim_start_matches(' ');
    }
    if !rest.is_empty() || lines.is_empty() {
        lines.push(rest);
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::Align::{Left, Right};
    use super::*;

    #[test]
    fn wide_and_accented_text_lines_up() {
        let mut table = Table::new([("name", Left), ("size", Right)]);
        table.row(["日本語", "1"]);
        table.row(["cafe\u{301}", "20"]);
        table.row(["none"]);
        assert_eq!(table.render(80), "name    size\n日本語     1\ncafe\u{301}      20\nnone\n");
    }

    #[test]
    fn text_wraps_to_fit_and_numbers_do_not() {
        let mut table = Table::new([("name", Left), ("size", Right)]);
        table.row(["one two three", "1234567890"]);
        assert_eq!(table.render(20), "name            size\none two   1234567890\nthree\n");
    }

    #[test]
    fn a_long_word_breaks_between_whole_characters() {
        assert_eq!(wrap("日本語abe\u{301}cd", 5), ["日本", "語abe\u{301}", "cd"]);
    }
}
