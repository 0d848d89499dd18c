//! The encoder's phrases: a trie in a hash table.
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
#![allow(unsafe_code)]

use std::ops::RangeInclusive;

use crate::cpu;

/// The widest code that an entry can hold.
pub const MAX_CODE_BITS: u32 = 20;
const CODE_MASK: u32 = (1 << MAX_CODE_BITS) - 1;
/// Above the code stands the byte, and above that the probe, counted from 1.
const PROBE: u32 = 1 << (MAX_CODE_BITS + 8);
/// With probe 0, no search matches it.
const NO_KEY: u32 = 0;

/// Bytes are walked this many at a time, to save asking after each whether the input ends.
const UNROLLED: usize = 12;

/// For each byte: its place in an entry, over scrambled low bits.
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

/// The numbers that a search gives its probes. A phrase that finds no slot by the last is not
/// learnt. Its code goes unused, which any decoder accepts, and no input can make a search slow.
#[derive(Clone, Copy)]
pub struct Probes {
    pub first: u32,
    pub last: u32,
}

impl Probes {
    pub const ALL: Self = Self { first: 1, last: u32::MAX / PROBE };
}

#[derive(Default)]
pub struct Trie {
    slots: Vec<u32>,
    /// One bit for each slot in use. The others hold what an earlier dictionary left there.
    taken: Vec<u64>,
}

impl Trie {
    /// Forgets every phrase, and makes room for `most_codes` of them.
    ///
    /// A collision costs a mispredicted branch, so the table is to stay at most a sixteenth full.
    /// Past `sparse_slots`, cache misses cost more than that saves, and it may get a quarter full.
    pub fn reset(&mut self, most_codes: usize, sparse_slots: RangeInclusive<usize>) {
        let (most_codes, (fewest, most)) =
            (most_codes.next_power_of_two(), sparse_slots.into_inner());
        let size = (16 * most_codes).clamp(fewest, most).max(4 * most_codes);
        if size > self.slots.len() {
            self.slots = vec![0; size];
        }
        self.taken.clear();
        self.taken.resize(size / 64, 0);
    }

    #[inline(always)]
    pub fn table(&mut self) -> Table<'_> {
        let mask = self.taken.len().checked_mul(64).and_then(|size| size.checked_sub(1));
        let mask = mask.expect("a trie is reset before it is used");
        Table { slots: &mut self.slots[..=mask], taken: &mut self.taken, mask }
    }
}

/// There are `mask + 1` slots and as many bits, so a masked index needs no bounds check.
pub struct Table<'a> {
    slots: &'a mut [u32],
    taken: &'a mut [u64],
    mask: usize,
}

impl Table<'_> {
    /// Keeps phrases out of `slot`, so that it can be the parent of others.
    pub fn reserve(&mut self, slot: usize) {
        self.put(slot, NO_KEY);
    }

    #[inline(always)]
    fn get(&self, slot: usize) -> Option<u32> {
        let slot = slot & self.mask;
        debug_assert!(slot < self.slots.len() && slot / 64 < self.taken.len());
        // SAFETY: the index is masked.
        unsafe {
            let word = *self.taken.get_unchecked(slot / 64);
            (word & 1 << (slot % 64) != 0).then(|| *self.slots.get_unchecked(slot))
        }
    }

    #[inline(always)]
    fn put(&mut self, slot: usize, entry: u32) {
        let slot = slot & self.mask;
        debug_assert!(slot < self.slots.len() && slot / 64 < self.taken.len());
        // SAFETY: the index is masked.
        unsafe {
            *self.taken.get_unchecked_mut(slot / 64) |= 1 << (slot % 64);
            *self.slots.get_unchecked_mut(slot) = entry;
        }
    }
}

/// Where the search for a child starts, before it is masked.
#[inline(always)]
fn child_slot(parent: usize, key: u32) -> usize {
    parent.wrapping_mul(5).wrapping_add(key as usize)
}

/// A walk down the trie. Once it has stopped, it stands where the next longer phrase belongs.
#[derive(Clone, Copy)]
pub struct Walk {
    /// Before it is masked, which would lengthen the wait from one byte to the next.
    slot: usize,
    /// Of the longest phrase found.
    entry: u32,
    /// What the free slot would hold, or [`NO_KEY`] if the walk has not stopped at one.
    vacancy: u32,
}

impl Walk {
    #[inline(always)]
    pub const fn from_root(slot: usize, code: u32) -> Self {
        Self { slot, entry: code, vacancy: NO_KEY }
    }

    #[inline(always)]
    pub fn code(&self) -> u32 {
        self.entry & CODE_MASK
    }

    /// Goes on by `byte`, if the trie has the longer phrase.
    #[inline(always)]
    pub fn step(&mut self, byte: u8, table: &Table, probes: Probes) -> bool {
        let mut key = KEYS[usize::from(byte)] + (probes.first - 1) * PROBE;
        self.slot = child_slot(self.slot, key);
        while let Some(entry) = table.get(self.slot) {
            if entry ^ key <= CODE_MASK {
                self.entry = entry;
                return true;
            }
            std::hint::cold_path();
            if key >= probes.last * PROBE {
                return false;
            }
            key += PROBE;
            // Masked, or the compiler would prepare this step on the way that does not take it.
            self.slot = self.slot.wrapping_add(1) & table.mask;
        }
        self.vacancy = key;
        false
    }

    /// Asks for the slots that `bytes` lead to, unless they collide.
    #[inline(always)]
    pub fn prefetch(mut self, bytes: &[u8], table: &Table) {
        for &byte in bytes {
            self.slot = child_slot(self.slot, KEYS[usize::from(byte)]);
            cpu::prefetch(table.slots, self.slot & table.mask);
        }
    }

    /// Goes as far along `bytes` as the trie does, and returns how far that is.
    #[inline(always)]
    pub fn follow(&mut self, bytes: &[u8], table: &Table, probes: Probes) -> usize {
        let mut taken = 0;
        while let Some(chunk) = bytes[taken..].first_chunk::<UNROLLED>() {
            // Written out, since the compiler does not unroll a loop that has another inside.
            macro_rules! steps {
                ($($index:literal)*) => {$(
                    if !self.step(chunk[$index], table, probes) {
                        return taken + $index;
                    }
                )*};
            }
            steps!(0 1 2 3 4 5 6 7 8 9 10 11);
            taken += UNROLLED;
        }
        while bytes.get(taken).is_some_and(|&byte| self.step(byte, table, probes)) {
            taken += 1;
        }
        taken
    }

    /// Gives `code` to the phrase that stopped the walk, if there is one and it has a slot.
    #[inline(always)]
    pub fn learn(self, code: u32, table: &mut Table) {
        if self.vacancy != NO_KEY {
            table.put(self.slot, self.vacancy & !CODE_MASK | code);
        }
    }
}
