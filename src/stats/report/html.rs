//! Writing the page. All its tags are made here, and all text is escaped on the way in.

use crate::stats::show::Sheet;
use crate::text::table::Align;

const STYLE: &str = include_str!("style.css");

pub struct Page(String);

/// A chart, as plotters drew it. Plotters escapes the text in it.
pub struct Svg(pub String);

pub struct Figure {
    pub title: String,
    pub svg: Svg,
    pub note: String,
}

impl Page {
    pub fn new(title: &str) -> Self {
        let title = escape(title);
        Self(format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n"
        ))
    }

    pub fn finish(self) -> String {
        let version = env!("CARGO_PKG_VERSION");
        format!("{}<footer>Made by lzc {version}</footer>\n</body>\n</html>\n", self.0)
    }

    pub fn section(&mut self, heading: &str) {
        self.text("h2", "", heading);
    }

    pub fn paragraph(&mut self, text: &str) {
        self.text("p", "", text);
    }

    /// Content that is shown when its summary is clicked.
    pub fn folded(&mut self, summary: &str, content: impl FnOnce(&mut Self)) {
        self.details("", summary, content);
    }

    /// Like [`Self::folded`], but several stand side by side while they are closed.
    pub fn folded_inline(&mut self, summary: &str, content: impl FnOnce(&mut Self)) {
        self.details("inline", summary, content);
    }

    /// Side by side, where there is room.
    pub fn charts(&mut self, charts: &[Svg]) {
        self.element("div", "figures", |page| charts.iter().for_each(|svg| page.0 += &svg.0));
    }

    pub fn figures(&mut self, figures: &[Figure]) {
        self.element("div", "figures", |page| {
            for figure in figures {
                page.element("figure", "", |page| {
                    page.text("figcaption", "", &figure.title);
                    page.0 += &figure.svg.0;
                    page.text("small", "", &figure.note);
                });
            }
        });
    }

    /// Figures under one legend, which stays in view beside them: names, each with its CSS colour.
    pub fn figures_with_legend<'a>(
        &mut self,
        figures: &[Figure],
        legend: impl Iterator<Item = (&'a str, String)>,
    ) {
        self.element("div", "", |page| {
            page.element("p", "legend", |page| {
                for (name, color) in legend {
                    let (name, color) = (escape(name), escape(&color));
                    page.0 += &format!("<span style=\"border-color: {color}\">{name}</span>\n");
                }
            });
            page.figures(figures);
        });
    }

    /// The first cell of a row is a name, which a narrow page gives a line of its own.
    pub fn table<Cells: AsRef<[String]>>(
        &mut self,
        columns: &[(&str, Align)],
        rows: impl Iterator<Item = Cells>,
    ) {
        self.table_around("named", columns, |page| {
            rows.for_each(|cells| page.row("", columns, cells.as_ref()));
        });
    }

    pub fn sheet(&mut self, sheet: &Sheet) {
        self.table_around("", &sheet.columns, |page| {
            for section in &sheet.sections {
                let span = sheet.columns.len();
                let (title, detail) = (escape(&section.title), escape(&section.detail));
                page.0 += &format!(
                    "<tr><th colspan=\"{span}\">{title} <small>{detail}</small></th></tr>\n"
                );
                for row in &section.rows {
                    page.row(if row.is_best { "best" } else { "" }, &sheet.columns, &row.cells);
                }
            }
        });
    }

    fn table_around(
        &mut self,
        class: &str,
        columns: &[(&str, Align)],
        body: impl FnOnce(&mut Self),
    ) {
        self.element("table", class, |page| {
            page.element("thead", "", |page| {
                page.element("tr", "", |page| {
                    for &(heading, align) in columns {
                        page.text("th", cell_class(align), heading);
                    }
                });
            });
            page.element("tbody", "", body);
        });
    }

    fn row(&mut self, class: &str, columns: &[(&str, Align)], cells: &[String]) {
        self.element("tr", class, |page| {
            for (cell, &(_, align)) in cells.iter().zip(columns) {
                page.text("td", cell_class(align), cell);
            }
        });
    }

    fn details(&mut self, class: &str, summary: &str, content: impl FnOnce(&mut Self)) {
        self.element("details", class, |page| {
            page.text("summary", "", summary);
            content(page);
        });
    }

    fn text(&mut self, tag: &str, class: &str, text: &str) {
        self.element(tag, class, |page| page.0 += &escape(text));
    }

    fn element(&mut self, tag: &str, class: &str, content: impl FnOnce(&mut Self)) {
        match class {
            "" => self.0.extend(["<", tag, ">"]),
            _ => self.0.extend(["<", tag, " class=\"", class, "\">"]),
        }
        content(self);
        self.0.extend(["</", tag, ">\n"]);
    }
}

/// Most cells are numbers, so they are the ones that need no class.
fn cell_class(align: Align) -> &'static str {
    if align == Align::Left { "text" } else { "" }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
