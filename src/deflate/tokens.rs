//! Sequences as one flat list of symbols.
//!
//! A loop over each run of literals would be mispredicted once when counting and again when
//! writing. So runs are widened into the list by a fixed-size step, and after that a literal, a
//! length and a distance are all handled alike.

use super::{
    FIRST_LENGTH, LITERAL_SLOTS, LITERAL_SYMBOLS, Lengths, MAX_LENGTH, distance_span, length_span,
};
use crate::bits::classes::split;
use crate::lz77::{MIN_LENGTH, Sequence};

pub const SYMBOLS: usize = size_of::<Lengths>();
pub type Counts = [u32; SYMBOLS];

/// A symbol of either code, numbered as in [`Lengths`], below the value of its extra bits.
#[derive(Clone, Copy, Default)]
pub struct Token(u32);

impl Token {
    /// A power of two, so that indexing by a symbol needs no check.
    pub const SLOTS: usize = SYMBOLS.next_power_of_two();

    const fn new(symbol: usize, extra: u32) -> Self {
        Self(symbol as u32 | extra << 16)
    }

    #[inline(always)]
    pub fn length(length: usize) -> Self {
        static TOKENS: [Token; 256] = {
            let mut tokens = [Token::new(LITERAL_SYMBOLS - 1, 0); 256];
            let mut above_least = 0;
            while above_least < MAX_LENGTH - MIN_LENGTH {
                let split = split::<2>(above_least as u32);
                tokens[above_least] = Token::new(FIRST_LENGTH + split.class as usize, split.low);
                above_least += 1;
            }
            tokens
        };
        TOKENS[(length - MIN_LENGTH) % 256]
    }

    #[inline(always)]
    pub fn distance(distance: u32) -> Self {
        let split = split::<1>(distance - 1);
        Self::new(LITERAL_SLOTS + split.class as usize, split.low)
    }

    #[inline(always)]
    pub fn symbol(self) -> usize {
        self.0 as usize % Self::SLOTS
    }

    #[inline(always)]
    pub fn extra(self) -> u32 {
        self.0 >> 16
    }
}

pub fn extra_bits(symbol: usize) -> u32 {
    match symbol {
        FIRST_LENGTH..LITERAL_SYMBOLS => length_span(symbol).1,
        LITERAL_SLOTS.. => distance_span(symbol - LITERAL_SLOTS).1,
        _ => 0,
    }
}

#[inline(always)]
pub fn count(tokens: &[Token]) -> Counts {
    // Two tables, so that a repeated symbol does not wait for its own count.
    let mut tables = [[0_u32; Token::SLOTS]; 2];
    let (pairs, rest) = tokens.as_chunks::<2>();
    for pair in pairs {
        tables[0][pair[0].symbol()] += 1;
        tables[1][pair[1].symbol()] += 1;
    }
    rest.iter().for_each(|token| tables[0][token.symbol()] += 1);
    std::array::from_fn(|symbol| tables[0][symbol] + tables[1][symbol])
}

/// Nearly every run of literals is widened in one step of this size.
const STEP: usize = 16;

/// Turns a section into tokens, a part at a time.
pub struct Tokenizer<'a> {
    bytes: &'a [u8],
    sequences: &'a [Sequence],
    tokens: &'a mut [Token],
    /// How many bytes have become how many tokens.
    pub position: usize,
    pub count: usize,
}

impl<'a> Tokenizer<'a> {
    pub fn new(bytes: &'a [u8], sequences: &'a [Sequence], tokens: &'a mut Vec<Token>) -> Self {
        if tokens.len() < bytes.len() + STEP + 2 {
            *tokens = vec![Token::default(); bytes.len() + STEP + 2];
        }
        Self { bytes, sequences, tokens, position: 0, count: 0 }
    }

    pub fn tokens(&self) -> &[Token] {
        &self.tokens[..self.count]
    }

    /// Goes on to the first sequence's end after `wanted` more tokens, or to the section's.
    #[inline(always)]
    pub fn advance(&mut self, wanted: usize) {
        let (bytes, tokens) = (self.bytes, &mut *self.tokens);
        let (mut position, mut count) = (self.position, self.count);
        let goal = count.saturating_add(wanted);
        let mut sequences = self.sequences.iter();
        while count < goal {
            let Some(&Sequence { run, length, distance }) = sequences.next() else {
                let run = (bytes.len() - position).min(wanted);
                widen(&bytes[position..][..run], &mut tokens[count..]);
                (position, count) = (position + run, count + run);
                break;
            };
            let (run, mut length) = (run as usize, length as usize);
            match bytes.get(position..position + STEP) {
                Some(step) if run <= STEP => widen(step, &mut tokens[count..count + STEP]),
                _ => widen(&bytes[position..][..run], &mut tokens[count..]),
            }
            (position, count) = (position + run + length, count + run);
            let mut put = |length: usize| {
                tokens[count..count + 2]
                    .copy_from_slice(&[Token::length(length), Token::distance(distance)]);
                count += 2;
            };
            while length > MAX_LENGTH {
                let part = MAX_LENGTH.min(length - MIN_LENGTH);
                put(part);
                length -= part;
            }
            put(length);
        }
        (self.position, self.count, self.sequences) = (position, count, sequences.as_slice());
    }
}

#[inline(always)]
fn widen(literals: &[u8], tokens: &mut [Token]) {
    tokens.iter_mut().zip(literals).for_each(|(token, &byte)| *token = Token(byte.into()));
}
