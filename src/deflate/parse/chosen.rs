//! The matches that a lazy parser keeps.
//!
//! A match is held back until the next is known. That one is first grown backwards, over literals
//! and into the held match, which then ends where the two cost least or gives way altogether. This
//! mends most of the choices that a greedy parser gets wrong, and has no branch to mispredict.
#![allow(unsafe_code)]

use std::hint::select_unpredictable;

use super::prices::{BIT, Price, Prices};
use crate::deflate::tokens::Match;
use crate::deflate::{MAX_LENGTH, MIN_LENGTH};
use crate::lz77::{Input, WIDTH};

pub struct Chosen<'a> {
    input: Input<'a>,
    /// Without them, a match is kept if it is long enough.
    prices: Option<&'a Prices>,
    kept: &'a mut [Match],
    count: usize,
    /// The match that is held back.
    start: usize,
    end: usize,
    distance: usize,
    distance_price: Price,
}

impl<'a> Chosen<'a> {
    /// No match will start before `start`. `kept` has room for one more than will be pushed.
    #[inline(always)]
    pub fn new(
        input: Input<'a>,
        prices: Option<&'a Prices>,
        start: usize,
        kept: &'a mut [Match],
    ) -> Self {
        Self { input, prices, kept, count: 0, start, end: start, distance: 1, distance_price: 0 }
    }

    /// Where the last match ended.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.end
    }

    #[inline(always)]
    pub fn distance(&self) -> usize {
        self.distance
    }

    /// Adds a match that starts where the last ended, or later.
    ///
    /// # Safety
    /// `distance <= start`, and `start` is within the input.
    #[inline(always)]
    pub unsafe fn push(&mut self, start: usize, end: usize, distance: usize) {
        let mut earliest = start;
        if start >= distance + WIDTH {
            // SAFETY: this was just checked, and the caller has promised the rest.
            earliest -=
                unsafe { self.input.equal(start - WIDTH, distance) }.leading_ones() as usize;
        }
        earliest = earliest.max(end.saturating_sub(MAX_LENGTH)).max(self.start);
        let after_held = earliest.max(self.end);
        let start = select_unpredictable(self.gives_way(earliest, end), earliest, after_held);
        self.release(start.min(self.end));
        (self.start, self.end, self.distance) = (start, end, distance);
        self.distance_price = self.prices.map_or(0, |prices| prices.distance(distance));
    }

    /// Returns how many matches were kept.
    #[inline(always)]
    pub fn finish(mut self) -> usize {
        self.release(self.end);
        self.count
    }

    /// Whether the held match had better stop at `start`, where one that reaches `end` could begin.
    /// If the two do not overlap, either answer will do.
    #[inline(always)]
    fn gives_way(&self, start: usize, end: usize) -> bool {
        let left = start - self.start;
        let Some(prices) = self.prices else { return left < MIN_LENGTH };
        let as_found = prices.length(self.end - self.start) + prices.length(end - self.end);
        let as_literals = prices.average_literal.wrapping_mul(left as Price) - self.distance_price;
        let rest = select_unpredictable(left < MIN_LENGTH, as_literals, prices.length(left));
        rest + prices.length(end - start) < as_found
    }

    /// Keeps the held match up to `end`, if that costs less than its bytes would as literals.
    #[inline(always)]
    fn release(&mut self, end: usize) {
        let (start, length) = (self.start, end - self.start);
        let mut pays = length >= MIN_LENGTH;
        if let (Some(prices), Some(&[first, second, third])) =
            (self.prices, self.input.bytes[start..].first_chunk())
        {
            let others = prices.average_literal * (length as Price - 3);
            let as_literals =
                prices.literal(first) + prices.literal(second) + prices.literal(third) + others;
            pays &= prices.length(length) + self.distance_price < as_literals + BIT;
        }
        self.kept[self.count] =
            Match { start, length: length as u32, distance: self.distance as u32 };
        self.count += usize::from(pays);
    }
}
