//! Three ways to write LZW's codes as bits, and to read them back.
//!
//! The dictionary gains one entry for each code, so a reader knows how large a code can be by
//! counting those before it. No width needs to be sent.
//!
//! In run-on LZW, the code of a phrase is followed by its run plus 1, in Elias's gamma code: a zero
//! for each of its bits but the first, and then those bits.

use super::lzw::Settings;
use super::{Error, bits_for};

/// The width in Welch's paper, for a dictionary of 4,096 entries.
const CLASSIC_WIDTH: usize = 12;
/// No code needs more, so a further escape is an error.
const WIDEST: usize = 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// One width for every code: 12 bits, unless the dictionary outgrows them.
    Fixed,
    /// Just enough for any code that could be sent there.
    Growing,
    /// A width that grows only when a code needs it. All ones at the old width announce one bit
    /// more, so that value cannot be a code itself. A reset of the dictionary resets the width.
    Escape,
}

/// A code and its run, which is 0 in plain LZW.
pub type Sent = (usize, usize);

/// All that the writer and the reader of the bits agree on.
pub struct Layout<'a, S> {
    pub packing: Packing,
    pub has_runs: bool,
    pub settings: &'a Settings<S>,
}

/// One code as it is sent.
pub struct Packed {
    pub code: usize,
    pub width: usize,
    /// How many escapes come before it. The last is one bit narrower than the code.
    pub escapes: usize,
    /// `None` if no run is sent.
    pub run: Option<usize>,
}

impl Packed {
    /// The escapes, the code, and the run.
    pub fn words(&self) -> impl Iterator<Item = String> {
        let Self { code, width, escapes, run } = *self;
        let gamma = |run: usize| format!("{:01$b}", run + 1, 2 * (run + 1).ilog2() as usize + 1);
        let escapes = (width - escapes..width).map(|width| "1".repeat(width));
        escapes.chain([format!("{code:0width$b}")]).chain(run.map(gamma))
    }
}

impl<S> Layout<'_, S> {
    pub fn pack(&self, sent: &[Sent]) -> Vec<Packed> {
        let mut widths = Widths::new(self, fixed_width(sent.len(), self.settings));
        let pack = |(index, &(code, run)): (usize, &Sent)| {
            widths.move_to(index);
            let before = widths.now;
            while self.packing == Packing::Escape && code >= widths.escape() {
                widths.now += 1;
            }
            let run = self.has_run(code).then_some(run);
            Packed { code, width: widths.now, escapes: widths.now - before, run }
        };
        sent.iter().enumerate().map(pack).collect()
    }

    /// Reads a string of 0s and 1s. Zeros that only fill up a last byte are passed over.
    pub fn unpack(&self, bits: &str) -> Result<Vec<Sent>, Error> {
        // A fixed width follows from the number of codes, so it is the one that bears itself out.
        let narrowest = fixed_width(1, self.settings);
        let widest = if self.packing == Packing::Fixed { WIDEST } else { 0 };
        let fitting = (narrowest..widest).find_map(|width| {
            let sent = self.unpack_at(bits, width).ok()?;
            (fixed_width(sent.len(), self.settings) == width).then_some(sent)
        });
        fitting.map_or_else(|| self.unpack_at(bits, narrowest), Ok)
    }

    fn unpack_at(&self, bits: &str, fixed: usize) -> Result<Vec<Sent>, Error> {
        let mut widths = Widths::new(self, fixed);
        let (mut sent, mut rest) = (Vec::new(), bits);
        while !rest.is_empty() {
            let position = bits.len() - rest.len() + 1;
            let Some(code) = take(&mut rest, widths.now) else {
                if bits.len().is_multiple_of(8) && rest.len() < 8 && !rest.contains('1') {
                    break;
                }
                return Err(Error::CutCode { position, width: widths.now });
            };
            if self.packing != Packing::Escape || code != widths.escape() {
                let run = if self.has_run(code) { take_run(&mut rest) } else { Some(0) };
                sent.push((code, run.ok_or(Error::NoRun { position })?));
                widths.move_to(sent.len());
            } else if widths.now < WIDEST && !rest.is_empty() {
                widths.now += 1;
            } else {
                return Err(Error::IdleEscape { position });
            }
        }
        Ok(sent)
    }

    fn has_run(&self, code: usize) -> bool {
        self.has_runs && code >= self.settings.first_code + self.settings.alphabet.len()
    }
}

fn take(bits: &mut &str, width: usize) -> Option<usize> {
    let (word, rest) = bits.split_at_checked(width)?;
    *bits = rest;
    usize::from_str_radix(word, 2).ok()
}

fn take_run(bits: &mut &str) -> Option<usize> {
    let zeros = bits.find('1')?;
    Some(take(bits, 2 * zeros + 1)? - 1)
}

fn growing_width<S>(index: usize, settings: &Settings<S>) -> usize {
    bits_for(settings.highest_code(index) + 1).max(1)
}

fn fixed_width<S>(codes: usize, settings: &Settings<S>) -> usize {
    (0..codes).map(|index| growing_width(index, settings)).fold(CLASSIC_WIDTH, usize::max)
}

/// The width, which the writer and the reader follow alike.
struct Widths<'a, S> {
    packing: Packing,
    settings: &'a Settings<S>,
    now: usize,
}

impl<'a, S> Widths<'a, S> {
    fn new(&Layout { packing, settings, .. }: &Layout<'a, S>, fixed: usize) -> Self {
        let now = if packing == Packing::Fixed { fixed } else { growing_width(0, settings) };
        Widths { packing, settings, now }
    }

    fn move_to(&mut self, index: usize) {
        let highest = |index| self.settings.highest_code(index);
        let was_reset = index > 0 && highest(index) < highest(index - 1);
        if self.packing == Packing::Growing || self.packing == Packing::Escape && was_reset {
            self.now = growing_width(index, self.settings);
        }
    }

    fn escape(&self) -> usize {
        (1 << self.now) - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;
    use crate::textbook::lzw::{self, WhenFull};
    use crate::textbook::run_on;

    #[test]
    fn every_packing_comes_back_whatever_the_dictionary_does() {
        let text = samples::two_letters(1, 2000);
        for (first_code, max_codes) in [(0, 2), (1, 3), (0, 16), (4000, 500), (0, usize::MAX)] {
            for when_full in [WhenFull::Freeze, WhenFull::Reset] {
                let settings =
                    Settings { first_code, max_codes, when_full, ..Settings::new(*b"ab") };
                let steps = lzw::encode(&text, &settings).unwrap();
                let plain: Vec<Sent> = steps.iter().map(|step| (step.code, 0)).collect();
                let steps = run_on::encode(&text, &settings, 0).unwrap();
                let running: Vec<Sent> =
                    steps.iter().map(|step| (step.code, step.run.len())).collect();
                for packing in [Packing::Fixed, Packing::Growing, Packing::Escape] {
                    for (sent, has_runs) in [(&plain, false), (&running, true)] {
                        let layout = Layout { packing, has_runs, settings: &settings };
                        let bits: String =
                            layout.pack(sent).iter().flat_map(Packed::words).collect();
                        assert_eq!(layout.unpack(&bits).as_ref(), Ok(sent));
                    }
                }
            }
        }
    }
}
