//! Adaptive arithmetic coding, in integers only, so that a file decodes on any machine.
//!
//! The coder spends almost exactly -log2(p) bits on what its model gave the chance p, so all the
//! compression is in the model. Levels 1 to 3 condition on the last 0, 1 or 2 bytes ([`orders`]).
//! Each level after that adds one context to a mix ([`mixing`]).

mod history;
mod matcher;
mod mixer;
mod mixing;
mod orders;
mod range;
mod repeat;

use mixing::{Model, Tables};
use orders::Orders;

use crate::bits::fields;
use crate::codec::{Codec, CodecError, Level, Settings};

const DEFAULT_LEVEL: Level = Level::new(3).unwrap();

type Encode = fn(&mut Tables, &[u8], &mut Vec<u8>);
type Decode = fn(&mut Tables, &[u8], &mut [u8]) -> Result<(), CodecError>;

/// How a level models the data.
#[derive(Clone, Copy)]
enum Method {
    Order(usize),
    Mixing { encode: Encode, decode: Decode },
}

const fn mixing<const GUESSES: usize, const LINE_BITS: u32, const LONG: usize>() -> Method {
    Method::Mixing {
        encode: |tables, block, packed| {
            Model::<GUESSES, LINE_BITS, LONG>::encode(tables, block, packed)
        },
        decode: |tables, packed, block| {
            Model::<GUESSES, LINE_BITS, LONG>::decode(tables, packed, block)
        },
    }
}

/// A block names its level, so these are part of the format. [`Model`] explains the numbers.
const METHODS: [Method; 9] = [
    Method::Order(0),
    Method::Order(1),
    Method::Order(2),
    mixing::<2, 16, 4>(),
    mixing::<3, 17, 6>(),
    mixing::<4, 18, 8>(),
    mixing::<5, 18, 12>(),
    mixing::<6, 19, 16>(),
    mixing::<7, 20, 16>(),
];

/// A model starts each block knowing nothing, so the more it can learn, the larger the block.
pub fn block_size(settings: &Settings) -> usize {
    settings.level.unwrap_or(DEFAULT_LEVEL).pick(&[1, 2, 4, 8, 8, 8, 16, 16, 16]) << 20
}

pub struct Arithmetic {
    level: Level,
    orders: Orders,
    tables: Tables,
}

impl Arithmetic {
    pub fn new(settings: &Settings) -> Self {
        let level = settings.level.unwrap_or(DEFAULT_LEVEL);
        Self { level, orders: Orders::default(), tables: Tables::default() }
    }
}

impl Codec for Arithmetic {
    fn encode(&mut self, block: &[u8], packed: &mut Vec<u8>) {
        packed.push(self.level.get());
        match self.level.pick(&METHODS) {
            Method::Order(order) => self.orders.encode(order, block, packed),
            Method::Mixing { encode, .. } => encode(&mut self.tables, block, packed),
        }
    }

    fn decode(&mut self, mut packed: &[u8], block: &mut [u8]) -> Result<(), CodecError> {
        let level = fields::byte(&mut packed)?;
        let unknown = CodecError::OutOfRange { field: "the level", value: level.into() };
        match Level::new(level).ok_or(unknown)?.pick(&METHODS) {
            Method::Order(order) => self.orders.decode(order, packed, block),
            Method::Mixing { decode, .. } => decode(&mut self.tables, packed, block),
        }
    }
}

/// Hashes two numbers. The top bits are the best mixed.
#[inline(always)]
fn hash(first: u64, second: u64) -> u64 {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    (first.wrapping_mul(GOLDEN) >> 8).wrapping_add(second).wrapping_mul(GOLDEN)
}

/// The latest `count` of the eight bytes in `recent`, which has the latest lowest.
#[inline(always)]
fn last_bytes(recent: u64, count: usize) -> u64 {
    recent & u64::MAX >> (64 - 8 * count)
}

const LENGTH_CLASSES: usize = 16;

/// Lengths under 8 have a class each. From there on, each doubling has two.
#[inline(always)]
fn length_class(length: usize) -> usize {
    let top = (length | 8).ilog2() as usize;
    let class = if length < 8 { length } else { 2 * top + (length >> (top - 1)) };
    class.min(LENGTH_CLASSES - 1)
}

#[cfg(test)]
mod tests;
