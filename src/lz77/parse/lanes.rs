//! Lazy matching with no branch to mispredict, among the matches that a ladder offers.
//!
//! One step takes one match. It finds the next position that has an offer, measures the offers there
//! and just after it with one vector comparison each, and keeps the best. Each step must wait for
//! the one before, so a stretch of input is cut into lanes that take their steps in turn.
#![allow(unsafe_code)]

use std::hint::select_unpredictable;

use super::growing::Growing;
use crate::cpu;
use crate::lz77::find::{BATCH, Ladder};
use crate::lz77::sequence::{BYTE_WORTH, MIN_LENGTH};
use crate::lz77::vector::{self, WIDTH};
use crate::lz77::window::Input;

const LANES: usize = 4;
/// The offers for this many positions, and their bytes, stay in the nearest caches.
const STRETCH: usize = 16 << 10;
/// The most matches of a lane, and the one that a step writes before it knows whether it has one.
const LANE_ROOM: usize = STRETCH / LANES / MIN_LENGTH + 2;
/// How many positions a step tries, and how many recent distances.
const TRIES: usize = 3;
const REPEATS: usize = 2;
/// How far a step may read beyond the position where it starts.
const LOOK_AHEAD: usize = 2 * WIDTH + TRIES;
/// The cost of a position that has no offer. No other has its top bit set.
const NO_OFFER: u8 = 0xff;

#[derive(Clone, Copy, Default)]
struct Taken {
    start: u32,
    end: u32,
    distance: u32,
}

#[derive(Clone, Copy)]
struct Lane {
    position: usize,
    end: usize,
    repeats: [usize; REPEATS],
    /// Where its next match goes.
    next: usize,
}

#[derive(Clone, Copy)]
struct Choice {
    worth: i32,
    start: usize,
    length: usize,
    distance: usize,
    /// Where the comparison ended, as a length.
    most: usize,
}

pub struct Lanes {
    /// For each position of a stretch, a distance or 0, and about how many bits it takes.
    distances: Box<[u32; STRETCH + BATCH]>,
    costs: Box<[u8; STRETCH + BATCH]>,
    taken: Box<[Taken; LANES * LANE_ROOM]>,
}

impl Default for Lanes {
    fn default() -> Self {
        Self {
            distances: Box::new([0; _]),
            costs: Box::new([0; _]),
            taken: Box::new([Taken::default(); _]),
        }
    }
}

