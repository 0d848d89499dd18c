//! The range coder: arithmetic coding in 64-bit integers.
//!
//! Each symbol narrows an interval to its share. When fewer than 32 bits of width are left, the top
//! 32 bits of the interval's start are written and the rest are scaled up. A later addition may
//! still carry into what was written.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::bits::word_at;
use crate::codec::CodecError;

/// A symbol's share is a part of `0..1 << SHARE_BITS`.
pub const SHARE_BITS: u32 = 24;
/// A bit's chance of being 1 is out of `1 << CHANCE_BITS`, and neither none nor all of it.
pub const CHANCE_BITS: u32 = 16;
const WORD_BITS: u32 = 32;
const WORD_BYTES: usize = 4;

/// Lets one model serve both directions.
pub trait BitCoder {
    /// An encoder writes `bit` and returns it. A decoder ignores `bit`, and returns what it reads.
    fn code(&mut self, bit: bool, chance: u32) -> bool;
}

pub struct Encoder<'a> {
    bytes: &'a mut Vec<u8>,
    low: u64,
    width: u64,
}

impl<'a> Encoder<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a mut Vec<u8>) -> Self {
        Self { bytes, low: 0, width: u64::MAX }
    }

    #[inline(always)]
    pub fn encode(&mut self, share: Range<u32>) {
        let unit = self.width >> SHARE_BITS;
        self.narrow(unit * u64::from(share.start), unit * u64::from(share.end - share.start));
    }

    /// Writes the one word that, with zeros after it, lies in the interval.
    #[inline(always)]
    pub fn finish(mut self) {
        self.narrow(u32::MAX.into(), 1);
    }

    #[inline(always)]
    fn narrow(&mut self, offset: u64, width: u64) {
        let carried;
        (self.low, carried) = self.low.overflowing_add(offset);
        self.width = width;
        if carried {
            carry(self.bytes);
        }
        if self.width >> WORD_BITS == 0 {
            self.bytes.extend_from_slice(&self.low.to_be_bytes()[..WORD_BYTES]);
            self.low <<= WORD_BITS;
            self.width <<= WORD_BITS;
        }
    }
}

/// The interval never reaches 1, so the carry stops within this coder's own bytes.
#[cold]
fn carry(bytes: &mut [u8]) {
    for byte in bytes.iter_mut().rev() {
        *byte = byte.wrapping_add(1);
        if *byte != 0 {
            break;
        }
    }
}

impl BitCoder for Encoder<'_> {
    #[inline(always)]
    fn code(&mut self, bit: bool, chance: u32) -> bool {
        let ones = (self.width >> CHANCE_BITS) * u64::from(chance);
        let (offset, width) = select_unpredictable(bit, (0, ones), (ones, self.width - ones));
        self.narrow(offset, width);
        bit
    }
}

pub struct Decoder<'a> {
    bytes: &'a [u8],
    next: usize,
    /// How far the encoder's number lies beyond the interval's start.
    offset: u64,
    width: u64,
}

impl<'a> Decoder<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, next: 8, offset: word_at(bytes, 0).swap_bytes(), width: u64::MAX }
    }

    /// A point in the next symbol's share.
    #[inline(always)]
    pub fn point(&self) -> u32 {
        (self.offset / (self.width >> SHARE_BITS)).min((1 << SHARE_BITS) - 1) as u32
    }

    /// Passes the symbol whose share holds [`point`](Self::point).
    #[inline(always)]
    pub fn consume(&mut self, share: Range<u32>) {
        let unit = self.width >> SHARE_BITS;
        self.narrow(unit * u64::from(share.start), unit * u64::from(share.end - share.start));
    }

    /// Fails once the bytes have run out. A decoder is always one word ahead of its encoder.
    #[inline(always)]
    pub fn check(&self) -> Result<(), CodecError> {
        if self.next > self.bytes.len() + WORD_BYTES { Err(CodecError::Truncated) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn finish(self) -> Result<(), CodecError> {
        self.check()?;
        if self.next < self.bytes.len() + WORD_BYTES { Err(CodecError::LeftOver) } else { Ok(()) }
    }

    #[inline(always)]
    fn narrow(&mut self, offset: u64, width: u64) {
        self.offset -= offset;
        self.width = width;
        if self.width >> WORD_BITS == 0 {
            let word = word_at(self.bytes, self.next).swap_bytes() >> WORD_BITS;
            self.next += WORD_BYTES;
            self.offset = self.offset << WORD_BITS | word;
            self.width <<= WORD_BITS;
        }
    }
}

impl BitCoder for Decoder<'_> {
    #[inline(always)]
    fn code(&mut self, _: bool, chance: u32) -> bool {
        let ones = (self.width >> CHANCE_BITS) * u64::from(chance);
        let bit = self.offset < ones;
        let (offset, width) = select_unpredictable(bit, (0, ones), (ones, self.width - ones));
        self.narrow(offset, width);
        bit
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::Rng;

    #[test]
    fn bits_cost_their_information_and_come_back() {
        let mut rng = Rng(1);
        let chances: Vec<u32> = (0..50_000).map(|_| 1 + rng.below(65_535) as u32).collect();
        let bits: Vec<_> =
            chances.iter().map(|&chance| rng.below(65_536) < chance as usize).collect();
        let (mut bytes, mut information) = (Vec::new(), 0.0);
        let mut encoder = Encoder::new(&mut bytes);
        for (&bit, &chance) in bits.iter().zip(&chances) {
            encoder.code(bit, chance);
            information += 16.0 - f64::from(if bit { chance } else { 65_536 - chance }).log2();
        }
        encoder.finish();
        assert!((0.0..=4.1).contains(&(bytes.len() as f64 - information / 8.0)));
        let mut decoder = Decoder::new(&bytes);
        assert!(chances.iter().map(|&chance| decoder.code(false, chance)).eq(bits));
        assert_eq!(decoder.finish(), Ok(()));
    }

    #[test]
    fn a_carry_runs_back_through_many_words() {
        // Shares that straddle one half keep the written words at 0x7fff..., until one does not.
        let target = [&[0x80][..], &[0; 40], &[1]].concat();
        let (mut decoder, mut bytes) = (Decoder::new(&target), Vec::new());
        let mut encoder = Encoder::new(&mut bytes);
        for _ in 0..25 {
            let start = decoder.point() / 7 * 7;
            decoder.consume(start..start + 7);
            encoder.encode(start..start + 7);
        }
        encoder.finish();
        assert_eq!(bytes[..41], target[..41]);
    }
}
