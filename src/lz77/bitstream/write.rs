//! Sorting sequences into streams, a batch at a time.

use super::distance::{self, RECENT};
use super::{BATCH, Batch, LENGTH_BITS, LENGTH_ESCAPE, REST_ESCAPE, RUN_ESCAPE, Rests, Streams};
use crate::bits::{BitWriter, fields};
use crate::cpu::{self, Avx2};
use crate::huffman::Packing;
use crate::lz77::sequence::{MIN_LENGTH, Sequence};
use crate::lz77::vector::{self, WIDTH};

#[derive(Default)]
pub struct Writer {
    pub(super) streams: Streams,
    raw_bits: Vec<u8>,
}

impl Writer {
    pub fn write(&mut self, sequences: &[Sequence], packing: &Packing, packed: &mut Vec<u8>) {
        self.split(sequences);
        let Streams { tokens, distances, runs, lengths } = &self.streams;
        fields::put_varint(packed, sequences.len());
        packing.pack(tokens.bytes(), packed);
        packing.pack(distances.bytes(), packed);
        for rests in [runs, lengths] {
            packing.pack(rests.bytes.bytes(), packed);
            rests.overflows.iter().for_each(|&more| fields::put_varint(packed, more as usize));
        }
        packed.extend_from_slice(&self.raw_bits);
    }

    pub(super) fn split(&mut self, sequences: &[Sequence]) {
        let Streams { tokens, distances, runs, lengths } = &mut self.streams;
        for stream in [&mut *tokens, distances] {
            stream.room(sequences.len());
            stream.length = sequences.len();
        }
        for rests in [&mut *runs, lengths] {
            rests.bytes.length = 0;
            rests.overflows.clear();
        }
        self.raw_bits.clear();
        cpu::tuned_with(
            #[inline(always)]
            |avx2| {
                let (mut batch, mut bits) = (Batch::default(), BitWriter::new(&mut self.raw_bits));
                for (index, sequences) in sequences.chunks(BATCH).enumerate() {
                    batch.fill(sequences);
                    let runs = runs.split(avx2, &batch.runs, 0, RUN_ESCAPE);
                    let lengths = lengths.split(avx2, &batch.lengths, MIN_LENGTH, LENGTH_ESCAPE);
                    for (at, token) in tokens.batch(index).iter_mut().enumerate() {
                        *token = runs[at] << LENGTH_BITS | lengths[at];
                    }
                    split_distances(&batch.distances, distances.batch(index), &mut bits);
                }
                bits.finish();
            },
        );
    }
}

impl Batch {
    /// Pads `sequences` with some that have no rests and no raw bits.
    #[inline(always)]
    fn fill(&mut self, sequences: &[Sequence]) {
        self.begin(sequences.len());
        for (index, &sequence) in (0..BATCH).zip(sequences) {
            self.set(index, sequence);
        }
        for index in sequences.len()..BATCH {
            self.set(index, Sequence { run: 0, length: MIN_LENGTH as u32, distance: 1 });
        }
    }
}

impl Rests {
    /// Keeps the rests of `values`, none of which is under `least`, and returns the tokens' parts.
    #[inline(always)]
    fn split(
        &mut self,
        avx2: Option<Avx2>,
        values: &[u32; BATCH],
        least: usize,
        escape: u8,
    ) -> [u8; BATCH] {
        let (least, escaped) = (least as u32, least as u32 + u32::from(escape));
        let (mut parts, mut rests) = ([0; BATCH], [0; BATCH]);
        for at in 0..BATCH {
            let value = ((values[at] - least) as i32).clamp(0, i16::MAX.into()) as i16;
            parts[at] = value.min(escape.into()) as u8;
            rests[at] = (value - i16::from(escape)).clamp(0, REST_ESCAPE.into()) as u8;
        }
        let mut length = self.bytes.length;
        let bytes = self.bytes.room(length + BATCH);
        let vectors = parts.as_chunks().0.iter().zip(rests.as_chunks().0);
        for ((parts, rests), values) in vectors.zip(values.as_chunks::<WIDTH>().0) {
            let masks = vector::equal(avx2, parts, &[escape; WIDTH]).to_le_bytes();
            for (&rests, mask) in rests.as_chunks().0.iter().zip(masks) {
                bytes[length..length + 8].copy_from_slice(&vector::squeeze(avx2, rests, mask));
                length += mask.count_ones() as usize;
            }
            for at in vector::places(vector::equal(avx2, rests, &[REST_ESCAPE; WIDTH])) {
                self.overflows.push(values[at] - escaped - u32::from(REST_ESCAPE));
            }
        }
        self.bytes.length = length;
        parts
    }
}

#[inline(always)]
fn split_distances(
    distances: &[u32; RECENT + BATCH],
    symbols: &mut [u8; BATCH],
    bits: &mut BitWriter,
) {
    let (mut raws, mut wide_symbols) = ([0; BATCH], [0; BATCH]);
    for at in 0..BATCH {
        let distance = distances[RECENT + at];
        let new = distance::split(distance);
        let mut symbol = new.symbol;
        for rank in 0..RECENT {
            let differs = u32::from(distances[RECENT + at - 1 - rank] != distance).wrapping_neg();
            symbol = symbol.min(differs | rank as u32);
        }
        (wide_symbols[at], raws[at]) = (symbol, if symbol == new.symbol { new.raw } else { 0 });
    }
    for (symbol, &wide) in symbols.iter_mut().zip(&wide_symbols) {
        *symbol = wide as u8;
    }
    // Joined in pairs, which halves the work of the writer.
    let (mut pairs, mut widths) = ([0; BATCH / 2], [0; BATCH / 2]);
    for at in 0..BATCH / 2 {
        let (first, second) =
            (distance::width(symbols[2 * at]), distance::width(symbols[2 * at + 1]));
        pairs[at] = u64::from(raws[2 * at]) | u64::from(raws[2 * at + 1]) << first;
        widths[at] = first + second;
    }
    bits.in_registers(
        #[inline(always)]
        |bits| {
            for (&pair, &width) in pairs.iter().zip(&widths) {
                bits.write(pair, width.into());
            }
        },
    );
}
