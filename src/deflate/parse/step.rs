//! One step of a lazy parser, with few branches to mispredict.
//!
//! A quick scan goes to the next position that has a match. There, and at the next one or two, a
//! fixed number of candidates is measured with one vector comparison each, and the best is kept.
//! That does more work than stopping at the end of each chain, in less time. Only a long match earns
//! a deeper search: its cost is spread over many bytes.
#![allow(unsafe_code)]

use std::hint::{black_box, select_unpredictable};

use super::chosen::Chosen;
use super::prices::{BIT, Price};
use crate::bits::word_at;
use crate::deflate::{MAX_LENGTH, MIN_LENGTH};
use crate::lz77::near::{LINK_MARGIN, Links, Seen, Strings};
use crate::lz77::{Input, WIDTH};

pub const SHORT_SLOTS: usize = 1 << 15;
pub const SHORTEST_SLOTS: usize = 1 << 14;
/// How far a step may read beyond the position where it starts.
pub const MARGIN: usize = WIDTH + MIN_LENGTH;
/// What a further byte of match is thought to save.
const BYTE_WORTH: Price = 4 * BIT;
/// The scan lengthens its stride by one for each so many bytes without a match.
const PATIENCE: usize = 128;

/// A match at one of the positions that a step tries. The greater is the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate(i64);

impl Candidate {
    #[inline(always)]
    fn new(literals: usize, literal_price: Price, length: usize, distance: usize) -> Self {
        let nearness = BIT * (distance as u32).leading_zeros() as Price;
        let worth = BYTE_WORTH * (literals + length) as Price - literal_price * literals as Price;
        Self(i64::from(worth + nearness) << 32 | (literals << 24 | length << 16 | distance) as i64)
    }

    /// The literals before it, its length up to [`WIDTH`], and its distance.
    #[inline(always)]
    fn parts(self) -> (usize, usize, usize) {
        let [.., literals, length, _, _] = self.0.to_be_bytes();
        (literals.into(), length.into(), usize::from(self.0 as u16))
    }
}

/// The tables of a lazy parser, opened for one stretch.
pub struct Finder<'a, const TRIES: usize, const DEPTH: usize> {
    pub input: Input<'a>,
    /// Of the stretch.
    pub end: usize,
    pub long_depth: u32,
    pub literal_price: Price,
    pub short: Strings<'a, SHORT_SLOTS>,
    /// For matches of three bytes, where those pay.
    pub shortest: Option<Strings<'a, SHORTEST_SLOTS>>,
    pub links: &'a Links,
}

