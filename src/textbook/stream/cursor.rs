//! A place in a stream. The bits that are read between one item and the next belong to the next.

use std::ops::Range;

use super::{Item, Kind, Outcome, Stop};

pub struct Cursor<'a> {
    bytes: &'a [u8],
    /// The bits of the item that is being read.
    pub item: Range<usize>,
    listener: &'a mut dyn FnMut(Item) -> Outcome,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8], listener: &'a mut dyn FnMut(Item) -> Outcome) -> Self {
        Cursor { bytes, item: 0..0, listener }
    }

    /// Ends the item.
    pub fn tell(&mut self, item: Item) -> Outcome {
        let (bit, bits) = (self.item.start, self.item.len());
        self.item.start = self.item.end;
        (self.listener)(Item { bit, bits, ..item })
    }

    /// Reads a part of the input as if it were all.
    pub fn within(
        &mut self,
        part: Range<usize>,
        read: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let whole = self.bytes;
        self.bytes = &whole[..part.end.min(whole.len())];
        let start = 8 * part.start.min(self.bytes.len());
        self.item = start..start;
        let outcome = read(self);
        self.bytes = whole;
        outcome
    }

    pub(super) fn bits_left(&self) -> usize {
        8 * self.bytes.len() - self.item.end
    }

    /// The bytes from the one that holds the next bit.
    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.item.end / 8..]
    }

    /// What `low_first` would give after `skipped` more bits.
    pub(super) fn peek(&self, skipped: usize, width: usize) -> Option<u32> {
        low_first(self.bytes, self.item.end + skipped, width)
    }

    /// A number whose lowest bit comes first, from bytes that are used from their low end.
    pub(super) fn low_first(&mut self, width: usize) -> Outcome<u32> {
        let start = self.advance(width)?;
        low_first(self.bytes, start, width).ok_or(Stop::Cut)
    }

    /// A number whose highest bit comes first, from bytes that are used from their high end.
    pub(super) fn high_first(&mut self, width: usize) -> Outcome<u32> {
        let bit = |at: usize| u32::from(self.bytes[at / 8] >> (7 - at % 8) & 1);
        let bits = self.item.end..self.item.end + width.min(self.bits_left());
        let number = bits.fold(0, |number, at| number << 1 | bit(at));
        self.advance(width).map(|_| number)
    }

    /// Only at the edge of a byte.
    pub(super) fn bytes(&mut self, count: usize) -> Outcome<&'a [u8]> {
        let start = self.advance(8 * count)? / 8;
        Ok(&self.bytes[start..start + count])
    }

    pub(super) fn byte(&mut self) -> Outcome<u8> {
        Ok(self.bytes(1)?[0])
    }

    /// Passes over bits that mean nothing, as far as there are any.
    pub(super) fn pad(&mut self, bits: usize, why: &str) -> Outcome {
        self.item.end += bits.min(self.bits_left());
        if self.item.is_empty() { Ok(()) } else { self.tell(Item::new(Kind::Padding, why)) }
    }

    pub(super) fn align(&mut self) -> Outcome {
        self.pad(self.bits_left() % 8, "to the next byte")
    }

    /// Returns the place that it left.
    fn advance(&mut self, bits: usize) -> Outcome<usize> {
        let (start, is_cut) = (self.item.end, bits > self.bits_left());
        self.item.end += bits.min(self.bits_left());
        if is_cut { Err(Stop::Cut) } else { Ok(start) }
    }
}

pub(super) fn low_first(bytes: &[u8], start: usize, width: usize) -> Option<u32> {
    let bit = |at: usize| Some(u32::from(bytes.get(at / 8)? >> (at % 8) & 1));
    (start..start + width).rev().try_fold(0, |number, at| Some(number << 1 | bit(at)?))
}
