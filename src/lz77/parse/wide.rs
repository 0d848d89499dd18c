//! What the parsers without branches share: measuring a match with one vector comparison, and a
//! list of sequences in which each new match grows backwards.
#![allow(unsafe_code)]

use std::hint::{cold_path, select_unpredictable};
use std::mem::MaybeUninit;

use super::Found;
use crate::cpu::{self, Avx2};
use crate::lz77::sequence::{MIN_LENGTH, Sequence};
use crate::lz77::vector::{self, WIDTH};

/// What a byte of match saves, and what a literal before it costs, in bits of distance.
pub const BYTE_WORTH: i32 = 4;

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

/// The sequences of a section so far. A match that grows back over the one before takes its place,
/// which mends most of the choices that a greedy parser gets wrong.
pub struct Growing<'a> {
    room: &'a mut [MaybeUninit<Sequence>],
    /// How many sequences have been written.
    count: usize,
    /// Where the last match ended, and the one before it.
    pub anchor: usize,
    floor: usize,
    /// A match that grows to before here would leave too little of the last.
    swallows_before: usize,
}

impl Growing<'_> {
    /// Lets `work` add the sequences of a section of `bytes` that ends at `end`. It is run as by
    /// [`cpu::tuned`].
    #[inline(always)]
    pub(super) fn fill(
        found: Found,
        bytes: &[u8],
        end: usize,
        work: impl for<'a> FnOnce(Input, Growing<'a>) -> Growing<'a>,
    ) {
        let Found { sequences, anchor } = found;
        sequences.clear();
        sequences.reserve((end - anchor) / MIN_LENGTH + 1);
        let room = sequences.spare_capacity_mut();
        let count = cpu::tuned_with(
            #[inline(always)]
            |avx2| {
                let found = Growing { room, count: 0, anchor, floor: anchor, swallows_before: 0 };
                work(Input { avx2, bytes }, found).count
            },
        );
        // SAFETY: `push` counts only what it has written.
        unsafe { sequences.set_len(count) };
    }

    /// Adds the match that holds `inside..end`, unless it is too short or adds too little.
    ///
    /// # Safety
    /// `distance <= inside`, and `inside` is within the bytes.
    #[inline(always)]
    pub unsafe fn push(&mut self, input: Input, inside: usize, end: usize, distance: usize) {
        let start = if inside - distance >= WIDTH {
            // SAFETY: this was just checked, and the caller has promised the rest.
            inside - unsafe { input.equal(inside - WIDTH, distance) }.leading_ones() as usize
        } else {
            cold_path();
            input.start_of_match(inside, distance, 0)
        };
        if end < start.max(self.anchor) + MIN_LENGTH {
            return cold_path();
        }
        let swallows = start < self.swallows_before;
        self.count -= usize::from(swallows);
        self.floor = select_unpredictable(swallows, self.floor, self.anchor);
        let start = start.max(self.floor);
        let (run, length) = ((start - self.floor) as u32, (end - start) as u32);
        self.room[self.count].write(Sequence { run, length, distance: distance as u32 });
        self.count += 1;
        (self.anchor, self.swallows_before) = (end, start + MIN_LENGTH);
    }
}
