//! Tables that decode several words in one look-up.
//!
//! The table for `n` bits is the table for `n - 1` bits twice over, except where a string of words
//! ends exactly at bit `n`. So it is built by doubling, with one store for each string of words
//! that fits and none for each slot.

use super::Word;

/// No table is indexed by more bits than this.
const MAX_INDEX_BITS: usize = 12;

/// What a look-up gives: the meaning of one word or of several.
pub trait Entry: Copy {
    /// Stands where no whole word fits in the index.
    const NONE: Self;

    /// Whether another word can be added.
    fn has_room(self) -> bool;

    /// This entry followed by the single word `next`.
    fn then(self, next: Self) -> Self;
}

/// Entries with their bits, by length.
type ByLength<E> = [Vec<(u16, E)>; MAX_INDEX_BITS + 1];

pub struct LookupBuilder<E> {
    words: ByLength<E>,
    with_room: ByLength<E>,
}

impl<E> Default for LookupBuilder<E> {
    fn default() -> Self {
        Self { words: Default::default(), with_room: Default::default() }
    }
}

impl<E: Entry> LookupBuilder<E> {
    /// Adds a word to the next table. One that is too long for the table is left out.
    #[inline(always)]
    pub fn add(&mut self, word: Word, entry: E) {
        if let Some(words) = self.words.get_mut(usize::from(word.length)) {
            words.push((word.bits, entry));
        }
    }

    /// Fills `table`, whose size is a power of two, and forgets the words.
    #[inline(always)]
    pub fn build<const SIZE: usize>(&mut self, table: &mut [E; SIZE]) {
        let index_bits = SIZE.ilog2() as usize;
        // Only strings that leave space for the shortest word are worth remembering.
        let shortest = self.words.iter().position(|words| !words.is_empty()).unwrap_or(0);
        table[0] = E::NONE;
        for length in 1..=index_bits {
            table.copy_within(..1 << (length - 1), 1 << (length - 1));
            let (shorter, rest) = self.with_room.split_at_mut(length);
            let remember = length + shortest <= index_bits;
            let mut place = |bits: u16, entry: E| {
                table[usize::from(bits) % SIZE] = entry;
                if remember && entry.has_room() {
                    rest[0].push((bits, entry));
                }
            };
            self.words[length].iter().for_each(|&(bits, entry)| place(bits, entry));
            for (head_length, heads) in shorter.iter().enumerate() {
                for &(head_bits, head) in heads {
                    for &(bits, last) in &self.words[length - head_length] {
                        place(head_bits | bits << head_length, head.then(last));
                    }
                }
            }
        }
        self.words.iter_mut().chain(&mut self.with_room).for_each(Vec::clear);
    }
}
