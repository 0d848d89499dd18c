//! What a topic has to say, ready to be laid out at any width or printed as JSON.

use serde_json::{Map, Value, json};

use super::show;
use crate::text::printable_json;
use crate::text::symbols::visible;
use crate::text::table::{Table, wrap};

#[derive(Default)]
pub struct Report {
    blocks: Vec<Block>,
    json: Map<String, Value>,
    /// What was done to the input to make sense of it.
    pub notes: Vec<String>,
    /// A picture, from the topics that draw one.
    pub svg: Option<String>,
}

enum Block {
    Paragraph(String),
    Table(Table),
    /// Lines that lose their meaning if they are wrapped.
    Verbatim(String),
    Facts(Vec<(&'static str, String)>),
}

/// What a text takes before it is coded.
#[derive(Clone, Copy)]
pub(super) enum Original {
    Bytes(usize),
    /// Symbols that have names. Their letters say nothing, so each counts as a word of fixed length.
    Named {
        count: usize,
        bits_each: usize,
    },
}

impl Report {
    pub(super) fn paragraph(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Paragraph(text.into()));
    }

    pub(super) fn table(&mut self, table: Table) {
        self.blocks.push(Block::Table(table));
    }

    pub(super) fn verbatim(&mut self, lines: String) {
        self.blocks.push(Block::Verbatim(lines));
    }

    /// A labelled result. Those that follow one another are aligned.
    pub(super) fn fact(&mut self, label: &'static str, value: impl ToString) {
        let fact = (label, value.to_string());
        match self.blocks.last_mut() {
            Some(Block::Facts(facts)) => facts.push(fact),
            _ => self.blocks.push(Block::Facts(vec![fact])),
        }
    }

    /// Adds the keys of a JSON object.
    pub(super) fn record(&mut self, object: Value) {
        if let Value::Object(keys) = object {
            self.json.extend(keys);
        }
    }

    /// The text of a coder that can work on bytes.
    pub(super) fn text(&mut self, bytes: &[u8]) -> Original {
        if str::from_utf8(bytes).is_err() {
            self.notes.push("the decoded bytes are not UTF-8 text".into());
        }
        self.fact("text", show::spelled(bytes, visible));
        self.record(json!({"text": String::from_utf8_lossy(bytes)}));
        Original::Bytes(bytes.len())
    }

    /// The size of the code, and how it compares with the text.
    pub(super) fn size(&mut self, original: Original, bits: usize, how: &str) {
        let (original_bits, measure) = match original {
            Original::Bytes(count) => (8 * count, "8 a byte".into()),
            Original::Named { count, bits_each } => {
                (count * bits_each, format!("{bits_each} a symbol, at a fixed length"))
            }
        };
        let ratio = original_bits as f64 / bits.max(1) as f64;
        let how = if how.is_empty() { String::new() } else { format!(" ({how})") };
        self.fact("size", format!("{}{how}", show::plural(bits, "bit")));
        self.fact("original", format!("{} ({measure})", show::plural(original_bits, "bit")));
        self.fact("ratio", format!("{ratio:.3}"));
        self.record(json!({"total_bits": bits, "original_bits": original_bits, "ratio": ratio}));
    }

    pub fn into_json(mut self) -> String {
        self.json.insert("notes".into(), self.notes.into());
        printable_json(&format!("{:#}\n", Value::Object(self.json)))
    }

    pub fn render(&self, width: usize) -> String {
        let render = |block: &Block| match block {
            Block::Paragraph(text) => wrap(text, width).join("\n") + "\n",
            Block::Table(table) => table.render(width),
            Block::Verbatim(lines) => lines.clone(),
            Block::Facts(facts) => render_facts(facts, width),
        };
        self.blocks.iter().map(render).collect::<Vec<_>>().join("\n")
    }
}

fn render_facts(facts: &[(&str, String)], width: usize) -> String {
    let indent = facts.iter().map(|(label, _)| label.len() + 2).max().unwrap_or(0);
    let line_break = format!("\n{:indent$}", "");
    let render = |(label, value): &(&str, String)| {
        format!("{label:indent$}{}\n", wrap(value, width.saturating_sub(indent)).join(&line_break))
    };
    facts.iter().map(render).collect()
}
