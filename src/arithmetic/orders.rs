//! Models of order 0, 1 and 2: the last few bytes pick the distribution of the next.
//!
//! A byte is coded as two nibbles. Sixteen cumulative shares fill one cache line, and a few vector
//! instructions search them or update them all. The decoder cannot look up a distribution until it
//! has the nibble before, so the two halves of a block take turns, each with its own range coder,
//! and one's wait for the cache overlaps the other's.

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
}

impl Model<'_> {
    /// A context has a distribution for the high nibble, and one for the low after each high.
    const PER_CONTEXT: u32 = 17;

    /// `recent` holds the last bytes, the latest lowest.
    #[inline(always)]
    fn distribution(&mut self, recent: u32, high: Option<u8>) -> &mut Distribution {
        let key = (recent & self.context_mask) * Self::PER_CONTEXT + high.map_or(16, u32::from);
        &mut self.table[(key.wrapping_mul(0x9e37_79b1) >> self.hash_shift) as usize]
    }
}

/// One half of a block.
struct Half<Coder> {
    coder: Coder,
    recent: u32,
}

impl Half<Encoder<'_>> {
    #[inline(always)]
    fn high(&mut self, model: &mut Model, byte: u8) {
        let slowest = model.slowest;
        self.coder.encode(model.distribution(self.recent, None).take(byte >> 4, slowest));
    }

    #[inline(always)]
    fn low(&mut self, model: &mut Model, byte: u8) {
        let slowest = model.slowest;
        self.coder.encode(model.distribution(self.recent, Some(byte >> 4)).take(byte, slowest));
        self.recent = self.recent << 8 | u32::from(byte);
    }
}

impl Half<Decoder<'_>> {
    #[inline(always)]
    fn nibble(&mut self, model: &mut Model, high: Option<u8>) -> u8 {
        let slowest = model.slowest;
        let distribution = model.distribution(self.recent, high);
        let nibble = distribution.nibble_at(self.coder.point());
        self.coder.consume(distribution.take(nibble, slowest));
        nibble
    }

    #[inline(always)]
    fn finish_byte(&mut self, model: &mut Model, high: u8) -> u8 {
        let byte = high << 4 | self.nibble(model, Some(high));
        self.recent = self.recent << 8 | u32::from(byte);
        byte
    }
}

#[derive(Default)]
pub struct Orders {
    table: Vec<Distribution>,
    second_stream: Vec<u8>,
}

fn new_model(table: &mut Vec<Distribution>, order: usize, length: usize) -> Model<'_> {
    let table_bits = MAX_TABLE_BITS[order].min((length.ilog2() + 1).max(10));
    // Longer contexts are seen less often, so they must learn faster.
    let slowest = [10, 7, 7][order];
    table.clear();
    table.resize(1 << table_bits, Distribution::even());
    let (hash_shift, context_mask) = (u32::BITS - table_bits, (1 << (8 * order)) - 1);
    Model { table, hash_shift, slowest, context_mask }
}

impl Orders {
    pub fn encode(&mut self, order: usize, block: &[u8], packed: &mut Vec<u8>) {
        let start = packed.len();
        self.second_stream.clear();
        cpu::tuned(
            #[inline(always)]
            || {
                let mut model = new_model(&mut self.table, order, block.len());
                let mut first = Half { coder: Encoder::new(packed), recent: 0 };
                let mut second = Half { coder: Encoder::new(&mut self.second_stream), recent: 0 };
                let (front, back) = block.split_at(block.len() / 2);
                for (&a, &b) in front.iter().zip(back) {
                    first.high(&mut model, a);
                    second.high(&mut model, b);
                    first.low(&mut model, a);
                    second.low(&mut model, b);
                }
                if let Some(&odd) = back.get(front.len()) {
                    second.high(&mut model, odd);
                    second.low(&mut model, odd);
                }
                first.coder.finish();
                second.coder.finish();
            },
        );
        let mut first_size = Vec::new();
        fields::put_varint(&mut first_size, packed.len() - start);
        packed.splice(start..start, first_size);
        packed.extend_from_slice(&self.second_stream);
    }

    pub fn decode(
        &mut self,
        order: usize,
        mut packed: &[u8],
        block: &mut [u8],
    ) -> Result<(), CodecError> {
        let first_size = fields::varint(&mut packed, "a stream's size", u32::MAX as usize)?;
        let first_stream = fields::bytes(&mut packed, first_size)?;
        cpu::tuned(
            #[inline(always)]
            || {
                let mut model = new_model(&mut self.table, order, block.len());
                let mut first = Half { coder: Decoder::new(first_stream), recent: 0 };
                let mut second = Half { coder: Decoder::new(packed), recent: 0 };
                let (front, back) = block.split_at_mut(block.len() / 2);
                for (a, b) in front.iter_mut().zip(&mut *back) {
                    let highs = [first.nibble(&mut model, None), second.nibble(&mut model, None)];
                    *a = first.finish_byte(&mut model, highs[0]);
                    *b = second.finish_byte(&mut model, highs[1]);
                }
                if let Some(odd) = back.get_mut(front.len()) {
                    let high = second.nibble(&mut model, None);
                    *odd = second.finish_byte(&mut model, high);
                }
                first.coder.finish()?;
                second.coder.finish()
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
                for high in (0..16).map(Some).chain([None]) {
                    places.insert(std::ptr::from_mut(model.distribution(byte, high)));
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
