//! The encoder's dictionary: a trie in a hash table.
//!
//! In the classic table, the code that one look-up loads is hashed for the next, so every byte
//! waits for the cache. Here a phrase's slot comes from its parent's *slot*, which is known before
//! the load returns. The processor runs ahead through a whole phrase, with all its loads in flight.
//!
//! For a given byte, no two parents lead to the same slot. So an entry need not name its parent:
//! the byte and the number of probes identify it, and they fit beside the code in 32 bits.
//!
//! A phrase ends at a free slot, which is the one least likely to be in the cache, and the next
//! phrase cannot start until that is known. So a bitmap, a thirty-second of the table's size, says
//! which slots are taken. Emptying the dictionary clears only that.

use crate::cpu;

/// The widest code that an entry can hold.
pub const MAX_CODE_BITS: u32 = 20;
const CODE_MASK: u32 = (1 << MAX_CODE_BITS) - 1;
/// Above the code stands the byte, and above that the probe, counted from 1.
const PROBE: u32 = 1 << (MAX_CODE_BITS + 8);
/// A phrase that finds no slot in this many probes is not learnt. Its code goes unused, which any
/// decoder accepts, and no input can make the search slow.
const LAST_PROBE: u32 = 15 * PROBE;

/// Holds the slot of a single byte. With probe 0, no search matches it.
const ROOT: u32 = 0;
/// Leaves free slots between the roots, so that they form no cluster.
const ROOT_SPACING: usize = 13;
const FEWEST_SLOTS: usize = (256 * ROOT_SPACING).next_power_of_two();
/// A collision costs a mispredicted branch, so a table stays at most a sixteenth full. Past this
/// many slots, cache misses cost more than that saves, and it may get a quarter full.
const MOST_SPARSE_SLOTS: usize = 1 << 19;

/// For each byte: the top of the entry that it has on a first probe, over scrambled low bits.
static KEYS: [u32; 256] = {
    let mut keys = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        let mixed = (byte + 1_u32).wrapping_mul(0x9e37_79b1);
        let mixed = (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b);
        // Odd, so that a run of one byte visits every slot before it comes back.
        keys[byte as usize] = PROBE | byte << MAX_CODE_BITS | mixed >> (32 - MAX_CODE_BITS) | 1;
        byte += 1;
    }
    keys
};

#[derive(Default)]
pub struct Dictionary {
    slots: Vec<u32>,
    /// One bit for each slot in use. The others hold what an earlier dictionary left there.
    taken: Vec<u64>,
    next_code: u32,
    end_code: u32,
}

impl Dictionary {
    /// Forgets every phrase. Those to come get the `codes`, and when these run out the dictionary
    /// stays as it is. It is sized for an input of `input_length` bytes.
    pub fn reset(&mut self, codes: std::ops::Range<u32>, input_length: usize) {
        debug_assert!(codes.end <= 1 << MAX_CODE_BITS);
        let most_codes = codes.len().min(input_length).next_power_of_two();
        let size = (16 * most_codes).clamp(FEWEST_SLOTS, MOST_SPARSE_SLOTS).max(4 * most_codes);
        if size > self.slots.len() {
            self.slots = vec![0; size];
        }
        self.taken.clear();
        self.taken.resize(size / 64, 0);
        let mut table = self.table();
        (0..256).for_each(|byte| table.put(byte * ROOT_SPACING, ROOT));
        (self.next_code, self.end_code) = (codes.start, codes.end);
    }

    /// How many more phrases can be learnt.
    pub fn room(&self) -> usize {
        (self.end_code - self.next_code) as usize
    }

