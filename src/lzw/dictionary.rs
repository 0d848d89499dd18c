//! The textbook's parse, for plain LZW, `.Z`, GIF and TIFF: the longest known phrase, every time.

use super::trie::{MAX_CODE_BITS, Probes, Trie, Walk};
use crate::cpu;

/// Each single byte has a slot. This leaves free ones between them, so that they form no cluster.
const ROOT_SPACING: usize = 13;
const FEWEST_SLOTS: usize = (256 * ROOT_SPACING).next_power_of_two();
const MOST_SPARSE_SLOTS: usize = 1 << 19;

#[derive(Default)]
pub struct Dictionary {
    trie: Trie,
    next_code: u32,
    end_code: u32,
}

impl Dictionary {
    /// Forgets every phrase. Those to come get the `codes`, and when these run out the dictionary
    /// stays as it is. It is sized for an input of `input_length` bytes.
    pub fn reset(&mut self, codes: std::ops::Range<u32>, input_length: usize) {
        debug_assert!(codes.end <= 1 << MAX_CODE_BITS);
        self.trie.reset(codes.len().min(input_length), FEWEST_SLOTS..=MOST_SPARSE_SLOTS);
        let mut table = self.trie.table();
        (0..256).for_each(|byte| table.reserve(byte * ROOT_SPACING));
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
        let (first_code, table) = (self.next_code, &mut self.trie.table());
        let (mut rest, mut count) = (*input, 0);
        while count < codes.len()
            && let Some(&first) = rest.split_off_first()
        {
            let mut walk = Walk::from_root(usize::from(first) * ROOT_SPACING, first.into());
            rest = &rest[walk.follow(rest, table, Probes::ALL)..];
            if LEARN {
                walk.learn(first_code + count as u32, table);
            }
            codes[count] = walk.code();
            count += 1;
        }
        *input = rest;
        count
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
