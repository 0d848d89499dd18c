//! Speeds of small inputs.
//!
//! One run over a few kilobytes mostly measures cold caches and the setting up of tables. So a small
//! input is run again for as long as its share of the time lasts, and the best time counts. A codec
//! gets ever more copies in one run, each as a block of its own, as a long file would give them.

use std::io;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::Method;
use super::round_trip::{decode, encode};
use super::tally::Tally;
use crate::format::EncodeOptions;

/// The most bytes in one run. A longer input needs no repeating.
pub const LONGEST: u64 = 2 << 20;
/// For all the inputs and methods together, so that a folder of many files stays quick.
const BUDGET: Duration = Duration::from_secs(1);
const LARGEST_SHARE: Duration = Duration::from_millis(100);
const MOST_RUNS: usize = 16;
const MOST_COPIES: usize = 64;

/// The time for each of so many round trips.
pub fn share(trips: usize) -> Duration {
    BUDGET.div_f64(trips.max(1) as f64).min(LARGEST_SHARE)
}

/// Lowers the times of `tally`, which is that of one round trip of `data`.
pub fn improve(tally: &mut Tally, data: &[u8], method: &Method, share: Duration) -> Result<()> {
    let (method, most_copies) = match with_blocks_of(data.len(), method) {
        Some(method) => (method, (LONGEST as usize / data.len()).clamp(1, MOST_COPIES)),
        None => (method.clone(), 1),
    };
    let (started, mut copies) = (Instant::now(), 1);
    let mut expected = tally.compress_time + tally.decompress_time;
    for _ in 0..MOST_RUNS {
        if started.elapsed() + expected > share {
            break;
        }
        let mut packed = Vec::new();
        let compress_time =
            encode(data.repeat(copies).as_slice(), &mut packed, &method)?.compress_time;
        let decompress_time = decode(packed.as_slice(), io::sink(), &method).time;
        tally.compress_time = tally.compress_time.min(compress_time / copies as u32);
        tally.decompress_time = tally.decompress_time.min(decompress_time / copies as u32);
        copies = (2 * copies).min(most_copies);
        expected = (tally.compress_time + tally.decompress_time) * copies as u32;
    }
    Ok(())
}

/// The same codec with blocks of this size, if it would put so many bytes in one block anyway.
fn with_blocks_of(size: usize, method: &Method) -> Option<Method> {
    let EncodeOptions { codec, block_size, settings, .. } = &method.encode;
    let usual = block_size.unwrap_or((codec.as_ref()?.block_size)(settings));
    let encode = EncodeOptions { block_size: Some(size), ..method.encode.clone() };
    (1..=usual).contains(&size).then(|| Method { encode, ..method.clone() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{catalog, format, samples};

    #[test]
    fn a_slow_first_run_is_replaced_only_if_there_is_time() {
        const HOUR: Duration = Duration::from_secs(3600);
        let cold =
            Tally { size: 500, compress_time: HOUR, decompress_time: HOUR, ..Tally::default() };
        for method in [Method::codec(catalog::default_codec()), Method::format(format::GZIP)] {
            for (share, is_repeated) in [(HOUR, false), (3 * HOUR, true)] {
                let mut tally = cold;
                improve(&mut tally, &samples::text(1, 500), &method, share).unwrap();
                assert_eq!(
                    [tally.compress_time < HOUR, tally.decompress_time < HOUR],
                    [is_repeated; 2]
                );
                assert_eq!(tally.size, 500);
            }
        }
    }

    #[test]
    fn the_shares_of_many_files_stay_within_the_budget() {
        assert!(share(100_000) * 100_000 <= BUDGET);
        assert_eq!(share(0), LARGEST_SHARE);
    }
}
