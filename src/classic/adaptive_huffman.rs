//! Adaptive Huffman coding: one pass, and no table is sent.
//!
//! Both sides count the bytes so far and build the same code from the counts. Mending the tree
//! after every byte, as the FGK and Vitter algorithms do, rules out decoding by table. So the code
//! is rebuilt after each round of bytes: short rounds at first, while every byte is news.

use crate::bits::{BitReader, BitWriter};
use crate::codec::{Codec, CodecError};
use crate::huffman::{Code, MAX_BITS, optimal_lengths, words};

const FIRST_ROUND: usize = 16;
/// Long enough for a rebuild to cost only a few cycles for each byte.
const LONGEST_ROUND: usize = 4096;
/// Words up to this long are decoded in one look-up.
const TABLE_BITS: u8 = 10;

/// What both sides know.
struct Model {
    /// Never zero, since any byte may come next.
    weights: [u32; 256],
    round: usize,
}

impl Model {
    /// What a byte adds to its weight. It dwarfs the 1 of a byte that has not been seen.
    const STEP: u32 = 16;

    fn new() -> Self {
        Self { weights: [1; 256], round: FIRST_ROUND }
    }

    fn lengths(&self) -> [u8; 256] {
        let mut lengths = [0; 256];
        optimal_lengths(&self.weights, MAX_BITS, &mut lengths);
        lengths
    }

    /// Ends a round. Older rounds fade, so that the code follows the data.
    fn learn(&mut self, bytes: &[u8]) {
        self.weights.iter_mut().for_each(|weight| *weight -= *weight / 4);
        bytes.iter().for_each(|&byte| self.weights[usize::from(byte)] += Self::STEP);
        self.round = LONGEST_ROUND.min(2 * self.round);
    }
}

pub struct AdaptiveHuffman;

impl Codec for AdaptiveHuffman {
    fn encode(&mut self, mut block: &[u8], packed: &mut Vec<u8>) {
        let (mut model, mut writer) = (Model::new(), BitWriter::new(packed));
        while !block.is_empty() {
            let round;
            (round, block) = block.split_at(model.round.min(block.len()));
            let words = words::<256>(&model.lengths());
            for word in round.iter().map(|&byte| words[usize::from(byte)]) {
                writer.write(word.bits.into(), word.length.into());
            }
            model.learn(round);
        }
        writer.finish();
    }

    fn decode(&mut self, packed: &[u8], mut block: &mut [u8]) -> Result<(), CodecError> {
        let (mut model, mut reader) = (Model::new(), BitReader::new(packed));
        while !block.is_empty() {
            let round;
            (round, block) = block.split_at_mut(model.round.min(block.len()));
            let code = Code::complete(&model.lengths())?;
            let table = short_words(&code);
            for byte in &mut *round {
                reader.refill();
                let (symbol, length) = match table[reader.peek() as usize % table.len()] {
                    (_, 0) => code.decode(reader.peek()).ok_or(CodecError::IncompleteTable)?,
                    (symbol, length) => (symbol.into(), length.into()),
                };
                reader.consume(length);
                *byte = symbol as u8;
            }
            reader.rest()?;
            model.learn(round);
        }
        reader.finish()
    }
}

/// The byte whose word starts each string of bits, and the word's length: 0 if it is too long.
fn short_words(code: &Code) -> [(u8, u8); 1 << TABLE_BITS] {
    let mut table = [(0, 0); _];
    code.for_each_word(|symbol, word| {
        if word.length <= TABLE_BITS {
            for index in (word.bits.into()..table.len()).step_by(1 << word.length) {
                table[index] = (symbol as u8, word.length);
            }
        }
    });
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::Settings;
    use crate::codec::testing::round_trip;
    use crate::huffman::Huffman;
    use crate::samples;

    #[test]
    fn no_table_comes_before_the_first_bytes() {
        assert_eq!(round_trip(&mut AdaptiveHuffman, b"abc"), b"abc".map(u8::reverse_bits));
    }

    #[test]
    fn one_pass_comes_within_a_hundredth_of_two() {
        let text = samples::text(1, 200_000);
        let two_passes = round_trip(&mut Huffman::new(&Settings::default()), &text).len();
        assert!(round_trip(&mut AdaptiveHuffman, &text).len() < two_passes * 101 / 100);
    }

    #[test]
    fn the_code_follows_a_change_in_the_data() {
        let block = [[b'a'; 200_000], [b'b'; 200_000]].concat();
        assert!(round_trip(&mut AdaptiveHuffman, &block).len() * 8 < block.len() * 12 / 10);
    }
}
