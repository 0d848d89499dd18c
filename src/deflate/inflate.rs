//! Decompressing.
//!
//! A fast loop runs while there is room for the most that one round can read and write, so it checks
//! neither. Whatever is unusual it leaves to a careful step, which takes one symbol and checks all.
#![allow(unsafe_code)]

use super::tables::{LITERAL_INDEX_BITS, Symbol, Tables};
use super::{BlockKind, MAX_LENGTH, WINDOW};
use crate::bits::BitReader;
use crate::codec::CodecError;
use crate::cpu;
use crate::huffman::MAX_BITS;
use crate::lz77::copy::{SLACK, copy_exactly, copy_loosely};

/// The most that one round of the fast loop writes.
const ROUND_OUTPUT: usize = 3 * 4 + MAX_LENGTH + SLACK;
const _: () = assert!(LITERAL_INDEX_BITS + 5 + MAX_BITS + 13 <= BitReader::BITS_AFTER_REFILL);
/// More than any block's header has.
const HEADER_BYTES: usize = 1 << 10;
/// The output's buffer grows to this, which stays in the L2 cache until it is checked and written.
const LARGEST_BUFFER: usize = 224 << 10;

/// Why [`Inflater::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    NeedsInput,
    OutputFull,
    Finished,
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    BetweenBlocks,
    Stored {
        left: usize,
    },
    Coded,
}

#[derive(Default)]
pub struct Inflater {
    tables: Box<Tables>,
    state: State,
    in_final_block: bool,
    buffer: Vec<u8>,
    /// The output that has not been taken. What is before it is history.
    start: usize,
    end: usize,
}

impl Inflater {
    /// Decodes from bit `position` of `input`, and moves `position` on: after an error, to the
    /// damage. Unless `input` is all that is left, it must have well over a kilobyte.
    pub fn run(
        &mut self,
        input: &[u8],
        position: &mut usize,
        is_all: bool,
    ) -> Result<Progress, CodecError> {
        self.make_room();
        loop {
            if matches!(self.state, State::BetweenBlocks) && self.in_final_block {
                return Ok(Progress::Finished);
            } else if !is_all && input.len() < *position / 8 + HEADER_BYTES {
                return Ok(Progress::NeedsInput);
            } else if self.buffer.len() < self.end + ROUND_OUTPUT {
                return Ok(Progress::OutputFull);
            }
            let mut reader = BitReader::at(input, *position);
            let end_before = self.end;
            let outcome = match self.state {
                State::BetweenBlocks => self.begin_block(&mut reader),
                State::Stored { left } => self.copy_stored(&mut reader, input, left),
                State::Coded => match self.decode_quickly(&mut reader) {
                    0 => self.decode_carefully(&mut reader),
                    _ => Ok(()),
                },
            };
            if reader.position() > 8 * input.len() {
                self.end = end_before;
                return Err(CodecError::Truncated);
            }
            outcome?;
            *position = reader.position();
        }
    }

    /// What the last run decoded, even if it then failed.
    pub fn output(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    fn make_room(&mut self) {
        if self.buffer.len() < self.end + ROUND_OUTPUT {
            if self.buffer.len() < LARGEST_BUFFER {
                self.buffer.resize((8 * self.buffer.len()).clamp(4 << 10, LARGEST_BUFFER), 0);
            } else {
                self.buffer.copy_within(self.end - WINDOW..self.end, 0);
                self.end = WINDOW;
            }
        }
        self.start = self.end;
    }

    fn begin_block(&mut self, reader: &mut BitReader) -> Result<(), CodecError> {
        self.in_final_block = reader.read(1) == 1;
        self.state = State::Coded;
        match [BlockKind::Stored, BlockKind::Fixed, BlockKind::Dynamic].get(reader.read(2) as usize)
        {
            Some(BlockKind::Stored) => {
                reader.read((8 - reader.position() as u32 % 8) % 8);
                let (length, complement) = (reader.read(16), reader.read(16));
                self.state = State::Stored { left: length as usize };
                let error =
                    CodecError::Malformed("a stored block's length does not match its complement");
                if length ^ complement == 0xffff { Ok(()) } else { Err(error) }
            }
            Some(BlockKind::Fixed) => self.tables.use_fixed(),
            Some(BlockKind::Dynamic) => self.tables.read(reader),
            None => Err(CodecError::Malformed("a block has the reserved type 3")),
        }
    }

    fn copy_stored<'a>(
        &mut self,
        reader: &mut BitReader<'a>,
        input: &'a [u8],
        left: usize,
    ) -> Result<(), CodecError> {
        let bytes = reader.rest()?;
        let count = left.min(bytes.len()).min(self.buffer.len() - self.end);
        if count == 0 && left > 0 {
            return Err(CodecError::Truncated);
        }
        self.buffer[self.end..][..count].copy_from_slice(&bytes[..count]);
        self.end += count;
        self.state =
            if count < left { State::Stored { left: left - count } } else { State::BetweenBlocks };
        *reader = BitReader::at(input, reader.position() + 8 * count);
        Ok(())
    }

    fn decode_carefully(&mut self, reader: &mut BitReader) -> Result<(), CodecError> {
        reader.refill();
        let step = match self.tables.symbol(reader.peek())? {
            Symbol::Step(step) => step,
            Symbol::End { word_bits } => {
                reader.consume(word_bits);
                self.state = State::BetweenBlocks;
                return Ok(());
            }
        };
        let length = step.length.read(reader.peek());
        reader.consume(step.length.all_bits.into());
        self.buffer[self.end] = step.literals as u8;
        self.end += step.literal_count();
        if length > 0 {
            let value = self.tables.distance_symbol(reader.peek())?;
            let distance = value.read(reader.peek());
            reader.consume(value.all_bits.into());
            if distance > self.end {
                return Err(CodecError::DistanceTooFar { distance, available: self.end });
            }
            copy_exactly(&mut self.buffer, self.end, distance, length);
            self.end += length;
        }
        Ok(())
    }

    /// Returns how many bytes it decoded.
    fn decode_quickly(&mut self, shared_reader: &mut BitReader) -> usize {
        let (tables, start) = (&*self.tables, self.end);
        let (output, last_round) = (self.buffer.as_mut_ptr(), self.buffer.len() - ROUND_OUTPUT);
        self.end = cpu::tuned(
            #[inline(always)]
            || {
                let (mut reader, mut end) = (*shared_reader, start);
                reader.refill();
                let mut step = tables.step(reader.peek());
                while end <= last_round && reader.refill_within_input() {
                    let bits = reader.peek();
                    // SAFETY: `end <= last_round`.
                    unsafe { output.add(end).cast::<u32>().write_unaligned(step.literals.to_le()) };
                    let target = end + step.literal_count();
                    let after_length = bits >> step.length.all_bits;
                    if step.length.first == 0 {
                        if step.length.all_bits == 0 {
                            break;
                        }
                        reader.consume(step.length.all_bits.into());
                        (end, step) = (target, tables.step(after_length));
                        continue;
                    }
                    let value = tables.distance(after_length);
                    let (length, distance) = (step.length.read(bits), value.read(after_length));
                    // A word that is not in the table gives distance 0.
                    if distance.wrapping_sub(1) >= target {
                        break;
                    }
                    reader.consume(step.length.all_bits.into());
                    reader.consume(value.all_bits.into());
                    step = tables.step(reader.peek());
                    // SAFETY: the distance was just checked, and `end <= last_round`.
                    unsafe { copy_loosely(output.add(target), distance, length) };
                    end = target + length;
                }
                *shared_reader = reader;
                end
            },
        );
        self.end - start
    }
}
