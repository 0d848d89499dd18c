//! The decoding tables of a block.
//!
//! One look-up in the first gives up to three literals, or a length with the literal before it. That
//! turns most runs of literals, whose ends would be mispredicted, into no loop at all.

use super::{
    DISTANCE_SYMBOLS, END_OF_BLOCK, FIRST_LENGTH, FIXED_LENGTHS, LITERAL_SLOTS, LITERAL_SYMBOLS,
    Lengths, MIN_LENGTH, distance_span, length_span,
};
use crate::bits::BitReader;
use crate::codec::CodecError;
use crate::huffman::{Code, Entry, Header, LookupBuilder};

/// Both tables and much of the window fit in the L1 cache. Longer words are rare by definition.
pub const LITERAL_INDEX_BITS: u32 = 12;
pub const DISTANCE_INDEX_BITS: u32 = 10;

/// How many bits to consume, modulo 64. Shifts use only six bits of their count, so a reader can
/// move on by a whole entry without unpacking it.
#[derive(Clone, Copy)]
pub struct Width(pub u32);

impl Width {
    /// No entry is as wide as 32 bits.
    #[inline(always)]
    pub fn get(self) -> u32 {
        self.0 % 32
    }

    /// The extra bits: those that follow the first `word_bits` (modulo 32) within this width.
    #[inline(always)]
    fn extra(self, bits: u64, word_bits: u32) -> usize {
        (bits as u32 & !(u32::MAX << self.get())).wrapping_shr(word_bits) as usize
    }
}

/// What a look-up in the first table gives. It has one of two forms:
///
/// | bits | 0 to 5 | 6, 7 | 8 to 15 | 16 to 23 | 24 to 29 | 30, 31 |
/// |---|---|---|---|---|---|---|
/// | literals | [`Width`] | literals | first | second | third | third |
/// | a length | [`Width`] | 0 | literal | least length - 3 | bits of words | literals |
#[derive(Clone, Copy)]
pub struct Step(pub u32);

impl Step {
    /// `None` for the end of the block, and for a symbol that may not be used.
    fn of(symbol: usize, word_bits: u32) -> Option<Self> {
        match symbol {
            0..=255 => Some(Self((symbol as u32) << 8 | 1 << 6 | word_bits)),
            FIRST_LENGTH..LITERAL_SYMBOLS => {
                let (least, extra_bits) = length_span(symbol);
                let above_least = least - MIN_LENGTH as u32;
                Some(Self(word_bits << 24 | above_least << 16 | (word_bits + extra_bits)))
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub fn width(self) -> Width {
        Width(self.0)
    }

    /// Whether the word is too long for the table, or is left to the careful step.
    #[inline(always)]
    pub fn is_missing(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn has_length(self) -> bool {
        self.0 & 3 << 6 == 0
    }

    /// The first is lowest, and the rest are surplus.
    #[inline(always)]
    pub fn literals(self) -> [u8; 4] {
        self.0.rotate_right(8).to_le_bytes()
    }

    /// For a step without a length.
    #[inline(always)]
    pub fn literal_count(self) -> usize {
        usize::from(self.0 as u8 >> 6)
    }

    #[inline(always)]
    pub fn literals_before_length(self) -> usize {
        (self.0 >> 30) as usize
    }

    #[inline(always)]
    pub fn length(self, bits: u64) -> usize {
        MIN_LENGTH + usize::from((self.0 >> 16) as u8) + self.width().extra(bits, self.0 >> 24)
    }
}

impl Entry for Step {
    const NONE: Self = Self(0);

    #[inline(always)]
    fn has_room(self) -> bool {
        matches!(self.literal_count(), 1 | 2) && self.0 >> 24 == 0
    }

    #[inline(always)]
    fn then(self, next: Self) -> Self {
        let (count, literal) = (self.literal_count(), next.0 & 0xff00);
        if !next.has_length() {
            Self(self.0 + (next.0 - literal) + (literal << (8 * count)))
        } else if count == 1 {
            Self(self.0 - (1 << 6) + next.0 + (self.width().get() << 24) + (1 << 30))
        } else {
            // The length does not fit. A surplus literal keeps anything else from being added.
            Self(self.0 | 1 << 24)
        }
    }
}

/// From the lowest byte up: the [`Width`]; the bits of the word alone; and the least distance.
#[derive(Clone, Copy)]
pub struct Distance(u32);

impl Distance {
    fn of(symbol: usize, word_bits: u32) -> Option<Self> {
        let (least, extra_bits) = (symbol < DISTANCE_SYMBOLS).then(|| distance_span(symbol))?;
        Some(Self(least << 16 | word_bits << 8 | (word_bits + extra_bits)))
    }

    #[inline(always)]
    pub fn width(self) -> Width {
        Width(self.0)
    }

    /// Whether the word is too long for the table, or is left to the careful step.
    #[inline(always)]
    pub fn is_missing(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn read(self, bits: u64) -> usize {
        (self.0 >> 16) as usize + self.width().extra(bits, self.0 >> 8)
    }
}

impl Entry for Distance {
    const NONE: Self = Self(0);

    fn has_room(self) -> bool {
        false
    }

    fn then(self, _: Self) -> Self {
        self
    }
}

/// The two tables come first, where the assembly loop expects them.
#[repr(C)]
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
            self.build(&FIXED_LENGTHS[..LITERAL_SLOTS], &FIXED_LENGTHS[LITERAL_SLOTS..])?;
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
            if let Some(step) = Step::of(symbol, word.length.into()) {
                self.builders.0.add(word, step);
            }
        });
        self.distance_code.for_each_word(|symbol, word| {
            if let Some(distance) = Distance::of(symbol, word.length.into()) {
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
            found => found.and_then(|(symbol, bits)| Step::of(symbol, bits)).map(Symbol::Step),
        }
        .ok_or(CodecError::Malformed("a word stands for no literal or length"))
    }

    /// Decodes one word of the second code, without the table.
    pub fn distance_symbol(&self, bits: u64) -> Result<Distance, CodecError> {
        let found = self.distance_code.decode(bits);
        found
            .and_then(|(symbol, bits)| Distance::of(symbol, bits))
            .ok_or(CodecError::Malformed("a word stands for no distance"))
    }
}

pub enum Symbol {
    Step(Step),
    End { word_bits: u32 },
}
