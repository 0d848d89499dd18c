//! Arithmetic coding in exact fractions.
//!
//! Each symbol narrows the interval to its own slice, so the final width is the probability of the
//! whole text. Any number inside names the text, and a wide interval holds a short number.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::Fraction;
use super::source::Source;

/// From `low` up to, but without, `high`.
#[derive(Clone)]
pub struct Interval {
    pub low: Fraction,
    pub high: Fraction,
}

impl Interval {
    pub fn whole() -> Self {
        Interval { low: Fraction::zero(), high: Fraction::one() }
    }

    pub fn width(&self) -> Fraction {
        &self.high - &self.low
    }

    /// The part of this interval that `slice` is of the whole.
    fn narrowed(&self, slice: &Interval) -> Self {
        let width = self.width();
        let place = |point: &Fraction| &self.low + &width * point;
        Interval { low: place(&slice.low), high: place(&slice.high) }
    }

    /// The midpoint, cut to ceil(log2(1/width)) + 1 bits. That is fine enough to stay inside the
    /// interval whatever bits follow.
    pub fn code_word(&self) -> String {
        let slices = self.width().recip().ceil().to_integer();
        let length = (slices - 1u8).bits() as usize + 1;
        let midpoint = (&self.low + &self.high) / BigInt::from(2);
        format!("{:0length$b}", (midpoint * (BigInt::one() << length)).to_integer())
    }
}

/// Each symbol's slice of the whole interval.
pub fn slices(source: &Source) -> Vec<Interval> {
    let slice =
        |ends: &[BigInt]| Interval { low: source.share(&ends[0]), high: source.share(&ends[1]) };
    source.boundaries().windows(2).map(slice).collect()
}

/// The interval after each symbol.
pub fn encode(text: &[usize], slices: &[Interval]) -> Vec<Interval> {
    let mut interval = Interval::whole();
    let narrow = |&symbol: &usize| {
        interval = interval.narrowed(&slices[symbol]);
        interval.clone()
    };
    text.iter().map(narrow).collect()
}

/// Every text of `length` symbols with its interval, from 0 up to 1.
pub fn all_texts(length: usize, slices: &[Interval]) -> Vec<(Vec<usize>, Interval)> {
    let mut texts = vec![(Vec::new(), Interval::whole())];
    for _ in 0..length {
        let longer = texts.iter().flat_map(|(text, interval)| {
            let with = |(symbol, slice)| ([text, &[symbol][..]].concat(), interval.narrowed(slice));
            slices.iter().enumerate().map(with)
        });
        texts = longer.collect();
    }
    texts
}

/// Each symbol with the value that chose it. The slice that holds the value is stretched back to
/// the whole interval, and the value with it.
pub fn decode(mut value: Fraction, length: usize, slices: &[Interval]) -> Vec<(usize, Fraction)> {
    let next = |_| {
        let symbol = slices.partition_point(|slice| slice.high <= value);
        let stretched = (&value - &slices[symbol].low) / slices[symbol].width();
        (symbol, std::mem::replace(&mut value, stretched))
    };
    (0..length).map(next).collect()
}

/// The number 0.bits, in binary.
pub fn binary_fraction(bits: &str) -> Fraction {
    let whole = bits.bytes().fold(BigInt::ZERO, |value, bit| value * 2 + (bit - b'0'));
    Fraction::new(whole, BigInt::one() << bits.len())
}
