//! Bit histories: what has followed a context, in one byte, and the hash table that holds them.
//!
//! A history is the last bit, about how often that bit has come, and how often the other. A change
//! of bit shrinks the old count, so recent bits weigh more. The 15 histories that one nibble can
//! need lie together, so a context costs one cache miss for four bits.

use crate::cpu;

/// 0 is the empty history. The rest are numbered by other count, own count and last bit.
pub type History = u8;

/// The highest count of the last bit, for each count of the other. They fill 250 histories.
const MOST: [u8; 7] = [44, 28, 16, 12, 10, 8, 7];

const fn history(last: usize, own: u8, other: u8) -> History {
    let (mut before, mut row) = (0, 0);
    while row < other as usize {
        before += MOST[row];
        row += 1;
    }
    2 * (before + own) - 1 + last as u8
}

/// The history after one more of the last bit.
const fn repeated(last: usize, own: u8, other: u8) -> History {
    if own < MOST[other as usize] {
        history(last, own + 1, other)
    } else {
        history(last, own, other.saturating_sub(1))
    }
}

/// The history after the other bit.
const fn changed(last: usize, own: u8, other: u8) -> History {
    let shrunk = match own {
        0..=2 => own,
        3..=4 => 3,
        5..=7 => 4,
        8..=15 => 5,
        _ => 6,
    };
    history(1 - last, other + 1, shrunk)
}

pub struct Rules {
    /// For each bit and each history, the history that follows.
    pub next: [[History; 256]; 2],
    /// The zeros and ones of each history.
    pub counts: [[u8; 2]; 256],
}

pub static RULES: Rules = {
    let mut rules = Rules { next: [[0; 256]; 2], counts: [[0; 2]; 256] };
    (rules.next[0][0], rules.next[1][0]) = (history(0, 1, 0), history(1, 1, 0));
    let (mut index, mut own, mut other) = (1, 1, 0);
    while (other as usize) < MOST.len() {
        let last = (index + 1) % 2;
        rules.next[last][index] = repeated(last, own, other);
        rules.next[1 - last][index] = changed(last, own, other);
        (rules.counts[index][last], rules.counts[index][1 - last]) = (own, other);
        (index, own) = (index + 1, own + last as u8);
        if own > MOST[other as usize] {
            (own, other) = (1, other + 1);
        }
    }
    rules
};

/// The histories of one nibble, as a binary tree from index 1. Index 0 holds eight more bits of the
/// hash, to tell the contexts of a line apart.
pub type Bucket = [History; 16];

const WAYS: usize = 4;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([Bucket; WAYS]);

/// Where a bucket is in the [`Table`].
#[derive(Clone, Copy, Default)]
pub struct Place(usize);

#[derive(Default)]
pub struct Table {
    lines: Vec<Line>,
    hash_shift: u32,
}

impl Table {
    pub fn reset(&mut self, line_bits: u32) {
        self.lines.clear();
        self.lines.resize(1 << line_bits, Line([[0; 16]; WAYS]));
        self.hash_shift = u64::BITS - line_bits;
    }

    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        cpu::prefetch(&self.lines, (hash >> self.hash_shift) as usize);
    }

    /// The bucket of a context. A new context takes over the least used bucket of its line.
    #[inline(always)]
    pub fn find(&mut self, hash: u64) -> Place {
        let (index, check) = ((hash >> self.hash_shift) as usize, (hash >> 32) as u8);
        let Line(line) = &mut self.lines[index];
        let checks = u32::from_le_bytes([line[0][0], line[1][0], line[2][0], line[3][0]]);
        // The lowest byte that is zero is the lowest whose top bit this sets.
        let differences = checks ^ u32::from_le_bytes([check; WAYS]);
        let equal = differences.wrapping_sub(0x0101_0101) & !differences & 0x8080_8080;
        if equal != 0 {
            return Place(index * WAYS + equal.trailing_zeros() as usize / 8);
        }
        let rank = |way: usize| {
            let [zeros, ones] = RULES.counts[usize::from(line[way][1])];
            usize::from(zeros + ones) * WAYS + way
        };
        let way = rank(0).min(rank(1)).min(rank(2).min(rank(3))) % WAYS;
        line[way] = u128::from(check).to_le_bytes();
        Place(index * WAYS + way)
    }

    #[inline(always)]
    pub fn bucket(&mut self, Place(place): Place) -> &mut Bucket {
        &mut self.lines[place / WAYS].0[place % WAYS]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counts_after(bits: &str) -> [u8; 2] {
        let next = |history: u8, bit| RULES.next[usize::from(bit == '1')][usize::from(history)];
        RULES.counts[usize::from(bits.chars().fold(0, next))]
    }

    #[test]
    fn short_histories_are_exact_and_long_ones_favour_the_recent() {
        assert_eq!(counts_after(""), [0, 0]);
        assert_eq!(counts_after("01101"), [2, 3]);
        assert_eq!(counts_after(&"1".repeat(100)), [0, 44]);
        assert_eq!(counts_after(&("1".repeat(100) + "0")), [1, 6]);
        assert_eq!(counts_after(&("1".repeat(100) + &"0".repeat(100))), [44, 0]);
    }

    #[test]
    fn a_full_line_gives_up_its_least_used_bucket() {
        let mut table = Table::default();
        table.reset(1);
        for (check, ones) in [(1, 5), (2, 9), (3, 2), (4, 7), (5, 1)] {
            let place = table.find(check << 32);
            assert_eq!(table.bucket(place)[1], 0);
            table.bucket(place)[1] = history(1, ones, 0);
        }
        assert_eq!(table.lines[0].0.map(|bucket| bucket[0]), [1, 2, 5, 4]);
    }
}
