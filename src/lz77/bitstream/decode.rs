//! Decoding a section in three passes: the streams, the distances, and the copies.
//!
//! Only the last pass has branches that depend on the data, and it has all its numbers at hand. So a
//! misprediction is found early and throws away little, and the loads of several matches overlap.
#![allow(unsafe_code)]

use std::hint::select_unpredictable;

use super::{
    DISTANCE_SYMBOLS, FINE, LENGTH_BITS, LENGTH_ESCAPE, REST_ESCAPE, RUN_ESCAPE, SECTION, Stream,
    Streams,
};
use crate::bits::classes::span;
use crate::bits::{fields, low_bits, word_at};
use crate::codec::CodecError;
use crate::cpu;
use crate::huffman::Unpacker;
use crate::lz77::copy::{SLACK, copy_exactly, copy_loosely};
use crate::lz77::sequence::{MIN_LENGTH, Repeats};

/// Few runs of literals are longer.
const LITERAL_STEP: usize = 32;
const _: () = assert!(LITERAL_STEP <= SLACK && SLACK <= Stream::SLACK);

/// For each symbol, its first distance and its number of low bits. No distance is 0, and a symbol
/// that is too large reaches beyond any block.
static DISTANCES: [[u32; 2]; 256] = {
    let mut distances = [[u32::MAX, 0]; 256];
    let mut symbol = Repeats::COUNT;
    while symbol < DISTANCE_SYMBOLS {
        let (first, low_bits) = span::<FINE>((symbol - Repeats::COUNT) as u32);
        distances[symbol] = [first + 1, low_bits];
        symbol += 1;
    }
    distances
};

#[derive(Default)]
pub struct Decoder {
    unpacker: Unpacker,
    streams: Streams,
    distances: Vec<u32>,
}

impl Decoder {
    /// Fills `block` from `start` on, from the front of `packed`.
    pub fn decode(
        &mut self,
        packed: &mut &[u8],
        block: &mut [u8],
        start: usize,
    ) -> Result<(), CodecError> {
        for stream in self.streams.all() {
            let length = fields::varint(packed, "a stream's length", SECTION)?;
            self.unpacker.unpack(packed, &mut stream.room(length)[..length])?;
            stream.length = length;
        }
        let Streams { tokens, distances, run_rests, length_rests, .. } = &mut self.streams;
        if tokens.length != distances.length {
            return Err(CodecError::Malformed(
                "a section has unequal numbers of tokens and distances",
            ));
        }
        // With room for all that the tokens could take, the rests need checking only at the end.
        run_rests.room(4 * tokens.length);
        length_rests.room(4 * tokens.length);
        self.distances.resize(tokens.length, 0);
        let bit_count = cpu::tuned(
            #[inline(always)]
            || read_distances(distances.bytes(), packed, &mut self.distances),
        );
        fields::bytes(packed, bit_count.div_ceil(8))?;
        cpu::tuned(
            #[inline(always)]
            || self.copy(block, start),
        )
    }

