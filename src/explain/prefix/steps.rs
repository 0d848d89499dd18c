//! How each method arrives at its code words.

use serde_json::json;

use super::{Blocks, Conventions};
use crate::explain::{Report, show};
use crate::text::table::Align::{Left, Right};
use crate::text::table::Table;
use crate::textbook::huffman::Tree;
use crate::textbook::source::approximate;
use crate::textbook::{code, shannon_fano};

/// Longer lists are cut short, or the table would grow with the square of the alphabet.
const LISTED: usize = 16;

pub fn huffman(report: &mut Report, blocks: &Blocks, conventions: Conventions) -> Vec<String> {
    let tree = Tree::new(&blocks.source.weights, conventions.ties);
    let merged_names = || (1..=tree.merges.len()).map(|merge| format!("[{merge}]"));
    let names: Vec<String> = blocks.names.iter().cloned().chain(merged_names()).collect();
    let weights: Vec<String> = tree.weights.iter().map(|weight| blocks.weigh(weight)).collect();
    let shown = blocks.shown.iter().cloned().chain(merged_names());
    let nodes: Vec<String> = shown.zip(&weights).map(|(name, w)| format!("{name}:{w}")).collect();
    let mut table = Table::new([("queue, lightest first", Left), ("new node", Left)]);
    let mut steps = Vec::new();
    for (merge, pair) in tree.merges.iter().enumerate() {
        let made = tree.leaves() + merge;
        table.row([listed(tree.queue(merge).map(|node| &nodes[node])), nodes[made].clone()]);
        let joined = pair.map(|node| &names[node]);
        let probability = approximate(&blocks.source.share(&tree.weights[made]));
        steps.push(json!({"node": names[made], "joins": joined, "probability": probability}));
    }
    let rule = "Each merge joins the first two nodes of the queue";
    let bits = match conventions {
        Conventions { canonical: true, .. } => {
            ". Only the depths are kept: from the shortest up, each word is the one before plus 1, \
             with zeros added to its length."
        }
        Conventions { heavier_gets_zero: true, .. } => ", which get a 1 and a 0.",
        _ => ", which get a 0 and a 1.",
    };
    finish(report, &format!("{rule}{bits}"), table, steps);
    huffman_words(tree.code_words(), conventions)
}

fn huffman_words(words: Vec<String>, conventions: Conventions) -> Vec<String> {
    if conventions.canonical {
        let lengths: Vec<usize> = words.iter().map(String::len).collect();
        return code::from_lengths(&lengths, 2).unwrap_or(words);
    } else if !conventions.heavier_gets_zero || words.len() == 1 {
        return words;
    }
    let flipped =
        |word: &String| word.chars().map(|bit| if bit == '0' { '1' } else { '0' }).collect();
    words.iter().map(flipped).collect()
}

pub fn shannon_fano(report: &mut Report, blocks: &Blocks) -> Vec<String> {
    let weights = &blocks.source.weights;
    let (words, splits) = shannon_fano::build(weights);
    let mut table = Table::new([
        ("so far", Left),
        ("gets 0", Left),
        ("weight", Right),
        ("gets 1", Left),
        ("weight", Right),
    ]);
    let mut steps = Vec::new();
    for split in &splits {
        let cells = split.halves.iter().flat_map(|half| {
            let weight = half.iter().map(|&block| &weights[block]).sum();
            [listed(half.iter().map(|&block| &blocks.shown[block])), blocks.weigh(&weight)]
        });
        table.row(std::iter::once(split.prefix.clone()).chain(cells));
        let names =
            |half: usize| Vec::from_iter(split.halves[half].iter().map(|&b| &blocks.names[b]));
        steps.push(json!({"prefix": split.prefix, "zero": names(0), "one": names(1)}));
    }
    let rule = "Each split cuts the sorted symbols where the two halves weigh most alike.";
    finish(report, rule, table, steps);
    words
}

pub fn fixed(report: &mut Report, blocks: &Blocks) -> Vec<String> {
    let words = code::fixed_length(blocks.names.len());
    let (symbols, bits) =
        (show::plural(words.len(), "symbol"), show::plural(words[0].len(), "bit"));
    report.paragraph(format!("Numbering {symbols} in order takes {bits}."));
    words
}

fn finish(report: &mut Report, rule: &str, table: Table, steps: Vec<serde_json::Value>) {
    if steps.is_empty() {
        report.paragraph("A lone symbol carries no information, but a code word needs one bit.");
    } else {
        report.paragraph(rule);
        report.table(table);
    }
    report.record(json!({"steps": steps}));
}

fn listed<'a>(mut items: impl Iterator<Item = &'a String>) -> String {
    let start = show::joined(items.by_ref().take(LISTED), " ");
    if items.next().is_some() { start + " …" } else { start }
}
