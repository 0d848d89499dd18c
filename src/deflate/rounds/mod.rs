//! The fast loop of the decoder.
//!
//! It runs while there is room for the most that one round can read and write, so nothing within a
//! round checks either. Its pace is set by the chain from each look-up to the next, and by the one
//! branch that cannot be predicted: literals or a match. All else is arranged around those two.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod x86;

use std::ptr::{copy, read_volatile};

use super::MAX_LENGTH;
use super::tables::{DISTANCE_INDEX_BITS, LITERAL_INDEX_BITS, Step, Tables, Width};
use crate::cpu;

/// Matches are copied in pieces of this size.
const PIECE: usize = 32;
/// The most that one round writes.
pub const ROUND_OUTPUT: usize = 1 + MAX_LENGTH + 2 * PIECE;
/// A length and a distance, with their extra bits.
const ROUND_BITS: u32 = LITERAL_INDEX_BITS + 5 + DISTANCE_INDEX_BITS + 13;
// What a round leaves is enough for the next one's first look-up, which need not wait for a refill.
const _: () = assert!(ROUND_BITS + LITERAL_INDEX_BITS <= Cursor::BITS_AFTER_REFILL);

/// Decodes from bit `position` of `input` to `output[end..]`, and moves both on. It stops near the
/// end of either, and at any symbol that is wrong or is not in the tables.
pub fn run(
    tables: &Tables,
    input: &[u8],
    position: &mut usize,
    output: &mut [u8],
    end: &mut usize,
) {
    if input.len() < *position / 8 + 8 || output.len() < *end + ROUND_OUTPUT {
        return;
    }
    let (output_length, output) = (output.len(), output.as_mut_ptr());
    let limits = Limits {
        output,
        last_read: input[input.len() - 8..].as_ptr(),
        last_write: output.wrapping_add(output_length - ROUND_OUTPUT),
    };
    let cursor = Cursor::at(input, *position);
    let mut place =
        Place { cursor, step: *tables.step(cursor.bits), next: output.wrapping_add(*end) };
    place = cpu::tuned_with(
        #[inline(always)]
        move |avx2| loop {
            // SAFETY: the limits are those of the buffers that the place is in, and a match that is
            // returned lies within them.
            unsafe {
                let unfinished = match avx2 {
                    #[cfg(target_arch = "x86_64")]
                    Some(avx2) => x86::rounds(avx2, tables, limits, &mut place),
                    _ => rounds(tables, limits, &mut place),
                };
                let Some(unfinished) = unfinished else { return place };
                unfinished.finish();
            }
        },
    );
    (*position, *end) = (place.cursor.position(input), place.next.addr() - output.addr());
}

#[derive(Clone, Copy)]
struct Limits {
    /// The first byte that a match may copy.
    output: *const u8,
    /// The last places where a round may start.
    last_read: *const u8,
    last_write: *mut u8,
}

/// Where the decoder is, between two rounds.
struct Place {
    cursor: Cursor,
    /// What the table says of the cursor's bits.
    step: Step,
    next: *mut u8,
}

/// Runs until it must stop, or has begun a match that one piece does not finish.
///
/// # Safety
/// `place` is in the buffers that `limits` were taken from.
#[inline(always)]
unsafe fn rounds(tables: &Tables, limits: Limits, place: &mut Place) -> Option<Unfinished> {
    let Place { cursor, step, next } = place;
    // SAFETY: each round starts with room to read eight bytes and to write `ROUND_OUTPUT`, and a
    // distance is checked before it is used.
    unsafe {
        while cursor.next <= limits.last_read && *next <= limits.last_write {
            cursor.refill();
            let after_step = cursor.after(step.width());
            // Both look-ups that may come next are made now, so that a mispredicted branch does not
            // delay the right one. Volatile reads keep the compiler from moving them.
            let if_literals = read_volatile(tables.step(after_step.bits));
            let value = read_volatile(tables.distance(after_step.bits));
            next.cast::<[u8; 4]>().write(step.literals());
            if !step.has_length() {
                (*cursor, *next, *step) = (after_step, next.add(step.literal_count()), if_literals);
                continue;
            }
            let (length, distance) = (step.length(cursor.bits), value.read(after_step.bits));
            let target = next.add(step.literals_before_length());
            if step.is_missing()
                || value.is_missing()
                || target.addr() - limits.output.addr() < distance
            {
                break;
            }
            *cursor = after_step.after(value.width());
            (*next, *step) = (target.add(length), *tables.step(cursor.bits));
            copy(target.sub(distance), target, PIECE);
            if length > distance.min(PIECE) {
                return Some(Unfinished { target, distance, length });
            }
        }
    }
    None
}

