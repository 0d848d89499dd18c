//! Lazy matching: before taking a match, see whether a literal or two lead to a better one.
//!
//! Here are the tables, which last from one stretch to the next. `step` finds each match with them,
//! and `chosen` decides what to keep of it.
#![allow(unsafe_code)]

use std::ops::Range;

use super::chosen::Chosen;
use super::prices::{BIT, Price, Prices};
use super::step::{Finder, MARGIN, SHORT_SLOTS, SHORTEST_SLOTS};
use crate::cpu;
use crate::deflate::tokens::Match;
use crate::deflate::{MIN_LENGTH, WINDOW};
use crate::lz77::Input;
use crate::lz77::near::{Links, Recent};

/// Where literals cost more than this, as in programs, matches pay that are a byte shorter.
const COSTLY_LITERAL: Price = 6 * BIT + 3 * BIT / 4;

/// Fills the room with the matches of a stretch, and counts them.
type Parse = fn(&mut Lazy, &[u8], Range<usize>, &Prices, &mut [Match]) -> usize;

/// How hard to look for each match.
#[derive(Clone, Copy)]
pub struct Search {
    parse: Parse,
    has_chains: bool,
    long_depth: u32,
}

impl Search {
    /// Tries `TRIES` positions and `DEPTH` links of each one's chain, or `long_depth` links once it
    /// has a long match.
    pub const fn new<const TRIES: usize, const DEPTH: usize>(long_depth: u32) -> Self {
        Self { parse: Lazy::parse_with::<TRIES, DEPTH>, has_chains: DEPTH > 0, long_depth }
    }
}

/// How many bytes the short table hashes. Alone, it does best to pass over matches of four.
const fn short_length(wants_four: bool) -> u32 {
    if wants_four { 4 } else { 5 }
}

pub struct Lazy {
    search: Search,
    /// These two hold only the positions that the parser has looked at, and the edges of matches.
    short: Recent<SHORT_SLOTS>,
    shortest: Recent<SHORTEST_SLOTS>,
    links: Links,
    /// The first position that was not recorded. It is 0 only while the tables are new.
    unseen: usize,
    /// That of the last match, which may go on in the next stretch.
    last_distance: usize,
}

impl Lazy {
    pub fn new(search: Search) -> Self {
        Self {
            search,
            short: Recent::new(),
            shortest: Recent::new(),
            links: Links::new(),
            unseen: 0,
            last_distance: 1,
        }
    }

    /// Starts on new bytes, of which `history` may be matched but is not parsed.
    pub fn reset(&mut self, history: &[u8]) {
        if self.unseen > 0 {
            self.short.clear();
            if self.search.has_chains {
                self.shortest.clear();
                self.links.clear();
            }
        }
        let mut short = self.short.open(short_length(self.search.has_chains));
        // A match that is met at its second byte grows back to its first.
        for (position, &word) in history.array_windows().enumerate().step_by(2) {
            short.swap(u64::from_le_bytes(word), position);
        }
        (self.unseen, self.last_distance) = (history.len().max(1), 1);
    }

    /// The matches that start in `stretch`, which is the next. The last may end after it.
    pub fn parse<'a>(
        &mut self,
        bytes: &[u8],
        stretch: Range<usize>,
        prices: &Prices,
        room: &'a mut Vec<Match>,
    ) -> &'a [Match] {
        assert!(stretch.len() <= WINDOW / 2, "links further ahead would replace some in use");
        room.resize(room.len().max(stretch.len() / MIN_LENGTH + 3), Match::default());
        if self.search.has_chains {
            cpu::tuned(
                #[inline(always)]
                || self.links.extend(bytes, stretch.end + MARGIN),
            );
        }
        let count = (self.search.parse)(self, bytes, stretch, prices, room);
        &room[..count]
    }

    fn parse_with<const TRIES: usize, const DEPTH: usize>(
        &mut self,
        bytes: &[u8],
        stretch: Range<usize>,
        prices: &Prices,
        room: &mut [Match],
    ) -> usize {
        cpu::tuned_with(
            #[inline(always)]
            move |avx2| {
                let input = Input { avx2, bytes };
                let is_costly = prices.average_literal > COSTLY_LITERAL;
                let mut finder = Finder::<TRIES, DEPTH> {
                    input,
                    end: stretch.end,
                    long_depth: self.search.long_depth,
                    literal_price: prices.average_literal,
                    short: self.short.open(short_length(DEPTH > 0 || is_costly)),
                    shortest: (DEPTH > 0 && is_costly)
                        .then(|| self.shortest.open(MIN_LENGTH as u32)),
                    links: &self.links,
                };
                let mut chosen =
                    Chosen::new(input, (DEPTH > 0).then_some(prices), stretch.start, room);
                let mut position = stretch.start.max(self.unseen);
                position = finder.go_on(position, self.last_distance, &mut chosen);
                let end = stretch.end.min(bytes.len().saturating_sub(MARGIN));
                while position < end {
                    // SAFETY: `MARGIN` bytes follow, and all that was recorded is before `position`.
                    position = unsafe { finder.step(position, &mut chosen) };
                }
                while position < stretch.end {
                    position = finder.step_near_the_end(position, &mut chosen);
                }
                (self.unseen, self.last_distance) = (position, chosen.distance());
                chosen.finish()
            },
        )
    }
}
