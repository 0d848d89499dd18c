//! Counts of every string of one, two or three bytes.
//!
//! A counter for each three-byte string takes 64 MiB, which a small file should not pay for. So the
//! strings are first just listed, to be sorted at the end, and only a long list becomes a table.

use std::collections::BTreeMap;

/// Sorting a list this many times shorter than the table is about as much work as scanning the table.
const TABLE_TO_LIST: usize = 32;

/// A string is a number, with its last byte lowest.
pub struct Grams {
    length: u32,
    latest: u32,
    /// How many bytes must still come before the first string is whole.
    lacking: u32,
    list: Vec<u32>,
    /// Empty until the list is too long.
    table: Vec<u32>,
    /// What counters have lost by wrapping around. Wider ones would double the table.
    carried: BTreeMap<u32, u64>,
}

impl Grams {
    pub fn new(length: u32) -> Self {
        let (list, table, carried) = Default::default();
        Self { length, latest: 0, lacking: length - 1, list, table, carried }
    }

    pub fn add(&mut self, bytes: &[u8]) {
        let table_length = 1 << (8 * self.length);
        if self.table.is_empty() && self.list.len() + bytes.len() > table_length / TABLE_TO_LIST {
            self.table = vec![0; table_length];
            std::mem::take(&mut self.list).into_iter().for_each(|string| self.count(string));
        }
        for &byte in bytes {
            self.latest = (self.latest << 8 | u32::from(byte)) & (table_length as u32 - 1);
            if self.lacking > 0 {
                self.lacking -= 1;
            } else if self.table.is_empty() {
                self.list.push(self.latest);
            } else {
                self.count(self.latest);
            }
        }
    }

    /// The strings that occur, in order, each with its count.
    pub fn counts(&mut self) -> impl Iterator<Item = (u32, u64)> {
        self.list.sort_unstable();
        let listed = self.list.chunk_by(u32::eq).map(|run| (run[0], run.len() as u64));
        let tabled = (0..).zip(&self.table).map(|(string, &count)| {
            (string, u64::from(count) + self.carried.get(&string).unwrap_or(&0))
        });
        listed.chain(tabled.filter(|&(_, count)| count > 0))
    }

    fn count(&mut self, string: u32) {
        let counter = &mut self.table[string as usize];
        *counter = counter.wrapping_add(1);
        if *counter == 0 {
            *self.carried.entry(string).or_default() += 1 << u32::BITS;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_goes_on_past_32_bits() {
        let mut grams = Grams::new(1);
        grams.add(&[7; 100]);
        grams.table[7] = u32::MAX;
        grams.add(&[7]);
        assert_eq!(Vec::from_iter(grams.counts()), [(7, 1 << 32)]);
    }
}
