//! How far a file could be compressed, in bits per byte.
//!
//! The entropy of order k is that of a byte once the k bytes before it are known, with the file's
//! own frequencies as the probabilities. No code that looks only that far back, and keeps one table
//! for the whole file, can do better. Two textbook codes are measured beside these limits.

mod grams;
mod lzw_cost;

use std::io::{ErrorKind, Read};

use anyhow::{Context, Result};

use super::{OnProgress, per};
use crate::textbook::huffman;
use grams::Grams;
use lzw_cost::LzwCost;
pub use lzw_cost::MAX_INPUT as MAX_LZW_INPUT;

const READ_SIZE: usize = 64 << 10;
/// With fewer occurrences than this of the average pair or triple, the counts say more about this
/// one sample than about its source, and the entropy of that order comes out too low.
const MIN_SAMPLES_PER_STRING: u64 = 10;

/// Every rate of an empty file is 0.
#[derive(Clone, Copy, Debug)]
pub struct Entropy {
    pub size: u64,
    /// H(X), H(X | the previous byte) and H(X | the two previous bytes).
    pub by_order: [f64; 3],
    /// For each order. Order 0 never is: it is the exact limit of the codes that count this file.
    pub too_short: [bool; 3],
    /// The optimal static code, with no length limit and its table not counted.
    pub huffman_rate: f64,
    /// LZW with an unbounded dictionary. `None` past [`MAX_LZW_INPUT`].
    pub lzw_rate: Option<f64>,
}

impl Entropy {
    /// H/L: how much of the Huffman code's length is information.
    pub fn huffman_efficiency(&self) -> f64 {
        per(self.by_order[0], self.huffman_rate)
    }
}

/// Reads `input` once. Knowing its size only saves building a dictionary that would be given up.
pub fn measure(
    mut input: impl Read,
    expected_size: Option<u64>,
    on_progress: OnProgress,
) -> Result<Entropy> {
    let mut grams = [1, 2, 3].map(Grams::new);
    let mut lzw = expected_size.is_none_or(|size| size <= MAX_LZW_INPUT).then(LzwCost::default);
    let (mut buffer, mut size) = (vec![0; READ_SIZE], 0);
    loop {
        let bytes = match input.read(&mut buffer) {
            Ok(0) => break,
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            count => &buffer[..count.context("cannot read")?],
        };
        size += bytes.len() as u64;
        grams.iter_mut().for_each(|grams| grams.add(bytes));
        lzw = lzw.filter(|_| size <= MAX_LZW_INPUT);
        lzw.iter_mut().for_each(|lzw| lzw.add(bytes));
        on_progress(bytes.len() as u64);
    }
    let byte_counts: Vec<u64> = grams[0].counts().map(|(_, count)| count).collect();
    let orders = grams.each_mut().map(|grams| Order::new(grams.counts()));
    let is_sparse =
        |order: Order| size > 0 && order.samples < MIN_SAMPLES_PER_STRING * order.distinct.max(1);
    Ok(Entropy {
        size,
        by_order: orders.map(|order| per(order.bits, order.samples as f64)),
        too_short: [false, is_sparse(orders[1]), is_sparse(orders[2])],
        huffman_rate: per(huffman_bits(&byte_counts), size as f64),
        lzw_rate: lzw.map(|lzw| per(lzw.bits() as f64, size as f64)),
    })
}

/// What the strings of one length say about their last bytes.
#[derive(Clone, Copy, Default)]
struct Order {
    /// The sum over all the strings of -log2 P(last byte | the bytes before it).
    bits: f64,
    samples: u64,
    distinct: u64,
}

impl Order {
    /// The counts are in the order of their strings, so those with one context stand together.
    fn new(counts: impl Iterator<Item = (u32, u64)>) -> Self {
        let (mut order, mut counts) = (Self::default(), counts.peekable());
        let mut followers = Vec::new();
        while let Some((string, count)) = counts.next() {
            followers.push(count);
            if counts.peek().is_none_or(|&(next, _)| next >> 8 != string >> 8) {
                order.add_context(&followers);
                followers.clear();
            }
        }
        order
    }

    fn add_context(&mut self, followers: &[u64]) {
        let total: u64 = followers.iter().sum();
        for &count in followers {
            self.bits += count as f64 * (total as f64 / count as f64).log2();
        }
        self.samples += total;
        self.distinct += followers.len() as u64;
    }
}

fn huffman_bits(counts: &[u64]) -> f64 {
    let lengths = huffman::code_lengths(counts);
    counts.iter().zip(lengths).map(|(&count, length)| count as f64 * f64::from(length)).sum()
}
