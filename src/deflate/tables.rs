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
const DISTANCE_INDEX_BITS: u32 = 9;

/// Some literals, then perhaps a match's length. With neither, the word is not in the table.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub struct Step {
    /// Up to three literals, the first lowest, and in the top byte their number.
    pub literals: u32,
    pub length: Value,
}

impl Step {
    #[inline(always)]
    pub fn literal_count(self) -> usize {
        (self.literals >> 24) as usize
    }

    /// `None` for the end of the block, and for a symbol that may not be used.
    fn of(symbol: usize, word_bits: u8) -> Option<Self> {
        let (literals, span) = match symbol {
            0..=255 => (1 << 24 | symbol as u32, (0, 0)),
            FIRST_LENGTH..LITERAL_SYMBOLS => (0, length_span(symbol)),
            _ => return None,
        };
        Some(Self { literals, length: Value::new(span, word_bits) })
    }
}

impl Entry for Step {
    const NONE: Self = Self { literals: 0, length: Value::NONE };

    #[inline(always)]
    fn has_room(self) -> bool {
        self.length.first == 0 && self.literal_count() < 3
    }

    #[inline(always)]
    fn then(self, next: Self) -> Self {
        let (literal, count) = (next.literals & 0xff, next.literals & 0xff00_0000);
        let (before, Value { first, word_bits, all_bits }) = (self.length.all_bits, next.length);
        Self {
            literals: self.literals + (literal << (8 * self.literal_count())) + count,
            length: Value { first, word_bits: before + word_bits, all_bits: before + all_bits },
        }
    }
}

/// A length or a distance: some bits of words, then extra bits to add to `first`.
#[derive(Clone, Copy)]
#[repr(C, align(4))]
pub struct Value {
    pub all_bits: u8,
    word_bits: u8,
    pub first: u16,
}

impl Value {
    fn new((first, extra_bits): (u32, u32), word_bits: u8) -> Self {
        Self { first: first as u16, word_bits, all_bits: word_bits + extra_bits as u8 }
    }

    /// The reader moves on by `all_bits` at once, so the next look-up does not wait for this.
    #[inline(always)]
    pub fn read(&self, bits: u64) -> usize {
        usize::from(self.first) + (low_bits(bits, self.all_bits.into()) >> self.word_bits) as usize
    }
}

impl Entry for Value {
    const NONE: Self = Self { first: 0, word_bits: 0, all_bits: 0 };

    fn has_room(self) -> bool {
        false
    }

    fn then(self, _: Self) -> Self {
        self
    }
}

pub struct Tables {
    steps: [Step; 1 << LITERAL_INDEX_BITS],
    distances: [Value; 1 << DISTANCE_INDEX_BITS],
    literal_code: Code,
    distance_code: Code,
    builders: (LookupBuilder<Step>, LookupBuilder<Value>),
    are_fixed: bool,
}

impl Default for Tables {
    fn default() -> Self {
        Self {
            steps: [Step::NONE; _],
            distances: [Value::NONE; _],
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
            if symbol < DISTANCE_SYMBOLS {
                self.builders.1.add(word, Value::new(distance_span(symbol), word.length));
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
    pub fn distance(&self, bits: u64) -> &Value {
        &self.distances[bits as usize % self.distances.len()]
    }

    /// Decodes one word of the first code, without the table.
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
    pub fn distance_symbol(&self, bits: u64) -> Result<Value, CodecError> {
        match self.distance_code.decode(bits) {
            Some((symbol @ 0..DISTANCE_SYMBOLS, bits)) => {
                Ok(Value::new(distance_span(symbol), bits as u8))
            }
            _ => Err(CodecError::Malformed("a word stands for no distance")),
        }
    }
}

pub enum Symbol {
    Step(Step),
    End { word_bits: u32 },
}
