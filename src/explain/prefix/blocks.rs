//! The extension of a source: every block of N symbols becomes one symbol.
//!
//! A block's number is its symbols read as digits. A prefix code wastes up to a bit on each word,
//! and blocks share that waste among N symbols.

use anyhow::{Context, Result};
use num_bigint::BigInt;

use crate::explain::{Model, show};
use crate::text::symbols::visible;
use crate::textbook::source::Source;

/// Blocks of twelve bits, or pairs of 64 symbols.
const MAX_BLOCKS: usize = 4096;

pub struct Blocks {
    pub source: Source,
    pub names: Vec<String>,
    /// The names, fit for the terminal.
    pub shown: Vec<String>,
    pub are_counted: bool,
    length: usize,
    alphabet: usize,
    likeliest_symbol: usize,
}

impl Blocks {
    pub fn new(model: &Model, length: usize) -> Result<Self> {
        let alphabet = model.names.len();
        let longest = MAX_BLOCKS.ilog2() as usize;
        let count = (length <= longest).then(|| alphabet.checked_pow(length as u32)).flatten();
        let count = count.filter(|&count| count <= MAX_BLOCKS).with_context(|| {
            format!(
                "--extend {length} makes {alphabet}^{length} blocks, and the limit is {MAX_BLOCKS} \
                 blocks of up to {longest} symbols"
            )
        })?;
        let weights = &model.source.weights;
        let mut blocks = Blocks {
            source: model.source.extended(length),
            names: Vec::new(),
            shown: Vec::new(),
            are_counted: model.has_counts && length == 1,
            length,
            alphabet,
            likeliest_symbol: (0..alphabet).max_by_key(|&symbol| &weights[symbol]).unwrap_or(0),
        };
        blocks.names = (0..count).map(|block| model.write(&blocks.symbols(block))).collect();
        blocks.shown = blocks.names.iter().map(|name| visible(name)).collect();
        Ok(blocks)
    }

    pub fn symbols(&self, block: usize) -> Vec<usize> {
        let digit = |place| block / self.alphabet.pow(place as u32) % self.alphabet;
        (0..self.length).rev().map(digit).collect()
    }

    /// The blocks of a text. The likeliest symbol fills up the last.
    pub fn cut(&self, text: &[usize]) -> Vec<usize> {
        let number = |symbols: &[usize]| {
            let filled = symbols.iter().chain(std::iter::repeat(&self.likeliest_symbol));
            filled.take(self.length).fold(0, |block, symbol| block * self.alphabet + symbol)
        };
        text.chunks(self.length).map(number).collect()
    }

    /// A weight as the user thinks of it: a count, or a probability.
    pub fn weigh(&self, weight: &BigInt) -> String {
        if self.are_counted { weight.to_string() } else { show::short(&self.source.share(weight)) }
    }
}
