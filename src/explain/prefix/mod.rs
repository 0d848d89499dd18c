//! `lzc explain huffman`, `shannon-fano` and `fixed`: how the code is made, and what it achieves.

mod blocks;
mod steps;

use anyhow::{Result, ensure};
use serde_json::{Map, Value, json};

use super::tree::{self, Leaf, Node};
use super::{MAX_TEXT, Model, Report, checked_code};
use crate::text::number::digits;
use crate::text::symbols::visible;
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::textbook::code;
use crate::textbook::huffman::Ties;
use crate::textbook::source::approximate;
use blocks::Blocks;

#[derive(Clone, Copy)]
pub enum Method {
    Huffman(Conventions),
    ShannonFano,
    Fixed,
}

/// What books choose differently in Huffman's algorithm. None changes the average length.
#[derive(Clone, Copy, Default)]
pub struct Conventions {
    pub heavier_gets_zero: bool,
    pub ties: Ties,
    /// Whether only the lengths are kept, and the words counted up from the shortest.
    pub canonical: bool,
}

pub struct Request<'a> {
    pub method: Method,
    pub model: Model,
    /// The symbols in a block.
    pub extend: usize,
    pub text: Option<&'a [char]>,
    /// Bits to decode.
    pub code: Option<&'a str>,
    /// The symbols to keep of what is decoded.
    pub length: Option<usize>,
}

pub fn explain(request: &Request) -> Result<Report> {
    let blocks = Blocks::new(&request.model, request.extend)?;
    let mut report = Report::default();
    report.notes.clone_from(&request.model.notes);
    let words = match request.method {
        Method::Huffman(conventions) => steps::huffman(&mut report, &blocks, conventions),
        Method::ShannonFano => steps::shannon_fano(&mut report, &blocks),
        Method::Fixed => steps::fixed(&mut report, &blocks),
    };
    let leaf = |(block, word): (usize, _)| Leaf {
        name: &blocks.shown[block],
        word,
        weight: &blocks.source.weights[block],
    };
    let leaves = words.iter().map(String::as_str).enumerate().map(leaf).collect();
    let tree = Node::new(leaves, &|weight| blocks.weigh(weight));
    if !matches!(request.method, Method::Fixed) {
        report.verbatim(tree.to_text());
    }
    report.svg = Some(tree::to_svg(&[(String::new(), tree)]));
    code_table(&mut report, &blocks, &words);
    measures(&mut report, request, &blocks, &words);
    if let Some((symbols, sent)) = message(&mut report, request, &blocks, &words)? {
        let text = request.model.write(&symbols);
        let sent: Vec<&str> = sent.iter().map(|&block| words[block].as_str()).collect();
        let bits = sent.concat();
        report.fact("text", visible(&text));
        report.fact("bits", sent.join(" "));
        report.record(json!({"text": text, "bits": bits}));
        report.size(request.model.original(&symbols), bits.len(), "without the code table");
    }
    Ok(report)
}

/// The symbols of the text, and the blocks that they are sent as.
fn message(
    report: &mut Report,
    request: &Request,
    blocks: &Blocks,
    words: &[String],
) -> Result<Option<(Vec<usize>, Vec<usize>)>> {
    if let Some(bits) = request.code {
        let bits = digits(bits, 2)?;
        let sent = checked_code(code::read(&bits, words)?.0, MAX_TEXT)?;
        let mut symbols: Vec<usize> = sent.iter().flat_map(|&b| blocks.symbols(b)).collect();
        let length = request.length.unwrap_or(symbols.len());
        ensure!(length <= symbols.len(), "the bits hold {} symbols, not {length}", symbols.len());
        symbols.truncate(length);
        return Ok(Some((symbols, sent)));
    }
    let Some(text) = request.text else { return Ok(None) };
    let symbols = request.model.read(text)?;
    if !symbols.len().is_multiple_of(request.extend) {
        let length = symbols.len();
        report.notes.push(format!("the last block was filled up; decode with --length {length}"));
    }
    let sent = blocks.cut(&symbols);
    Ok(Some((symbols, sent)))
}

fn code_table(report: &mut Report, blocks: &Blocks, words: &[String]) {
    let weight = if blocks.are_counted { "count" } else { "probability" };
    let mut table =
        Table::new([("symbol", Left), (weight, Right), ("code", Left), ("length", Right)]);
    for ((name, weight), word) in blocks.shown.iter().zip(&blocks.source.weights).zip(words) {
        table.row([name.clone(), blocks.weigh(weight), word.clone(), word.len().to_string()]);
    }
    report.table(table);
    let entry = |(name, word): (&String, &String)| (name.clone(), Value::from(word.as_str()));
    let code: Map<_, _> = blocks.names.iter().zip(words).map(entry).collect();
    report.record(json!({"code": code}));
}

fn measures(report: &mut Report, request: &Request, blocks: &Blocks, words: &[String]) {
    let entropy = request.model.source.entropy();
    let per_block = approximate(&blocks.source.average_length(words));
    let average = per_block / request.extend as f64;
    let efficiency = entropy / average;
    let blockwise = match request.extend {
        1 => String::new(),
        length => format!(" ({per_block:.4} a block of {length})"),
    };
    report.fact("entropy", format!("{entropy:.4} bits a symbol"));
    report.fact("average length", format!("{average:.4} bits a symbol{blockwise}"));
    report.fact("efficiency", format!("{efficiency:.4}"));
    report.record(json!({"entropy": entropy, "average_length": average, "efficiency": efficiency}));
    if request.text.is_none() && request.code.is_none() {
        let fixed = code::fixed_length(request.model.names.len())[0].len();
        let ratio = fixed as f64 / average;
        report.fact("ratio", format!("{ratio:.3} (against a fixed length of {fixed})"));
        report.record(json!({"ratio": ratio}));
    }
}
