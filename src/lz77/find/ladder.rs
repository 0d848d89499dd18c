//! A ladder of hash tables, which gives every position a match without looking at an earlier byte.
//!
//! Each rung is a table of where each string of one length was last seen. The highest rung that
//! knows a position's string gives its longest match, and of those the nearest: what a walk along a
//! hash chain would find, but with no walk. A slot holds the position plus the unused bits of the
//! hash, so one subtraction gives the distance or, for another string, a number far out of reach.
//!
//! Nothing here waits for the parser or has a branch that depends on the data. Hashing and checking
//! run eight positions to a vector, and the cache misses of many positions overlap.
#![allow(unsafe_code)]

use crate::cpu;

/// Positions are looked up this many at a time.
pub const BATCH: usize = 256;
/// The longest string of any rung.
const LONGEST: usize = 48;
const WORD: usize = 4;
/// One for each word of a string: odd, and otherwise random.
const FACTORS: [u32; LONGEST / WORD] = [
    0x9e37_79b1,
    0x85eb_ca77,
    0xc2b2_ae3d,
    0x27d4_eb2f,
    0x1656_67b1,
    0xd3a2_646d,
    0xfd70_46c5,
    0xb55a_4f09,
    0x7feb_352d,
    0x846c_a68b,
    0x2c1b_3c6d,
    0x297a_2d39,
];
/// A table with more slots than this is likely to be outside the L2 cache.
const NEAR_SLOTS: usize = 1 << 17;

#[derive(Clone, Copy, Debug)]
pub struct Rung {
    /// How many bytes are hashed.
    pub length: usize,
    pub table_bits: u32,
    /// The farthest match that is worth having at this length.
    pub reach: u32,
}

/// A value for each position of a batch, by the position's remainder and then its quotient by four.
/// In that order the words at eight positions are one plain load.
type Strided = [[u32; BATCH / WORD]; WORD];

/// Where the positions of a batch go in a table, and what they put there.
#[repr(align(64))]
struct Keys {
    indexes: Strided,
    entries: Strided,
}

pub struct Ladder {
    tables: Vec<(Rung, Vec<u32>)>,
    keys: Keys,
    distances: [u32; BATCH],
}

impl Default for Ladder {
    fn default() -> Self {
        let keys = Keys { indexes: [[0; _]; _], entries: [[0; _]; _] };
        Self { tables: Vec::new(), keys, distances: [0; _] }
    }
}

impl Ladder {
    /// Empties the tables. `rungs` rise in length.
    pub fn reset(&mut self, rungs: &[Rung], input_length: usize) {
        self.tables.truncate(rungs.len());
        self.tables.resize_with(rungs.len(), || (rungs[0], Vec::new()));
        for ((rung, slots), new) in self.tables.iter_mut().zip(rungs) {
            *rung = *new;
            super::zeroed(slots, input_length.next_power_of_two().clamp(2, 1 << new.table_bits));
        }
    }

    /// Records the batch of positions from `start`, and gives each the distance that its highest
    /// rung offers, or 0. A distance never reaches before the start of `bytes`, but about one in a
    /// thousand leads to other bytes.
    #[inline(always)]
    pub fn longest(&mut self, bytes: &[u8], start: usize, distances: &mut [u32; BATCH]) {
        *distances = [0; BATCH];
        self.climb(
            bytes,
            start,
            #[inline(always)]
            |_, offered| {
                for (distance, &offered) in distances.iter_mut().zip(offered) {
                    // A longer string was not seen more lately than its own start.
                    *distance = offered.max(*distance);
                }
            },
        );
    }

    /// As [`Self::longest`], but shows the offers of every rung, the lowest first.
    #[inline(always)]
    pub fn climb(
        &mut self,
        bytes: &[u8],
        start: usize,
        mut visit: impl FnMut(usize, &[u32; BATCH]),
    ) {
        let mut padded;
        let strings = match bytes[start..].first_chunk() {
            Some(strings) => strings,
            None => {
                padded = [0; BATCH + LONGEST];
                padded[..bytes.len() - start].copy_from_slice(&bytes[start..]);
                &padded
            }
        };
        let Self { tables, keys, distances } = self;
        for (index, (rung, slots)) in tables.iter_mut().enumerate() {
            assert!(slots.len() >= 2);
            let (bits, start) = (slots.len().ilog2(), start as u32);
            match rung.length.div_ceil(WORD) {
                1 => keys.fill::<1>(strings, rung.length, bits, start),
                2 => keys.fill::<2>(strings, rung.length, bits, start),
                3 => keys.fill::<3>(strings, rung.length, bits, start),
                4 => keys.fill::<4>(strings, rung.length, bits, start),
                5 | 6 => keys.fill::<6>(strings, rung.length, bits, start),
                7 | 8 => keys.fill::<8>(strings, rung.length, bits, start),
                _ => keys.fill::<12>(strings, rung.length, bits, start),
            }
            // SAFETY: each index has `bits` bits.
            unsafe { keys.swap(slots, distances) };
            for (distance, position) in distances.iter_mut().zip(start..) {
                *distance &= u32::from(*distance <= rung.reach.min(position)).wrapping_neg();
            }
            visit(index, distances);
        }
    }
}

impl Keys {
    /// Hashes strings of `length` bytes, which `WORDS` words hold, for a table of `2^bits` slots.
    #[inline(always)]
    fn fill<const WORDS: usize>(
        &mut self,
        strings: &[u8; BATCH + LONGEST],
        length: usize,
        bits: u32,
        start: u32,
    ) {
        // Shifting a factor drops the bytes after the string from its product.
        let factors: [u32; WORDS] = std::array::from_fn(|word| {
            FACTORS[word].unbounded_shl(8 * (WORD * (word + 1)).saturating_sub(length) as u32)
        });
        for phase in 0..WORD {
            let words = strings[phase..][..BATCH + LONGEST - WORD].as_chunks().0;
            for step in 0..BATCH / WORD {
                let mut hash = 0_u32;
                for (&word, factor) in words[step..][..WORDS].iter().zip(factors) {
                    hash = hash.wrapping_add(u32::from_le_bytes(word).wrapping_mul(factor));
                }
                let position = start + (WORD * step + phase) as u32;
                self.entries[phase][step] = (hash << bits).wrapping_add(position);
                self.indexes[phase][step] = hash >> (32 - bits);
            }
        }
    }

    /// Puts each entry in its slot, and gives its difference from what was there.
    ///
    /// # Safety
    /// Every index is within `slots`.
    #[inline(always)]
    unsafe fn swap(&self, slots: &mut [u32], differences: &mut [u32; BATCH]) {
        // Far slots are asked for this many steps before their turn.
        const AHEAD: usize = 8;
        let is_far = slots.len() > NEAR_SLOTS;
        for step in 0..BATCH / WORD {
            if is_far && step + AHEAD < BATCH / WORD {
                for indexes in &self.indexes {
                    cpu::prefetch(slots, indexes[step + AHEAD] as usize);
                }
            }
            for phase in 0..WORD {
                let (index, entry) =
                    (self.indexes[phase][step] as usize, self.entries[phase][step]);
                debug_assert!(index < slots.len());
                // SAFETY: the caller has promised it.
                let old = std::mem::replace(unsafe { slots.get_unchecked_mut(index) }, entry);
                differences[WORD * step + phase] = entry.wrapping_sub(old);
            }
        }
    }
}
