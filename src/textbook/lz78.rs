//! LZ78: every phrase is an earlier phrase and one more symbol.
//!
//! The dictionary starts with the empty phrase as entry 0, and token n defines entry n.

use std::collections::HashMap;
use std::hash::Hash;

use super::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<S> {
    pub index: usize,
    /// The encoder always sends one, but some books end on a bare index.
    pub symbol: Option<S>,
}

pub fn encode<S: Copy + Eq + Hash>(text: &[S]) -> Vec<Token<S>> {
    let mut longer_entries = HashMap::new();
    let mut tokens = Vec::new();
    let mut index = 0;
    for (position, &symbol) in (1..).zip(text) {
        match longer_entries.get(&(index, symbol)) {
            // The last symbol ends a phrase even if that phrase is known.
            Some(&longer) if position < text.len() => index = longer,
            _ => {
                tokens.push(Token { index, symbol: Some(symbol) });
                longer_entries.insert((index, symbol), tokens.len());
                index = 0;
            }
        }
    }
    tokens
}

/// The phrase of each token, at most `limit` symbols in all.
pub fn decode<S: Copy>(tokens: &[Token<S>], limit: usize) -> Result<Vec<Vec<S>>, Error> {
    let mut dictionary = vec![Vec::new()];
    let mut length = 0;
    for (position, &Token { index, symbol }) in (1..).zip(tokens) {
        let unknown = Error::UnknownEntry { position, index, last: position - 1 };
        let mut phrase = dictionary.get(index).ok_or(unknown)?.clone();
        phrase.extend(symbol);
        length += phrase.len();
        if length > limit {
            return Err(Error::TooLong { limit });
        }
        dictionary.push(phrase);
    }
    Ok(dictionary.split_off(1))
}
