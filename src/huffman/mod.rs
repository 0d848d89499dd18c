//! Huffman coding: the `huffman` codec, and the parts that the other codecs and DEFLATE share.
//!
//! Bytes are cut into stretches where their statistics shift, and each stretch has its own code.
//! `lzw` and `lz77` turn their output into byte symbols and pack those the same way.

mod canonical;
mod contexts;
mod counts;
mod decode;
mod emit;
#[cfg(target_arch = "x86_64")]
mod emit_avx512;
mod encode;
mod header;
mod lengths;
mod lookup;
mod switching;

use std::ops::Range;

pub use canonical::{Code, Word, words};
pub use counts::{Tally, count_bytes, estimate_bits, log2};
pub use decode::Unpacker;
pub use encode::{Forms, Packing};
pub use header::Header;
pub use lengths::optimal_lengths;
pub use lookup::{Entry, LookupBuilder};

use crate::bits::fields;
use crate::codec::{Codec, CodecError, Settings};

/// The largest alphabet and the longest word of any code here; both are DEFLATE's.
const MAX_SYMBOLS: usize = 288;
pub const MAX_BITS: u32 = 15;

/// The longest word for a byte: short enough for the decoding table to stay in the L1 cache.
pub const MAX_BYTE_BITS: u32 = 11;
/// As many streams as x86-64 has registers for, at two each.
const STREAMS: usize = 6;
const MAX_STRETCH: usize = 256 << 10;
const _: () =
    assert!(MAX_STRETCH.div_ceil(STREAMS) * MAX_BYTE_BITS as usize / 8 < u16::MAX as usize);

/// The codes that a stretch can switch among all fit the L1 cache, but for their rare words.
const CODE_COUNT_BITS: u32 = 4;
const MAX_CODES: usize = 1 << CODE_COUNT_BITS;

/// How a stretch is written.
#[derive(Clone, Copy)]
enum Kind {
    Stored,
    /// One byte, repeated.
    Run,
    Coded,
    /// With a code that depends on the byte before, or in a single stream.
    Switching,
}

impl Kind {
    const BITS: u32 = 2;

    fn from_low_bits(bits: usize) -> Self {
        [Self::Stored, Self::Run, Self::Coded, Self::Switching][bits % (1 << Self::BITS)]
    }
}

/// The part of a stretch that each stream holds.
fn stream_ranges(length: usize) -> [Range<usize>; STREAMS] {
    std::array::from_fn(|stream| length * stream / STREAMS..length * (stream + 1) / STREAMS)
}

/// A block and its packed form stay in the L2 cache from the read to the write.
pub fn block_size(_: &Settings) -> usize {
    256 << 10
}

pub struct Huffman {
    packing: Packing,
    unpacker: Option<Unpacker>,
}

impl Huffman {
    pub fn new(settings: &Settings) -> Self {
        /// Higher levels look more closely for shifts in the statistics, and follow smaller ones.
        const LEVELS: [Packing; 9] = [
            Packing::optimal(64 << 10, 4000.0),
            Packing::optimal(32 << 10, 2000.0),
            Packing::optimal(32 << 10, 1000.0),
            Packing::optimal(16 << 10, 1000.0),
            Packing::optimal(8 << 10, 900.0),
            Packing::optimal(8 << 10, 500.0),
            Packing::optimal(8 << 10, 250.0),
            Packing::optimal(4 << 10, 250.0),
            Packing::optimal(2 << 10, 200.0),
        ];
        Self::with_packing(settings.level.map_or(LEVELS[4], |level| level.pick(&LEVELS)))
    }

    /// The same bitstream, with any way of choosing the code.
    pub fn with_packing(packing: Packing) -> Self {
        Self { packing, unpacker: None }
    }
}

impl Codec for Huffman {
    fn encode(&mut self, block: &[u8], packed: &mut Vec<u8>) {
        packed.reserve(block.len());
        self.packing.pack(block, packed);
    }

    fn decode(&mut self, mut packed: &[u8], block: &mut [u8]) -> Result<(), CodecError> {
        self.unpacker.get_or_insert_default().unpack(&mut packed, block)?;
        fields::end(packed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::BitWriter;
    use crate::samples;

    fn packed(block: &[u8]) -> Vec<u8> {
        let mut packed = Vec::new();
        Huffman::new(&Settings::default()).encode(block, &mut packed);
        packed
    }

    fn decoded(packed: &[u8], length: usize) -> Result<Vec<u8>, CodecError> {
        let mut block = vec![0; length];
        Huffman::new(&Settings::default()).decode(packed, &mut block).map(|()| block)
    }

    fn stretch_with_lengths(first_lengths: &[u8]) -> Vec<u8> {
        let mut lengths = [0; 256];
        lengths[..first_lengths.len()].copy_from_slice(first_lengths);
        let mut packed = vec![Kind::Coded as u8];
        let mut writer = BitWriter::new(&mut packed);
        Header::new(&lengths).write(&mut writer);
        writer.finish();
        packed
    }

    #[test]
    fn stretches_of_every_kind_come_back() {
        for block in samples::assortment(MAX_STRETCH + 50_000) {
            assert!(decoded(&packed(&block), block.len()).unwrap() == block);
        }
    }

    fn packed_in(forms: Forms, block: &[u8]) -> Vec<u8> {
        let packing = Packing::quick(2 << 10, 300.0).with(forms);
        crate::codec::testing::round_trip(&mut Huffman::with_packing(packing), block)
    }

    #[test]
    fn a_short_stretch_saves_the_room_of_six_streams() {
        let block = samples::text(1, 500);
        assert!(
            packed_in(Forms::Short, &block).len() + 12 <= packed_in(Forms::First, &block).len()
        );
    }

    #[test]
    fn codes_by_the_byte_before_save_what_it_tells() {
        // Each byte's lowest two bits are the next one's highest.
        let (mut rng, mut byte) = (samples::Rng(1), 0_u8);
        let block = Vec::from_iter((0..MAX_STRETCH + 9001).map(|_| {
            byte = byte << 6 | rng.below(64) as u8;
            byte
        }));
        let packed = packed_in(Forms::Contexts, &block);
        assert!(packed.len() < block.len() * 76 / 100);
        assert!(crate::cpu::portable(|| packed_in(Forms::Contexts, &block)) == packed);
        let short = packed_in(Forms::Contexts, &block[..6000]);
        (0..3000).for_each(|_| drop(decoded(&samples::mutated(&mut rng, &short), 6000)));
        samples::assortment(20_000)
            .iter()
            .for_each(|block| drop(packed_in(Forms::Contexts, block)));
    }

    #[test]
    fn runs_and_noise_cost_only_their_opening() {
        assert_eq!(packed(&[7; 100_000]).len(), 4);
        assert_eq!(packed(&samples::random(1, 100_000)).len(), 100_003);
    }

    #[test]
    fn a_bad_table_is_named() {
        let error = |lengths: &[u8]| decoded(&stretch_with_lengths(lengths), 1).unwrap_err();
        assert_eq!(error(&[1, 1, 1]), CodecError::OverSubscribedTable);
        assert_eq!(error(&[1, 2]), CodecError::IncompleteTable);
        assert_eq!(error(&[1, 12]), CodecError::OutOfRange { field: "a code length", value: 12 });
    }

    #[test]
    fn a_stretch_longer_than_the_block_is_an_error() {
        assert_eq!(
            decoded(&packed(&[7; 10]), 9),
            Err(CodecError::LengthPastEnd { length: 10, room: 9 })
        );
    }
}
