//! Digram coding: a fixed-length code whose spare words stand for the commonest pairs.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::Hash;

use super::Error;
use super::source::count;

/// Every symbol of the text, in order, then its commonest pairs until there are `size` entries.
pub fn dictionary<S: Copy + Ord + Hash>(text: &[S], size: usize) -> Vec<Vec<S>> {
    let mut singles = count(text.chunks(1));
    singles.sort();
    let mut pairs = count(text.windows(2));
    pairs.sort_by_key(|&(_, count)| Reverse(count));
    pairs.truncate(size.saturating_sub(singles.len()));
    singles.into_iter().chain(pairs).map(|(entry, _)| entry.to_vec()).collect()
}

/// The entries sent: the next two symbols if they are one, and otherwise the next symbol.
pub fn encode<S: Eq + Hash>(text: &[S], dictionary: &[Vec<S>]) -> Result<Vec<usize>, Error> {
    let places: HashMap<&[S], usize> = dictionary.iter().map(Vec::as_slice).zip(0..).collect();
    let mut entries = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let find = |length: usize| places.get(text.get(at..at + length)?).copied();
        let entry = find(2).or(find(1)).ok_or(Error::UnknownSymbol { position: at + 1 })?;
        entries.push(entry);
        at += dictionary[entry].len();
    }
    Ok(entries)
}