    #[inline(always)]
    fn copy(&self, block: &mut [u8], mut position: usize) -> Result<(), CodecError> {
        let Streams { literals, tokens, run_rests, length_rests, .. } = &self.streams;
        let (mut runs, mut lengths) =
            (Rests::new(run_rests, tokens.length), Rests::new(length_rests, tokens.length));
        let (literal_count, literals) =
            (literals.length, &literals.buffer[..literals.length + SLACK]);
        let (roomy, mut taken) = (block.len().saturating_sub(SLACK), 0);
        for (&token, &distance) in tokens.bytes().iter().zip(&self.distances) {
            let (token, distance) = (usize::from(token), distance as usize);
            // SAFETY: each is called once for each token.
            let (run, length) = unsafe {
                (
                    runs.complete(token >> LENGTH_BITS, RUN_ESCAPE),
                    MIN_LENGTH + lengths.complete(token & LENGTH_ESCAPE, LENGTH_ESCAPE),
                )
            };
            let target = position + run;
            cpu::prefetch_output(block, target);
            if taken + run <= literal_count && target + length <= roomy && distance <= target {
                debug_assert!(target + length + SLACK <= block.len() && distance > 0);
                // SAFETY: both the literals and the block go on for `SLACK` bytes after what was
                // just checked, and `read_distances` gives no distance of 0.
                unsafe {
                    let (from, to) =
                        (literals.as_ptr().add(taken), block.as_mut_ptr().add(position));
                    let mut done = 0;
                    loop {
                        std::ptr::copy_nonoverlapping(from.add(done), to.add(done), LITERAL_STEP);
                        done += LITERAL_STEP;
                        if done >= run {
                            break;
                        }
                    }
                    copy_loosely(to.add(run), distance, length);
                }
            } else {
                copy_carefully(
                    &literals[taken..literal_count],
                    run,
                    length,
                    distance,
                    block,
                    position,
                )?;
            }
            (taken, position) = (taken + run, target + length);
        }
        if runs.taken != run_rests.length || lengths.taken != length_rests.length {
            return Err(CodecError::Malformed(
                "a section's tokens do not take just the lengths that it has",
            ));
        }
        let (last, room) = (&literals[taken..literal_count], block.len() - position);
        match last.len() {
            length if length > room => return Err(CodecError::LengthPastEnd { length, room }),
            length if length < room => return Err(CodecError::Truncated),
            _ => block[position..].copy_from_slice(last),
        }
        Ok(())
    }
}

/// Returns how many bits it took.
#[inline(always)]
fn read_distances(symbols: &[u8], bits: &[u8], distances: &mut [u32]) -> usize {
    let (mut position, mut repeats) = (0, Repeats::default());
    for (&symbol, distance) in symbols.iter().zip(distances) {
        let [first, width] = DISTANCES[usize::from(symbol)];
        let new = first + low_bits(word_at(bits, position / 8) >> (position % 8), width) as u32;
        position += width as usize;
        *distance = repeats.get(symbol.into(), new);
        repeats.promote(symbol.into(), *distance);
    }
    position
}

/// One sequence near the block's end, or one that is wrong.
#[cold]
fn copy_carefully(
    literals: &[u8],
    run: usize,
    length: usize,
    distance: usize,
    block: &mut [u8],
    position: usize,
) -> Result<(), CodecError> {
    let (target, room) = (position + run, block.len() - position);
    if run + length > room {
        return Err(CodecError::LengthPastEnd { length: run + length, room });
    }
    if distance > target {
        return Err(CodecError::DistanceTooFar { distance, available: target });
    }
    block[position..target].copy_from_slice(literals.get(..run).ok_or(CodecError::Truncated)?);
    copy_exactly(block, target, distance, length);
    Ok(())
}

/// What did not fit in the tokens.
struct Rests<'a> {
    bytes: &'a [u8],
    taken: usize,
}

impl<'a> Rests<'a> {
    #[inline(always)]
    fn new(stream: &'a Stream, token_count: usize) -> Self {
        Self { bytes: &stream.buffer[..4 * token_count], taken: 0 }
    }

    /// The value whose token holds `part`.
    ///
    /// # Safety
    /// It is called no more often than there are tokens.
    #[inline(always)]
    unsafe fn complete(&mut self, part: usize, escape: usize) -> usize {
        debug_assert!(self.taken + 4 <= self.bytes.len());
        // SAFETY: a call takes at most four bytes, and `new` found four for each token.
        let next =
            unsafe { self.bytes.as_ptr().add(self.taken).cast::<[u8; 4]>().as_ref_unchecked() };
        let mut rest = select_unpredictable(part == escape, next[0].into(), 0_usize);
        self.taken += usize::from(part == escape);
        if rest == usize::from(REST_ESCAPE) {
            std::hint::cold_path();
            rest = u32::from_le_bytes(*next) as usize >> 8;
            self.taken += 3;
        }
        part + rest
    }
}
