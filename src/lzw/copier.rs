//! The loop that decodes LZW codes.
//!
//! A code is one copy of a fixed size, whose surplus the next copy overwrites. When a code runs on,
//! that copy just counts for more. A quick loop takes the usual codes, and hands each of the others
//! to a careful step.
#![allow(unsafe_code)]

use std::hint::{black_box, cold_path, select_unpredictable};
use std::ops::Range;
use std::ptr;

use super::recent::{RESUME, Recent};
use crate::codec::CodecError;
use crate::cpu::{self, OUTPUT_AHEAD, prefetch_at};

/// Few phrases are longer, and AVX2 moves this much in one step.
const COPY: usize = 32;
/// How many codes ahead a phrase is fetched; its entry is fetched twice as early.
const LOOKAHEAD: usize = 12;
/// So many codes share one test for the ends of the slices. With eight, the loop is slower again.
const GROUP: usize = 4;

/// The source of single bytes, so that they are copied like any other phrase.
static BYTES: [u8; 256 + COPY] = {
    let mut bytes = [0; 256 + COPY];
    let mut byte = 0;
    while byte < 256 {
        bytes[byte] = byte as u8;
        byte += 1;
    }
    bytes
};

/// From one code's bounds to the next's. Without runs, an entry ends where the next starts, so
/// they share that bound.
pub const fn stride(run_on: bool) -> usize {
    1 + run_on as usize
}

/// Where the phrase of `code` stands in the output.
pub fn span<const RUN_ON: bool>(bounds: &[u32], code: usize) -> Range<usize> {
    let first = code * stride(RUN_ON);
    bounds[first] as usize..bounds[first + 1] as usize + 1
}

/// How far a decoder has got.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    /// The entry that the next code begins. The one before it still lacks its last byte.
    pub next: usize,
    /// Where the next phrase goes. No entry under `next` starts past it.
    pub position: usize,
    pub recent: Recent,
}

/// Without `LEARN`, the dictionary stays as it is, and only its finished entries count.
pub struct Copier<'a, const RUN_ON: bool, const LEARN: bool> {
    pub bounds: &'a mut [u32],
    /// Codes under this are single bytes.
    pub byte_codes: usize,
    pub output: &'a mut [u8],
    pub cursor: &'a mut Cursor,
}

