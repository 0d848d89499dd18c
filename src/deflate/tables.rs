//! The decoding tables of a block.
//!
//! One look-up in the first gives up to three literals and the length that follows them. That turns
//! most runs of literals, whose ends would be mispredicted, into no loop at all.

use super::{
    DISTANCE_SYMBOLS, END_OF_BLOCK, FIRST_LENGTH, LITERAL_SLOTS, LITERAL_SYMBOLS, Lengths,
    distance_span, fixed_lengths, length_span,
};
use crate::bits::{BitReader, low_bits};
use crate::codec::CodecError;
use crate::huffman::{Code, Entry, Header, LookupBuilder};

/// Both tables and much of the window fit in the L1 cache. Longer words are rare by definition.
pub const LITERAL_INDEX_BITS: u32 = 11;
const DISTANCE_INDEX_BITS: u32 = 10;

/// Some literals, then perhaps a match's length. With neither, the word is not in the table.
///
/// From the lowest byte up: the bits of all the words with the length's extra bits; the bits of the
/// words alone; the length before its extra bits, in two bytes; three literals; and their number.
/// The reader moves on by the first at once, so the next look-up does not wait for the length.
#[derive(Clone, Copy)]
pub struct Step(u64);

impl Step {
    #[inline(always)]
    pub fn all_bits(self) -> u32 {
        self.0 as u32 % 64
    }

    #[inline(always)]
    pub fn has_length(self) -> bool {
        self.0 as u32 >> 16 != 0
    }

    #[inline(always)]
    pub fn length(self, bits: u64) -> usize {
        unpacked(self.0 as u32, bits)
    }

    /// The first is lowest, and the rest are surplus.
    #[inline(always)]
    pub fn literals(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    pub fn literal_count(self) -> usize {
        (self.0 >> 56) as usize
    }

    /// `None` for the end of the block, and for a symbol that may not be used.
    fn of(symbol: usize, word_bits: u8) -> Option<Self> {
        let (literals, span) = match symbol {
            0..=255 => (1 << 24 | symbol as u64, (0, 0)),
            FIRST_LENGTH..LITERAL_SYMBOLS => (0, length_span(symbol)),
            _ => return None,
        };
        Some(Self(literals << 32 | u64::from(packed(span, word_bits))))
    }
}

impl Entry for Step {
    const NONE: Self = Self(0);

    #[inline(always)]
    fn has_room(self) -> bool {
        !self.has_length() && self.literal_count() < 3
    }

    #[inline(always)]
    fn then(self, next: Self) -> Self {
        // Every field adds up, once the literal has moved to its place.
        let literal = next.0 & 0xff << 32;
        Self(self.0 + (next.0 - literal) + (literal << (8 * self.literal_count())))
    }
}

/// From the lowest byte up: the bits of the word with its extra bits; the bits of the word alone;
/// and the distance before its extra bits.
#[derive(Clone, Copy)]
pub struct Distance(u32);

impl Distance {
    fn of(symbol: usize, word_bits: u8) -> Option<Self> {
        (symbol < DISTANCE_SYMBOLS).then(|| Self(packed(distance_span(symbol), word_bits)))
    }

    #[inline(always)]
    pub fn all_bits(self) -> u32 {
        self.0 % 64
    }

    #[inline(always)]
    pub fn read(self, bits: u64) -> usize {
        unpacked(self.0, bits)
    }
}

fn packed((first, extra_bits): (u32, u32), word_bits: u8) -> u32 {
    first << 16 | u32::from(word_bits) << 8 | (u32::from(word_bits) + extra_bits)
}

#[inline(always)]
fn unpacked(entry: u32, bits: u64) -> usize {
    (entry >> 16) as usize + low_bits(bits, entry % 64).wrapping_shr(entry >> 8) as usize
}

impl Entry for Distance {
    /// It reads as 0, which no distance is.
    const NONE: Self = Self(0);

    fn has_room(self) -> bool {
        false
    }

    fn then(self, _: Self) -> Self {
        self
    }
}

pub struct Tables {
    steps: [Step; 1 << LITERAL_INDEX_BITS],
    distances: [Distance; 1 << DISTANCE_INDEX_BITS],
    literal_code: Code,
    distance_code: Code,
    builders: (LookupBuilder<Step>, LookupBuilder<Distance>),
    are_fixed: bool,
}

impl Default for Tables {
    fn default() -> Self {
        Self {
            steps: [Step::NONE; _],
            distances: [Distance::NONE; _],
            literal_code: Code::default(),
            distance_code: Code::default(),
            builders: Default::default(),
            are_fixed: false,
        }
    }
}

impl Tables {
    pub fn use_fixed(&mut self) -> Result<(), CodecError> {
        if !self.are_fixed {
            let lengths = fixed_lengths();
            self.build(&lengths[..LITERAL_SLOTS], &lengths[LITERAL_SLOTS..])?;
            self.are_fixed = true;
        }
        Ok(())
    }

    /// Reads the codes of a dynamic block.
    pub fn read(&mut self, reader: &mut BitReader) -> Result<(), CodecError> {
        let literals = FIRST_LENGTH + reader.read(5) as usize;
        let distances = 1 + reader.read(5) as usize;
        if literals > LITERAL_SYMBOLS || distances > DISTANCE_SYMBOLS {
            return Err(CodecError::Malformed("a code table has too many symbols"));
        }
        let mut lengths: Lengths = [0; _];
        let lengths = &mut lengths[..literals + distances];
        Header::read(reader, lengths)?;
        if lengths[END_OF_BLOCK] == 0 {
            return Err(CodecError::Malformed("a code table has no word to end the block"));
        }
        self.are_fixed = false;
        self.build(&lengths[..literals], &lengths[literals..])
    }

    fn build(&mut self, literals: &[u8], distances: &[u8]) -> Result<(), CodecError> {
        self.literal_code = Code::complete_or_trivial(literals)?;
        self.distance_code = Code::complete_or_trivial(distances)?;
        self.literal_code.for_each_word(|symbol, word| {
            if let Some(step) = Step::of(symbol, word.length) {
                self.builders.0.add(word, step);
            }
        });
        self.distance_code.for_each_word(|symbol, word| {
            if let Some(distance) = Distance::of(symbol, word.length) {
                self.builders.1.add(word, distance);
            }
        });
        self.builders.0.build(&mut self.steps);
        self.builders.1.build(&mut self.distances);
        Ok(())
    }

    #[inline(always)]
    pub fn step(&self, bits: u64) -> &Step {
        &self.steps[bits as usize % self.steps.len()]
    }

    #[inline(always)]
    pub fn distance(&self, bits: u64) -> &Distance {
        &self.distances[bits as usize % self.distances.len()]
    }

    /// Decodes one word of the first code, without the table.
    #[inline(never)]
    pub fn symbol(&self, bits: u64) -> Result<Symbol, CodecError> {
        match self.literal_code.decode(bits) {
            Some((END_OF_BLOCK, word_bits)) => Some(Symbol::End { word_bits }),
            found => {
                found.and_then(|(symbol, bits)| Step::of(symbol, bits as u8)).map(Symbol::Step)
            }
        }
        .ok_or(CodecError::Malformed("a word stands for no literal or length"))
    }

    /// Decodes one word of the second code, without the table.
    pub fn distance_symbol(&self, bits: u64) -> Result<Distance, CodecError> {
        let found = self.distance_code.decode(bits);
        found
            .and_then(|(symbol, bits)| Distance::of(symbol, bits as u8))
            .ok_or(CodecError::Malformed("a word stands for no distance"))
    }
}

pub enum Symbol {
    Step(Step),
    End { word_bits: u32 },
}
