//! Carrying out sequences: the only part of decoding with branches that depend on the data.
//!
//! A batch's totals are checked first. After that, nearly every sequence is two moves of a fixed
//! size. All its numbers are at hand, so a misprediction is found early and throws away little.
#![allow(unsafe_code)]

use super::{Batch, Stream};
use crate::codec::CodecError;
use crate::cpu;
use crate::lz77::copy::{SLACK, copy_exactly, copy_loosely};
use crate::lz77::sequence::Sequence;

/// Few runs of literals are longer.
const LITERAL_STEP: usize = 32;
const _: () = assert!(LITERAL_STEP <= SLACK && SLACK <= Stream::SLACK);

/// A section that is being filled.
pub struct Output<'a> {
    /// Up to the section's end.
    block: &'a mut [u8],
    position: usize,
    literals: &'a Stream,
    taken: usize,
}

impl<'a> Output<'a> {
    pub(super) fn new(block: &'a mut [u8], position: usize, literals: &'a Stream) -> Self {
        assert!(position <= block.len() && literals.length + SLACK <= literals.buffer.len());
        Self { block, position, literals, taken: 0 }
    }

    /// No distance of `batch` may be 0.
    #[inline(always)]
    pub fn copy(&mut self, batch: &Batch) -> Result<(), CodecError> {
        let (mut runs, mut lengths) = (0, 0);
        for (&run, &length) in batch.runs[..batch.count].iter().zip(&batch.lengths) {
            (runs, lengths) = (runs + u64::from(run), lengths + u64::from(length));
        }
        if runs > (self.literals.length - self.taken) as u64
            || runs + lengths + SLACK as u64 > (self.block.len() - self.position) as u64
        {
            return self.copy_near_the_end(batch);
        }
        // SAFETY: the totals were just checked.
        unsafe { self.copy_with_room(batch) }
    }

    /// # Safety
    /// There are enough literals, and the block has room for the batch and [`SLACK`] more.
    #[inline(always)]
    unsafe fn copy_with_room(&mut self, batch: &Batch) -> Result<(), CodecError> {
        let (mut position, mut taken) = (self.position, self.taken);
        let (block, literals) = (self.block.as_mut_ptr(), self.literals.buffer.as_ptr());
        for sequence in batch.sequences() {
            let (run, length) = (sequence.run as usize, sequence.length as usize);
            let distance = sequence.distance as usize;
            cpu::prefetch_at(block.wrapping_add(position + cpu::OUTPUT_AHEAD));
            // SAFETY: both the literals and the block go on for `SLACK` bytes after the batch.
            unsafe { copy_literals(literals.add(taken), block.add(position), run) };
            (position, taken) = (position + run, taken + run);
            if distance > position {
                return Err(CodecError::DistanceTooFar { distance, available: position });
            }
            // SAFETY: as above, and the distance is not 0 and was just checked.
            unsafe { copy_loosely(block.add(position), distance, length) };
            position += length;
        }
        (self.position, self.taken) = (position, taken);
        Ok(())
    }

    /// A section's last batch, or one that is wrong.
    #[inline(always)]
    fn copy_near_the_end(&mut self, batch: &Batch) -> Result<(), CodecError> {
        for Sequence { run, length, distance } in batch.sequences() {
            let (run, length, distance) = (run as usize, length as usize, distance as usize);
            let (target, room) = (self.position + run, self.block.len() - self.position);
            if run + length > room {
                return Err(CodecError::LengthPastEnd { length: run + length, room });
            } else if distance > target {
                return Err(CodecError::DistanceTooFar { distance, available: target });
            }
            let literals = self.literals.bytes()[self.taken..].get(..run);
            self.block[self.position..target]
                .copy_from_slice(literals.ok_or(CodecError::Truncated)?);
            copy_exactly(self.block, target, distance, length);
            (self.position, self.taken) = (target + length, self.taken + run);
        }
        Ok(())
    }

    /// The literals that are left must just fill the section.
    pub fn finish(self) -> Result<(), CodecError> {
        let (last, room) = (&self.literals.bytes()[self.taken..], self.block.len() - self.position);
        match last.len() {
            length if length > room => Err(CodecError::LengthPastEnd { length, room }),
            length if length < room => Err(CodecError::Truncated),
            _ => {
                self.block[self.position..].copy_from_slice(last);
                Ok(())
            }
        }
    }
}

/// # Safety
/// Both places have `run` bytes and [`LITERAL_STEP`] more, in different allocations.
#[inline(always)]
unsafe fn copy_literals(from: *const u8, to: *mut u8, run: usize) {
    // SAFETY: no step starts after `run`.
    unsafe {
        std::ptr::copy_nonoverlapping(from, to, LITERAL_STEP);
        if run > LITERAL_STEP {
            std::hint::cold_path();
            let mut done = LITERAL_STEP;
            while done < run {
                std::ptr::copy_nonoverlapping(from.add(done), to.add(done), LITERAL_STEP);
                done = std::hint::black_box(done + LITERAL_STEP);
            }
        }
    }
}
