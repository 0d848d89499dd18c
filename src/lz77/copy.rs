//! Copying a match, which may overlap what it writes.
#![allow(unsafe_code)]

/// How far past its end [`copy_loosely`] may write.
pub const SLACK: usize = 2 * STEP;
const STEP: usize = 32;

/// Writes `length` bytes at `position`, each equal to the one `distance` before it.
pub fn copy_exactly(output: &mut [u8], position: usize, distance: usize, length: usize) {
    let (source, mut done) = (position - distance, 0);
    // What has been written repeats the pattern, so each step can copy twice as much.
    while done < length {
        let step = (distance + done).min(length - done);
        output.copy_within(source..source + step, position + done);
        done += step;
    }
}

/// As [`copy_exactly`], in steps of a fixed size. Most matches need one step and no loop.
///
/// # Safety
/// `distance` is not 0, and one allocation holds the initialised bytes from `distance` before
/// `target` to `length + SLACK` after it.
#[inline(always)]
pub unsafe fn copy_loosely(target: *mut u8, distance: usize, length: usize) {
    debug_assert!(distance > 0);
    // SAFETY: every step starts before `length` and moves at most `SLACK` bytes.
    unsafe {
        let source = target.sub(distance);
        std::ptr::copy(source, target, STEP);
        // One branch covers the usual case, near matches included.
        if length <= distance.min(STEP) {
            return;
        }
        if distance >= STEP {
            let mut done = STEP;
            while done < length {
                std::ptr::copy(source.add(done), target.add(done), STEP);
                std::ptr::copy(source.add(done + STEP), target.add(done + STEP), STEP);
                done += 2 * STEP;
            }
        } else {
            // Each step doubles the pattern, until it is as long as a step.
            let mut done = distance;
            while done < length && distance + done < STEP {
                std::ptr::copy(source, target.add(done), STEP);
                done = 2 * done + distance;
            }
            let (pattern, period) = (source.cast::<[u8; STEP]>().read(), done + distance);
            let step = if period > STEP { period / 2 } else { period };
            while done < length {
                target.add(done).cast::<[u8; STEP]>().write(pattern);
                done += step;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    #[test]
    fn both_copies_equal_one_made_byte_by_byte() {
        for (distance, length) in (1..70).flat_map(|d| (1..150).map(move |length| (d, length))) {
            let before = samples::random(1, distance + length + SLACK);
            let (mut plain, mut exact, mut loose) = (before.clone(), before.clone(), before);
            (0..length).for_each(|at| plain[distance + at] = plain[at]);
            copy_exactly(&mut exact, distance, distance, length);
            // SAFETY: the buffer was made to fit.
            unsafe { copy_loosely(loose.as_mut_ptr().add(distance), distance, length) };
            assert_eq!(exact, plain);
            assert_eq!(loose[..distance + length], plain[..distance + length]);
        }
    }
}
