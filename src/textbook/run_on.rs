//! Run-on LZW: after each code, send how far the text goes on matching where its entry first stood.
//!
//! The new entry is still the phrase plus the next symbol, so with every run 0 this is plain LZW.
//! A symbol of the alphabet stands nowhere in particular, and never runs on.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;

use super::lzw::{self, Change, Settings, WhenFull};

#[derive(Debug)]
pub struct Step<S> {
    pub code: usize,
    pub phrase: Vec<S>,
    /// The symbols that the code runs on by. Their number is sent.
    pub run: Vec<S>,
    /// Where its entry first stood, counted from 0. `None` for a symbol of the alphabet.
    pub source: Option<usize>,
    /// What the dictionary does after this code.
    pub change: Change<S>,
}

/// Positions count from 1.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Plain(#[from] lzw::Error),
    #[error("code {code} at position {position} is a single symbol, which cannot run on")]
    CannotRun { code: usize, position: usize },
}

/// An entry is used only where it runs on by `least_run` or more: 0 in class, and 1 in the codec.
pub fn encode<S: Clone + Eq + Hash>(
    text: &[S],
    settings: &Settings<S>,
    least_run: usize,
) -> Result<Vec<Step<S>>, Error> {
    let mut entries = Entries { settings, places: Vec::new() };
    let mut filed: HashMap<&[S], usize> = HashMap::new();
    let (mut sent, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let rest = &text[start..];
        let known = (2 + least_run..=rest.len()).map_while(|n| filed.get(&rest[..n]).copied());
        let symbol = settings.alphabet.iter().position(|symbol| *symbol == rest[0]);
        let symbol = symbol.ok_or(lzw::Error::UnknownSymbol { position: start + 1 })?;
        let code = known.last().unwrap_or(settings.first_code + symbol);
        let (length, run) = entries.place(code).map_or((1, 0), |place| {
            let pairs = text[place.end..].iter().zip(&rest[place.len()..]);
            (place.len(), pairs.take_while(|(there, here)| there == here).count())
        });
        match entries.learn(start, length) {
            Learnt::Added(code) => filed.extend(rest.get(..=length + least_run).zip(Some(code))),
            Learnt::Reset => filed.clear(),
            Learnt::Nothing => {}
        }
        sent.push((code, run));
        start += length + run;
    }
    decode(&sent, settings, text.len())
}

/// Decodes codes with their runs, into at most `limit` symbols.
pub fn decode<S: Clone>(
    sent: &[(usize, usize)],
    settings: &Settings<S>,
    limit: usize,
) -> Result<Vec<Step<S>>, Error> {
    let mut entries = Entries { settings, places: Vec::new() };
    let (mut text, mut spans) = (Vec::<S>::new(), Vec::new());
    for (position, &(code, run)) in (1..).zip(sent) {
        let (first, last) = (settings.first_code, entries.next_code() - 1);
        if !(first..=last).contains(&code) {
            return Err(lzw::Error::UnknownCode { code, position, first, last }.into());
        }
        let (start, place) = (text.len(), entries.place(code));
        let length = place.as_ref().map_or(1, Range::len);
        match &place {
            None if run > 0 => return Err(Error::CannotRun { code, position }),
            _ if length.saturating_add(run) > limit - start => {
                return Err(lzw::Error::TooLong { limit }.into());
            }
            None => text.push(settings.alphabet[code - first].clone()),
            // One at a time, since the copy may catch up with itself.
            Some(place) => {
                (place.start..place.end + run).for_each(|at| text.push(text[at].clone()))
            }
        }
        let source = place.map(|place| place.start);
        spans.push((start..start + length, source, entries.learn(start, length)));
    }
    let steps = sent.iter().zip(spans).map(|(&(code, run), (span, source, learnt))| {
        let change = match (learnt, text.get(span.start..=span.end)) {
            (Learnt::Added(code), Some(phrase)) => Change::Added { code, phrase: phrase.to_vec() },
            (Learnt::Reset, Some(_)) => Change::Reset,
            _ => Change::None,
        };
        let run = text[span.end..][..run].to_vec();
        Step { code, phrase: text[span].to_vec(), run, source, change }
    });
    Ok(steps.collect())
}

/// The dictionary, as both sides learn it.
struct Entries<'a, S> {
    settings: &'a Settings<S>,
    /// Where each entry after the alphabet stands in the text.
    places: Vec<Range<usize>>,
}

enum Learnt {
    Nothing,
    Added(usize),
    Reset,
}

impl<S> Entries<'_, S> {
    fn next_code(&self) -> usize {
        self.settings.first_code + self.settings.alphabet.len() + self.places.len()
    }

    fn place(&self, code: usize) -> Option<Range<usize>> {
        let index = (code - self.settings.first_code).checked_sub(self.settings.alphabet.len())?;
        Some(self.places[index].clone())
    }

    /// Learns the phrase of `length` at `start`, with the symbol after it.
    fn learn(&mut self, start: usize, length: usize) -> Learnt {
        let code = self.next_code();
        if code - self.settings.first_code < self.settings.max_codes {
            self.places.push(start..start + length + 1);
            Learnt::Added(code)
        } else if self.settings.when_full == WhenFull::Reset {
            self.places.clear();
            Learnt::Reset
        } else {
            Learnt::Nothing
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    fn sent(steps: &[Step<u8>]) -> Vec<(usize, usize)> {
        steps.iter().map(|step| (step.code, step.run.len())).collect()
    }

    fn text(steps: &[Step<u8>]) -> Vec<u8> {
        steps.iter().flat_map(|step| [&step.phrase[..], &step.run].concat()).collect()
    }

    #[test]
    fn a_repeat_is_one_code_and_its_run() {
        let steps = encode(b"TRALALALALA", &Settings::new(*b"ALRT"), 0).unwrap();
        assert_eq!(sent(&steps), [(3, 0), (2, 0), (0, 0), (1, 0), (6, 5)]);
        assert_eq!(steps[4].source, Some(2));
        assert_eq!(steps[4].change, Change::Added { code: 8, phrase: b"ALA".to_vec() });
    }

    #[test]
    fn with_every_run_zero_it_decodes_plain_lzw() {
        let (input, settings) = (samples::two_letters(1, 500), Settings::new(*b"ab"));
        let plain = lzw::encode(&input, &settings).unwrap();
        let sent = Vec::from_iter(plain.iter().map(|step| (step.code, 0)));
        assert_eq!(text(&decode(&sent, &settings, input.len()).unwrap()), input);
    }

    #[test]
    fn the_text_comes_back_whatever_the_bound() {
        let input = samples::two_letters(2, 500);
        for max_codes in [2, 3, 9, usize::MAX] {
            for (when_full, least_run) in [(WhenFull::Freeze, 0), (WhenFull::Reset, 1)] {
                let settings =
                    Settings { first_code: 1, max_codes, when_full, ..Settings::new(*b"ab") };
                assert_eq!(text(&encode(&input, &settings, least_run).unwrap()), input);
            }
        }
    }

    #[test]
    fn a_run_on_a_symbol_or_past_the_limit_is_refused() {
        let error = |sent: &[_]| decode(sent, &Settings::new(*b"ab"), 9).unwrap_err();
        assert_eq!(error(&[(0, 0), (1, 2)]), Error::CannotRun { code: 1, position: 2 });
        assert_eq!(error(&[(0, 0), (2, usize::MAX)]), lzw::Error::TooLong { limit: 9 }.into());
    }
}
