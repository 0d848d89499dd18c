//! Reversible filters, which turn programs and arrays of numbers into bytes that repeat more.
//!
//! Each section has its own. Matches are among the filtered bytes, so a decoder undoes the filters
//! once the whole block is there.

mod branches;
mod choose;
mod planes;
mod repeats;

pub use choose::choose;

use super::bitstream::SECTION;
use crate::bits::fields;
use crate::codec::{CodecError, Filter};

/// The widest record that is split into planes: one bit of `differences` for each.
const MAX_WIDTH: usize = u32::BITS as usize;

/// The filters that a user can ask for.
pub const NAMED: [(&str, Filter); 12] = [
    ("none", Filter::None),
    ("x86", Filter::X86),
    ("arm64", Filter::Arm64 { skip: 0 }),
    ("planes2", Filter::Planes { width: 2, differences: 0 }),
    ("planes3", Filter::Planes { width: 3, differences: 0 }),
    ("planes4", Filter::Planes { width: 4, differences: 0 }),
    ("planes8", Filter::Planes { width: 8, differences: 0 }),
    ("delta1", Filter::Planes { width: 1, differences: 0x01 }),
    ("delta2", Filter::Planes { width: 2, differences: 0x03 }),
    ("delta3", Filter::Planes { width: 3, differences: 0x07 }),
    ("delta4", Filter::Planes { width: 4, differences: 0x0f }),
    ("delta8", Filter::Planes { width: 8, differences: 0xff }),
];

/// Gives each section of `bytes` its filter. They are at `start` in the remainder.
pub fn apply_all(filters: &[Filter], bytes: &mut [u8], start: usize) {
    let mut scratch = Vec::new();
    for (index, section) in bytes.chunks_mut(SECTION).enumerate() {
        apply(filters[index], section, start + index * SECTION, &mut scratch);
    }
}

pub fn undo_all(filters: &[Filter], block: &mut [u8], scratch: &mut Vec<u8>) {
    // The latest sections are the likeliest to be in the cache still.
    for (index, section) in block.chunks_mut(SECTION).enumerate().rev() {
        undo(filters[index], section, index * SECTION, scratch);
    }
}

/// Filters the `section` that starts at `position` in the remainder.
fn apply(filter: Filter, section: &mut [u8], position: usize, scratch: &mut Vec<u8>) {
    match filter {
        Filter::None => {}
        Filter::X86 => branches::x86::<true>(section, position),
        Filter::Arm64 { skip } => branches::arm64::<true>(section, position, skip),
        Filter::Planes { width, differences } => {
            planes::split(section, width, differences, scratch)
        }
    }
}

fn undo(filter: Filter, section: &mut [u8], position: usize, scratch: &mut Vec<u8>) {
    match filter {
        Filter::None => {}
        Filter::X86 => branches::x86::<false>(section, position),
        Filter::Arm64 { skip } => branches::arm64::<false>(section, position, skip),
        Filter::Planes { width, differences } => planes::join(section, width, differences, scratch),
    }
}

const FIRST_ARM64: usize = 2;
const FIRST_PLANES: usize = FIRST_ARM64 + 4;

pub fn write(filter: Filter, packed: &mut Vec<u8>) {
    match filter {
        Filter::None => packed.push(0),
        Filter::X86 => packed.push(1),
        Filter::Arm64 { skip } => packed.push((FIRST_ARM64 + skip) as u8),
        Filter::Planes { width, differences } => {
            packed.push((FIRST_PLANES + width - 1) as u8);
            fields::put_varint(packed, differences as usize);
        }
    }
}

pub fn read(packed: &mut &[u8]) -> Result<Filter, CodecError> {
    Ok(match fields::varint(packed, "a section's filter", FIRST_PLANES + MAX_WIDTH - 1)? {
        0 => Filter::None,
        1 => Filter::X86,
        number @ FIRST_ARM64..FIRST_PLANES => Filter::Arm64 { skip: number - FIRST_ARM64 },
        number => {
            let width = number - FIRST_PLANES + 1;
            let all = (u32::MAX >> (MAX_WIDTH - width)) as usize;
            let differences = fields::varint(packed, "the set of planes with differences", all)?;
            Filter::Planes { width, differences: differences as u32 }
        }
    })
}
