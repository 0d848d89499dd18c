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
const ROUND_OUTPUT: usize = 3 + MAX_LENGTH + SLACK;
const _: () = assert!(MAX_BITS + 5 + MAX_BITS + 13 + LITERAL_INDEX_BITS <= 64);
/// A step looks no further ahead than this, so what it finds before then does not depend on the
/// zeros that are read beyond the input's end.
const LOOK_AHEAD_BITS: usize = 32;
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
    /// damage. Unless `input` is all that is left, a step that runs past its end is taken back.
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
            } else if self.buffer.len() < self.end + ROUND_OUTPUT {
                return Ok(Progress::OutputFull);
            }
            let mut reader = BitReader::at(input, *position);
            let before = (self.end, self.state, self.in_final_block);
            let outcome = match self.state {
                State::BetweenBlocks => self.begin_block(&mut reader),
                State::Stored { left } => self.copy_stored(&mut reader, input, left),
                State::Coded => match self.decode_quickly(&mut reader) {
                    0 => self.decode_carefully(&mut reader),
                    _ => Ok(()),
                },
            };
            let in_doubt = if outcome.is_err() && !is_all { LOOK_AHEAD_BITS } else { 0 };
            if reader.position() + in_doubt > 8 * input.len() {
                (self.end, self.state, self.in_final_block) = before;
                return if is_all { Err(CodecError::Truncated) } else { Ok(Progress::NeedsInput) };
            }
            outcome?;
            *position = reader.position();
        }
    }

    /// What the last run decoded, even if it then failed.
    pub fn output(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Makes [`Self::output`] empty.
    pub fn discard_output(&mut self) {
        self.start = self.end;
    }

    /// Hands over the buffer, says where in it the output is, and goes on in `spare`.
    pub fn trade_output(&mut self, spare: &mut Vec<u8>) -> std::ops::Range<usize> {
        let (output, history) = (self.start..self.end, self.end.min(WINDOW));
        spare.resize(self.buffer.len(), 0);
        spare[..history].copy_from_slice(&self.buffer[self.end - history..self.end]);
        std::mem::swap(&mut self.buffer, spare);
        (self.start, self.end) = (history, history);
        output
    }

    /// Gets ready for another stream, and keeps the memory.
    pub fn restart(&mut self) {
        (self.state, self.in_final_block) = (State::BetweenBlocks, false);
        (self.start, self.end) = (0, 0);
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
        let length = step.length(reader.peek());
        reader.consume(step.all_bits());
        self.buffer[self.end] = step.literals() as u8;
        self.end += step.literal_count();
        if length > 0 {
            let value = self.tables.distance_symbol(reader.peek())?;
            let distance = value.read(reader.peek());
            reader.consume(value.all_bits());
            if distance > self.end {
                return Err(CodecError::DistanceTooFar { distance, available: self.end });
            }
            copy_exactly(&mut self.buffer, self.end, distance, length);
            self.end += length;
        }
        Ok(())
    }

    /// Returns how many bytes it decoded.
    fn decode_quickly(&mut self, reader: &mut BitReader) -> usize {
        let start = self.end;
        loop {
            let rounds = reader.sure_refills().min((self.buffer.len() - self.end) / ROUND_OUTPUT);
            let (tables, output, end) = (&*self.tables, &mut self.buffer[..], &mut self.end);
            let ran_all = rounds > 1
                && cpu::tuned(
                    #[inline(always)]
                    || {
                        // SAFETY: there is input and room for one round more than this.
                        unsafe { run_rounds(tables, reader, output, end, rounds - 1) }
                    },
                );
            if !ran_all {
                return self.end - start;
            }
        }
    }
}

/// Says whether all the rounds ran. If not, the next symbol needs the careful step.
///
/// # Safety
/// The reader is sure of one refill more than `rounds`, and `output` has [`ROUND_OUTPUT`] bytes
/// after `end` for each.
#[inline(always)]
unsafe fn run_rounds(
    tables: &Tables,
    shared: &mut BitReader,
    output: &mut [u8],
    end: &mut usize,
    mut rounds: usize,
) -> bool {
    let (mut reader, start) = (*shared, output.as_mut_ptr());
    // SAFETY: a round writes at most `ROUND_OUTPUT` bytes, and a distance is checked before it is
    // used. A refill that follows another with nothing consumed moves no further, so the first
    // round's pays for the extra one that a long word takes.
    unsafe {
        let mut next = start.add(*end);
        reader.refill_unchecked();
        let mut step = *tables.step(reader.peek());
        while rounds > 0 {
            reader.refill_unchecked();
            let (bits, step_bits) = (reader.peek(), step.all_bits());
            let after_length = bits >> step_bits;
            // Both look-ups that may come next are made now, so that a mispredicted branch does not
            // delay the right one. Volatile reads keep the compiler from moving them.
            let after_literals = std::ptr::read_volatile(tables.step(after_length));
            let value = std::ptr::read_volatile(tables.distance(after_length));
            next.cast::<u32>().write_unaligned(step.literals().to_le());
            let target = next.add(step.literal_count());
            if !step.has_length() {
                if step_bits == 0 {
                    std::hint::cold_path();
                    let Ok(Symbol::Step(long)) = tables.symbol(bits) else { break };
                    step = long;
                    continue;
                }
                reader.consume(step_bits);
                (next, step, rounds) = (target, after_literals, rounds - 1);
                continue;
            }
            let (value_bits, length) = (value.all_bits(), step.length(bits));
            // At least 16 real bits are left, so this look-up need not wait for the refill.
            step = *tables.step(after_length >> value_bits);
            let distance = value.read(after_length);
            if distance.wrapping_sub(1) >= target.offset_from_unsigned(start) {
                break;
            }
            reader.consume(step_bits + value_bits);
            copy_loosely(target, distance, length);
            (next, rounds) = (target.add(length), rounds - 1);
        }
        (*shared, *end) = (reader, next.offset_from_unsigned(start));
    }
    rounds == 0
}