    /// Takes the longest known phrases off `input` until it ends or `codes` is full, and returns
    /// their codes.
    pub fn parse<'a>(&mut self, input: &mut &[u8], codes: &'a mut [u32]) -> &'a [u32] {
        let (learning, frozen) = codes.split_at_mut(self.room().min(codes.len()));
        let learnt = cpu::tuned(
            #[inline(always)]
            || self.walk::<true>(input, learning),
        );
        self.next_code += learnt as u32;
        let unlearnt = cpu::tuned(
            #[inline(always)]
            || self.walk::<false>(input, frozen),
        );
        &codes[..learnt + unlearnt]
    }

    #[inline(always)]
    fn walk<const LEARN: bool>(&mut self, input: &mut &[u8], codes: &mut [u32]) -> usize {
        /// Bytes are taken this many at a time, to save asking after each whether the input ends.
        const UNROLLED: usize = 16;
        let (first_code, table) = (self.next_code, &mut self.table());
        let (mut rest, mut count) = (*input, 0);
        while count < codes.len()
            && let Some(&first) = rest.split_off_first()
        {
            let new_code = LEARN.then_some(first_code + count as u32);
            let mut phrase =
                Phrase { slot: usize::from(first) * ROOT_SPACING, entry: first.into() };
            'phrase: {
                while let Some((bytes, after)) = rest.split_first_chunk::<UNROLLED>() {
                    for (index, &byte) in bytes.iter().enumerate() {
                        if !phrase.grow(byte, table, new_code) {
                            rest = &rest[index..];
                            break 'phrase;
                        }
                    }
                    rest = after;
                }
                while rest.first().is_some_and(|&byte| phrase.grow(byte, table, new_code)) {
                    rest = &rest[1..];
                }
            }
            codes[count] = phrase.entry & CODE_MASK;
            count += 1;
        }
        *input = rest;
        count
    }

    #[inline(always)]
    fn table(&mut self) -> Table<'_> {
        let mask = self.taken.len() * 64 - 1;
        Table { slots: &mut self.slots[..=mask], taken: &mut self.taken[..=mask / 64], mask }
    }
}

/// Slices of known lengths, so that masked indices need no bounds checks.
struct Table<'a> {
    slots: &'a mut [u32],
    taken: &'a mut [u64],
    mask: usize,
}

impl Table<'_> {
    #[inline(always)]
    fn get(&self, slot: usize) -> Option<u32> {
        let word = self.taken[self.word_of(slot)];
        (word & 1 << (slot % 64) != 0).then(|| self.slots[slot & self.mask])
    }

    #[inline(always)]
    fn put(&mut self, slot: usize, entry: u32) {
        self.taken[self.word_of(slot)] |= 1 << (slot % 64);
        self.slots[slot & self.mask] = entry;
    }

    #[inline(always)]
    fn word_of(&self, slot: usize) -> usize {
        (slot / 64) & (self.mask / 64)
    }
}

/// A phrase that is in the dictionary.
struct Phrase {
    /// Before it is masked, which would lengthen the wait from one byte to the next.
    slot: usize,
    entry: u32,
}

impl Phrase {
    /// Adds `byte` if the dictionary has the longer phrase. If not, that gets `new_code`.
    #[inline(always)]
    fn grow(&mut self, byte: u8, table: &mut Table, new_code: Option<u32>) -> bool {
        let mut key = KEYS[usize::from(byte)];
        self.slot = self.slot.wrapping_mul(5).wrapping_add(key as usize);
        while let Some(entry) = table.get(self.slot) {
            if entry ^ key <= CODE_MASK {
                self.entry = entry;
                return true;
            }
            std::hint::cold_path();
            if key >= LAST_PROBE {
                return false;
            }
            key += PROBE;
            self.slot = self.slot.wrapping_add(1);
        }
        if let Some(code) = new_code {
            table.put(self.slot, key & !CODE_MASK | code);
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;
    use crate::textbook::lzw::{self, Settings};

    #[test]
    fn the_codes_are_the_textbooks() {
        let mut dictionary = Dictionary::default();
        for input in samples::assortment(12_000) {
            for max_codes in [300, 1 << 16] {
                let steps = lzw::encode(&input, &Settings { max_codes, ..Settings::new(0..=255) });
                let expected = Vec::from_iter(steps.unwrap().iter().map(|step| step.code as u32));
                dictionary.reset(256..max_codes as u32, input.len());
                assert!(dictionary.parse(&mut &input[..], &mut vec![0; input.len()]) == expected);
            }
        }
    }
}
