//! Looking at the input a word or a vector at a time: the loads, hashes and comparisons of every
//! match finder.
#![allow(unsafe_code)]

use super::vector::{self, WIDTH};
use crate::cpu::Avx2;

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub avx2: Option<Avx2>,
    pub bytes: &'a [u8],
}

impl Input<'_> {
    /// # Safety
    /// Eight bytes follow `position`.
    #[inline(always)]
    pub unsafe fn word(self, position: usize) -> u64 {
        debug_assert!(position + 8 <= self.bytes.len());
        // SAFETY: the caller has promised it.
        u64::from_le(unsafe { self.bytes.as_ptr().add(position).cast::<u64>().read_unaligned() })
    }

    /// A bit for each of the bytes from `position` on that equals the one `distance` before it.
    ///
    /// # Safety
    /// `distance <= position`, and [`WIDTH`] bytes follow `position`.
    #[inline(always)]
    pub unsafe fn equal(self, position: usize, distance: usize) -> u32 {
        debug_assert!(distance <= position && position + WIDTH <= self.bytes.len());
        // SAFETY: the caller has promised that both arrays are within the bytes.
        unsafe {
            let here = self.bytes.as_ptr().add(position);
            vector::equal(self.avx2, &*here.cast(), &*here.sub(distance).cast())
        }
    }

    /// How many bytes from `position` on, up to `limit`, equal those `distance` before them.
    #[inline(always)]
    pub fn common(self, position: usize, distance: usize, limit: usize) -> usize {
        if distance <= position && position + WIDTH <= limit.min(self.bytes.len()) {
            // SAFETY: both were just checked.
            let length = unsafe { self.equal(position, distance) }.trailing_ones() as usize;
            if length < WIDTH {
                return length;
            }
        }
        self.end_of_match(position, distance, limit) - position
    }

    /// Where a match that has reached `position` ends, at `limit` if not before.
    #[inline(always)]
    pub fn end_of_match(self, mut position: usize, distance: usize, limit: usize) -> usize {
        assert!(distance <= position && limit <= self.bytes.len());
        while position + 2 * WIDTH <= limit {
            // SAFETY: both were just checked.
            let (low, high) =
                unsafe { (self.equal(position, distance), self.equal(position + WIDTH, distance)) };
            let same = u64::from(low) | u64::from(high) << WIDTH;
            if same != u64::MAX {
                return position + same.trailing_ones() as usize;
            }
            position += 2 * WIDTH;
        }
        while position < limit && self.bytes[position] == self.bytes[position - distance] {
            position += 1;
        }
        position.min(limit)
    }

    /// Where a match that holds `position` starts, at `floor` if not after.
    #[inline(always)]
    pub fn start_of_match(self, mut position: usize, distance: usize, floor: usize) -> usize {
        assert!(distance <= position && position <= self.bytes.len());
        let floor = floor.max(distance);
        while position > floor && position - distance >= WIDTH {
            // SAFETY: both were just checked.
            let same = unsafe { self.equal(position - WIDTH, distance) };
            position -= same.leading_ones() as usize;
            if same != u32::MAX {
                break;
            }
        }
        while position > floor && self.bytes[position - 1] == self.bytes[position - 1 - distance] {
            position -= 1;
        }
        position.max(floor)
    }
}

/// Scrambles the first `bytes` bytes of `word`. The top bits are the best.
#[inline(always)]
pub fn hash(word: u64, bytes: u32) -> u64 {
    // Shifting the factor drops the other bytes from the product.
    word.wrapping_mul(0x9e37_79b1_85eb_ca87_u64 << (64 - 8 * bytes))
}
