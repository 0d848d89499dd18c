//! LZ77: the `lz77` codec, and the match finders and parsers that DEFLATE shares with it.
//!
//! The input is sent as literal bytes and as matches, each of which says "go back this far and copy
//! this many". `find` indexes what has passed, `parse` chooses the matches, and `bitstream` sends
//! them. The window is the whole block.

mod bitstream;
pub mod copy;
mod find;
mod parse;
mod sequence;
mod vector;
mod window;

pub use find::Rung;
pub use parse::{Coding, Parser, Prices, Strategy, fill_prices};
pub use sequence::{MIN_LENGTH, Sequence};

use crate::bits::fields;
use crate::codec::{Codec, CodecError, Settings};
use crate::huffman::Packing;
use bitstream::{Decoder, Encoder, Native, SECTION};

#[derive(Clone, Copy)]
struct Effort {
    block_mib: usize,
    strategy: Strategy,
    packing: Packing,
}

fn effort(settings: &Settings) -> Effort {
    use Strategy::{Fast, Lanes, Lazy, Optimal, Probe};
    const QUICK: Packing = Packing::optimal(32 << 10, 1500.0);
    const CLOSE: Packing = Packing::optimal(2 << 10, 300.0);
    const fn level(block_mib: usize, strategy: Strategy, packing: Packing) -> Effort {
        Effort { block_mib, strategy, packing }
    }
    const fn rung(length: usize, table_bits: u32) -> Rung {
        Rung { length, table_bits, reach: if length < 5 { 1 << 17 } else { 1 << 24 } }
    }
    const LEVELS: [Effort; 9] = [
        level(2, Fast { hash_bits: 14 }, QUICK),
        level(2, Probe { hash_bits: 15 }, QUICK),
        level(4, Probe { hash_bits: 17 }, QUICK),
        level(4, Lanes { rungs: &[rung(4, 15), rung(6, 17), rung(12, 17)] }, QUICK),
        level(4, Lanes { rungs: &[rung(4, 16), rung(6, 19), rung(8, 19), rung(16, 19)] }, CLOSE),
        level(8, Lazy { hash_bits: 20, depth: 32, enough: 128 }, CLOSE),
        level(8, Optimal { hash_bits: 20, depth: 8, enough: 96, passes: 1 }, CLOSE),
        level(8, Optimal { hash_bits: 20, depth: 24, enough: 128, passes: 1 }, CLOSE),
        level(16, Optimal { hash_bits: 22, depth: 48, enough: 258, passes: 2 }, CLOSE),
    ];
    settings.level.map_or(LEVELS[2], |level| level.pick(&LEVELS))
}

pub fn block_size(settings: &Settings) -> usize {
    effort(settings).block_mib << 20
}

pub struct Lz77 {
    parser: Parser<Native>,
    packing: Packing,
    encoder: Encoder,
    decoder: Option<Decoder>,
}

impl Lz77 {
    pub fn new(settings: &Settings) -> Self {
        let Effort { strategy, packing, .. } = effort(settings);

        Self { parser: Parser::new(strategy), packing, encoder: Encoder::default(), decoder: None }
    }
}

impl Codec for Lz77 {
    fn encode(&mut self, block: &[u8], packed: &mut Vec<u8>) {
        packed.reserve(block.len());
        self.parser.reset(block, 0);
        for start in (0..block.len()).step_by(SECTION) {
            let section = start..block.len().min(start + SECTION);
            let sequences = self.parser.parse(block, section.clone());
            self.encoder.encode(&block[section], sequences, &self.packing, packed);
        }
    }

    fn decode(&mut self, mut packed: &[u8], block: &mut [u8]) -> Result<(), CodecError> {
        let decoder = self.decoder.get_or_insert_default();
        for start in (0..block.len()).step_by(SECTION) {
            let end = block.len().min(start + SECTION);
            decoder.decode(&mut packed, &mut block[..end], start)?;
        }
        fields::end(packed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::Level;
    use crate::samples;

    /// Decodes `length` bytes from a section of `size` with one match after "ab".
    fn decoded(length: u32, distance: u32, size: usize) -> Result<Vec<u8>, CodecError> {
        let (mut codec, mut packed) = (Lz77::new(&Settings::default()), Vec::new());
        let bytes = b"ab".repeat(500);
        let sequences = [Sequence { run: 2, length, distance }];
        codec.encoder.encode(
            &bytes[..2 + length as usize],
            &sequences,
            &codec.packing,
            &mut packed,
        );
        let mut block = vec![0; size];
        codec.decode(&packed, &mut block).map(|()| block)
    }

    #[test]
    fn a_match_may_overlap_itself() {
        assert_eq!(decoded(5, 2, 7).unwrap(), b"abababa");
        assert_eq!(decoded(998, 2, 1000).unwrap(), b"ab".repeat(500));
    }

    #[test]
    fn a_distance_before_the_start_is_an_error() {
        assert_eq!(
            decoded(5, 3, 99),
            Err(CodecError::DistanceTooFar { distance: 3, available: 2 })
        );
    }

    #[test]
    fn a_length_past_the_end_is_an_error() {
        assert_eq!(decoded(500, 1, 99), Err(CodecError::LengthPastEnd { length: 502, room: 99 }));
    }

    #[test]
    fn a_long_match_may_start_in_the_last_bytes_of_a_priced_part() {
        let mut codec = Lz77::new(&Settings { level: Level::new(7), ..Settings::default() });
        let noise = samples::random(1, Native::PRICED_TOGETHER);
        for before_end in 0..5 {
            let block = [&noise[before_end..], &noise[100..400]].concat();
            let (mut packed, mut back) = (Vec::new(), vec![0; block.len()]);
            codec.encode(&block, &mut packed);
            codec.decode(&packed, &mut back).unwrap();
            assert!(back == block);
        }
    }

    #[test]
    fn matches_reach_across_sections_at_every_level() {
        let block = samples::random(1, SECTION - 1000).repeat(2);
        for level in Level::all() {
            let mut codec = Lz77::new(&Settings { level: Some(level), ..Settings::default() });
            let (mut packed, mut back) = (Vec::new(), vec![0; block.len()]);
            codec.encode(&block, &mut packed);
            codec.decode(&packed, &mut back).unwrap();
            assert!(back == block);
            assert!(packed.len() < block.len() * 3 / 4, "{level:?}: {}", packed.len());
        }
    }
}