impl Lanes {
    pub fn parse<'a>(
        &mut self,
        ladder: &mut Ladder,
        bytes: &[u8],
        end: usize,
        mut found: Growing<'a>,
    ) -> Growing<'a> {
        let search_end = end.min(bytes.len().saturating_sub(LOOK_AHEAD));
        let mut start = found.anchor;
        while start < search_end {
            let stretch_end = search_end.min(start + STRETCH);
            self.gather_offers(ladder, bytes, start, stretch_end - start);
            // SAFETY: these are the stretch's offers, and `search_end` leaves room after it.
            let lanes = unsafe { self.run_lanes(bytes, start, stretch_end, end) };
            found = self.join(bytes, &lanes, end, found);
            // Whole batches, so that the last of a section does not look into the next.
            start = stretch_end + found.anchor.saturating_sub(stretch_end) / BATCH * BATCH;
        }
        found
    }

    fn gather_offers(&mut self, ladder: &mut Ladder, bytes: &[u8], start: usize, length: usize) {
        let batches = self.distances.as_chunks_mut().0.iter_mut();
        let batches = batches.zip(self.costs.as_chunks_mut::<BATCH>().0);
        cpu::tuned(
            #[inline(always)]
            || {
                for (at, (distances, costs)) in (start..start + length).step_by(BATCH).zip(batches)
                {
                    ladder.longest(bytes, at, distances);
                    for (cost, &distance) in costs.iter_mut().zip(&*distances) {
                        // The exponent of a float is its logarithm, and that of 0 is far below.
                        let exponent = (distance as i32 as f32).to_bits() >> 23;
                        *cost = exponent.wrapping_sub(127).min(NO_OFFER.into()) as u8;
                    }
                }
            },
        );
        self.distances[length..][..LOOK_AHEAD].fill(0);
        self.costs[length..][..LOOK_AHEAD].fill(NO_OFFER);
    }

    /// # Safety
    /// The offers are those of `start..end`, and [`LOOK_AHEAD`] bytes follow `end`.
    unsafe fn run_lanes(
        &mut self,
        bytes: &[u8],
        start: usize,
        end: usize,
        limit: usize,
    ) -> [Lane; LANES] {
        let mut lanes = std::array::from_fn(|lane| Lane {
            position: start + (end - start) * lane / LANES,
            end: start + (end - start) * (lane + 1) / LANES,
            repeats: [0; REPEATS],
            next: lane * LANE_ROOM,
        });
        cpu::tuned_with(
            #[inline(always)]
            |avx2| {
                let mut is_busy = true;
                while std::mem::take(&mut is_busy) {
                    // Kept in memory, and the loop rolled: there are registers for only one lane.
                    for lane in std::hint::black_box(&mut lanes[..]) {
                        if lane.position < lane.end {
                            // SAFETY: the lane is within the stretch.
                            unsafe { self.step(Input { avx2, bytes }, start, limit, lane) };
                            is_busy = true;
                        }
                    }
                }
            },
        );
        lanes
    }

    /// # Safety
    /// The offers are those from `base` on, and hold the lane's position, which [`LOOK_AHEAD`] bytes
    /// follow.
    #[inline(always)]
    unsafe fn step(&mut self, input: Input, base: usize, limit: usize, lane: &mut Lane) {
        let position = lane.position;
        // SAFETY: the offers go on for `LOOK_AHEAD`, and no offer reaches before the bytes.
        let (first, mut best) = unsafe {
            let costs = self.costs.as_ptr().add(position - base);
            let first =
                position + vector::top_bits(input.avx2, &*costs.cast()).trailing_ones() as usize;
            let mut best = self.measure(input, base, first, 0);
            for later in 1..TRIES {
                let next = self.measure(input, base, first + later, later);
                best = select_unpredictable(next.worth > best.worth, next, best);
            }
            (first, best)
        };
        for distance in lane.repeats {
            // SAFETY: a recent distance was in reach of an earlier position.
            let same = unsafe { input.equal(position, distance) };
            let offset = (same & same >> 1 & same >> 2).trailing_zeros() as usize;
            let length = (u64::from(same) >> offset).trailing_ones() as usize;
            let lead = first as i32 - (position + offset) as i32;
            let worth = BYTE_WORTH * (length as i32 + 2 * lead);
            let next =
                Choice { worth, start: position + offset, length, distance, most: WIDTH - offset };
            let is_better = (worth > best.worth) & (lead > -(TRIES as i32)) & (distance > 0);
            best = select_unpredictable(is_better, next, best);
        }
        let Choice { start, length, distance, most, .. } = best;
        let is_match = (length >= MIN_LENGTH) & (distance > 0);
        let mut end = start + length;
        if select_unpredictable(is_match, length, usize::MAX) == most {
            end = input.end_of_match(end, distance, limit);
        }
        self.taken[lane.next] =
            Taken { start: start as u32, end: end as u32, distance: distance as u32 };
        lane.next += usize::from(is_match);
        lane.position = select_unpredictable(is_match, end, first + 1);
        let [latest, _] = lane.repeats;
        lane.repeats =
            select_unpredictable(is_match & (distance != latest), [distance, latest], lane.repeats);
    }

    /// The offer at `start`, which leaves `literals` more than the first.
    ///
    /// # Safety
    /// The offers are those from `base` on and hold `start`, which a vector follows.
    #[inline(always)]
    unsafe fn measure(&self, input: Input, base: usize, start: usize, literals: usize) -> Choice {
        // SAFETY: the caller has promised it, and no offer reaches before the bytes.
        unsafe {
            let distance = *self.distances.get_unchecked(start - base) as usize;
            let length = input.equal(start, distance).trailing_ones() as usize;
            let cost = i32::from(*self.costs.get_unchecked(start - base));
            let worth = BYTE_WORTH * (length as i32 - literals as i32) - cost;
            Choice { worth, start, length, distance, most: WIDTH }
        }
    }

    /// A lane's last match may run on into the next lanes, whose own then give way to it.
    fn join<'a>(
        &self,
        bytes: &[u8],
        lanes: &[Lane; LANES],
        limit: usize,
        mut found: Growing<'a>,
    ) -> Growing<'a> {
        cpu::tuned_with(
            #[inline(always)]
            move |avx2| {
                for (index, lane) in lanes.iter().enumerate() {
                    for &Taken { start, end, distance } in &self.taken[index * LANE_ROOM..lane.next]
                    {
                        let (input, end) = (Input { avx2, bytes }, limit.min(end as usize));
                        // SAFETY: each match was measured from its start.
                        unsafe { found.push(input, start as usize, end, distance as usize) };
                    }
                }
                found
            },
        )
    }
}
