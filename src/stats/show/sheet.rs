//! A table in sections, which both the terminal and the report show.
//!
//! A file's name stands on a line of its own above its rows, so no name can crowd out a figure.

use unicode_width::UnicodeWidthStr;

use crate::text::table::{Align, Table, wrap};

const INDENT: &str = "  ";

/// All its text is printable.
pub struct Sheet {
    pub columns: Vec<(&'static str, Align)>,
    /// The headings of the columns that a narrow terminal does without, the first to go first.
    pub expendable: &'static [&'static str],
    pub sections: Vec<Section>,
}

pub struct Section {
    pub title: String,
    /// Follows the title.
    pub detail: String,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub cells: Vec<String>,
    pub is_best: bool,
}

impl Sheet {
    pub fn render(&self, width: usize) -> String {
        let mut table = self.table_without(&[]);
        for count in 1..=self.expendable.len() {
            if table.lines().all(|line| INDENT.len() + line.width() <= width) {
                break;
            }
            table = self.table_without(&self.expendable[..count]);
        }
        let mut lines = table.lines();
        let headings = lines.next().unwrap_or_default();
        let mut text = String::new();
        for (index, section) in self.sections.iter().enumerate() {
            if index > 0 {
                text.push('\n');
            }
            section.title_lines(width).iter().for_each(|line| text.extend([line, "\n"]));
            for line in [headings].into_iter().chain(lines.by_ref().take(section.rows.len())) {
                text.extend([INDENT, line, "\n"]);
            }
        }
        text
    }

    /// One line for the headings and one for each row.
    fn table_without(&self, dropped: &[&str]) -> String {
        let shown = |&column: &usize| !dropped.contains(&self.columns[column].0);
        let shown: Vec<usize> = (0..self.columns.len()).filter(shown).collect();
        let mut table = Table::new(shown.iter().map(|&column| self.columns[column]));
        for row in self.sections.iter().flat_map(|section| &section.rows) {
            table.row(shown.iter().map(|&column| &row.cells[column]));
        }
        table.render(usize::MAX)
    }
}

impl Section {
    fn title_lines(&self, width: usize) -> Vec<String> {
        let (title, detail) = (format!("{}:", self.title), &self.detail);
        if title.width() + detail.width() < width {
            return vec![format!("{title} {detail}")];
        }
        wrap(&title, width).into_iter().chain(wrap(detail, width)).map(String::from).collect()
    }
}
