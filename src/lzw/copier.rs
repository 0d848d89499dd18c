//! The loop that decodes LZW codes.
//!
//! A code is one copy of a fixed size, whose surplus the next copy overwrites. When a code runs on,
//! that copy just counts for more. A quick loop takes the usual codes, and hands each of the others
//! to a careful step.
#![allow(unsafe_code)]

use std::hint::{cold_path, select_unpredictable};
use std::ops::Range;
use std::ptr;

use super::recent::{RESUME, Recent};
use crate::codec::CodecError;
use crate::cpu::{self, OUTPUT_AHEAD, prefetch_at};

/// Few phrases are longer, and AVX2 moves this much in one step.
const COPY: usize = 32;
/// How many codes ahead a phrase is fetched; its entry is fetched twice as early.
const LOOKAHEAD: usize = 12;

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
    pub fn copy<C: Copy + Into<u32>, const PREFETCH: bool>(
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
            count += self.copy_quickly::<C, PREFETCH>(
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

    /// Stops at a code that is near the end of a slice, overlaps itself, resumes or is wrong.
    #[inline(always)]
    fn copy_quickly<C: Copy + Into<u32>, const PREFETCH: bool>(
        &mut self,
        codes: &[C],
        runs: &[u32],
    ) -> usize {
        let usual = codes.len().saturating_sub(if PREFETCH { 2 * LOOKAHEAD } else { 0 });
        let runs = if RUN_ON { &runs[..usual] } else { runs };
        let (first, roomy) = (self.cursor.next, self.roomy());
        assert!((first + if LEARN { usual } else { 0 }) * Self::STRIDE < self.bounds.len());
        let (bounds, base) = (self.bounds.as_mut_ptr(), self.output.as_mut_ptr());
        let (byte_codes, cursor) = (self.byte_codes, &mut *self.cursor);
        // Indexed by the entry that a code begins, which leaves the loop one counter.
        let (codes, runs) = (codes.as_ptr().wrapping_sub(first), runs.as_ptr().wrapping_sub(first));
        cpu::tuned(
            #[inline(always)]
            // SAFETY: `index` stays under `first + usual`, which is within `runs`, and that far
            // from the end of `codes`. `bounds` was seen to reach past every `next`. Each copy goes
            // to under `roomy`, and comes from before that or from a single byte's place.
            move || unsafe {
                let Cursor { mut position, mut recent, .. } = *cursor;
                let (mut index, end, roomy) = (first, first + usual, roomy);
                let (codes, runs, bounds, base) = (codes, runs, bounds, base);
                let code_at = |index: usize| codes.wrapping_add(index).read().into() as usize;
                while index < end && position < roomy {
                    let (code, next) = (code_at(index), if LEARN { index } else { first });
                    if PREFETCH {
                        prefetch_at(
                            bounds.wrapping_add(code_at(index + 2 * LOOKAHEAD) * Self::STRIDE),
                        );
                        let soon = code_at(index + LOOKAHEAD).min(next);
                        let start = bounds.add(soon * Self::STRIDE).read() as usize;
                        // Half of all copies straddle two cache lines.
                        prefetch_at(base.wrapping_add(start));
                        prefetch_at(base.wrapping_add(start + COPY - 1));
                    }
                    prefetch_at(base.wrapping_add(position + OUTPUT_AHEAD));
                    // Without runs, the newest entry is the only one that can overlap its copy.
                    if code >= next - usize::from(!RUN_ON) {
                        break;
                    }
                    let run = if RUN_ON { runs.wrapping_add(index).read() as usize } else { 0 };
                    let [start, last] = bounds.add(code * Self::STRIDE).cast::<[u32; 2]>().read();
                    let (length, start) = ((last - start) as usize + 1, start as usize);
                    let (total, distance) = (length + run, position.wrapping_sub(start));
                    if RUN_ON && total > distance {
                        break;
                    }
                    let source = select_unpredictable(
                        !RUN_ON && code < byte_codes,
                        BYTES.as_ptr().wrapping_add(code),
                        base.add(start),
                    );
                    ptr::copy(source, base.add(position), COPY);
                    if total > COPY {
                        cold_path();
                        if start > position || position + total >= roomy {
                            break;
                        }
                        let mut done = COPY;
                        while done < total {
                            ptr::copy(base.add(start + done), base.add(position + done), COPY);
                            // Or the compiler unrolls this, at the price of the outer loop's registers.
                            done = std::hint::black_box(done + COPY);
                        }
                    }
                    if LEARN {
                        let entry = bounds.add(next * Self::STRIDE);
                        if RUN_ON {
                            entry.write(position as u32);
                            recent = recent.after_run(run, distance);
                        }
                        entry.add(1).write((position + length) as u32);
                    }
                    (position, index) = (position + total, index + 1);
                }
                *cursor = Cursor { next: if LEARN { index } else { first }, position, recent };
                index - first
            },
        )
    }

    /// A copy to any position before this fits, and spares the single bytes.
    fn roomy(&self) -> usize {
        (self.output.len() + 1).saturating_sub(if RUN_ON { BYTES.len() + COPY } else { COPY })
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

/// Copies as if byte by byte, so that a source which reaches `position` repeats itself.
pub fn copy_forward(output: &mut [u8], start: usize, mut position: usize, length: usize) {
    let end = position + length;
    while position < end {
        let part = (position - start).min(end - position);
        output.copy_within(start..start + part, position);
        position += part;
    }
}
