//! Anchors: a few positions, chosen by the bytes there and so the same in every copy of a string.
//!
//! A table of the anchors alone is a small part of a block, yet finds long repeats at any distance.

use super::vector::{self, WIDTH};
use crate::cpu::{self, Avx2};

/// Anchors are listed for this many bytes at a time, so that their cache misses overlap.
pub const STRETCH: usize = 4096;
/// The longest string that is hashed.
const LONGEST: usize = 64;

pub struct Anchors {
    /// A position, below more bits of its hash.
    slots: Vec<u64>,
    /// One position in `2^rarity` is an anchor.
    rarity: u32,
    listed: Vec<(usize, u64)>,
}

impl Anchors {
    pub fn new(rarity: u32, slot_count: usize) -> Self {
        Self { slots: vec![0; slot_count.next_power_of_two().max(2)], rarity, listed: Vec::new() }
    }

    /// Records the anchors of the stretch at `start`, by their first `LENGTH` bytes. Shows `visit` each
    /// that seems to have come before, with its distance. Returns how many there are, or `None` if
    /// the block has no such stretch.
    #[inline(always)]
    pub fn scan<const LENGTH: usize>(
        &mut self,
        avx2: Option<Avx2>,
        block: &[u8],
        start: usize,
        mut visit: impl FnMut(usize, usize),
    ) -> Option<usize> {
        let bytes = block[start..].first_chunk::<{ STRETCH + LONGEST }>()?;
        let shift = 64 - self.slots.len().ilog2();
        self.listed.clear();
        for at in list(avx2, bytes, self.rarity, &mut [0; _]) {
            let at = usize::from(*at) % STRETCH;
            let hash = bytes[at..at + LENGTH].as_chunks().0.iter().fold(0_u64, |hash, &word| {
                (hash.rotate_left(29) ^ u64::from_le_bytes(word))
                    .wrapping_mul(0x9e37_79b1_85eb_ca87)
            });
            cpu::prefetch(&self.slots, (hash >> shift) as usize);
            self.listed.push((start + at, hash));
        }
        for &(position, hash) in &self.listed {
            let entry = (hash >> 16 << 32) + position as u64;
            let old = std::mem::replace(&mut self.slots[(hash >> shift) as usize], entry);
            let distance = entry.wrapping_sub(old);
            if (1..=position as u64).contains(&distance) {
                visit(position, distance as usize);
            }
        }
        Some(self.listed.len())
    }
}

/// The first anchor of each vector that has any. A run of one byte might have nothing but anchors.
#[inline(always)]
fn list<'a>(
    avx2: Option<Avx2>,
    bytes: &[u8; STRETCH + LONGEST],
    rarity: u32,
    places: &'a mut [u16; STRETCH / WIDTH],
) -> &'a [u16] {
    let mut hashes = [0; STRETCH];
    for (at, hash) in hashes.iter_mut().enumerate() {
        let mixed =
            bytes[at].wrapping_add(bytes[at + 3] << 1) ^ bytes[at + 1].wrapping_add(bytes[at + 6]);
        *hash = mixed.wrapping_add(bytes[at + 4] >> 2).wrapping_add(0x55);
    }
    let mut count = 0;
    for (first, hashes) in (0..).step_by(WIDTH).zip(hashes.as_chunks().0) {
        let mask = vector::having(avx2, hashes, 0xff >> (8 - rarity));
        places[count % places.len()] = first + mask.trailing_zeros() as u16;
        count += usize::from(mask != 0);
    }
    &places[..count]
}
