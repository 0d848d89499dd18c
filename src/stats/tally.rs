//! Sizes and times, which can be added up, and the figures that follow from them.

use std::iter::Sum;
use std::time::Duration;

use super::per;

/// One round trip, or the sum of several. Every figure of an empty input is 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub size: u64,
    pub compressed_size: u64,
    pub compress_time: Duration,
    pub decompress_time: Duration,
    /// How many round trips did not give back the original.
    pub failures: u64,
}

impl Tally {
    pub fn ratio(&self) -> f64 {
        per(self.size as f64, self.compressed_size as f64)
    }

    /// The share of the original that is saved; negative if the data grew.
    pub fn saving(&self) -> f64 {
        per(self.size as f64 - self.compressed_size as f64, self.size as f64)
    }

    pub fn bits_per_byte(&self) -> f64 {
        per(8.0 * self.compressed_size as f64, self.size as f64)
    }

    pub fn compress_mb_s(&self) -> f64 {
        self.speed(self.compress_time)
    }

    pub fn decompress_mb_s(&self) -> f64 {
        self.speed(self.decompress_time)
    }

    pub fn pays(&self) -> bool {
        self.compressed_size < self.size
    }

    /// Whether this came back whole and no sound rival is smaller. Without rivals there is no best.
    pub fn is_best_of(&self, all: &[Self]) -> bool {
        let sound = all.iter().filter(|rival| rival.failures == 0);
        let smallest = sound.map(|rival| rival.compressed_size).min();
        all.len() > 1 && self.failures == 0 && smallest == Some(self.compressed_size)
    }

    /// Both speeds count the original's bytes, in millions.
    fn speed(&self, time: Duration) -> f64 {
        per(self.size as f64 / 1e6, time.as_secs_f64())
    }
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), |sum, next| Self {
            size: sum.size + next.size,
            compressed_size: sum.compressed_size + next.compressed_size,
            compress_time: sum.compress_time + next.compress_time,
            decompress_time: sum.decompress_time + next.decompress_time,
            failures: sum.failures + next.failures,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_method_that_loses_data_is_never_the_best() {
        let all = [(1, 1), (5, 0), (5, 0), (6, 0)].map(|(compressed_size, failures)| Tally {
            compressed_size,
            failures,
            ..Tally::default()
        });
        assert_eq!(all.map(|tally| tally.is_best_of(&all)), [false, true, true, false]);
    }
}
