//! Far matches: taking the long repeats out of a large block before anything else is done to it.
//!
//! They are found by their anchors, at any distance.
//! What is left, the remainder, is filtered and parsed like any block. So a repeat is found even if
//! its copies would be filtered differently, and the slower parsers never see it.

use super::anchors::{Anchors, STRETCH};
use super::bitstream::{Reader, Writer};
use super::copy::copy_exactly;
use super::sequence::Sequence;
use super::window::Input;
use crate::codec::CodecError;
use crate::cpu;
use crate::huffman::Packing;

/// One position in `2^RARITY` is an anchor, and the table has a slot for every few anchors.
const RARITY: u32 = 5;
const BYTES_PER_SLOT: usize = 256;
/// How many bytes after an anchor are hashed.
const HASHED: usize = 32;
/// A shorter repeat costs more as a hole in the remainder than the parser would make of it.
const SHORTEST: usize = 112;

/// The far matches of `block`, whose runs are the remainder.
pub fn find(block: &[u8]) -> Vec<Sequence> {
    let mut anchors = Anchors::new(RARITY, block.len() / BYTES_PER_SLOT);
    cpu::tuned_with(
        #[inline(always)]
        |avx2| {
            let mut search = Search {
                input: Input { avx2, bytes: block },
                found: Vec::new(),
                floor: 0,
                measured: 0,
            };
            let mut start = 0;
            while anchors
                .scan::<HASHED>(
                    avx2,
                    block,
                    start,
                    #[inline(always)]
                    |at, distance| search.offer(at, distance),
                )
                .is_some()
            {
                start = search.floor.max(start + STRETCH);
            }
            search.found
        },
    )
}

struct Search<'a> {
    input: Input<'a>,
    found: Vec<Sequence>,
    /// Where the last match ended.
    floor: usize,
    /// Anchors before here lie in a match that has been measured.
    measured: usize,
}

impl Search<'_> {
    #[inline(always)]
    fn offer(&mut self, position: usize, distance: usize) {
        if position < self.measured {
            return;
        }
        let end = self.input.end_of_match(position, distance, self.input.bytes.len());
        let start = self.input.start_of_match(position, distance, self.floor);
        self.measured = end.saturating_sub(HASHED).max(self.floor);
        if end - start >= SHORTEST {
            let (run, length) = ((start - self.floor) as u32, (end - start) as u32);
            self.found.push(Sequence { run, length, distance: distance as u32 });
            (self.floor, self.measured) = (end, end);
        }
    }
}

pub fn covered(matches: &[Sequence]) -> usize {
    matches.iter().map(|sequence| sequence.length as usize).sum()
}

pub fn write(matches: &[Sequence], packing: &Packing, packed: &mut Vec<u8>) {
    let mut writer = Writer::default();
    matches.chunks(Reader::MOST).for_each(|list| writer.write(list, packing, packed));
}

/// Spreads the remainder, which follows the first `gap` bytes of `block`, and puts the matches
/// between. Each match closes the gap by its length, so nothing is written over before it is read.
pub fn restore(
    reader: &mut Reader,
    packed: &mut &[u8],
    block: &mut [u8],
    mut gap: usize,
) -> Result<(), CodecError> {
    let mut position = 0;
    while gap > 0 {
        let count = reader.read(packed, |batch| {
            for Sequence { run, length, distance } in batch.sequences() {
                let (run, length, distance) = (run as usize, length as usize, distance as usize);
                let (source, target) = (position + gap, position + run);
                if run > block.len() - source {
                    return Err(CodecError::Truncated);
                } else if length > gap {
                    return Err(CodecError::LengthPastEnd { length, room: gap });
                } else if distance > target {
                    return Err(CodecError::DistanceTooFar { distance, available: target });
                }
                block.copy_within(source..source + run, position);
                copy_exactly(block, target, distance, length);
                (position, gap) = (target + length, gap - length);
            }
            Ok(())
        })?;
        if count == 0 {
            return Err(CodecError::Malformed("a list of far matches is empty"));
        }
    }
    Ok(())
}
