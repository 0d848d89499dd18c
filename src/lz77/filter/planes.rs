//! Byte planes: the first byte of every record, then the second of every record, and so on.
//!
//! The high bytes of numbers change slowly and the low ones are noise. Apart, each kind gets its own
//! code and its own matches. A plane of a smooth series gains again as differences.

use crate::cpu;

/// Bit `n` of `differences` is for plane `n`. Bytes after the last whole record stay as they are.
pub fn split(section: &mut [u8], width: usize, differences: u32, scratch: &mut Vec<u8>) {
    let Some((section, planes, count)) = whole_records(section, width, scratch) else { return };
    cpu::tuned(
        #[inline(always)]
        || {
            match width {
                1 => planes.copy_from_slice(section),
                2 => deal::<2>(section, planes),
                3 => deal::<3>(section, planes),
                4 => deal::<4>(section, planes),
                8 => deal::<8>(section, planes),
                _ => {
                    for (first, plane) in planes.chunks_exact_mut(count).enumerate() {
                        for (byte, record) in plane.iter_mut().zip(section.chunks_exact(width)) {
                            *byte = record[first];
                        }
                    }
                }
            }
            let pairs = section.chunks_exact_mut(count).zip(planes.chunks_exact(count));
            for (index, (to, plane)) in pairs.enumerate() {
                let mask = (differences as u64 >> index & 1).wrapping_neg() as u8;
                to[0] = plane[0];
                for ((to, &before), &byte) in to[1..].iter_mut().zip(plane).zip(&plane[1..]) {
                    *to = byte.wrapping_sub(before & mask);
                }
            }
        },
    );
}

pub fn join(section: &mut [u8], width: usize, differences: u32, scratch: &mut Vec<u8>) {
    let Some((section, planes, count)) = whole_records(section, width, scratch) else { return };
    cpu::tuned(
        #[inline(always)]
        || {
            let pairs = planes.chunks_exact_mut(count).zip(section.chunks_exact(count));
            for (index, (plane, from)) in pairs.enumerate() {
                if differences >> index & 1 == 1 {
                    add_up(from, plane)
                } else {
                    plane.copy_from_slice(from)
                }
            }
            match width {
                1 => section.copy_from_slice(planes),
                2 => gather::<2>(planes, section),
                3 => gather::<3>(planes, section),
                4 => gather::<4>(planes, section),
                8 => gather::<8>(planes, section),
                _ => {
                    for (first, plane) in planes.chunks_exact(count).enumerate() {
                        for (&byte, record) in plane.iter().zip(section.chunks_exact_mut(width)) {
                            record[first] = byte;
                        }
                    }
                }
            }
        },
    );
}

/// The section's whole records, as much of `scratch`, and their number if there are any.
fn whole_records<'a>(
    section: &'a mut [u8],
    width: usize,
    scratch: &'a mut Vec<u8>,
) -> Option<(&'a mut [u8], &'a mut [u8], usize)> {
    let count = section.len() / width;
    scratch.resize(scratch.len().max(section.len()), 0);
    (count > 0).then(|| (&mut section[..count * width], &mut scratch[..count * width], count))
}

/// With the width known, the compiler turns this and [`gather`] into shuffles.
#[inline(always)]
fn deal<const WIDTH: usize>(records: &[u8], planes: &mut [u8]) {
    let records = records.as_chunks::<WIDTH>().0;
    for (first, plane) in planes.chunks_exact_mut(records.len()).take(WIDTH).enumerate() {
        for (byte, record) in plane.iter_mut().zip(records) {
            let mut word = [0; 8];
            word[..WIDTH].copy_from_slice(record);
            *byte = match WIDTH {
                ..=4 => (u64::from_le_bytes(word) as u32 >> (8 * first)) as u8,
                _ => (u64::from_le_bytes(word) >> (8 * first)) as u8,
            };
        }
    }
}

#[inline(always)]
fn gather<const WIDTH: usize>(planes: &[u8], records: &mut [u8]) {
    let records = records.as_chunks_mut::<WIDTH>().0;
    let count = records.len();
    let planes: [&[u8]; WIDTH] = std::array::from_fn(|first| &planes[first * count..][..count]);
    for at in 0..count {
        for first in 0..WIDTH {
            records[at][first] = planes[first][at];
        }
    }
}

/// Running sums, of sixteen bytes in four steps.
#[inline(always)]
fn add_up(differences: &[u8], sums: &mut [u8]) {
    let ((vectors, rest), (sums, last_sums)) = (differences.as_chunks(), sums.as_chunks_mut());
    let mut sum = 0;
    for (&vector, sums) in vectors.iter().zip(sums) {
        *sums = crate::lz77::vector::running_sums(vector, &mut sum);
    }
    for (&difference, last) in rest.iter().zip(last_sums) {
        sum = sum.wrapping_add(difference);
        *last = sum;
    }
}
