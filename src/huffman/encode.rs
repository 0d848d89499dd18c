//! Huffman-coding bytes: cutting them into stretches, and writing each in its cheapest form.

use super::emit::Words;
use super::{
    Header, Kind, MAX_BYTE_BITS, MAX_STRETCH, STREAMS, Tally, count_bytes, optimal_lengths,
    stream_ranges,
};
use crate::bits::{BitWriter, fields};
use crate::cpu;

/// Picks a complete code of at most [`MAX_BYTE_BITS`] bits for the counts of two or more bytes.
pub type ChooseLengths = fn(&[u32; 256]) -> [u8; 256];

/// How to trade time for size. The decoder needs to know none of it.
#[derive(Clone, Copy)]
pub struct Packing {
    /// Stretches end on multiples of this many bytes.
    pub step: usize,
    /// What a new table must save to be worth the time that it takes both sides to build it.
    pub worthwhile_bits: f32,
    pub choose_lengths: ChooseLengths,
}

impl Packing {
    pub const fn optimal(step: usize, worthwhile_bits: f32) -> Self {
        let choose_lengths = |counts: &[u32; 256]| {
            let mut lengths = [0; 256];
            optimal_lengths(counts, MAX_BYTE_BITS, &mut lengths);
            lengths
        };
        Self { step, worthwhile_bits, choose_lengths }
    }

    /// Appends the packed form of `bytes`. Their number is not part of it.
    pub fn pack(&self, mut bytes: &[u8], packed: &mut Vec<u8>) {
        cpu::tuned(
            #[inline(always)]
            || {
                let mut open: Option<(Tally<256>, usize)> = None;
                for step in bytes.chunks(self.step) {
                    let next = Tally::new(count_bytes(step));
                    if let Some((tally, length)) = &mut open {
                        if *length + step.len() <= MAX_STRETCH
                            && tally.absorb(&next, self.worthwhile_bits)
                        {
                            *length += step.len();
                            continue;
                        }
                        self.write_stretch(&bytes[..*length], &tally.counts, packed);
                        bytes = &bytes[*length..];
                    }
                    open = Some((next, step.len()));
                }
                if let Some((tally, _)) = open {
                    self.write_stretch(bytes, &tally.counts, packed);
                }
            },
        );
    }

    fn write_stretch(&self, bytes: &[u8], counts: &[u32; 256], packed: &mut Vec<u8>) {
        let mut begin = |kind: Kind| {
            fields::put_varint(packed, (bytes.len() - 1) << Kind::BITS | kind as usize)
        };
        if counts[usize::from(bytes[0])] as usize == bytes.len() {
            begin(Kind::Run);
            return packed.push(bytes[0]);
        }
        let lengths = (self.choose_lengths)(counts);
        let header = Header::new(&lengths);
        let word_bits: u32 =
            counts.iter().zip(lengths).map(|(count, length)| count * u32::from(length)).sum();
        // Each stream has a size field and a partly filled byte. Copying is far faster than
        // decoding, so a code must also save a little more than that.
        if (header.bits() + word_bits as usize) / 8 + 3 * STREAMS + bytes.len() / 256 >= bytes.len()
        {
            begin(Kind::Stored);
            return packed.extend_from_slice(bytes);
        }
        begin(Kind::Coded);
        let mut writer = BitWriter::new(packed);
        header.write(&mut writer);
        writer.finish();
        write_streams(bytes, &Words::new(&lengths), packed);
    }
}

fn write_streams(bytes: &[u8], words: &Words, packed: &mut Vec<u8>) {
    let sizes = packed.len();
    packed.extend([0; 2 * STREAMS]);
    for (stream, range) in stream_ranges(bytes.len()).into_iter().enumerate() {
        let start = packed.len();
        words.write(&bytes[range], packed);
        let size = (packed.len() - start) as u16;
        packed[sizes + 2 * stream..][..2].copy_from_slice(&size.to_le_bytes());
    }
}
