//! Making the targets of calls absolute.
//!
//! Machine code names a function by its distance from the call, so every call of one function has
//! different bytes. With the call's position added, they all have the same.

use std::hint::select_unpredictable;

use crate::cpu::{self, Avx2};
use crate::lz77::vector::{self, WIDTH};

/// A real displacement is seldom over 16 MiB, so it fits this many bits with its sign.
const X86_BITS: u32 = 25;
const CALL: u8 = 0xe8;
const OPERAND: usize = 4;
/// Sites are listed for this many bytes at a time, so that the loop over them has no other branch.
const STRETCH: usize = 2048;

/// Converts the displacements of calls, and of the commonest instructions that address memory from
/// their own position.
pub fn x86<const FORWARD: bool>(section: &mut [u8], position: usize) {
    cpu::tuned_with(
        #[inline(always)]
        |avx2| {
            let (mut sites, mut free) = ([0; STRETCH + 4], 0);
            // A site has a byte before it, and an operand after.
            let end = section.len().saturating_sub(OPERAND);
            for start in (1..end).step_by(STRETCH) {
                let (bytes, mut padded) = (&section[start - 1..end], None);
                let bytes = bytes.first_chunk().unwrap_or_else(|| {
                    let padded = padded.insert([0; 1 + STRETCH]);
                    padded[..bytes.len()].copy_from_slice(bytes);
                    padded
                });
                let count = list_sites(avx2, bytes, &mut sites);
                for &site in &sites[..count] {
                    let at = start + usize::from(site);
                    let [opcode, operand @ ..] =
                        &mut section[at..=at + OPERAND].as_chunks_mut::<5>().0[0];
                    // What lies in an operand may look different on the two sides, and is ignored.
                    let is_real = at - usize::from(*opcode != CALL) >= free;
                    free = select_unpredictable(is_real, at + 1 + OPERAND, free);
                    *operand =
                        convert::<FORWARD>(*operand, (position + at + 1 + OPERAND) as u32, is_real);
                }
            }
        },
    );
}

/// Lists the bytes that an operand may follow, counting from the second of `bytes`.
#[inline(always)]
fn list_sites(
    avx2: Option<Avx2>,
    bytes: &[u8; 1 + STRETCH],
    sites: &mut [u16; STRETCH + 4],
) -> usize {
    let mut count = 0;
    let vectors = bytes.as_chunks().0.iter().zip(bytes[1..].as_chunks().0);
    for (start, (before, here)) in (0..).step_by(WIDTH).zip(vectors) {
        let mut mask = x86_sites(avx2, before, here);
        let end = count + mask.count_ones() as usize;
        // Four at a time whether there are so many or not, as there are seldom more.
        loop {
            for site in &mut sites[count..count + 4] {
                *site = start + mask.trailing_zeros() as u16;
                mask &= mask.wrapping_sub(1);
            }
            count += 4;
            if mask == 0 {
                break;
            }
        }
        count = end;
    }
    count
}

#[inline(always)]
fn x86_sites(avx2: Option<Avx2>, before: &[u8; WIDTH], here: &[u8; WIDTH]) -> u32 {
    let mut flags = [0; WIDTH];
    for at in 0..WIDTH {
        // `mov` from memory, `lea`, and the group with indirect calls.
        let takes_address = (before[at] == 0x8b) | (before[at] == 0x8d) | (before[at] == 0xff);
        let is_relative = here[at] & 0xc7 == 0x05;
        flags[at] = u8::from((here[at] == CALL) | (takes_address & is_relative)).wrapping_neg();
    }
    vector::top_bits(avx2, &flags)
}

#[inline(always)]
fn convert<const FORWARD: bool>(operand: [u8; OPERAND], next: u32, is_real: bool) -> [u8; OPERAND] {
    let narrowed = |value: u32| ((value << (32 - X86_BITS)) as i32 >> (32 - X86_BITS)) as u32;
    let old = u32::from_le_bytes(operand);
    let new = narrowed(if FORWARD { old.wrapping_add(next) } else { old.wrapping_sub(next) });
    select_unpredictable(is_real & (narrowed(old) == old), new, old).to_le_bytes()
}

/// How many of `bytes` start a call to somewhere near.
#[inline(always)]
pub fn x86_calls(bytes: &[u8]) -> usize {
    let pairs = bytes.iter().zip(bytes.get(OPERAND..).unwrap_or_default());
    pairs
        .map(|(&opcode, &top)| u16::from((opcode == CALL) & (top.wrapping_add(1) < 2)))
        .sum::<u16>()
        .into()
}

/// The top six bits of `bl`. The rest count instructions.
const BRANCH_AND_LINK: u32 = 0b10_0101;
const ARM64_BITS: u32 = 26;

/// Converts each `bl` among the instructions that start after `skip` bytes.
pub fn arm64<const FORWARD: bool>(section: &mut [u8], position: usize, skip: usize) {
    let words = section.get_mut(skip..).unwrap_or_default().as_chunks_mut().0;
    cpu::tuned(
        #[inline(always)]
        || {
            for (word, index) in words.iter_mut().zip((position / 4) as u32..) {
                let old = u32::from_le_bytes(*word);
                let target =
                    if FORWARD { old.wrapping_add(index) } else { old.wrapping_sub(index) };
                let is_call = u32::from(old >> ARM64_BITS == BRANCH_AND_LINK).wrapping_neg();
                *word = (old ^ (old ^ target) & is_call >> (32 - ARM64_BITS)).to_le_bytes();
            }
        },
    );
}

/// How many of the words of `bytes` are calls to within 4 MiB.
#[inline(always)]
pub fn arm64_calls(bytes: &[u8]) -> usize {
    let is_near_call = |&word: &[u8; 4]| {
        let top = u32::from_le_bytes(word) >> 20;
        u32::from((top == BRANCH_AND_LINK << 6) | (top == BRANCH_AND_LINK << 6 | 63))
    };
    bytes.as_chunks().0.iter().map(is_near_call).sum::<u32>() as usize
}
