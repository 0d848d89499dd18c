//! The matches that an optimal parse chooses among.

use std::ops::Range;

use crate::cpu;
use crate::lz77::find::{BATCH, Ladder};
use crate::lz77::sequence::{MIN_LENGTH, Match};
use crate::lz77::window::Input;

/// The most rungs of a ladder.
const RUNGS: usize = 12;

/// The matches of some positions, each position's rising in length and distance.
#[derive(Default)]
pub struct Matches {
    pub list: Vec<Match>,
    /// How many each position has. Those that [`step_after`] passes over have none.
    pub counts: Vec<u16>,
}

impl Matches {
    pub fn climb_ladder(
        &mut self,
        ladder: &mut Ladder,
        bytes: &[u8],
        part: Range<usize>,
        enough: usize,
    ) {
        self.list.clear();
        self.counts.clear();
        self.counts.resize(part.len(), 0);
        let (mut position, end) = (part.start.max(1), part.end);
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
                        let new = self.measure(input, position, &offers[..rungs], at, enough);
                        let (count, step) = (new.len(), step_after(new, enough));
                        self.counts[position - part.start] = count as u16;
                        position += step;
                    }
                }
            },
        );
    }

    /// Adds each offer at index `at` that is longer than those before it, and returns them.
    #[inline(always)]
    fn measure(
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
        let limit = input.bytes.len().min(position + enough);
        for offers in offers {
            let (distance, later) = (offers[at], offers[(at + AHEAD).min(BATCH - 1)]);
            cpu::prefetch(input.bytes, (position + AHEAD).wrapping_sub(later as usize));
            // Where there is no offer the first bytes stand in, which spares a branch.
            let distance = distance.wrapping_sub(1).min(position as u32 - 1) + 1;
            let length = input.common(position, distance as usize, limit) as u32;
            new[count] = Match { length, distance };
            count += usize::from(length > longest);
            longest = longest.max(length);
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
