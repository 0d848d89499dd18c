//! Estimating how much of each section is repeated far away, which no sample of it can show.

use crate::cpu;
use crate::lz77::anchors::{Anchors, STRETCH};
use crate::lz77::bitstream::SECTION;

const RARITY: u32 = 8;
/// Nearer repeats are left to the sample.
const NEAR: usize = 4 << 10;

/// For each section, the share of its strings of `LENGTH` bytes that repeat or are repeated.
pub fn far_shares<const LENGTH: usize>(block: &[u8]) -> Vec<f32> {
    let mut anchors = Anchors::new(RARITY, block.len() >> RARITY);
    let mut counts = vec![[0_u32; 3]; block.len().div_ceil(SECTION)];
    cpu::tuned_with(
        #[inline(always)]
        |avx2| {
            for start in (0..block.len()).step_by(STRETCH) {
                let seen = anchors.scan::<LENGTH>(avx2, block, start, |position, distance| {
                    counts[position / SECTION][1] += u32::from(distance > NEAR);
                    counts[(position - distance) / SECTION][2] += u32::from(distance > NEAR);
                });
                counts[start / SECTION][0] += seen.unwrap_or(0) as u32;
            }
        },
    );
    let share = |&[all, copies, sources]: &[u32; 3]| copies.max(sources) as f32 / all.max(1) as f32;
    counts.iter().map(share).collect()
}
