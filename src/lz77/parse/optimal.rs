//! Optimal parsing: the cheapest path through the input, where a literal or a match is one step.
//!
//! Going forwards, each position offers every step that starts there to the position where it ends.
//! The prices come from a parse and the parse from the prices, so the matches are kept and the two
//! are worked out in turn.

use std::ops::Range;

use super::matches::{Matches, step_after};
use crate::cpu;
use crate::lz77::bitstream::{Price, Prices};
use crate::lz77::find::Ladder;
use crate::lz77::sequence::{MIN_LENGTH, Match, Sequence};
use crate::lz77::window::Input;

/// How many bytes are parsed with one set of prices.
pub const PRICED_TOGETHER: usize = 128 << 10;

/// The price of a path, above the length and the distance of its last step. Keeping the cheaper of
/// two is then one comparison, and a match offers all its lengths in a loop that vectorises.
type Arrival = i64;
const LENGTH_SHIFT: u32 = 26;
const PRICE_SHIFT: u32 = LENGTH_SHIFT + 9;
const _: () =
    assert!(crate::codec::MAX_BLOCK_SIZE <= 1 << LENGTH_SHIFT && Prices::LONGEST < 1 << 9);

fn arrival(price: Price, length: usize, distance: u32) -> Arrival {
    i64::from(price) << PRICE_SHIFT | (length as i64) << LENGTH_SHIFT | i64::from(distance)
}

/// A literal has length 1.
fn last_step(arrival: Arrival) -> Match {
    let length = (arrival % (1 << PRICE_SHIFT)) >> LENGTH_SHIFT;
    Match { length: length as u32, distance: (arrival % (1 << LENGTH_SHIFT)) as u32 }
}

/// The distances of the last few sequences, latest first.
#[derive(Clone, Copy)]
struct Repeats([u32; 4]);

impl Default for Repeats {
    fn default() -> Self {
        Self([1; _])
    }
}

impl Repeats {
    #[inline(always)]
    fn after(self, distance: u32) -> Self {
        let [first, second, third, _] = self.0;
        Self([distance, first, second, third])
    }
}

/// What the cheapest path to a position leaves for the next step.
#[derive(Clone, Copy, Default)]
struct State {
    run: u32,
    repeats: Repeats,
}

#[derive(Default)]
pub struct Optimal {
    prices: Prices,
    has_learnt: bool,
    matches: Matches,
    arrivals: Vec<Arrival>,
    states: Vec<State>,
    path: Vec<Sequence>,
}

impl Optimal {
    pub fn reset(&mut self) {
        self.has_learnt = false;
    }

    /// Sets `sequences` to a parse of the `section`, after so many `passes` over each part.
    pub fn parse(
        &mut self,
        ladder: &mut Ladder,
        bytes: &[u8],
        section: Range<usize>,
        (enough, passes): (usize, u32),
        sequences: &mut Vec<Sequence>,
    ) {
        sequences.clear();
        let (mut repeats, mut anchor) = (Repeats::default(), section.start);
        for start in section.clone().step_by(PRICED_TOGETHER) {
            let part = start..section.end.min(start + PRICED_TOGETHER);
            self.matches.climb_ladder(ladder, bytes, part.clone(), enough);
            let first_passes = if self.has_learnt { 0 } else { 2 };
            if !std::mem::replace(&mut self.has_learnt, true) {
                self.prices.learn(&bytes[part.clone()], &[]);
            }
            let state = State { run: (start - anchor) as u32, repeats };
            for _ in 0..first_passes + passes {
                cpu::tuned_with(
                    #[inline(always)]
                    |avx2| {
                        self.find_arrivals(
                            Input { avx2, bytes: &bytes[..part.end] },
                            start,
                            state,
                            enough,
                        )
                    },
                );
                self.trace_path();
                self.prices.learn(&bytes[part.clone()], &self.path);
            }
            let mut position = start;
            for &Sequence { run, length, distance } in &self.path {
                position += run as usize;
                sequences.push(Sequence { run: (position - anchor) as u32, length, distance });
                position += length as usize;
                (anchor, repeats) = (position, repeats.after(distance));
            }
        }
    }

    #[inline(always)]
    fn find_arrivals(&mut self, input: Input, start: usize, first: State, enough: usize) {
        let Self { prices, arrivals, states, .. } = self;
        let bytes = &input.bytes[start..];
        let steps: [[Arrival; Prices::LONGEST + 1]; Prices::RUN_CONTEXTS] =
            std::array::from_fn(|run| {
                std::array::from_fn(|length| arrival(prices.lengths[run][length], length, 0))
            });
        arrivals.clear();
        arrivals.resize(bytes.len() + 1, Arrival::MAX);
        states.resize(bytes.len(), State::default());
        let (mut matches, mut index) = (&self.matches.list[..], 0);
        while index < bytes.len() {
            let (mut state, mut price) = (first, 0);
            if index > 0 {
                let Match { length, distance } = last_step(arrivals[index]);
                price = (arrivals[index] >> PRICE_SHIFT) as Price;
                state = states[index - length as usize];
                state.run = if length == 1 { state.run + 1 } else { 0 };
                let after = state.repeats.after(distance);
                state.repeats = std::hint::select_unpredictable(length > 1, after, state.repeats);
            }
            states[index] = state;
            let (ahead, run) = (&mut arrivals[index..], state.run as usize);
            let literal = prices.literals[usize::from(bytes[index])]
                + prices.runs[(run + 1).min(Prices::RUNS - 1)];
            ahead[1] = ahead[1].min(arrival(price + literal, 1, 0));

            let steps = &steps[run.min(Prices::RUN_CONTEXTS - 1)];
            let mut shortest = MIN_LENGTH;
            let mut offer = |longest: usize, distance: u32, symbol: usize| {
                let longest = longest.min(Prices::LONGEST).min(ahead.len() - 1);
                if longest >= shortest {
                    let base = arrival(price + prices.distances[symbol % 256], 0, distance);
                    for (best, step) in ahead[shortest..=longest].iter_mut().zip(&steps[shortest..])
                    {
                        *best = (*best).min(base + step);
                    }
                    shortest = longest + 1;
                }
            };
            let (position, limit) = (start + index, input.bytes.len().min(start + index + enough));
            for (rank, distance) in state.repeats.0.into_iter().enumerate() {
                if distance as usize <= position {
                    offer(input.common(position, distance as usize, limit), distance, rank);
                }
            }
            let here = matches.split_off(..self.matches.counts[index].into()).unwrap_or_default();
            for &Match { length, distance } in here {
                offer(length as usize, distance, Prices::symbol(distance));
            }
            // The last bytes have no room for a match, however long it is.
            index += if ahead.len() > MIN_LENGTH { step_after(here, enough) } else { 1 };
        }
    }

    /// Walks back from the end. Matches that continue one another become one.
    fn trace_path(&mut self) {
        self.path.clear();
        let mut index = self.arrivals.len() - 1;
        while index > 0 {
            let Match { length, distance } = last_step(self.arrivals[index]);
            index -= length as usize;
            match self.path.last_mut() {
                Some(next) if length == 1 => next.run += 1,
                None if length == 1 => {}
                Some(next) if next.run == 0 && next.distance == distance => next.length += length,
                _ => self.path.push(Sequence { run: 0, length, distance }),
            }
        }
        self.path.reverse();
    }
}
