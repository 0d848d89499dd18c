//! The length of textbook LZW's output, without making it.
//!
//! The dictionary starts from the 256 bytes and never fills, and each code takes
//! ceil(log2(dictionary size)) bits. So all that matters is how many phrases the input falls into.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

/// The dictionary grows with the input, so the input must be bounded. Random bytes make the most
/// entries, and up to here those still fit in a hash table of 2^23 slots.
pub const MAX_INPUT: u64 = 12 << 20;
const ALPHABET: u32 = 256;
const _: () = assert!(ALPHABET as u64 + MAX_INPUT <= 1 << 24, "a code and a byte share 32 bits");

#[derive(Default)]
pub struct LzwCost {
    /// From a phrase's code and one more byte, packed together, to the longer phrase's code.
    dictionary: HashMap<u32, u32>,
    /// The code of the phrase matched so far.
    phrase: Option<u32>,
}

impl LzwCost {
    pub fn add(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            let longer = self.phrase.and_then(|phrase| self.extend(phrase, byte));
            self.phrase = longer.or(Some(byte.into()));
        }
    }

    pub fn bits(&self) -> u64 {
        // Each code but the last adds an entry.
        let codes = self.dictionary.len() as u32 + u32::from(self.phrase.is_some());
        (ALPHABET..ALPHABET + codes).map(|size| u64::from(size.next_power_of_two().ilog2())).sum()
    }

    /// The code of `phrase` plus `byte`. If there is none yet, it is learnt for next time.
    fn extend(&mut self, phrase: u32, byte: u8) -> Option<u32> {
        let next_code = ALPHABET + self.dictionary.len() as u32;
        match self.dictionary.entry(phrase << 8 | u32::from(byte)) {
            Entry::Occupied(known) => Some(*known.get()),
            Entry::Vacant(new) => {
                new.insert(next_code);
                None
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;
    use crate::textbook::lzw;

    #[test]
    fn the_cost_is_that_of_the_textbook_encoders_codes() {
        for data in samples::assortment(3000) {
            let settings = lzw::Settings::new(0..=255);
            let codes = lzw::encode(&data, &settings).unwrap().len();
            let expected: u32 =
                (0..codes).map(|count| settings.highest_code(count).ilog2() + 1).sum();
            let mut cost = LzwCost::default();
            data.chunks(7).for_each(|piece| cost.add(piece));
            assert_eq!(cost.bits(), u64::from(expected));
        }
    }
}
