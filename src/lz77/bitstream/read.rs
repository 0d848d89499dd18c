//! Putting sequences together from their streams, a batch at a time.
#![allow(unsafe_code)]

use super::distance::{self, RECENT};
use super::{
    BATCH, Batch, LENGTH_BITS, LENGTH_ESCAPE, REST_ESCAPE, RUN_ESCAPE, Rests, SECTION, Stream,
    Streams,
};
use crate::bits::fields;
use crate::codec::{CodecError, MAX_LONG_BLOCK_SIZE};
use crate::cpu::{self, Avx2};
use crate::huffman::Unpacker;
use crate::lz77::sequence::MIN_LENGTH;
use crate::lz77::vector::{self, WIDTH};

#[derive(Default)]
pub struct Reader {
    pub(super) unpacker: Unpacker,
    streams: Streams,
}

impl Reader {
    /// The most sequences of one list.
    pub const MOST: usize = SECTION / MIN_LENGTH;

    /// Takes a list of sequences off `packed`, shows `visit` each batch, and returns their number.
    /// No distance is 0. `visit` is to be inlined, like all that [`cpu::tuned`] runs.
    #[inline(always)]
    pub fn read(
        &mut self,
        packed: &mut &[u8],
        mut visit: impl FnMut(&Batch) -> Result<(), CodecError>,
    ) -> Result<usize, CodecError> {
        let count = self.unpack(packed)?;
        let Streams { tokens, distances, runs, lengths } = &mut self.streams;
        let (mut runs, mut lengths) = (Unread::new(runs), Unread::new(lengths));
        let (raw_bits, mut bit) = (*packed, 0);
        cpu::tuned_with(
            #[inline(always)]
            |avx2| {
                let mut batch = Batch::default();
                for index in 0..count.div_ceil(BATCH) {
                    batch.begin(BATCH.min(count - index * BATCH));
                    let (tokens, symbols) = (tokens.batch(index), distances.batch(index));
                    runs.join::<LENGTH_BITS, RUN_ESCAPE>(avx2, tokens, 0, &mut batch.runs);
                    lengths.join::<0, LENGTH_ESCAPE>(avx2, tokens, MIN_LENGTH, &mut batch.lengths);
                    join_distances(avx2, symbols, raw_bits, &mut bit, &mut batch.distances);
                    visit(&batch)?;
                }
                Ok(())
            },
        )?;
        fields::bytes(packed, bit.div_ceil(8)).map(|_| count)
    }

    fn unpack(&mut self, packed: &mut &[u8]) -> Result<usize, CodecError> {
        let Streams { tokens, distances, runs, lengths } = &mut self.streams;
        let count = fields::varint(packed, "the number of sequences", Self::MOST)?;
        tokens.unpack(&mut self.unpacker, packed, count)?;
        distances.unpack(&mut self.unpacker, packed, count)?;
        let highest = cpu::tuned(
            #[inline(always)]
            || distances.bytes().iter().fold(0, |highest, &symbol| symbol.max(highest)),
        );
        if usize::from(highest) >= distance::SYMBOLS {
            return Err(CodecError::OutOfRange {
                field: "a distance's symbol",
                value: highest.into(),
            });
        }
        for (rests, escape) in [(runs, RUN_ESCAPE << LENGTH_BITS), (lengths, LENGTH_ESCAPE)] {
            rests.bytes.unpack(&mut self.unpacker, packed, tokens.count_with(escape))?;
            rests.overflows.clear();
            for _ in 0..rests.bytes.count_with(REST_ESCAPE) {
                rests.overflows.push(fields::varint(packed, "a rest", MAX_LONG_BLOCK_SIZE)? as u32);
            }
        }
        Ok(count)
    }
}

impl Stream {
    /// Takes `length` packed bytes. Zeros follow them, which have no rests and no raw bits.
    pub(super) fn unpack(
        &mut self,
        unpacker: &mut Unpacker,
        packed: &mut &[u8],
        length: usize,
    ) -> Result<(), CodecError> {
        self.length = length;
        let (bytes, slack) = self.room(length).split_at_mut(length);
        slack.fill(0);
        unpacker.unpack(packed, bytes)
    }

    /// How many bytes have all of `bits` set.
    fn count_with(&self, bits: u8) -> usize {
        let vectors = &self.buffer.as_chunks::<WIDTH>().0[..self.length.div_ceil(WIDTH)];
        cpu::tuned_with(
            #[inline(always)]
            |avx2| {
                let mut count = 0;
                for bytes in vectors {
                    count += vector::having(avx2, bytes, bits).count_ones() as usize;
                }
                count
            },
        )
    }
}

/// The rests that no token has taken yet.
struct Unread<'a> {
    /// With their slack.
    bytes: &'a [u8],
    overflows: std::slice::Iter<'a, u32>,
}

impl<'a> Unread<'a> {
    fn new(rests: &'a Rests) -> Self {
        Self { bytes: &rests.bytes.buffer, overflows: rests.overflows.iter() }
    }

    /// Sets each value to `least`, plus its token's field, plus its rest if it has one.
    #[inline(always)]
    fn join<const SHIFT: u32, const ESCAPE: u8>(
        &mut self,
        avx2: Option<Avx2>,
        tokens: &[u8; BATCH],
        least: usize,
        values: &mut [u32; BATCH],
    ) {
        let (mut rests, mut taken) = ([0; BATCH], 0);
        let bytes = &self.bytes[..BATCH];
        for (tokens, rests) in tokens.as_chunks().0.iter().zip(rests.as_chunks_mut::<WIDTH>().0) {
            let masks = vector::having(avx2, tokens, ESCAPE << SHIFT).to_le_bytes();
            for (rests, mask) in rests.as_chunks_mut().0.iter_mut().zip(masks) {
                *rests = vector::spread(avx2, bytes[taken..taken + 8].as_chunks().0[0], mask);
                taken += mask.count_ones() as usize;
            }
        }
        self.bytes = &self.bytes[taken..];
        for at in 0..BATCH {
            let part = (tokens[at] >> SHIFT & ESCAPE) + least as u8;
            values[at] = u32::from(part) + u32::from(rests[at]);
        }
        for (rests, values) in rests.as_chunks().0.iter().zip(values.as_chunks_mut::<WIDTH>().0) {
            for at in vector::places(vector::having(avx2, rests, REST_ESCAPE)) {
                values[at] += self.overflows.next().unwrap_or(&0);
            }
        }
    }
}

#[inline(always)]
fn join_distances(
    avx2: Option<Avx2>,
    symbols: &[u8; BATCH],
    raw_bits: &[u8],
    bit: &mut usize,
    distances: &mut [u32; RECENT + BATCH],
) {
    let (mut widths, mut sources) = ([0; BATCH], [0; BATCH]);
    for at in 0..BATCH {
        widths[at] = distance::width(symbols[at]);
        // A new distance is its own source.
        sources[at] = (RECENT as u8 - 1).wrapping_sub(symbols[at]).min(RECENT as u8);
    }
    let (mut raws, mut position) = ([0; BATCH], *bit);
    for (raws, &widths) in raws.as_chunks_mut().0.iter_mut().zip(widths.as_chunks().0) {
        *raws = vector::fields(avx2, raw_bits, &mut position, widths);
    }
    *bit = position;
    for at in 0..BATCH {
        distances[RECENT + at] = distance::join(symbols[at], raws[at]);
    }
    for (at, &source) in std::hint::black_box(&sources).iter().enumerate() {
        // SAFETY: no source is over `RECENT`.
        distances[RECENT + at] = unsafe { *distances.get_unchecked(at + usize::from(source)) };
    }
}
