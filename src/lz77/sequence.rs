//! What a parser finds and a bitstream sends: literal bytes, then a match.

use std::hint::select_unpredictable;

pub const MIN_LENGTH: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Match {
    pub length: u32,
    pub distance: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sequence {
    /// How many literals come before the match.
    pub run: u32,
    pub length: u32,
    pub distance: u32,
}

/// The last three distances, latest first. Tables and records use the same few again and again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeats(pub [u32; Self::COUNT]);

impl Default for Repeats {
    fn default() -> Self {
        Self([1, 2, 4])
    }
}

impl Repeats {
    pub const COUNT: usize = 3;

    /// The place of `distance`, or [`Self::COUNT`] if it has none.
    #[inline(always)]
    pub fn rank(self, distance: u32) -> usize {
        let places = self.0.into_iter().enumerate().rev();
        places.fold(Self::COUNT, |rank, (at, old)| select_unpredictable(old == distance, at, rank))
    }

    /// The distance at `rank`, or `new` for any rank past the last.
    #[inline(always)]
    pub fn get(self, rank: usize, new: u32) -> u32 {
        let places = self.0.into_iter().enumerate().rev();
        places.fold(new, |found, (at, old)| select_unpredictable(rank == at, old, found))
    }

    /// Moves `distance`, which has this rank, to the front.
    #[inline(always)]
    pub fn promote(&mut self, rank: usize, distance: u32) {
        let [first, second, third] = self.0;
        self.0 = [
            distance,
            select_unpredictable(rank > 0, first, second),
            select_unpredictable(rank > 1, second, third),
        ];
    }
}
