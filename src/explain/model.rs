//! A source whose symbols have names: counted from a text, or given as probabilities.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use num_traits::Zero;

use super::report::Original;
use super::show;
use crate::text::probabilities::{Distribution, MAX_SYMBOLS};
use crate::text::symbols::{default_name, quoted, visible};
use crate::textbook::bits_for;
use crate::textbook::source::{Source, count};

pub struct Model {
    pub(super) names: Vec<String>,
    /// No weight is zero.
    pub(super) source: Source,
    /// The weights are counts, and are best shown as such.
    pub(super) has_counts: bool,
    pub(super) is_from_text: bool,
    pub(super) notes: Vec<String>,
}

impl Model {
    /// The symbols of a text, in order of first appearance.
    pub fn counted(text: &[char]) -> Result<Self> {
        let counts = count(text.iter().copied());
        ensure!(
            counts.len() <= MAX_SYMBOLS,
            "the text has {} different symbols, and the limit is {MAX_SYMBOLS}",
            counts.len()
        );
        let names = counts.iter().map(|(symbol, _)| symbol.to_string()).collect();
        let source = Source::new(counts.iter().map(|&(_, count)| count));
        Ok(Model { names, source, has_counts: true, is_from_text: true, notes: Vec::new() })
    }

    pub fn given(Distribution { names, probabilities, counts, mut notes }: Distribution) -> Self {
        let has_counts = counts.is_some();
        let weights = counts.unwrap_or_else(|| Source::from_probabilities(&probabilities).weights);
        let names = names.unwrap_or_else(|| (0..probabilities.len()).map(default_name).collect());
        let (impossible, possible): (Vec<_>, Vec<_>) =
            names.into_iter().zip(weights).partition(|(_, weight)| weight.is_zero());
        if !impossible.is_empty() {
            let names = show::joined(impossible.iter().map(|(name, _)| quoted(name)), ", ");
            notes.push(format!("left out for a probability of 0: {names}"));
        }
        let (names, weights): (_, Vec<_>) = possible.into_iter().unzip();
        Model { names, source: Source::new(weights), has_counts, is_from_text: false, notes }
    }

    /// The symbols of a text as numbers. If any name is longer than a character, the text is read
    /// as names with spaces between them.
    pub(super) fn read(&self, text: &[char]) -> Result<Vec<usize>> {
        let numbers: HashMap<&str, usize> =
            self.names.iter().map(String::as_str).zip(0..).collect();
        let text = String::from_iter(text);
        let names: Vec<&str> = match self.separator() {
            "" => text.split_inclusive(|_| true).collect(),
            _ => text.split_whitespace().collect(),
        };
        ensure!(!names.is_empty(), "the text is empty");
        let number = |(name, position): (&str, usize)| {
            numbers.get(name).copied().with_context(|| {
                let alphabet = show::joined(self.names.iter().map(|name| visible(name)), " ");
                format!(
                    "{} at position {position} is not in the alphabet: {alphabet}",
                    quoted(name)
                )
            })
        };
        names.into_iter().zip(1..).map(number).collect()
    }

    /// The reverse of `read`.
    pub(super) fn write(&self, symbols: &[usize]) -> String {
        show::joined(symbols.iter().map(|&symbol| &self.names[symbol]), self.separator())
    }

    pub(super) fn original(&self, symbols: &[usize]) -> Original {
        match self.separator() {
            "" => Original::Bytes(symbols.iter().map(|&symbol| self.names[symbol].len()).sum()),
            _ => Original::Named {
                count: symbols.len(),
                bits_each: bits_for(self.names.len()).max(1),
            },
        }
    }

    fn separator(&self) -> &'static str {
        if self.names.iter().all(|name| name.chars().count() == 1) { "" } else { " " }
    }
}