impl<const RUN_ON: bool, const LEARN: bool> Copier<'_, RUN_ON, LEARN> {
    const STRIDE: usize = stride(RUN_ON);

    /// Returns how many codes it took, and why it took no more. `runs` counts only with `RUN_ON`.
    /// `IS_LARGE` says that the phrases are worth fetching ahead.
    pub fn copy<C: Copy + Into<u32>, const IS_LARGE: bool>(
        mut self,
        codes: &[C],
        runs: &[u32],
    ) -> (usize, Result<(), CodecError>) {
        assert!(self.cursor.position <= self.output.len() && self.output.len() < u32::MAX as usize);
        if RUN_ON {
            self.lend_to_single_bytes();
        }
        let mut count = 0;
        loop {
            count += self.copy_quickly::<C, IS_LARGE>(
                &codes[count..],
                if RUN_ON { &runs[count..] } else { runs },
            );
            let Some(&code) = codes.get(count) else { return (count, Ok(())) };
            if let Err(error) =
                self.copy_carefully(code.into(), if RUN_ON { runs[count] } else { 0 })
            {
                return (count, Err(error));
            }
            count += 1;
        }
    }

    /// Stops at a code that is near the end of a slice, overlaps itself or is wrong.
    #[inline(always)]
    fn copy_quickly<C: Copy + Into<u32>, const IS_LARGE: bool>(
        &mut self,
        codes: &[C],
        runs: &[u32],
    ) -> usize {
        let usual = codes.len().saturating_sub(if RUN_ON || IS_LARGE { 2 * LOOKAHEAD } else { 0 });
        let (first, runs) = (self.cursor.next, if RUN_ON { &runs[..usual] } else { runs });
        assert!((first + if LEARN { usual } else { 0 }) * Self::STRIDE < self.bounds.len());
        let unchecked = Unchecked::<RUN_ON, LEARN> {
            roomy: self.roomy(),
            bounds: self.bounds.as_mut_ptr(),
            output: self.output.as_mut_ptr(),
            byte_codes: self.byte_codes,
            cursor: *self.cursor,
        };
        // Indexed by the entry that a code begins, which leaves the loop one counter.
        let (codes, runs) = (codes.as_ptr().wrapping_sub(first), runs.as_ptr().wrapping_sub(first));
        let (end, cursor) = cpu::tuned(
            #[inline(always)]
            move || {
                // Locals, which can stay in registers.
                let (mut unchecked, codes, runs, end) = (unchecked, codes, runs, first + usual);
                let mut index = first;
                'groups: while index + GROUP <= end && unchecked.cursor.position < unchecked.roomy {
                    unchecked.prefetch_output();
                    for _ in 0..GROUP {
                        // SAFETY: `usual` is within `runs`, and as far from the end of `codes` as
                        // is looked ahead. `bounds` reaches past every entry that they begin. Each
                        // code of a group takes at most one copy's room, or ends under `roomy`.
                        unsafe {
                            let code_at = |index| codes.wrapping_add(index).read().into() as usize;
                            let run = if RUN_ON { runs.wrapping_add(index).read() } else { 0 };
                            let next = if LEARN { index } else { first };
                            if RUN_ON || IS_LARGE {
                                unchecked.prefetch_entry(code_at(index + 2 * LOOKAHEAD));
                            }
                            if IS_LARGE {
                                unchecked.prefetch_phrase(code_at(index + LOOKAHEAD).min(next));
                            }
                            if !unchecked.copy(code_at(index), run as usize, next) {
                                break 'groups;
                            }
                        }
                        index += 1;
                    }
                }
                (index, unchecked.cursor)
            },
        );
        *self.cursor = Cursor { next: if LEARN { end } else { first }, ..cursor };
        end - first
    }

    /// A group of copies from any position before this fits, and spares the single bytes.
    fn roomy(&self) -> usize {
        (self.output.len() + 1).saturating_sub(GROUP * COPY + if RUN_ON { BYTES.len() } else { 0 })
    }

    /// With bounds of their own, single bytes can be entries like any other. Until the output
    /// comes near, its end is a free place for them.
    fn lend_to_single_bytes(&mut self) {
        if self.cursor.position < self.roomy() {
            let place = self.output.len() - BYTES.len();
            self.output[place..].copy_from_slice(&BYTES);
            for (entry, start) in
                self.bounds.as_chunks_mut().0[..256].iter_mut().zip(place as u32..)
            {
                *entry = [start; 2];
            }
        }
    }

    /// Decodes any code.
    fn copy_carefully(&mut self, code: u32, run: u32) -> Result<(), CodecError> {
        let Cursor { next, position, recent } = *self.cursor;
        let known = (next - usize::from(!LEARN)) as u32;
        let (phrase, recent) = if code < known {
            let phrase = span::<RUN_ON>(self.bounds, code as usize);
            (phrase.clone(), recent.after_run(run as usize, position.wrapping_sub(phrase.start)))
        } else if RUN_ON && code >= RESUME {
            let recent = recent.after_resume(code);
            let too_far =
                CodecError::DistanceTooFar { distance: recent.latest, available: position };
            let start = position.checked_sub(recent.latest).ok_or(too_far)?;
            (start..start + 1, recent)
        } else {
            return Err(CodecError::UnknownCode { code, last: known - 1 });
        };
        let (length, room) = (phrase.len() + run as usize, self.output.len() - position);
        if length > room {
            return Err(CodecError::LengthPastEnd { length, room });
        } else if (code as usize) < self.byte_codes {
            self.output[position] = code as u8;
        } else {
            copy_forward(self.output, phrase.start, position, length);
        }
        if LEARN {
            let entry = [position, position + phrase.len()].map(|bound| bound as u32);
            self.bounds[next * Self::STRIDE..][..2].copy_from_slice(&entry);
        }
        *self.cursor =
            Cursor { next: next + usize::from(LEARN), position: position + length, recent };
        Ok(())
    }
}

/// A [`Copier`] in its quick loop.
#[derive(Clone, Copy)]
struct Unchecked<const RUN_ON: bool, const LEARN: bool> {
    bounds: *mut u32,
    output: *mut u8,
    /// A group of copies from any position before this fits.
    roomy: usize,
    byte_codes: usize,
    cursor: Cursor,
}

