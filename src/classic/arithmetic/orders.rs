//! Models of order 0, 1 and 2: the last few bytes pick the distribution of the next.
//!
//! A byte is coded as two nibbles. Sixteen cumulative shares fill one cache line, and a few vector
//! instructions search them or update them all. Each nibble has its own range coder, so the
//! decoder's division for one overlaps its work on the other.

use std::hint::select_unpredictable;
use std::ops::Range;

use wide::i32x16;

use super::range::{Decoder, Encoder, SHARE_BITS};
use crate::bits::fields;
use crate::codec::CodecError;
use crate::cpu;

const WHOLE: i32 = 1 << SHARE_BITS;
/// By order. The hash spreads the keys of orders 0 and 1 over these sizes with no collision.
const MAX_TABLE_BITS: [u32; 3] = [6, 14, 18];

/// Where each nibble's share starts. The first always starts at 0, so its lane is free to hold how
/// much of the initial guess is left, which fades by the same update.
#[derive(Clone, Copy)]
struct Distribution(i32x16);

/// For each nibble, the distribution that leaves every other only the least share.
static CERTAIN: [i32x16; 16] = {
    let mut all = [i32x16::splat(0); 16];
    let mut nibble = 0;
    while nibble < 16 {
        let (mut starts, mut lane) = ([0; 16], 0);
        while lane < 16 {
            starts[lane] = lane as i32 + if lane > nibble { WHOLE - 16 } else { 0 };
            lane += 1;
        }
        all[nibble] = i32x16::from_array(starts);
        nibble += 1;
    }
    all
};

impl Distribution {
    fn even() -> Self {
        let start = |lane| if lane == 0 { WHOLE - 1 } else { lane as i32 * (WHOLE / 16) };
        Self(i32x16::from_array(std::array::from_fn(start)))
    }

    #[inline(always)]
    fn nibble_at(&self, point: u32) -> u8 {
        let beyond = self.0.simd_gt(i32x16::splat(point as i32)).to_bitmask();
        (beyond >> 1 | 1 << 15).trailing_zeros() as u8
    }

    /// Gives the share of `nibble`, and then moves towards it: by a half at first, and by less as
    /// the evidence grows, down to `2^-slowest`.
    #[inline(always)]
    fn take(&mut self, nibble: u8, slowest: u32) -> Range<u32> {
        let (starts, nibble) = (self.0.as_array(), usize::from(nibble % 16));
        let start = select_unpredictable(nibble == 0, 0, starts[nibble]);
        let end = select_unpredictable(nibble == 15, WHOLE, starts[(nibble + 1) % 16]);
        let rate = slowest.min(starts[0].leading_zeros() - WHOLE.leading_zeros());
        self.0 += (CERTAIN[nibble] - self.0) >> rate;
        start as u32..end as u32
    }
}

/// The distributions of one block.
struct Model<'a> {
    table: &'a mut [Distribution],
    hash_shift: u32,
    slowest: u32,
    context_mask: u32,
    context: u32,
}

impl Model<'_> {
    /// A context has a distribution for the high nibble, and one for the low after each high.
    const PER_CONTEXT: u32 = 17;

    #[inline(always)]
    fn distribution(&mut self, high: Option<u8>) -> &mut Distribution {
        let key = self.context * Self::PER_CONTEXT + high.map_or(16, u32::from);
        &mut self.table[(key.wrapping_mul(0x9e37_79b1) >> self.hash_shift) as usize]
    }

    #[inline(always)]
    fn encode(&mut self, high: Option<u8>, nibble: u8, encoder: &mut Encoder) {
        let slowest = self.slowest;
        encoder.encode(self.distribution(high).take(nibble, slowest));
    }

    #[inline(always)]
    fn decode(&mut self, high: Option<u8>, decoder: &mut Decoder) -> u8 {
        let slowest = self.slowest;
        let distribution = self.distribution(high);
        let nibble = distribution.nibble_at(decoder.point());
        decoder.consume(distribution.take(nibble, slowest));
        nibble
    }

    #[inline(always)]
    fn follow(&mut self, byte: u8) {
        self.context = (self.context << 8 | u32::from(byte)) & self.context_mask;
    }
}

#[derive(Default)]
pub struct Orders {
    table: Vec<Distribution>,
    low_stream: Vec<u8>,
}

fn new_model(table: &mut Vec<Distribution>, order: usize, length: usize) -> Model<'_> {
    let table_bits = MAX_TABLE_BITS[order].min((length.ilog2() + 1).max(10));
    // Longer contexts are seen less often, so they must learn faster.
    let slowest = [10, 7, 7][order];
    table.clear();
    table.resize(1 << table_bits, Distribution::even());
    let (hash_shift, context_mask) = (u32::BITS - table_bits, (1 << (8 * order)) - 1);
    Model { table, hash_shift, slowest, context_mask, context: 0 }
}

impl Orders {
    pub fn encode(&mut self, order: usize, block: &[u8], packed: &mut Vec<u8>) {
        let start = packed.len();
        self.low_stream.clear();
        cpu::tuned(
            #[inline(always)]
            || {
                let mut model = new_model(&mut self.table, order, block.len());
                let (mut highs, mut lows) =
                    (Encoder::new(packed), Encoder::new(&mut self.low_stream));
                for &byte in block {
                    model.encode(None, byte >> 4, &mut highs);
                    model.encode(Some(byte >> 4), byte & 15, &mut lows);
                    model.follow(byte);
                }
                highs.finish();
                lows.finish();
            },
        );
        let mut high_size = Vec::new();
        fields::put_varint(&mut high_size, packed.len() - start);
        packed.splice(start..start, high_size);
        packed.extend_from_slice(&self.low_stream);
    }

    pub fn decode(
        &mut self,
        order: usize,
        mut packed: &[u8],
        block: &mut [u8],
    ) -> Result<(), CodecError> {
        let high_size = fields::varint(&mut packed, "a stream's size", u32::MAX as usize)?;
        let high_stream = fields::bytes(&mut packed, high_size)?;
        cpu::tuned(
            #[inline(always)]
            || {
                let mut model = new_model(&mut self.table, order, block.len());
                let (mut highs, mut lows) = (Decoder::new(high_stream), Decoder::new(packed));
                for byte in block {
                    let high = model.decode(None, &mut highs);
                    *byte = high << 4 | model.decode(Some(high), &mut lows);
                    model.follow(*byte);
                }
                highs.finish()?;
                lows.finish()
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn orders_0_and_1_give_every_context_its_own_distributions() {
        for (order, contexts) in [(0, 1), (1, 256)] {
            let mut table = Vec::new();
            let mut model = new_model(&mut table, order, 1 << 20);
            let mut places = std::collections::BTreeSet::new();
            for byte in 0..=255 {
                model.follow(byte);
                for high in (0..16).map(Some).chain([None]) {
                    places.insert(std::ptr::from_mut(model.distribution(high)));
                }
            }
            assert_eq!(places.len(), contexts * 17);
        }
    }

    #[test]
    fn no_share_ever_shrinks_to_nothing() {
        for (common, slowest) in [(0, 7), (7, 10), (15, 7)] {
            let mut distribution = Distribution::even();
            for _ in 0..30_000 {
                distribution.take(common, slowest);
            }
            for nibble in 0..16 {
                let share = { distribution }.take(nibble, slowest);
                assert_eq!(distribution.nibble_at(share.start), nibble);
                assert_eq!(distribution.nibble_at(share.end - 1), nibble);
            }
        }
    }
}
