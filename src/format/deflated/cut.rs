//! `--rsyncable`: ending pieces where the content says.
//!
//! A piece ends where a hash of the last 64 bytes is small. After a change in the input the cuts
//! soon fall in the same places again, and from there on the same pieces give the same output.

use crate::format::base::{Deadline, Result, Source};

/// Each piece pays for indexing the window before it, so none is very short.
const SHORTEST: usize = 8 << 10;
/// After that, a piece goes on for 2 to this power bytes on average.
const MEAN_BITS: u32 = 15;
const STEP: usize = 16 << 10;

/// A fixed random number for each byte.
static GEARS: [u64; 256] = {
    let (mut gears, mut state, mut byte) = ([0; 256], 0x9e37_79b9_7f4a_7c15_u64, 0);
    while byte < gears.len() {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        gears[byte] = state;
        byte += 1;
    }
    gears
};

/// Keeps `bytes[..keep]`, and reads one piece of at most `longest` bytes after it.
pub fn read_to_cut(
    source: &mut Source,
    deadline: Deadline,
    bytes: &mut Vec<u8>,
    keep: usize,
    longest: usize,
) -> Result<()> {
    if source.fill_vec_by(deadline, bytes, keep, SHORTEST.min(longest))? < SHORTEST {
        return Ok(());
    }
    // Each step shifts the hash, so a byte has left it 64 bytes later.
    let mut hash = 0_u64;
    while source.has_news_by(deadline) {
        let ahead = source.peek_beyond(0, STEP.min(keep + longest - bytes.len()))?;
        let cut = ahead.iter().position(|&byte| {
            hash = (hash << 1).wrapping_add(GEARS[usize::from(byte)]);
            hash >> (u64::BITS - MEAN_BITS) == 0
        });
        let count = cut.map_or(ahead.len(), |last| last + 1);
        bytes.extend_from_slice(&ahead[..count]);
        source.consume(count);
        if cut.is_some() || count == 0 {
            break;
        }
    }
    Ok(())
}
