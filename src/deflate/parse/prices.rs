//! What each choice of a parser costs to send, going by the symbols of an earlier parse.

use crate::cpu;
use crate::deflate::tokens::{Counts, EXTRA_BITS, SYMBOLS, Token};
use crate::deflate::{
    FIRST_LENGTH, LITERAL_SLOTS, LITERAL_SYMBOLS, Lengths, MIN_LENGTH, length_span,
};
use crate::huffman::{count_bytes, log2};

/// Sixteenths of a bit.
pub type Price = i32;
pub const BIT: Price = 16;

pub struct Prices {
    /// With their extra bits.
    symbols: [Price; Token::SLOTS],
    /// From [`MIN_LENGTH`] on.
    lengths: [Price; 256],
    pub average_literal: Price,
}

impl Prices {
    /// Each price is about the length of its symbol's word in a Huffman code for `counts`.
    pub fn new(counts: &Counts) -> Self {
        cpu::tuned(
            #[inline(always)]
            || Self::of_words(Self::estimated_words(counts), counts),
        )
    }

    #[inline(always)]
    fn estimated_words(counts: &Counts) -> [Price; SYMBOLS] {
        // An unseen symbol gets a share too, or it would never be tried.
        const UNSEEN: f32 = 0.5;
        // Adding this leaves a whole number in the low bits. Unlike a cast, it vectorises.
        const ROUNDER: f32 = (1 << 23) as f32;
        let mut words = [0; SYMBOLS];
        for code in [0..LITERAL_SLOTS, LITERAL_SLOTS..SYMBOLS] {
            let total = log2(counts[code.clone()].iter().sum::<u32>() as f32 + 20.0 * UNSEEN);
            for symbol in code {
                let bits = (total - log2(counts[symbol] as i32 as f32 + UNSEEN)).clamp(1.0, 14.0);
                words[symbol] = (bits * BIT as f32 + ROUNDER).to_bits() as u8;
            }
        }
        words.map(Price::from)
    }

    /// The exact prices of the codes that were made for `counts`.
    pub fn of_codes(lengths: &Lengths, counts: &Counts) -> Self {
        // About what a rare symbol's word would take, if it had one.
        const UNUSED_BITS: u8 = 13;
        let bits = lengths.map(|length| if length == 0 { UNUSED_BITS } else { length });
        Self::of_words(bits.map(|bits| BIT * Price::from(bits)), counts)
    }

    #[inline(always)]
    fn of_words(words: [Price; SYMBOLS], counts: &Counts) -> Self {
        let (mut symbols, mut lengths) = ([0; _], [0; _]);
        for symbol in 0..SYMBOLS {
            symbols[symbol] = words[symbol] + BIT * Price::from(EXTRA_BITS[symbol]);
        }
        for (symbol, &price) in (FIRST_LENGTH..LITERAL_SYMBOLS).zip(&symbols[FIRST_LENGTH..]) {
            let (least, extra_bits) = length_span(symbol);
            lengths[least as usize - MIN_LENGTH..][..1 << extra_bits].fill(price);
        }
        let (mut literals, mut spent) = (1, 8 * BIT);
        for byte in 0..256 {
            literals += counts[byte] as Price;
            spent += counts[byte] as Price * symbols[byte];
        }
        Self { symbols, lengths, average_literal: spent / literals }
    }

    /// With no parse to go by: the literals of a sample, and a fair chance for matches.
    pub fn guess(bytes: &[u8]) -> Self {
        let sample = &bytes[..bytes.len().min(4 << 10)];
        let mut counts = [sample.len() as u32 / 128; SYMBOLS];
        counts[..256].copy_from_slice(&count_bytes(sample));
        Self::new(&counts)
    }

    #[inline(always)]
    pub fn literal(&self, byte: u8) -> Price {
        self.symbols[usize::from(byte)]
    }

    /// A length that DEFLATE lacks gets some other's price.
    #[inline(always)]
    pub fn length(&self, length: usize) -> Price {
        self.lengths[length.wrapping_sub(MIN_LENGTH) % 256]
    }

    #[inline(always)]
    pub fn distance(&self, distance: usize) -> Price {
        self.symbols[Token::distance(distance as u32).symbol()]
    }
}
