//! What each choice of a parser costs to send.

use crate::huffman::log2;

/// Sixteenths of a bit.
pub type Price = u32;

pub struct Prices {
    pub literals: [Price; 256],
    /// By the length of a run of literals: what the last of them adds beside its own price.
    pub runs: [Price; Self::RUNS],
    /// By the run before a match, then by the match's length.
    pub lengths: [[Price; Self::LONGEST + 1]; Self::RUN_CONTEXTS],
    /// By a distance's rank among the repeats or by its symbol, with its low bits.
    pub distances: [Price; 256],
}

impl Prices {
    pub const BIT: Price = 16;
    /// DEFLATE's longest match. Longer ones are priced as several.
    pub const LONGEST: usize = 258;
    /// Longer runs are priced like the last of these.
    pub const RUNS: usize = 64;
    pub const RUN_CONTEXTS: usize = 8;
}

impl Default for Prices {
    fn default() -> Self {
        Self {
            literals: [0; 256],
            runs: [0; Self::RUNS],
            lengths: [[0; Self::LONGEST + 1]; Self::RUN_CONTEXTS],
            distances: [0; 256],
        }
    }
}

/// Sets each price to about the length of its symbol's word in a Huffman code for `counts`.
pub fn fill_prices(counts: &[u32], prices: &mut [Price]) {
    // An unseen symbol gets a share too, or it would never be tried.
    const UNSEEN: f32 = 0.5;
    let total = counts.iter().sum::<u32>() as f32 + UNSEEN * counts.len() as f32;
    for (price, &count) in prices.iter_mut().zip(counts) {
        let bits = (log2(total) - log2(count as f32 + UNSEEN)).clamp(1.0, 14.0);
        *price = (bits * Prices::BIT as f32) as Price;
    }
}
