//! Textbook LZW, which `--plain` writes.
//!
//! The codec starts a new dictionary when one fills. A larger dictionary packs better and fits the
//! caches worse, and that is all that the levels choose.

use super::packer::{MOST_LOW_BITS, Packer, Parts};
use super::phrases::Phrases;
use super::trie::MAX_CODE_BITS;
use super::{Dictionary, FIRST_CODE};
use crate::bits::classes::{Split, span, split, split_small};
use crate::bits::fields;
use crate::codec::{Codec, CodecError, Settings};
use crate::huffman::Packing;

/// Codes are packed in batches, each short enough to stay in the cache between its passes.
const BATCH: usize = 1 << 16;
const PACKING: Packing = Packing::optimal(8 << 10, 1500.0);

const FINE: u32 = 2;
/// Marks a class that counts back from the newest code.
const FROM_NEWEST: u32 = 0x80;
/// This class starts beyond any dictionary.
const CLASSES: u32 = split::<FINE>(1 << MAX_CODE_BITS).class;
const _: () = assert!(span::<FINE>(CLASSES).1 <= MOST_LOW_BITS);

#[derive(Clone, Copy)]
struct Sizes {
    code_bits: u32,
    block: usize,
}

fn sizes(settings: &Settings) -> Sizes {
    const fn level(code_bits: u32, block_kib: usize) -> Sizes {
        Sizes { code_bits, block: block_kib << 10 }
    }
    const LEVELS: [Sizes; 9] = [
        level(16, 512),
        level(16, 1024),
        level(16, 2048),
        level(17, 2048),
        level(18, 2048),
        level(18, 4096),
        level(19, 4096),
        level(20, 4096),
        level(20, 8192),
    ];
    let sizes = settings.level.map_or(LEVELS[5], |level| level.pick(&LEVELS));
    Sizes { code_bits: settings.code_bits.unwrap_or(sizes.code_bits), ..sizes }
}

pub fn block_size(settings: &Settings) -> usize {
    sizes(settings).block
}

#[derive(Default)]
pub struct Plain {
    code_bits: u32,
    dictionary: Dictionary,
    phrases: Phrases,
    packer: Packer,
    codes: Vec<u32>,
}

impl Plain {
    pub fn new(settings: &Settings) -> Self {
        Self { code_bits: sizes(settings).code_bits, ..Self::default() }
    }

    /// `newest` is the highest code that the first could be, and it rises by one with each.
    fn pack(packer: &mut Packer, codes: &mut [u32], newest: u32, packed: &mut Vec<u8>) {
        packer.pack(codes, &PACKING, packed, move |code, index| {
            let age = newest + index - code;
            let Split { class, low, low_bits } = split_small::<FINE>(age.min(code));
            Parts { symbol: class | (u32::from(age < code) * FROM_NEWEST), low, low_bits }
        });
    }

    /// The codes may turn out to be any numbers.
    fn unpack(&mut self, packed: &mut &[u8], newest: u32) -> Result<(), CodecError> {
        let width = |symbol: u8| {
            ((symbol % FROM_NEWEST as u8).min(CLASSES as u8) >> FINE).saturating_sub(1)
        };
        let join = move |symbol: u32, low: u32, index: u32| {
            let count = span::<FINE>((symbol % FROM_NEWEST).min(CLASSES)).0 + low;
            if symbol < FROM_NEWEST { count } else { (newest + index).wrapping_sub(count) }
        };
        self.packer.unpack(packed, &mut self.codes, width, join)
    }
}

impl Codec for Plain {
    fn encode(&mut self, mut block: &[u8], packed: &mut Vec<u8>) {
        packed.reserve(block.len());
        self.codes.resize(BATCH.min(block.len()), 0);
        while !block.is_empty() {
            self.dictionary.reset(FIRST_CODE..1 << self.code_bits, block.len());
            let mut newest = FIRST_CODE - 1;
            while self.dictionary.room() > 0 && !block.is_empty() {
                let room = self.dictionary.room().min(self.codes.len());
                let count = self.dictionary.parse(&mut block, &mut self.codes[..room]).len();
                let is_fresh = newest < FIRST_CODE;
                fields::put_varint(packed, (count - 1) << 1 | usize::from(is_fresh));
                Self::pack(&mut self.packer, &mut self.codes[..count], newest, packed);
                newest += count as u32;
            }
        }
    }

    fn decode(&mut self, mut packed: &[u8], mut block: &mut [u8]) -> Result<(), CodecError> {
        self.phrases.reset(FIRST_CODE as usize);
        while self.phrases.position() < block.len() {
            let opening = fields::varint(&mut packed, "a batch's opening", 2 * BATCH - 1)?;
            if opening & 1 == 1 {
                block = &mut block[self.phrases.position()..];
                self.phrases.reset(FIRST_CODE as usize);
            }
            self.codes.resize((opening >> 1) + 1, 0);
            let newest = self.phrases.prepare_for(self.codes.len())?;
            self.unpack(&mut packed, newest)?;
            self.phrases.learn(&self.codes, &[], block).1?;
        }
        fields::end(packed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    fn decoded(codes: &[u32], length: usize) -> Result<Vec<u8>, CodecError> {
        let mut packed = vec![(codes.len() as u8 - 1) << 1 | 1];
        // Packed as for a larger dictionary, so that any small code can be sent.
        Plain::pack(&mut Packer::default(), &mut codes.to_vec(), 9999, &mut packed);
        let mut block = vec![0; length];
        Plain::default().decode(&packed, &mut block).map(|()| block)
    }

    #[test]
    fn the_code_that_is_not_yet_defined_is_decoded() {
        assert_eq!(decoded(&[84, 82, 65, 76, 258, 260, 259], 11).unwrap(), b"TRALALALALA");
    }

    #[test]
    fn any_other_unknown_code_is_refused() {
        assert_eq!(decoded(&[256], 9), Err(CodecError::UnknownCode { code: 256, last: 255 }));
        assert_eq!(decoded(&[7, 257], 9), Err(CodecError::UnknownCode { code: 257, last: 256 }));
    }

    #[test]
    fn a_phrase_past_the_end_is_refused() {
        assert_eq!(decoded(&[7, 256], 2), Err(CodecError::LengthPastEnd { length: 2, room: 1 }));
    }

    #[test]
    fn blocks_that_end_around_a_full_dictionary_or_batch_come_back() {
        let noise = samples::random(1, 2 * BATCH);
        let batch_edge = (BATCH..2 * BATCH).step_by(2500).map(|length| (20, length));
        for (bits, length) in (250..530).map(|length| (9, length)).chain(batch_edge) {
            let mut codec = Plain::new(&Settings { code_bits: Some(bits), ..Settings::default() });
            let (mut packed, mut block) = (Vec::new(), vec![0; length]);
            codec.encode(&noise[..length], &mut packed);
            codec.decode(&packed, &mut block).unwrap();
            assert!(block == noise[..length]);
        }
    }
}
