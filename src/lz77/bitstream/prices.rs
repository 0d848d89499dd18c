//! What the `lz77` bitstream charges a parser.

use super::distance::{self, SYMBOLS};
use super::{Encoder, LENGTH_BITS};
use crate::codec::MAX_BLOCK_SIZE;
use crate::huffman::count_bytes;
use crate::lz77::parse::{Coding, Prices, fill_prices};
use crate::lz77::sequence::{MIN_LENGTH, Sequence};

const RUN_ESCAPE: usize = super::RUN_ESCAPE as usize;
const LENGTH_ESCAPE: usize = super::LENGTH_ESCAPE as usize;
const _: () = assert!(Prices::RUN_CONTEXTS == RUN_ESCAPE + 1);

pub struct Native;

impl Coding for Native {
    const MAX_DISTANCE: usize = MAX_BLOCK_SIZE;
    const REPEATS: bool = true;
    const PRICED_TOGETHER: usize = 128 << 10;

    #[inline(always)]
    fn distance_symbol(distance: u32) -> usize {
        distance::split(distance).symbol as usize
    }

    fn learn_prices(bytes: &[u8], sequences: &[Sequence], prices: &mut Prices) {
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
        fill_prices(&literals, &mut prices.literals);
        fill_prices(&distances[..SYMBOLS], &mut prices.distances);
        for (symbol, price) in (0..).zip(&mut prices.distances[..SYMBOLS]) {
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
            prices.runs[run] = paid[run] - paid[run - 1];
        }
        for (run, lengths) in prices.lengths.iter_mut().enumerate() {
            let due = rest(&run_rests, run, RUN_ESCAPE);
            for (length, price) in lengths[MIN_LENGTH..].iter_mut().enumerate() {
                *price = (due + token(run, length) + rest(&length_rests, length, LENGTH_ESCAPE))
                    .saturating_sub(paid[run]);
            }
        }
    }
}
