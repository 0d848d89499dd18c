//! Reading release 1's bitstream, which is no longer written.
//!
//! Its tokens are today's. It has no filters and no far matches, its long rests stand among the short
//! ones, and its three recent distances move to the front.

use std::hint::select_unpredictable;

use super::copying::Output;
use super::{BATCH, Batch, LENGTH_BITS, LENGTH_ESCAPE, REST_ESCAPE, RUN_ESCAPE, SECTION, Stream};
use crate::bits::classes::span;
use crate::bits::{BitReader, fields};
use crate::codec::CodecError;
use crate::huffman::Unpacker;
use crate::lz77::sequence::{MIN_LENGTH, Sequence};

/// Enough for a distance of 2^26.
const CLASSES: usize = 100;

#[derive(Default)]
pub struct FirstDecoder {
    unpacker: Unpacker,
    streams: [Stream; 5],
}

impl FirstDecoder {
    pub fn decode(&mut self, mut packed: &[u8], block: &mut [u8]) -> Result<(), CodecError> {
        for start in (0..block.len()).step_by(SECTION) {
            let end = block.len().min(start + SECTION);
            for stream in &mut self.streams {
                let length = fields::varint(&mut packed, "a stream's length", SECTION)?;
                stream.unpack(&mut self.unpacker, &mut packed, length)?;
            }
            packed = self.copy(packed, Output::new(&mut block[..end], start, &self.streams[0]))?;
        }
        fields::end(packed)
    }

    /// Returns what follows the section's bit stream.
    fn copy<'a>(&self, packed: &'a [u8], mut output: Output) -> Result<&'a [u8], CodecError> {
        let [_, tokens, symbols, mut runs, mut lengths] =
            self.streams.each_ref().map(Stream::bytes);
        if tokens.len() != symbols.len() {
            return Err(CodecError::Malformed(
                "a section has unequal numbers of tokens and distances",
            ));
        }
        let (mut bits, mut repeats) = (BitReader::new(packed), [1, 2, 4]);
        let mut batch = Batch::default();
        for (tokens, symbols) in tokens.chunks(BATCH).zip(symbols.chunks(BATCH)) {
            batch.begin(tokens.len());
            for (index, (&token, &symbol)) in tokens.iter().zip(symbols).enumerate() {
                let run = complete(token >> LENGTH_BITS, RUN_ESCAPE, &mut runs)?;
                let length = complete(token & LENGTH_ESCAPE, LENGTH_ESCAPE, &mut lengths)?;
                let class = usize::from(symbol).saturating_sub(repeats.len());
                if class >= CLASSES {
                    let value = symbol.into();
                    return Err(CodecError::OutOfRange { field: "a distance's symbol", value });
                }
                let (first, width) = span::<2>(class as u32);
                let [latest, second, third] = repeats;
                let new = 1 + first + bits.read(width);
                let distance = [latest, second, third, new][usize::from(symbol.min(3))];
                repeats = [
                    distance,
                    select_unpredictable(symbol > 0, latest, second),
                    select_unpredictable(symbol > 1, second, third),
                ];
                batch.set(index, Sequence { run, length: MIN_LENGTH as u32 + length, distance });
            }
            output.copy(&batch)?;
        }
        fields::end(runs).and(fields::end(lengths))?;
        output.finish().and(bits.rest())
    }
}

/// The value whose token holds `part`.
#[inline(always)]
fn complete(part: u8, escape: u8, rests: &mut &[u8]) -> Result<u32, CodecError> {
    let rest = match if part == escape { fields::byte(rests)? } else { 0 } {
        REST_ESCAPE => {
            fields::bytes(rests, 3)?.iter().rfold(0, |rest, &byte| rest << 8 | u32::from(byte))
        }
        rest => rest.into(),
    };
    Ok(u32::from(part) + rest)
}
