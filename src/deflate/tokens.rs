//! A parse as one flat list of symbols.
//!
//! A loop over each run of literals would be mispredicted once when counting and again when
//! writing. So runs are widened into the list by a fixed-size step, and after that a literal, a
//! length and a distance are all handled alike.

use std::ops::Range;

use super::{
    FIRST_LENGTH, LITERAL_SLOTS, LITERAL_SYMBOLS, Lengths, MAX_LENGTH, MIN_LENGTH, distance_span,
    length_span,
};
use crate::bits::classes::split;
use crate::cpu;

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
    fn literal(byte: u8) -> Self {
        Self(byte.into())
    }

    #[inline(always)]
    fn length(length: usize) -> Self {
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

/// How many extra bits follow each symbol's word.
pub static EXTRA_BITS: [u8; SYMBOLS] = {
    let (mut extra_bits, mut symbol) = ([0; SYMBOLS], 0);
    while symbol < SYMBOLS {
        extra_bits[symbol] = match symbol {
            FIRST_LENGTH..LITERAL_SYMBOLS => length_span(symbol).1 as u8,
            LITERAL_SLOTS.. => distance_span(symbol - LITERAL_SLOTS).1 as u8,
            _ => 0,
        };
        symbol += 1;
    }
    extra_bits
};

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

#[derive(Clone, Copy, Default)]
pub struct Match {
    pub start: usize,
    pub length: u32,
    pub distance: u32,
}

impl Match {
    pub fn end(&self) -> usize {
        self.start + self.length as usize
    }
}

/// A list of tokens, which keeps its room so that a step may write beyond its end.
#[derive(Default)]
pub struct Tokens {
    room: Vec<Token>,
    count: usize,
}

impl Tokens {
    pub fn all(&self) -> &[Token] {
        &self.room[..self.count]
    }

    pub fn clear(&mut self) {
        self.count = 0;
    }

    pub fn remove_first(&mut self, count: usize) {
        self.room.copy_within(count..self.count, 0);
        self.count -= count;
    }

    /// Adds the tokens of `bytes[range]`, which holds `matches`.
    pub fn push(&mut self, bytes: &[u8], range: Range<usize>, matches: &[Match]) {
        let needed = self.count + range.len() + STEP;
        self.room.resize(self.room.len().max(needed), Token::default());
        let room = &mut self.room[self.count..];
        self.count += cpu::tuned(
            #[inline(always)]
            move || tokenize(&bytes[..range.end], range.start, matches, room),
        );
    }
}

/// Returns how many tokens it wrote.
#[inline(always)]
fn tokenize(bytes: &[u8], mut position: usize, matches: &[Match], room: &mut [Token]) -> usize {
    let (size, mut rest) = (room.len(), room);
    for &Match { start, length, distance } in matches {
        let run = start - position;
        match (bytes[position..].first_chunk::<STEP>(), rest.first_chunk_mut::<STEP>()) {
            (Some(&step), Some(room)) if run <= STEP => *room = step.map(Token::literal),
            _ => widen(&bytes[position..start], rest),
        }
        let (pair, after) = rest[run..].split_at_mut(2);
        pair.copy_from_slice(&[Token::length(length as usize), Token::distance(distance)]);
        (position, rest) = (start + length as usize, after);
    }
    widen(&bytes[position..], rest);
    size - rest.len() + bytes.len() - position
}

#[inline(always)]
fn widen(literals: &[u8], tokens: &mut [Token]) {
    tokens.iter_mut().zip(literals).for_each(|(token, &byte)| *token = Token::literal(byte));
}
