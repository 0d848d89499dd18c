//! Reading bits, eight bytes at a time.
//!
//! The input reads as if endless zeros followed it. A decoder therefore need not check each read,
//! only ask at the end whether it went too far.

use super::low_bits;
use crate::codec::CodecError;

/// The eight bytes at `offset`, little-endian.
#[inline(always)]
pub fn word_at(bytes: &[u8], offset: usize) -> u64 {
    #[cold]
    fn near_the_end(bytes: &[u8], offset: usize) -> u64 {
        bytes.iter().skip(offset).rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
    match bytes.get(offset..offset + 8).and_then(<[u8]>::first_chunk) {
        Some(word) => u64::from_le_bytes(*word),
        None => near_the_end(bytes, offset),
    }
}

/// Up to 57 bits from any bit position. Where the widths are known beforehand this beats a
/// [`BitReader`], as no read waits for the one before.
#[inline(always)]
pub fn bits_at(bytes: &[u8], position: usize, count: u32) -> u64 {
    low_bits(word_at(bytes, position / 8) >> (position % 8), count)
}

#[derive(Clone, Copy)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    /// The first byte that is not wholly counted in `bits`.
    next: usize,
    bits: u64,
    count: u32,
}

impl<'a> BitReader<'a> {
    pub const BITS_AFTER_REFILL: u32 = 56;

    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, next: 0, bits: 0, count: 0 }
    }

    /// A reader that has consumed `position` bits.
    #[inline(always)]
    pub fn at(bytes: &'a [u8], position: usize) -> Self {
        let mut reader = Self { next: position / 8, ..Self::new(bytes) };
        reader.read(position as u32 % 8);
        reader
    }

    /// Tops up with as many whole bytes as fit, without asking how many are needed.
    #[inline(always)]
    pub fn refill(&mut self) {
        self.bits |= word_at(self.bytes, self.next) << self.count;
        self.next += (self.count ^ 63) as usize / 8;
        self.count |= Self::BITS_AFTER_REFILL;
    }

    /// The next bits. As many are valid as the last refill gave, less those consumed since.
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        self.bits
    }

    #[inline(always)]
    pub fn consume(&mut self, count: u32) {
        self.bits >>= count;
        self.count -= count;
    }

    /// Refills, and takes up to 32 bits.
    #[inline(always)]
    pub fn read(&mut self, count: u32) -> u32 {
        self.refill();
        let value = low_bits(self.bits, count) as u32;
        self.consume(count);
        value
    }

    /// How many bits have been consumed.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.next * 8 - self.count as usize
    }

    /// The bytes after the last one that was begun.
    #[inline(always)]
    pub fn rest(&self) -> Result<&'a [u8], CodecError> {
        self.bytes.get(self.position().div_ceil(8)..).ok_or(CodecError::Truncated)
    }

    /// Checks that reading ended in the last byte.
    #[inline(always)]
    pub fn finish(self) -> Result<(), CodecError> {
        super::fields::end(self.rest()?)
    }
}
