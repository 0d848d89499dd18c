//! A codec's decoder on its own, with no checksum to turn bad input away first.
//!
//! Input: which codec, the block's length in three bytes, and the packed bytes.

use super::{at_level, originals};
use crate::catalog::{self, Entry};
use crate::samples;

/// The length's third byte counts only from here up, since long blocks make for a slow search.
const LONG: u8 = 248;

pub fn check(codecs: &[Entry], input: &[u8]) {
    let Some(&which) = input.first() else { return };
    check_bitstream(codecs[usize::from(which) % codecs.len()].id, input);
}

pub fn check_bitstream(id: u8, input: &[u8]) {
    let &[_, low, middle, high, ref packed @ ..] = input else { return };
    let length = 1 + u32::from_le_bytes([low, middle, high.saturating_sub(LONG), 0]) as usize;
    let mut decode = catalog::decoder(id).unwrap();
    // Neither what the buffer held nor what the codec did before may show in the result.
    let [first, second] = [0x00, 0xff].map(|filler| {
        let mut block = vec![filler; length];
        decode(packed, &mut block).ok().map(|()| block)
    });
    assert!(first == second, "the same bytes decoded in two ways");
}

pub fn seeds(codecs: &[Entry]) -> Vec<Vec<u8>> {
    // These are long enough for a block of several sections, and still pack small.
    let long = [samples::text(5, 3000).repeat(100), vec![b'a'; 300_000]];
    let mut seeds = Vec::new();
    for (which, entry) in codecs.iter().enumerate() {
        for level in [1, 5, 9] {
            let mut codec = (entry.new)(&at_level(level));
            for block in originals().iter().chain(&long) {
                let mut seed = opening(which, block.len());
                codec.encode(block, &mut seed);
                seeds.push(seed);
            }
        }
    }
    seeds
}

/// What stands before the packed bytes.
pub fn opening(which: usize, length: usize) -> Vec<u8> {
    let [low, middle, high, _] = (length as u32 - 1).to_le_bytes();
    vec![which as u8, low, middle, LONG + high]
}