impl<const RUN_ON: bool, const LEARN: bool> Unchecked<RUN_ON, LEARN> {
    /// Decodes `code`, which begins the entry `next`, if that takes only copies of a fixed size.
    ///
    /// # Safety
    /// The bounds have that entry, and the position is under `roomy` plus all but one of a
    /// group's copies.
    #[inline(always)]
    unsafe fn copy(&mut self, code: usize, run: usize, next: usize) -> bool {
        let position = self.cursor.position;
        // Without runs, the newest entry is the only one that can overlap its copy.
        if code >= next - usize::from(!RUN_ON) {
            cold_path();
            // SAFETY: the caller's promises are passed on.
            return RUN_ON && code >= RESUME as usize && unsafe { self.resume(code, run, next) };
        }
        // SAFETY: `code` is under `next`.
        let [start, last] = unsafe { self.entry(code).cast::<[u32; 2]>().read() };
        let (length, start) = ((last - start) as usize + 1, start as usize);
        let (total, distance) = (length + run, position.wrapping_sub(start));
        if RUN_ON && total > distance {
            return false;
        }
        let (byte, phrase) = (BYTES.as_ptr().wrapping_add(code), self.output.wrapping_add(start));
        let source = select_unpredictable(!RUN_ON && code < self.byte_codes, byte, phrase);
        // SAFETY: a phrase starts before the position, and a single byte has room after it too.
        unsafe { ptr::copy(source, self.output.add(position), COPY) };
        if total > COPY {
            cold_path();
            if start > position || position + total >= self.roomy {
                return false;
            }
            let mut done = COPY;
            while done < total {
                // SAFETY: both places are under `roomy`.
                unsafe { ptr::copy(source.add(done), self.output.add(position + done), COPY) };
                // Or the compiler unrolls this, at the price of the outer loop's registers.
                done = black_box(done + COPY);
            }
        }
        // SAFETY: the caller's promise.
        unsafe { self.advance(next, length, run, self.cursor.recent.after_run(run, distance)) };
        true
    }

    /// # Safety
    /// As for [`Self::copy`].
    #[inline(always)]
    unsafe fn resume(&mut self, code: usize, run: usize, next: usize) -> bool {
        let (position, recent) =
            (self.cursor.position, self.cursor.recent.after_resume(code as u32));
        let is_simple = run < recent.latest.min(COPY) && recent.latest <= position;
        if is_simple {
            // SAFETY: the source is within the output so far, and the rest is the caller's promise.
            unsafe {
                ptr::copy(
                    self.output.add(position - recent.latest),
                    self.output.add(position),
                    COPY,
                );
                self.advance(next, 1, run, recent);
            }
        }
        is_simple
    }

    /// Steps over a phrase of `length` and its run, and learns the entry `next` from them.
    ///
    /// # Safety
    /// The bounds have that entry.
    #[inline(always)]
    unsafe fn advance(&mut self, next: usize, length: usize, run: usize, recent: Recent) {
        let position = self.cursor.position;
        // SAFETY: the caller's promise.
        unsafe {
            if RUN_ON {
                self.entry(next).write(position as u32);
            }
            if LEARN {
                self.entry(next).add(1).write((position + length) as u32);
            }
        }
        (self.cursor.position, self.cursor.recent) = (position + length + run, recent);
    }

    #[inline(always)]
    fn entry(&self, code: usize) -> *mut u32 {
        self.bounds.wrapping_add(code.wrapping_mul(stride(RUN_ON)))
    }

    #[inline(always)]
    fn prefetch_output(&self) {
        prefetch_at(self.output.wrapping_add(self.cursor.position + OUTPUT_AHEAD));
    }

    #[inline(always)]
    fn prefetch_entry(&self, code: usize) {
        prefetch_at(self.entry(code));
    }

    /// # Safety
    /// The bounds have an entry for `code`, learnt or not.
    #[inline(always)]
    unsafe fn prefetch_phrase(&self, code: usize) {
        // SAFETY: the caller's promise.
        let start = self.output.wrapping_add(unsafe { self.entry(code).read() } as usize);
        // Half of all copies straddle two cache lines.
        prefetch_at(start);
        prefetch_at(start.wrapping_add(COPY - 1));
    }
}

/// Copies as if byte by byte, so that a source which reaches `position` repeats itself.
pub fn copy_forward(output: &mut [u8], start: usize, mut position: usize, length: usize) {
    // A copy of a fixed size needs no call.
    if length <= COPY.min(position - start) && position + COPY <= output.len() {
        return output.copy_within(start..start + COPY, position);
    }
    let end = position + length;
    while position < end {
        let part = (position - start).min(end - position);
        output.copy_within(start..start + part, position);
        position += part;
    }
}
