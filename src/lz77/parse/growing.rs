//! A list of sequences in which each new match grows backwards.
#![allow(unsafe_code)]

use std::hint::{cold_path, select_unpredictable};
use std::mem::MaybeUninit;
use std::ops::Range;

use crate::cpu;
use crate::lz77::sequence::{MIN_LENGTH, Sequence};
use crate::lz77::vector::WIDTH;
use crate::lz77::window::Input;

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
    /// Sets `sequences` to those that `work` finds in a `section` of `bytes`. It is run as by
    /// [`cpu::tuned`].
    #[inline(always)]
    pub fn fill(
        sequences: &mut Vec<Sequence>,
        bytes: &[u8],
        section: Range<usize>,
        work: impl for<'a> FnOnce(Input, Growing<'a>) -> Growing<'a>,
    ) {
        let anchor = section.start;
        sequences.clear();
        sequences.reserve(section.len() / MIN_LENGTH + 1);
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
