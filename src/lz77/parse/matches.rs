//! The matches that an optimal parse chooses among, from a tree or from a ladder.
#![allow(unsafe_code)]

use std::ops::Range;

use super::wide::Input;
use crate::cpu;
use crate::lz77::find::{BATCH, Ladder, Limits, Tree};
use crate::lz77::sequence::{MIN_LENGTH, Match};
use crate::lz77::vector::WIDTH;
use crate::lz77::window::Window;

/// The most rungs of a ladder.
const RUNGS: usize = 10;

/// The matches of some positions, each position's rising in length and distance.
#[derive(Default)]
pub struct Matches {
    pub list: Vec<Match>,
    /// How many each position has. Those that [`step_after`] passes over have none.
    pub counts: Vec<u16>,
}

impl Matches {
    fn clear(&mut self, positions: usize) {
        self.list.clear();
        self.counts.clear();
        self.counts.resize(positions, 0);
    }

    pub fn search_tree(
        &mut self,
        tree: &mut Tree,
        whole: Window,
        part: Range<usize>,
        limits: Limits,
    ) {
        self.clear(part.len());
        cpu::tuned(
            #[inline(always)]
            || {
                let mut position = part.start;
                while position < part.end.min(whole.search_end()) {
                    let before = self.list.len();
                    tree.matches(whole, position, limits, &mut self.list);
                    let new = &self.list[before..];
                    self.counts[position - part.start] = new.len() as u16;
                    position += step_after(new, limits.enough);
                }
            },
        );
    }

    pub fn climb_ladder(
        &mut self,
        ladder: &mut Ladder,
        bytes: &[u8],
        part: Range<usize>,
        enough: usize,
    ) {
        self.clear(part.len());
        let (mut position, end) = (part.start, part.end.min(bytes.len().saturating_sub(WIDTH)));
        cpu::tuned_with(
            #[inline(always)]
            |avx2| {
                let (mut offers, mut rungs) = ([[0; BATCH]; RUNGS], 0);
                for start in (part.start..end).step_by(BATCH) {
                    ladder.climb(
                        bytes,
                        start,
                        #[inline(always)]
                        |rung, distances| (offers[rung], rungs) = (*distances, rung + 1),
                    );
                    while position < end.min(start + BATCH) {
                        let (input, at) = (Input { avx2, bytes }, position - start);
                        // SAFETY: `end` leaves room for a vector, and no offer reaches too far.
                        let new =
                            unsafe { self.measure(input, position, &offers[..rungs], at, enough) };
                        let (count, step) = (new.len(), step_after(new, enough));
                        self.counts[position - part.start] = count as u16;
                        position += step;
                    }
                }
            },
        );
    }

    /// Adds each offer at index `at` that is longer than those before it, and returns them.
    ///
    /// # Safety
    /// A vector follows `position`, and no offer is farther than it.
    #[inline(always)]
    unsafe fn measure(
        &mut self,
        input: Input,
        position: usize,
        offers: &[[u32; BATCH]],
        at: usize,
        enough: usize,
    ) -> &[Match] {
        /// The bytes of an offer are asked for this many positions before its turn.
        const AHEAD: usize = 6;
        let before = self.list.len();
        self.list.extend([Match::default(); RUNGS]);
        let (new, mut count, mut longest) = (&mut self.list[before..], 0, MIN_LENGTH as u32 - 1);
        let mut farthest = 0;
        for offers in offers {
            let (distance, later) = (offers[at], offers[(at + AHEAD).min(BATCH - 1)]);
            cpu::prefetch(input.bytes, (position + AHEAD).wrapping_sub(later as usize));
            // SAFETY: the caller has promised it.
            let length = unsafe { input.equal(position, distance as usize) }.trailing_ones();
            let length = std::hint::select_unpredictable(distance > 0, length, 0);
            new[count] = Match { length, distance };
            count += usize::from(length > longest);
            longest = longest.max(length);
            farthest = std::hint::select_unpredictable(length == WIDTH as u32, distance, farthest);
        }
        if longest == WIDTH as u32 {
            let limit = input.bytes.len().min(position + enough);
            let whole = |distance: u32| {
                let end = input.end_of_match(position + WIDTH, distance as usize, limit);
                Match { length: (end - position) as u32, distance }
            };
            new[count - 1] = whole(new[count - 1].distance);
            let last = whole(farthest);
            if last.length > new[count - 1].length {
                new[count] = last;
                count += 1;
            }
        }
        self.list.truncate(before + count);
        &self.list[before..]
    }
}

/// A match that is long enough is taken without a look at the positions that it covers.
#[inline(always)]
pub fn step_after(matches: &[Match], enough: usize) -> usize {
    if matches.last().is_some_and(|longest| longest.length as usize >= enough) { enough } else { 1 }
}
