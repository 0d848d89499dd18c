//! The symbols that both sides know from the start: the bytes, or the user's own.

use std::collections::HashMap;

use anyhow::{Context, Result};

use super::{show, symbols_of};
use crate::text::symbols::{ensure_distinct, quoted, visible};

/// A symbol is its place in the alphabet.
pub enum Alphabet {
    /// A text is read as UTF-8.
    Bytes,
    Given(Vec<char>),
}

impl Alphabet {
    /// Reads `ABC`, or the list `A,B,C`, and runs a topic on it. `A,B` may be either: it is a list
    /// if the text, or else the code, can do without the comma. That gets a note.
    pub(super) fn try_with<T>(
        typed: Option<&str>,
        notes: &mut Vec<String>,
        run: impl Fn(&Self) -> Result<T>,
    ) -> Result<(Self, T)> {
        let attempt = |alphabet: Result<Self>| {
            let alphabet = alphabet.context("--alphabet")?;
            run(&alphabet).map(|result| (alphabet, result))
        };
        let Some(typed) = typed else { return attempt(Ok(Self::Bytes)) };
        let as_typed = || attempt(symbols_of(typed).and_then(Self::given));
        let Some((symbols, separator)) = as_list(typed) else { return as_typed() };
        match attempt(Self::given(symbols)) {
            Ok(result) => {
                notes.push(format!(
                    "the alphabet was read as a list: {} stands between its symbols, and is not one",
                    quoted(separator)
                ));
                Ok(result)
            }
            Err(error) => as_typed().or(Err(error)),
        }
    }

    fn given(symbols: Vec<char>) -> Result<Self> {
        ensure_distinct(&Vec::from_iter(symbols.iter().map(char::to_string)))?;
        Ok(Self::Given(symbols))
    }

    pub(super) fn size(&self) -> usize {
        match self {
            Self::Bytes => 256,
            Self::Given(symbols) => symbols.len(),
        }
    }

    pub(super) fn read(&self, text: &[char]) -> Result<Vec<usize>> {
        let Self::Given(symbols) = self else {
            return Ok(String::from_iter(text).bytes().map(usize::from).collect());
        };
        let places: HashMap<char, usize> = symbols.iter().copied().zip(0..).collect();
        let place = |(symbol, position): (&char, usize)| {
            places.get(symbol).copied().with_context(|| {
                format!(
                    "{} at position {position} is not in the alphabet",
                    quoted(&symbol.to_string())
                )
            })
        };
        text.iter().zip(1..).map(place).collect()
    }

    pub(super) fn utf8(&self, text: &[usize]) -> Vec<u8> {
        match self {
            Self::Bytes => text.iter().map(|&byte| byte as u8).collect(),
            Self::Given(symbols) => {
                String::from_iter(text.iter().map(|&s| symbols[s])).into_bytes()
            }
        }
    }

    /// For the terminal.
    pub(super) fn shown(&self, text: &[usize]) -> String {
        show::spelled(&self.utf8(text), visible)
    }

    /// For JSON.
    pub(super) fn plain(&self, text: &[usize]) -> String {
        show::spelled(&self.utf8(text), str::to_owned)
    }
}

/// The symbols of `A,B,C`, `{A, B, C}` or `A B C`, and what separates them.
fn as_list(typed: &str) -> Option<(Vec<char>, &'static str)> {
    let list = typed.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(typed);
    [", ", "; ", ",", ";", " "].into_iter().find_map(|separator| {
        let symbols: Vec<char> = list.chars().step_by(1 + separator.len()).collect();
        let is_list = symbols.len() > 1 && show::joined(&symbols, separator) == list;
        is_list.then_some((symbols, separator))
    })
}