impl<const TRIES: usize, const DEPTH: usize> Finder<'_, TRIES, DEPTH> {
    /// Takes a match at or just after `position`, if it has one. Returns where to go on.
    ///
    /// # Safety
    /// [`MARGIN`] bytes follow `position`, which is later than all that were recorded. Only then
    /// does no finder's distance reach before the input. The private methods need the same.
    #[inline(always)]
    pub unsafe fn step(&mut self, position: usize, chosen: &mut Chosen) -> usize {
        const { assert!(TRIES <= MIN_LENGTH && TRIES + LINK_MARGIN <= MARGIN) };
        // SAFETY: the caller has promised it for `position`, and `MARGIN` covers the others.
        unsafe {
            let Some((short, shortest)) = self.scan(position) else {
                return position + 1 + (position - chosen.end()) / PATIENCE;
            };
            let (start, mut length, mut distance) = self.best(position, short, shortest);
            if length == WIDTH {
                length = self.length_from(start, WIDTH, distance);
                if DEPTH > 0 {
                    (length, distance) = self.search_deeper(start, length, distance);
                }
            }
            chosen.push(start, start + length, distance);
            let mut next = (start + length).max(position + MIN_LENGTH);
            if length == MAX_LENGTH {
                next = self.go_on(next, distance, chosen);
            }
            self.record_edges(position, next);
            next
        }
    }

    /// Records `position`. If it has a match, gives the distances that the two tables offer.
    #[inline(always)]
    unsafe fn scan(&mut self, position: usize) -> Option<(usize, Option<usize>)> {
        // SAFETY: as for `step`.
        unsafe {
            let (input, word) = (self.input, word(self.input, position));
            let difference = |distance| (self::word(input, position - distance) ^ word) as u32;
            let short = self.short.swap(word, position).distance_from(position);
            let mut least = difference(short);
            if DEPTH > 0 {
                least = least.min(difference(self.links.chain(position)().distance_from(position)));
            }
            let shortest = self.shortest.as_mut().map(|shortest| {
                let distance = shortest.swap(word, position).distance_from(position);
                least = least.min(difference(distance) << 8);
                distance
            });
            (least == 0).then_some((short, shortest))
        }
    }

    /// The start, the length up to [`WIDTH`] and the distance of the best of all candidates.
    #[inline(always)]
    unsafe fn best(
        &mut self,
        first: usize,
        short: usize,
        shortest: Option<usize>,
    ) -> (usize, usize, usize) {
        // SAFETY: as for `step`.
        unsafe {
            let (input, price) = (self.input, self.literal_price);
            if TRIES == 1 && DEPTH == 0 {
                return (first, common(input, first, short), short);
            }
            let mut best = Candidate::new(0, price, common(input, first, short), short);
            if let Some(distance) = shortest {
                best = best.max(Candidate::new(0, price, common(input, first, distance), distance));
            }
            for literals in 1..TRIES {
                let start = first + literals;
                let distance = self.record(start).distance_from(start);
                best = best.max(Candidate::new(
                    literals,
                    price,
                    common(input, start, distance),
                    distance,
                ));
            }
            for literals in (0..TRIES).filter(|_| DEPTH > 0) {
                let (length, distance) = self.longest_in_chain(first + literals);

                best = best.max(Candidate::new(literals, price, length, distance));
            }
            // Left to itself, the compiler keeps every candidate's parts, and runs out of registers.
            let (literals, length, distance) = black_box(best).parts();
            (first + literals, length, distance)
        }
    }

    /// The length up to [`WIDTH`] and the distance of the longest match among `DEPTH` links.
    #[inline(always)]
    unsafe fn longest_in_chain(&self, start: usize) -> (usize, usize) {
        let (mut follow, mut best) = (self.links.chain(start), isize::MIN);
        for _ in 0..DEPTH {
            let distance = follow().distance_from(start);
            // SAFETY: as for `step`.
            let length = unsafe { common(self.input, start, distance) };
            // Of two equal lengths, this prefers the nearer.
            best = best.max((length << 16) as isize - distance as isize);
        }
        ((best + 0xffff) as usize >> 16, usize::from((best as u16).wrapping_neg()))
    }

    /// Follows the chain of a long match, to its end or to the search's depth.
    #[inline(always)]
    unsafe fn search_deeper(
        &self,
        start: usize,
        mut length: usize,
        mut distance: usize,
    ) -> (usize, usize) {
        let most = MAX_LENGTH.min(self.input.bytes.len() - start);
        let (mut follow, mut nearer) = (self.links.chain(start), 0);
        for _ in 0..self.long_depth {
            let farther = follow().distance_from(start);
            if farther <= nearer || length >= most {
                break;
            }
            nearer = farther;
            // The bytes that would make the match longer are the likeliest to differ.
            let tail = start + length - 7;
            // SAFETY: the word ends within the input, and the rest is as for `step`.
            if unsafe { word(self.input, tail) == word(self.input, tail - farther) } {
                let other = self.length_from(start, 0, farther);
                (length, distance) =
                    select_unpredictable(other > length, (other, farther), (length, distance));
            }
        }
        (length, distance)
    }

    /// Adds the longest matches that follow one at the same distance. No search would do better.
    #[inline(always)]
    pub fn go_on(&self, mut position: usize, distance: usize, chosen: &mut Chosen) -> usize {
        while position < self.end && self.length_from(position, 0, distance) == MAX_LENGTH {
            // SAFETY: `length_from` has checked the distance and the position.
            unsafe { chosen.push(position, position + MAX_LENGTH, distance) };
            position += MAX_LENGTH;
        }
        position
    }

    /// The whole length of a match whose first `known` bytes are equal.
    #[inline(always)]
    fn length_from(&self, start: usize, known: usize, distance: usize) -> usize {
        // A limit that allows whole steps, which spares the slow last ones.
        let limit = self.input.bytes.len().min(start + MAX_LENGTH + 2 * WIDTH);
        MAX_LENGTH.min(self.input.end_of_match(start + known, distance, limit) - start)
    }

    /// Records a few of the positions that a step from `first` to `next` has passed over.
    #[inline(always)]
    unsafe fn record_edges(&mut self, first: usize, next: usize) {
        if next + 8 <= self.input.bytes.len() {
            // SAFETY: a word follows each of these, as none is after `next`.
            unsafe {
                for position in [(first + TRIES).min(next - 1), next - 3, next - 2, next - 1] {
                    self.record(position);
                }
                if TRIES == 1 {
                    self.record(first + 2);
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn record(&mut self, position: usize) -> Seen {
        // SAFETY: the caller has promised that a word follows.
        let word = unsafe { word(self.input, position) };
        if let Some(shortest) = &mut self.shortest {
            shortest.swap(word, position);
        }
        self.short.swap(word, position)
    }

    /// As [`Self::step`], with one candidate and with checks.
    #[inline(always)]
    pub fn step_near_the_end(&mut self, position: usize, chosen: &mut Chosen) -> usize {
        let word = word_at(self.input.bytes, position);
        let distance = self.short.swap(word, position).distance_from(position);
        let length = self.length_from(position, 0, distance);
        if length < MIN_LENGTH {
            return position + 1;
        }
        // SAFETY: `length_from` has checked the distance and the position.
        unsafe { chosen.push(position, position + length, distance) };
        position + length
    }
}

/// # Safety
/// Eight bytes follow `position`.
#[inline(always)]
unsafe fn word(input: Input, position: usize) -> u64 {
    debug_assert!(position + 8 <= input.bytes.len());
    // SAFETY: the caller has promised it.
    u64::from_le_bytes(unsafe { *input.bytes.as_ptr().add(position).cast() })
}

/// How many bytes match, up to [`WIDTH`].
///
/// # Safety
/// As for [`Input::equal`].
#[inline(always)]
unsafe fn common(input: Input, position: usize, distance: usize) -> usize {
    // SAFETY: the caller has promised it.
    (u64::from(unsafe { input.equal(position, distance) }) + 1).trailing_zeros() as usize
}
