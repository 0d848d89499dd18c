//! What each level does.

use super::find::Rung;
use super::parse::Strategy::{self, Fast, Lanes, Optimal, Probe};
use crate::codec::Level;
use crate::huffman::{Forms, Packing};

#[derive(Clone, Copy)]
pub struct Effort {
    pub block_mib: usize,
    pub strategy: Strategy,
    pub packing: Packing,
    /// The share of a sample that a filter must save, to be worth its time on both sides.
    pub least_gain: f32,
}

const QUICKEST: Packing = Packing::quick(64 << 10, 3000.0).with(Forms::Short);
const QUICK: Packing = Packing::quick(32 << 10, 1500.0).with(Forms::Short);
pub const CLOSE: Packing = Packing::optimal(2 << 10, 300.0).with(Forms::Short);
/// For the samples that filters are tried on.
pub const SAMPLED: Packing = Packing::quick(3 << 10, 600.0).with(Forms::Short);
/// Each table takes the decoder about as long as a thousand bytes do.
const BALANCED: Packing = Packing::optimal(4 << 10, 700.0).with(Forms::Short);
const CONTEXTS: Packing = BALANCED.with(Forms::Contexts);

const fn level(block_mib: usize, strategy: Strategy, packing: Packing) -> Effort {
    Effort { block_mib, strategy, packing, least_gain: 0.0 }
}

/// Three or four bytes pay for a match only when it is near.
const fn rung(length: usize, table_bits: u32) -> Rung {
    let reach_bits = match length {
        3 => table_bits,
        4 => table_bits + 2,
        _ => 24,
    };
    Rung { length, table_bits, reach: 1 << reach_bits }
}

/// These tables fit the L2 cache together.
const THREE: [Rung; 3] = [rung(4, 15), rung(6, 17), rung(12, 17)];
const FOUR: [Rung; 4] = [rung(4, 16), rung(6, 18), rung(8, 18), rung(16, 18)];
const SIX: [Rung; 6] =
    [rung(4, 16), rung(5, 17), rung(7, 19), rung(10, 20), rung(16, 19), rung(28, 18)];
const FIVE: [Rung; 5] = [rung(3, 14), rung(4, 16), rung(6, 19), rung(9, 19), rung(20, 19)];
const EIGHT: [Rung; 8] = [
    rung(3, 14),
    rung(4, 16),
    rung(5, 18),
    rung(6, 19),
    rung(8, 21),
    rung(12, 21),
    rung(20, 20),
    rung(32, 20),
];
const TWELVE: [Rung; 12] = [
    rung(3, 16),
    rung(4, 18),
    rung(5, 20),
    rung(6, 21),
    rung(7, 22),
    rung(8, 22),
    rung(10, 22),
    rung(12, 22),
    rung(16, 22),
    rung(22, 22),
    rung(32, 22),
    rung(48, 21),
];
/// Each page of a table costs a small input as much as parsing a few hundred bytes.
const SMALL: [Rung; 3] = [rung(4, 13), rung(6, 14), rung(9, 14)];
const TINY: [Rung; 4] = [rung(3, 12), rung(4, 12), rung(6, 12), rung(10, 12)];

const LEVELS: [Effort; 9] = [
    Effort { least_gain: 0.15, ..level(1, Fast, QUICKEST) },
    level(2, Probe { hash_bits: 15 }, QUICK),
    level(4, Probe { hash_bits: 17 }, QUICK),
    level(4, Lanes { rungs: &THREE }, QUICK),
    level(4, Lanes { rungs: &FOUR }, BALANCED),
    level(8, Lanes { rungs: &SIX }, CONTEXTS),
    level(8, Optimal { rungs: &FIVE, enough: 64, passes: 1 }, CONTEXTS),
    level(8, Optimal { rungs: &EIGHT, enough: 96, passes: 1 }, CONTEXTS),
    level(16, Optimal { rungs: &TWELVE, enough: 256, passes: 2 }, CLOSE.with(Forms::Contexts)),
];

impl Effort {
    pub fn of(level: Option<Level>) -> Self {
        level.map_or(LEVELS[2], |level| level.pick(&LEVELS))
    }

    /// The effort for the `remainder` bytes that far matches have left of a `block`. Starting up takes
    /// most of a small input's time, and the far search most of a repetitive one's, so both get more.
    pub fn suited(self, block: usize, remainder: usize) -> Self {
        let raised = |strategy| Self { strategy, packing: CLOSE, ..self };
        match self.strategy {
            Probe { .. } | Lanes { .. } if remainder <= 6 << 10 => {
                raised(Optimal { rungs: &TINY, enough: 64, passes: 0 })
            }
            Probe { .. } if remainder <= 128 << 10 => raised(Lanes { rungs: &SMALL }),
            Probe { .. } if remainder <= (block / 4).max(512 << 10) => {
                raised(Lanes { rungs: &THREE })
            }
            Optimal { .. } if remainder <= 128 << 10 => {
                Self { packing: CLOSE.with(Forms::Contexts), ..self }
            }
            _ => self,
        }
    }
}
