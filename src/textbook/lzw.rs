//! LZW: send the code of the longest known phrase, then learn that phrase plus the next symbol.
//!
//! The decoder learns the same entries one step late, because it sees the next symbol only with
//! the next code. So it can meet a code that it is still building.

use std::collections::HashMap;
use std::hash::Hash;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhenFull {
    Freeze,
    /// Back to the alphabet. Both sides know when, so no code is spent on it.
    Reset,
}

/// What the encoder and the decoder agree on beforehand.
pub struct Settings<S> {
    pub alphabet: Vec<S>,
    /// The code of the alphabet's first symbol.
    pub first_code: usize,
    /// The most entries that the dictionary holds, the alphabet included.
    pub max_codes: usize,
    pub when_full: WhenFull,
}

impl<S> Settings<S> {
    /// Codes from 0, and a dictionary that never fills.
    pub fn new(alphabet: impl IntoIterator<Item = S>) -> Self {
        let alphabet = alphabet.into_iter().collect();
        Settings { alphabet, first_code: 0, max_codes: usize::MAX, when_full: WhenFull::Freeze }
    }

    /// The highest code that can be sent after `count` others, whatever the text.
    pub fn highest_code(&self, count: usize) -> usize {
        let room = self.max_codes - self.alphabet.len();
        let learnt = match self.when_full {
            WhenFull::Freeze => count.min(room),
            WhenFull::Reset => count % room.saturating_add(1),
        };
        self.first_code + self.alphabet.len() + learnt - 1
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Change<S> {
    None,
    Added { code: usize, phrase: Vec<S> },
    Reset,
}

#[derive(Debug)]
pub struct Step<S> {
    pub code: usize,
    pub phrase: Vec<S>,
    /// What the dictionary does: after the code when encoding, on reading it when decoding.
    pub change: Change<S>,
}

/// Positions count from 1.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the symbol at position {position} is not in the alphabet")]
    UnknownSymbol { position: usize },
    #[error(
        "code {code} at position {position} is impossible: only {first} to {last} can occur there"
    )]
    UnknownCode { code: usize, position: usize, first: usize, last: usize },
    #[error("the decoded text passes the limit of {limit} symbols")]
    TooLong { limit: usize },
}

pub fn encode<S: Clone + Eq + Hash>(
    text: &[S],
    settings: &Settings<S>,
) -> Result<Vec<Step<S>>, Error> {
    let singles = settings.alphabet.iter().map(std::slice::from_ref);
    let initial: HashMap<&[S], usize> = singles.zip(settings.first_code..).collect();
    let mut dictionary = initial.clone();
    let mut steps = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let known = (1..=rest.len()).map_while(|n| Some((n, *dictionary.get(&rest[..n])?)));
        let position = text.len() - rest.len() + 1;
        let (length, code) = known.last().ok_or(Error::UnknownSymbol { position })?;
        let next_code = settings.first_code + dictionary.len();
        let change = match rest.get(..=length) {
            Some(longer) if dictionary.len() < settings.max_codes => {
                dictionary.insert(longer, next_code);
                Change::Added { code: next_code, phrase: longer.to_vec() }
            }
            Some(_) if settings.when_full == WhenFull::Reset => {
                dictionary = initial.clone();
                Change::Reset
            }
            _ => Change::None,
        };
        let phrase = rest[..length].to_vec();
        steps.push(Step { code, phrase, change });
        rest = &rest[length..];
    }
    Ok(steps)
}

/// Decodes at most `limit` symbols.
pub fn decode<S: Clone>(
    codes: &[usize],
    settings: &Settings<S>,
    limit: usize,
) -> Result<Vec<Step<S>>, Error> {
    let first = settings.first_code;
    let mut dictionary: Vec<Vec<S>> = settings.alphabet.iter().map(|s| vec![s.clone()]).collect();
    let mut steps: Vec<Step<S>> = Vec::new();
    let mut length = 0;
    for (position, &code) in (1..).zip(codes) {
        let has_room = dictionary.len() < settings.max_codes;
        let building = steps.last().filter(|_| has_room).map(|previous| &previous.phrase);
        let mut change = Change::None;
        if !has_room && position > 1 && settings.when_full == WhenFull::Reset {
            dictionary.truncate(settings.alphabet.len());
            change = Change::Reset;
        }
        let last = first + dictionary.len() - usize::from(building.is_none());
        if !(first..=last).contains(&code) {
            return Err(Error::UnknownCode { code, position, first, last });
        }
        if let Some(previous) = building {
            // If the code names the entry being built, that entry starts as `previous` does.
            let next_symbol = &dictionary.get(code - first).unwrap_or(previous)[..1];
            let phrase = [previous, next_symbol].concat();
            dictionary.push(phrase.clone());
            change = Change::Added { code: last, phrase };
        }
        let phrase = dictionary[code - first].clone();
        length += phrase.len();
        if length > limit {
            return Err(Error::TooLong { limit });
        }
        steps.push(Step { code, phrase, change });
    }
    Ok(steps)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    #[test]
    fn the_decoder_rebuilds_the_encoders_phrases_whatever_the_bound() {
        let text = samples::two_letters(1, 500);
        for max_codes in [2, 3, 4, 9, 64, usize::MAX] {
            for when_full in [WhenFull::Freeze, WhenFull::Reset] {
                let settings =
                    Settings { first_code: 1, max_codes, when_full, ..Settings::new(*b"ab") };
                let sent = encode(&text, &settings).unwrap();
                let codes: Vec<usize> = sent.iter().map(|step| step.code).collect();
                let read = decode(&codes, &settings, text.len()).unwrap();
                assert_eq!(read.iter().flat_map(|s| s.phrase.clone()).collect::<Vec<_>>(), text);
                assert!((0..codes.len()).all(|count| codes[count] <= settings.highest_code(count)));
                assert!(codes.iter().all(|&code| code <= max_codes));
            }
        }
    }
}