/// A bit reader with no checks, which takes a table's entry as it is for a number of bits.
#[derive(Clone, Copy)]
struct Cursor {
    /// The first byte that is not wholly counted in `bits`.
    next: *const u8,
    bits: u64,
    /// Modulo 64.
    count: u32,
}

impl Cursor {
    const BITS_AFTER_REFILL: u32 = 56;

    #[inline(always)]
    fn at(input: &[u8], position: usize) -> Self {
        let (byte, bit) = (position / 8, position as u32 % 8);
        let bits = crate::bits::word_at(input, byte) >> bit;
        Self { next: input[byte + 7..].as_ptr(), bits, count: Self::BITS_AFTER_REFILL - bit }
    }

    /// # Safety
    /// The input has eight bytes from `next` on.
    #[inline(always)]
    unsafe fn refill(&mut self) {
        // SAFETY: the caller promises eight bytes, and this moves on by seven at most.
        unsafe {
            self.bits |= u64::from_le_bytes(*self.next.cast()).wrapping_shl(self.count);
            self.next = self.next.add((!self.count & Self::BITS_AFTER_REFILL) as usize / 8);
        }
        self.count |= Self::BITS_AFTER_REFILL;
    }

    #[inline(always)]
    fn after(self, Width(width): Width) -> Self {
        Self { bits: self.bits.wrapping_shr(width), count: self.count.wrapping_sub(width), ..self }
    }

    #[inline(always)]
    fn position(self, input: &[u8]) -> usize {
        8 * (self.next.addr() - input.as_ptr().addr()) - self.count as usize % 64
    }
}

/// A match that is longer than a piece or than its distance. Its first piece has been copied.
struct Unfinished {
    target: *mut u8,
    distance: usize,
    length: usize,
}

impl Unfinished {
    /// # Safety
    /// `distance` is not 0, and one allocation holds the bytes from `distance` before `target` to
    /// `MAX_LENGTH + 2 * PIECE` after it.
    #[inline(always)]
    unsafe fn finish(self) {
        let Self { target, distance, length } = self;
        debug_assert!(distance > 0 && length <= MAX_LENGTH);
        // SAFETY: each move starts before `MAX_LENGTH`, and is of two pieces at most.
        unsafe {
            let source = target.sub(distance);
            if distance >= PIECE {
                in_double_pieces(PIECE, length, |done| {
                    copy(source.add(done), target.add(done), PIECE);
                    copy(source.add(done + PIECE), target.add(done + PIECE), PIECE);
                });
            } else if distance == 1 {
                let byte = *source;
                in_double_pieces(0, length, |done| target.add(done).write_bytes(byte, 2 * PIECE));
            } else {
                // Only stores follow. A load of what was just stored in parts would have to wait.
                let (pattern, mut done) = (source.cast::<[u8; PIECE]>().read(), distance);
                while done < length {
                    target.add(done).cast::<[u8; PIECE]>().write(pattern);
                    done += distance;
                }
            }
        }
    }
}

/// So few cover the longest match that this loop unrolls whole.
#[inline(always)]
fn in_double_pieces(first: usize, length: usize, write: impl Fn(usize)) {
    for done in (first..MAX_LENGTH).step_by(2 * PIECE) {
        write(done);
        if length <= done + 2 * PIECE {
            return;
        }
    }
}
