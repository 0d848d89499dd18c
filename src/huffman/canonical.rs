//! Canonical codes: the lengths alone give the words.
//!
//! Words are handed out in counting order, shortest first and by symbol within a length. They are
//! sent from their first bit, so they are kept reversed, ready for a bit writer.

use super::{MAX_BITS, MAX_SYMBOLS};
use crate::codec::CodecError;

const LENGTHS: usize = MAX_BITS as usize + 1;

/// A word as it stands in a bit stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(4))]
pub struct Word {
    pub bits: u16,
    pub length: u8,
}

/// The word of each symbol. `lengths` must not be over-subscribed.
pub fn words<const N: usize>(lengths: &[u8]) -> [Word; N] {
    let mut words = [Word::default(); N];
    Code::sorted(lengths).for_each_word(|symbol, word| words[symbol] = word);
    words
}

/// A code in the form that decoders want: its symbols in the order of their words.
#[derive(Clone)]
pub struct Code {
    /// How many words have each length.
    counts: [u16; LENGTHS],
    symbols: [u16; MAX_SYMBOLS],
    /// The first string of 15 bits that starts with no word of each length or less.
    ends: [u16; LENGTHS],
    /// How many words are no longer than each length.
    ranks: [u16; LENGTHS],
}

impl Default for Code {
    fn default() -> Self {
        Self::sorted(&[])
    }
}

impl Code {
    /// The code with these lengths, which must use up every string of bits exactly.
    pub fn complete(lengths: &[u8]) -> Result<Self, CodecError> {
        let code = Self::sorted(lengths);
        let share = |length: usize| u32::from(code.counts[length]) << (LENGTHS - 1 - length);
        match (1..LENGTHS).map(share).sum::<u32>().cmp(&(1 << MAX_BITS)) {
            std::cmp::Ordering::Less => Err(CodecError::IncompleteTable),
            std::cmp::Ordering::Equal => Ok(code),
            std::cmp::Ordering::Greater => Err(CodecError::OverSubscribedTable),
        }
    }

    /// As [`complete`](Self::complete), but DEFLATE also allows no word, or a single one-bit word.
    pub fn complete_or_trivial(lengths: &[u8]) -> Result<Self, CodecError> {
        let trivial = lengths.iter().map(|&length| u32::from(length)).sum::<u32>() <= 1;
        if trivial { Ok(Self::sorted(lengths)) } else { Self::complete(lengths) }
    }

    fn sorted(lengths: &[u8]) -> Self {
        // Equal lengths in a row would wait for each other's counts, so four parts take turns.
        const PARTS: usize = 4;
        let mut padded = [0; MAX_SYMBOLS];
        padded[..lengths.len()].copy_from_slice(lengths);
        let size = lengths.len().div_ceil(PARTS);
        let length_of = |symbol: usize| usize::from(padded[symbol]) % LENGTHS;
        let (mut counts, mut next) = ([0; LENGTHS], [[0_u16; LENGTHS]; PARTS]);
        for index in 0..size {
            (0..PARTS).for_each(|part| next[part][length_of(part * size + index)] += 1);
        }
        for part in &mut next {
            for (next, count) in part.iter_mut().zip(&mut counts) {
                (*next, *count) = (*count, *count + *next);
            }
        }
        let (mut ends, mut ranks, mut first) = ([0_u16; LENGTHS], [0; LENGTHS], [0; LENGTHS]);
        for length in 1..LENGTHS {
            ends[length] = ends[length - 1].wrapping_add(counts[length] << (LENGTHS - 1 - length));
            (first[length], ranks[length]) =
                (ranks[length - 1], ranks[length - 1] + counts[length]);
        }
        // Unused symbols are sorted too, after the rest, which saves a branch for each symbol.
        first[0] = ranks[LENGTHS - 1];
        let mut symbols = [0; MAX_SYMBOLS];
        for part in &mut next {
            part.iter_mut().zip(first).for_each(|(next, first)| *next += first);
        }
        for index in 0..size {
            for (part, next) in next.iter_mut().enumerate() {
                let next = &mut next[length_of(part * size + index)];
                symbols[usize::from(*next)] = (part * size + index) as u16;
                *next += 1;
            }
        }
        Self { counts, symbols, ends, ranks }
    }

    /// Visits each symbol with its word, shortest first.
    #[inline(always)]
    pub fn for_each_word(&self, mut visit: impl FnMut(usize, Word)) {
        // The next word, with its first bit at the top.
        let mut next = 0_u16;
        let mut symbols = self.symbols.iter();
        for length in 1..LENGTHS {
            for &symbol in symbols.by_ref().take(self.counts[length].into()) {
                visit(symbol.into(), Word { bits: next.reverse_bits(), length: length as u8 });
                next = next.wrapping_add(1 << (16 - length));
            }
        }
    }

    /// The symbol whose word starts `bits`, and the word's length, without a table.
    #[inline(always)]
    pub fn decode(&self, bits: u64) -> Option<(usize, u32)> {
        let string = (bits as u16).reverse_bits() >> 1;
        let length = self.ends.iter().map(|&end| u16::from(end <= string)).sum::<u16>();
        let (end, rank) = (self.ends.get(usize::from(length))?, self.ranks[usize::from(length)]);
        let words_after = (end - 1 - string) >> (MAX_BITS as u16 - length);
        Some((self.symbols[usize::from(rank - 1 - words_after)].into(), length.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_count_up_from_the_shortest() {
        let lengths = [3, 1, 0, 3, 2];
        let words = words::<5>(&lengths);
        // 110, 0, none, 111 and 10, each reversed.
        assert_eq!(words.map(|word| word.bits), [0b011, 0b0, 0, 0b111, 0b01]);
        let code = Code::complete(&lengths).unwrap();
        for symbol in [0, 1, 3, 4] {
            assert_eq!(
                code.decode(words[symbol].bits.into()),
                Some((symbol, lengths[symbol].into()))
            );
        }
    }

    #[test]
    fn lengths_that_are_no_complete_code_are_refused() {
        assert_eq!(Code::complete(&[1, 1, 15]).err(), Some(CodecError::OverSubscribedTable));
        assert_eq!(Code::complete(&[1, 2, 0]).err(), Some(CodecError::IncompleteTable));
        assert_eq!(Code::complete_or_trivial(&[0, 2]).err(), Some(CodecError::IncompleteTable));
        assert_eq!(Code::complete_or_trivial(&[0, 1]).unwrap().decode(1), None);
    }
}
