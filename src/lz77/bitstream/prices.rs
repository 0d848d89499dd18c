//! What the `lz77` bitstream charges a parser.

use super::distance::{self, SYMBOLS};
use super::{Encoder, LENGTH_BITS};
use crate::huffman::{count_bytes, log2};
use crate::lz77::sequence::{MIN_LENGTH, Sequence};

const RUN_ESCAPE: usize = super::RUN_ESCAPE as usize;
const LENGTH_ESCAPE: usize = super::LENGTH_ESCAPE as usize;

/// Sixteenths of a bit.
pub type Price = u32;

pub struct Prices {
    pub literals: [Price; 256],
    /// By the length of a run of literals: what the last of them adds beside its own price.
    pub runs: [Price; Self::RUNS],
    /// By the run before a match, then by the match's length.
    pub lengths: [[Price; Self::LONGEST + 1]; Self::RUN_CONTEXTS],
    /// By a distance's rank among the repeats or by its symbol, with its low bits.
    pub distances: [Price; 256],
}

impl Prices {
    const BIT: Price = 16;
    /// Longer matches are priced as several.
    pub const LONGEST: usize = 258;
    /// Longer runs are priced like the last of these.
    pub const RUNS: usize = 64;
    pub const RUN_CONTEXTS: usize = RUN_ESCAPE + 1;
}

impl Default for Prices {
    fn default() -> Self {
        Self {
            literals: [0; 256],
            runs: [0; Self::RUNS],
            lengths: [[0; Self::LONGEST + 1]; Self::RUN_CONTEXTS],
            distances: [0; 256],
        }
    }
}

impl Prices {
    /// The index of a new distance in [`Self::distances`].
    #[inline(always)]
    pub fn symbol(distance: u32) -> usize {
        distance::split(distance).symbol as usize
    }

    /// Sets the prices to suit `sequences`, which parse `bytes`.
    pub fn learn(&mut self, bytes: &[u8], sequences: &[Sequence]) {
        let mut encoder = Encoder::default();
        encoder.gather_literals(bytes, sequences);
        encoder.writer.split(sequences);
        let streams = &encoder.writer.streams;
        let [literals, tokens, distances, run_rests, length_rests] = [
            &encoder.literals,
            &streams.tokens,
            &streams.distances,
            &streams.runs.bytes,
            &streams.lengths.bytes,
        ]
        .map(|stream| count_bytes(stream.bytes()));
        fill_prices(&literals, &mut self.literals);
        fill_prices(&distances[..SYMBOLS], &mut self.distances);
        for (symbol, price) in (0..).zip(&mut self.distances[..SYMBOLS]) {
            *price += u32::from(distance::width(symbol)) * Prices::BIT;
        }
        let [tokens, run_rests, length_rests] = [tokens, run_rests, length_rests].map(|counts| {
            let mut prices = [0; 256];
            fill_prices(&counts, &mut prices);
            prices
        });
        // A run is paid for as it grows, so that paths that end in literals compare fairly with the
        // others. The match after it pays what is left of the token.
        let token = |run: usize, length: usize| {
            tokens[run.min(RUN_ESCAPE) << LENGTH_BITS | length.min(LENGTH_ESCAPE)]
        };
        let rest = |rests: &[u32; 256], value: usize, escape: usize| {
            value.checked_sub(escape).map_or(0, |rest| rests[rest])
        };
        let cheapest =
            |run: usize| (0..=LENGTH_ESCAPE).map(|length| token(run, length)).min().unwrap_or(0);
        let mut paid = [0; Prices::RUNS];
        for run in 1..Prices::RUNS - 1 {
            let due =
                (cheapest(run) + rest(&run_rests, run, RUN_ESCAPE)).saturating_sub(cheapest(0));
            paid[run] = due.max(paid[run - 1]);
            self.runs[run] = paid[run] - paid[run - 1];
        }
        for (run, lengths) in self.lengths.iter_mut().enumerate() {
            let due = rest(&run_rests, run, RUN_ESCAPE);
            for (length, price) in lengths[MIN_LENGTH..].iter_mut().enumerate() {
                *price = (due + token(run, length) + rest(&length_rests, length, LENGTH_ESCAPE))
                    .saturating_sub(paid[run]);
            }
        }
    }
}

/// Sets each price to about the length of its symbol's word in a Huffman code for `counts`.
fn fill_prices(counts: &[u32], prices: &mut [Price]) {
    // An unseen symbol gets a share too, or it would never be tried.
    const UNSEEN: f32 = 0.5;
    let total = counts.iter().sum::<u32>() as f32 + UNSEEN * counts.len() as f32;
    for (price, &count) in prices.iter_mut().zip(counts) {
        let bits = (log2(total) - log2(count as f32 + UNSEEN)).clamp(1.0, 14.0);
        *price = (bits * Prices::BIT as f32) as Price;
    }
}
