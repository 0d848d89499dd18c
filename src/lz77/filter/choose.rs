//! Choosing each section's filter.
//!
//! A glance at a few kilobytes names the one filter that might help, or none: that is all that text
//! costs. Each run of sections with the same guess is then put to the test. A sample is compressed
//! both ways, and the filter must win by more than the far repeats that it might spoil.

use std::cell::LazyCell;
use std::ops::Range;

use super::{MAX_WIDTH, apply, branches, repeats};
use crate::codec::Filter;
use crate::cpu;
use crate::huffman::estimate_bits;
use crate::lz77::bitstream::SECTION;

/// A glance is at this many pieces of this size.
const GLANCES: usize = 8;
const GLANCE: usize = 256;
/// Programs have a call in every hundred bytes or so, and noise one in 32,768.
const BYTES_PER_CALL: usize = 400;
/// Records of the right width differ by less than this share of what other widths do.
const MOST_DIFFERENCE: f32 = 0.92;
/// A sample is this many pieces, and in all a 64th of its run within these bounds.
const PIECES: usize = 4;
const SAMPLE: Range<usize> = 12 << 10..32 << 10;
/// Planes must make a sample this much smaller, since matches gain more from a longer input.
const LEAST_PLANES_GAIN: f32 = 0.04;
/// A repeated string of eight bytes stands for more than its own first byte.
const SHORT_REPEATS_WEIGHT: f32 = 1.5;
/// Converted calls cost a repeated program about five times what they save a new one.
const MOST_REPEATED_CODE: f32 = 0.15;
/// No program gains this much, so a level that asks for it need not try.
const MOST_CODE_GAIN: f32 = 0.15;

/// A filter for each section, where one saves over `least_gain`. `size` says what a sample packs to.
pub fn choose(block: &[u8], least_gain: f32, mut size: impl FnMut(&[u8]) -> usize) -> Vec<Filter> {
    let mut filters = Vec::from_iter(block.chunks(SECTION).map(guess));
    let short_repeats = LazyCell::new(|| repeats::far_shares::<8>(block));
    let long_repeats = LazyCell::new(|| repeats::far_shares::<48>(block));
    let mut sections = 0..0;
    for run in filters.chunk_by_mut(|left, right| left == right) {
        sections = sections.end..sections.end + run.len();
        let start = sections.start * SECTION;
        let bytes = &block[start..block.len().min(sections.end * SECTION)];
        let mean = |shares: &[f32]| shares[sections.clone()].iter().sum::<f32>() / run.len() as f32;
        let mut gain = || {
            let (plain, filtered) = samples(bytes, start, run[0]);
            1.0 - size(&filtered) as f32 / size(&plain) as f32
        };
        let pays = match completed(run[0], bytes) {
            Filter::None => false,
            Filter::Planes { .. } => {
                let spare = gain() - least_gain.max(LEAST_PLANES_GAIN);
                spare > 0.0 && spare > SHORT_REPEATS_WEIGHT * mean(&short_repeats)
            }
            Filter::X86 | Filter::Arm64 { .. } => {
                least_gain < MOST_CODE_GAIN
                    && gain() > least_gain
                    && mean(&long_repeats) < MOST_REPEATED_CODE
            }
        };
        for (filter, section) in run.iter_mut().zip(bytes.chunks(SECTION)) {
            *filter = if pays { completed(*filter, section) } else { Filter::None };
        }
    }
    filters
}

/// `count` pieces of `size` spread over `bytes`, or all the bytes if they are few. Each starts on a
/// multiple of `width`.
fn pieces(
    bytes: &[u8],
    count: usize,
    size: usize,
    width: usize,
) -> impl Iterator<Item = (usize, &[u8])> {
    let (size, step) = (size.next_multiple_of(width), bytes.len() / count / width * width);
    let (count, size) = if step < size { (1, bytes.len()) } else { (count, size) };
    let first = step.saturating_sub(size) / 2 / width * width;
    (0..count)
        .map(move |index| first + index * step)
        .map(move |start| (start, &bytes[start..][..size]))
}

