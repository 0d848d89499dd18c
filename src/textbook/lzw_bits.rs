//! Three ways to write LZW's codes as bits, and to read them back.
//!
//! The dictionary gains one entry for each code, so a reader knows how large a code can be by
//! counting those before it. No width needs to be sent.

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

/// One code as it is sent.
pub struct Packed {
    pub code: usize,
    pub width: usize,
    /// How many escapes come before it. The last is one bit narrower than the code.
    pub escapes: usize,
}

impl Packed {
    /// The escapes, and then the code.
    pub fn words(&self) -> impl Iterator<Item = String> {
        let Self { code, width, escapes } = *self;
        (width - escapes..width).map(|width| "1".repeat(width)).chain([format!("{code:0width$b}")])
    }
}

pub fn pack<S>(codes: &[usize], packing: Packing, settings: &Settings<S>) -> Vec<Packed> {
    let mut widths = Widths::new(packing, settings, fixed_width(codes.len(), settings));
    let pack = |(index, &code): (usize, &usize)| {
        widths.move_to(index);
        let before = widths.now;
        while packing == Packing::Escape && code >= widths.escape() {
            widths.now += 1;
        }
        Packed { code, width: widths.now, escapes: widths.now - before }
    };
    codes.iter().enumerate().map(pack).collect()
}

/// The codes in a string of 0s and 1s. Zeros that only fill up a last byte are passed over.
pub fn unpack<S>(
    bits: &str,
    packing: Packing,
    settings: &Settings<S>,
) -> Result<Vec<usize>, Error> {
    let is_enough = |&width: &usize| fixed_width(bits.len() / width, settings) <= width;
    let fixed = (CLASSIC_WIDTH..WIDEST).find(is_enough).unwrap_or(WIDEST);
    let mut widths = Widths::new(packing, settings, fixed);
    let (mut codes, mut rest) = (Vec::new(), bits);
    while !rest.is_empty() {
        let position = bits.len() - rest.len() + 1;
        let Some((word, after)) = rest.split_at_checked(widths.now) else {
            if bits.len().is_multiple_of(8) && rest.len() < 8 && !rest.contains('1') {
                break;
            }
            return Err(Error::CutCode { position, width: widths.now });
        };
        let code = word.bytes().fold(0, |code, bit| 2 * code + usize::from(bit == b'1'));
        if packing != Packing::Escape || code != widths.escape() {
            codes.push(code);
            widths.move_to(codes.len());
        } else if widths.now < WIDEST && !after.is_empty() {
            widths.now += 1;
        } else {
            return Err(Error::IdleEscape { position });
        }
        rest = after;
    }
    Ok(codes)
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
    fn new(packing: Packing, settings: &'a Settings<S>, fixed: usize) -> Self {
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

    #[test]
    fn every_packing_comes_back_whatever_the_dictionary_does() {
        let text = samples::two_letters(1, 2000);
        for (first_code, max_codes) in [(0, 2), (1, 3), (0, 16), (4000, 500), (0, usize::MAX)] {
            for when_full in [WhenFull::Freeze, WhenFull::Reset] {
                let settings =
                    Settings { first_code, max_codes, when_full, ..Settings::new(*b"ab") };
                let steps = lzw::encode(&text, &settings).unwrap();
                let codes: Vec<usize> = steps.iter().map(|step| step.code).collect();
                for packing in [Packing::Fixed, Packing::Growing, Packing::Escape] {
                    let packed = pack(&codes, packing, &settings);
                    let bits: String = packed.iter().flat_map(Packed::words).collect();
                    assert_eq!(unpack(&bits, packing, &settings).as_ref(), Ok(&codes));
                }
            }
        }
    }
}
