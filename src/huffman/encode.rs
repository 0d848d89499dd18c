//! Huffman-coding bytes: cutting them into stretches, and writing each in its cheapest form.

use super::contexts::Contexts;
use super::emit::Words;
use super::lengths::quick_lengths;
use super::{
    Header, Kind, MAX_BYTE_BITS, MAX_STRETCH, STREAMS, Tally, count_bytes, optimal_lengths,
    stream_ranges, switching,
};
use crate::bits::{BitWriter, fields};
use crate::cpu;

/// Picks a complete code of at most [`MAX_BYTE_BITS`] bits for the counts of two or more bytes.
pub type ChooseLengths = fn(&[u32; 256]) -> [u8; 256];

/// Below this many bytes, six streams cost more room than they save time.
const SHORT_STRETCH: usize = 1500;

/// Which forms of stretch may be written, each with those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Forms {
    /// Those that release 1 reads.
    First,
    /// One stream for a short stretch.
    Short,
    /// Codes that depend on the byte before, which take several times as long to choose.
    Contexts,
}

/// How to trade time for size. The decoder needs to know none of it.
#[derive(Clone, Copy)]
pub struct Packing {
    /// Stretches end on multiples of this many bytes.
    pub step: usize,
    /// What a new table must save to be worth the time that it takes both sides to build it.
    pub worthwhile_bits: f32,
    pub choose_lengths: ChooseLengths,
    pub forms: Forms,
}

impl Packing {
    pub const fn optimal(step: usize, worthwhile_bits: f32) -> Self {
        let choose_lengths = |counts: &[u32; 256]| {
            let mut lengths = [0; 256];
            optimal_lengths(counts, MAX_BYTE_BITS, &mut lengths);
            lengths
        };
        Self { step, worthwhile_bits, choose_lengths, forms: Forms::First }
    }

    /// With codes that are quicker to choose, and very nearly as good.
    pub const fn quick(step: usize, worthwhile_bits: f32) -> Self {
        let choose_lengths = |counts: &[u32; 256]| {
            let mut lengths = [0; 256];
            quick_lengths(counts, MAX_BYTE_BITS, &mut lengths);
            lengths
        };
        Self { choose_lengths, ..Self::optimal(step, worthwhile_bits) }
    }

    pub const fn with(self, forms: Forms) -> Self {
        Self { forms, ..self }
    }

    /// Appends the packed form of `bytes`. Their number is not part of it.
    pub fn pack(&self, bytes: &[u8], packed: &mut Vec<u8>) {
        if self.forms < Forms::Contexts || bytes.len() < SHORT_STRETCH {
            return self.pack_plainly(bytes, packed);
        }
        for stretch in bytes.chunks(MAX_STRETCH) {
            let start = packed.len();
            self.pack_plainly(stretch, packed);
            let plain = start..packed.len();
            let contexts = cpu::tuned(
                #[inline(always)]
                || Contexts::choose(stretch, self.worthwhile_bits),
            );
            let Some(contexts) = contexts else { continue };
            begin(Kind::Switching, stretch, packed);
            switching::write(stretch, &contexts, self.choose_lengths, packed);
            // It takes about twice as long to decode, so it must save more than a trifle.
            let pays = packed.len() - plain.end + plain.len() / 64 < plain.len();
            packed.drain(if pays { plain } else { plain.end..packed.len() });
        }
    }

    fn pack_plainly(&self, mut bytes: &[u8], packed: &mut Vec<u8>) {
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
        if counts[usize::from(bytes[0])] as usize == bytes.len() {
            begin(Kind::Run, bytes, packed);
            return packed.push(bytes[0]);
        }
        let lengths = (self.choose_lengths)(counts);
        let header = Header::new(&lengths);
        let word_bits: u32 =
            counts.iter().zip(lengths).map(|(count, length)| count * u32::from(length)).sum();
        let is_short = self.forms >= Forms::Short && bytes.len() < SHORT_STRETCH;
        // Each stream has a size field and a partly filled byte. Copying is far faster than
        // decoding, so a code must also save a little more than that.
        let overhead = if is_short { 2 } else { 3 * STREAMS } + bytes.len() / 256;
        if (header.bits() + word_bits as usize) / 8 + overhead >= bytes.len() {
            begin(Kind::Stored, bytes, packed);
            return packed.extend_from_slice(bytes);
        } else if is_short {
            begin(Kind::Switching, bytes, packed);
            return switching::write_single(bytes, &header, &lengths, packed);
        }
        begin(Kind::Coded, bytes, packed);
        let mut writer = BitWriter::new(packed);
        header.write(&mut writer);
        writer.finish();
        let words = Words::new(&lengths);
        write_streams(bytes, packed, |bytes, packed| words.write(bytes, packed));
    }
}

fn begin(kind: Kind, stretch: &[u8], packed: &mut Vec<u8>) {
    fields::put_varint(packed, (stretch.len() - 1) << Kind::BITS | kind as usize);
}

/// Appends the sizes of the streams, and each as `write` makes it from its part of `bytes`.
pub fn write_streams(bytes: &[u8], packed: &mut Vec<u8>, write: impl Fn(&[u8], &mut Vec<u8>)) {
    let sizes = packed.len();
    packed.extend([0; 2 * STREAMS]);
    for (stream, range) in stream_ranges(bytes.len()).into_iter().enumerate() {
        let start = packed.len();
        write(&bytes[range], packed);
        let size = (packed.len() - start) as u16;
        packed[sizes + 2 * stream..][..2].copy_from_slice(&size.to_le_bytes());
    }
}