fn guess(section: &[u8]) -> Filter {
    cpu::tuned(
        #[inline(always)]
        || {
            let (mut seen, mut x86, mut arm64, mut differences) = (0, 0, [0; 4], [0; MAX_WIDTH]);
            for (_, piece) in pieces(section, GLANCES, GLANCE + MAX_WIDTH, 4) {
                let Some(length) = piece.len().checked_sub(MAX_WIDTH) else { continue };
                seen += length;
                x86 += branches::x86_calls(piece);
                for (skip, calls) in arm64.iter_mut().enumerate() {
                    *calls += branches::arm64_calls(&piece[skip..]);
                }
                for (width, sum) in (1..).zip(&mut differences) {
                    *sum += difference(&piece[..length], &piece[width..]);
                }
            }
            let skip = (0..4).rev().max_by_key(|&skip| arm64[skip]).unwrap_or(0);
            // Data may hold such words too, but then at every alignment.
            let arm64 = (2 * arm64[skip]).saturating_sub(arm64.iter().sum());
            match x86.max(arm64) {
                calls if calls * BYTES_PER_CALL <= seen => guess_width(&differences),
                calls if calls == x86 => Filter::X86,
                _ => Filter::Arm64 { skip },
            }
        },
    )
}

/// Top bits are left out, since that of a float is its sign.
#[inline(always)]
fn difference(left: &[u8], right: &[u8]) -> u32 {
    left.iter()
        .zip(right)
        .map(|(&left, &right)| u32::from((left & 0x7f).abs_diff(right & 0x7f)))
        .sum()
}

/// `differences` are between bytes that are 1, 2, 3... apart.
fn guess_width(differences: &[u32; MAX_WIDTH]) -> Filter {
    let mean = differences.iter().sum::<u32>() as f32 / MAX_WIDTH as f32;
    let least = differences.iter().fold(u32::MAX, |least, &sum| least.min(sum)) as f32;
    // The multiples of the true width do about as well as it.
    let is_near_least = |&sum: &u32| sum as f32 <= least + (mean - least) / 4.0;
    match differences.iter().position(is_near_least) {
        Some(index) if least < MOST_DIFFERENCE * mean => {
            Filter::Planes { width: index + 1, differences: 0 }
        }
        _ => Filter::None,
    }
}

/// Gives differences to the planes of `bytes` that are more predictable with them. If the planes are
/// then hardly more predictable than the bytes were, there is no filter.
fn completed(filter: Filter, bytes: &[u8]) -> Filter {
    const RECORDS: usize = 64;
    let Filter::Planes { width, .. } = filter else { return filter };
    let (mut together, mut apart, mut differences) = ([0; 256], 0.0, 0);
    cpu::tuned(
        #[inline(always)]
        || {
            for plane in 0..width {
                let mut counts = [[0; 256]; 2];
                for (_, piece) in pieces(bytes, GLANCES, (RECORDS * width).max(GLANCE), width) {
                    for at in (width + plane..piece.len()).step_by(width) {
                        together[usize::from(piece[at])] += 1;
                        counts[0][usize::from(piece[at])] += 1;
                        counts[1][usize::from(piece[at].wrapping_sub(piece[at - width]))] += 1;
                    }
                }
                let (plain, changes) = (entropy_bits(&counts[0]), entropy_bits(&counts[1]));
                differences |= u32::from(changes < 0.98 * plain) << plane;
                apart += plain.min(changes);
            }
            let pays = apart < (1.0 - LEAST_PLANES_GAIN) * entropy_bits(&together);
            if pays { Filter::Planes { width, differences } } else { Filter::None }
        },
    )
}

#[inline(always)]
fn entropy_bits(counts: &[u32; 256]) -> f32 {
    // A few hundred bytes seem more orderly than their source is, by 0.72 bits for each value.
    estimate_bits(counts)
        - (3.5 - 0.72) * counts.iter().map(|&count| count.min(1)).sum::<u32>() as f32
}

/// A sample of the `bytes` that start at `position`, as it is and with `filter`.
fn samples(bytes: &[u8], position: usize, filter: Filter) -> (Vec<u8>, Vec<u8>) {
    let size = (bytes.len() / 64).clamp(SAMPLE.start, SAMPLE.end);
    let width = if let Filter::Planes { width, .. } = filter { width } else { 4 };
    let (mut plain, mut filtered, mut scratch) = (Vec::new(), Vec::new(), Vec::new());
    for (start, piece) in pieces(bytes, PIECES, size / PIECES, width) {
        filtered.extend_from_slice(piece);
        if !matches!(filter, Filter::Planes { .. }) {
            apply(filter, &mut filtered[plain.len()..], position + start, &mut scratch);
        }
        plain.extend_from_slice(piece);
    }
    if let Filter::Planes { .. } = filter {
        apply(completed(filter, &plain), &mut filtered, 0, &mut scratch);
    }
    (plain, filtered)
}
