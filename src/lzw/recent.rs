//! The distances that a resume code can take up again.
//!
//! Records and log lines repeat with a few bytes changed. After those bytes the copy could go on,
//! but no entry starts there. So both sides remember how far back the last long runs came from.

use std::hint::select_unpredictable as select;

use super::trie::MAX_CODE_BITS;

/// The shortest run whose distance is remembered.
pub const LONG_RUN: u32 = 2;
/// Resumes the latest distance, and the next code the one before. They lie beyond any dictionary.
pub const RESUME: u32 = 1 << (MAX_CODE_BITS + 1);
pub const RESUME_CODES: u32 = 2;

#[derive(Clone, Copy)]
pub struct Recent {
    pub latest: usize,
    pub older: usize,
}

impl Default for Recent {
    fn default() -> Self {
        Self { latest: 1, older: 2 }
    }
}

impl Recent {
    /// After a phrase that ran on by `run` from `distance` bytes back.
    #[inline(always)]
    pub fn after_run(self, run: usize, distance: usize) -> Self {
        let is_long = run >= LONG_RUN as usize;
        Self {
            latest: select(is_long, distance, self.latest),
            older: select(is_long, self.latest, self.older),
        }
    }

    /// After a resume code, whose distance becomes the latest.
    #[inline(always)]
    pub fn after_resume(self, code: u32) -> Self {
        let swaps = code > RESUME;
        Self {
            latest: select(swaps, self.older, self.latest),
            older: select(swaps, self.latest, self.older),
        }
    }
}
