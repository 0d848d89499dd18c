//! `lzc explain adaptive-huffman`: what each symbol is sent as, and the tree that it leaves.

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::alphabet::Alphabet;
use super::tree::{self, Node};
use super::{MAX_BYTES, Report, Task, checked_code, show};
use crate::text::number::digits;
use crate::text::probabilities::MAX_SYMBOLS;
use crate::textbook::adaptive_huffman::{Coder, Kind, Method, Step, spelling};

/// A tree can take hundreds of lines, so past this many only the last is drawn.
const MAX_TREES: usize = 200;

pub fn explain(task: &Task, method: Method, alphabet: Option<&str>) -> Result<Report> {
    let mut report = Report::default();
    let (alphabet, text) = Alphabet::try_with(alphabet, &mut report.notes, |alphabet| {
        let size = alphabet.size();
        ensure!(size <= MAX_SYMBOLS, "--alphabet: {size} symbols pass the limit of {MAX_SYMBOLS}");
        match task {
            Task::Encode(text) => alphabet.read(text),
            Task::Decode(bits) => {
                let text = Coder::new(method, size).decode(&digits(bits, 2)?, MAX_BYTES)?;
                checked_code(text, MAX_BYTES)
            }
        }
    })?;
    report.paragraph(rules(method, alphabet.size()));
    let (words, steps) = steps(&mut report, &alphabet, method, &text);
    let original = report.text(&alphabet.utf8(&text));
    let bits = words.concat();
    report.fact("bits", words.join(" "));
    report.record(json!({"bits": bits, "steps": steps}));
    report.size(original, bits.len(), "there is no code table to send");
    Ok(report)
}

fn rules(method: Method, symbols: usize) -> String {
    let [first, last] = [0, symbols - 1].map(|symbol| spelling(symbol, symbols).len());
    let spelled = match 2 * (symbols - (1 << symbols.ilog2())) {
        0 => format!("its place in the alphabet, in {}", show::plural(first, "bit")),
        longer => format!("{first} bits for the first {longer} symbols, and {last} for the rest"),
    };
    let update = match method {
        Method::Fgk => "FGK: before a node gains weight, it swaps with the highest of its weight",
        Method::Vitter => {
            "Vitter: a leaf first swaps with the highest leaf of its weight. A node that gains \
             weight then slides up, so that among equals the leaves stay below the inner nodes"
        }
    };
    format!(
        "A new symbol is sent as the word of NYT (not yet transmitted), and then spelled: \
         {spelled}. {update}. A node shows its weight, its number and its word."
    )
}

/// The bits of each symbol, and its step as JSON.
fn steps(
    report: &mut Report,
    alphabet: &Alphabet,
    method: Method,
    text: &[usize],
) -> (Vec<String>, Vec<Value>) {
    // Books give the root the number 2m - 1, which is too low once NYT outlives the last symbol.
    let is_all_used = (0..alphabet.size()).all(|symbol| text.contains(&symbol));
    let root = 2 * (alphabet.size() + usize::from(is_all_used)) - 1;
    let mut state = State { alphabet, coder: Coder::new(method, alphabet.size()), root };
    let (mut words, mut steps, mut trees) = (Vec::new(), Vec::new(), Vec::new());
    for (&symbol, number) in text.iter().zip(1..) {
        let step = state.coder.encode(symbol);
        let is_drawn = number <= MAX_TREES || number == text.len();
        words.push(format!("{}{}", step.word, step.spelling));
        steps.push(json!({
            "symbol": alphabet.plain(&[symbol]),
            "bits": words.last(),
            "new": !step.spelling.is_empty(),
            "moves": Value::from_iter(step.moves.iter().map(|both| both.map(|at| root - at))),
            "tree": is_drawn.then(|| state.tree_json(0)),
        }));
        if number == MAX_TREES + 1 && !is_drawn {
            report.paragraph(format!("After {MAX_TREES} trees, only the last is drawn."));
        } else if is_drawn {
            let (caption, tree) =
                (format!("{number}. {}", state.caption(symbol, &step)), state.tree(0));
            report.paragraph(&caption);
            report.verbatim(tree.to_text());
            trees.push((caption, tree));
        }
    }
    report.svg = Some(tree::to_svg(&trees));
    (words, steps)
}

struct State<'a> {
    alphabet: &'a Alphabet,
    coder: Coder,
    /// The root's number. The others count down from it.
    root: usize,
}

impl State<'_> {
    fn caption(&self, symbol: usize, Step { word, spelling, moves }: &Step) -> String {
        let symbol = self.alphabet.shown(&[symbol]);
        let sent = match (word.as_str(), spelling.as_str()) {
            (_, "") => format!("{symbol} is {word}."),
            ("", _) => format!("{symbol} is new: spelled {spelling}."),
            _ => format!("{symbol} is new: NYT is {word}, then spelled {spelling}."),
        };
        let moved =
            |[from, to]: &[usize; 2]| format!("#{} to #{}", self.root - from, self.root - to);
        match moves.len() {
            0 => sent,
            _ => format!("{sent} Moved: {}.", show::joined(moves.iter().map(moved), ", ")),
        }
    }

    fn tree(&self, place: usize) -> Node {
        let node = self.coder.nodes[place];
        let facts = format!("({}) #{}", node.weight, self.root - place);
        let leaf = |name: &str| Node::leaf(format!("{name} {facts} {}", self.coder.word(place)));
        match node.kind {
            Kind::NotYetSent => leaf("NYT"),
            Kind::Symbol(symbol) => leaf(&self.alphabet.shown(&[symbol])),
            Kind::Inner(one) => Node::fork(facts, [self.tree(one + 1), self.tree(one)]),
        }
    }

    fn tree_json(&self, place: usize) -> Value {
        let node = self.coder.nodes[place];
        let mut facts = json!({"number": self.root - place, "weight": node.weight});
        match node.kind {
            Kind::NotYetSent => facts["symbol"] = Value::Null,
            Kind::Symbol(symbol) => facts["symbol"] = self.alphabet.plain(&[symbol]).into(),
            Kind::Inner(one) => {
                facts["children"] = vec![self.tree_json(one + 1), self.tree_json(one)].into();
            }
        }
        facts
    }
}
