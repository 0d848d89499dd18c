//! Decompressing.
//!
//! Nearly all symbols are decoded in [`rounds`]. Whatever is unusual is left to a careful step, which
//! takes one symbol and checks all.

use super::rounds::{self, ROUND_OUTPUT};
use super::tables::{Symbol, Tables};
use super::{BlockKind, WINDOW};
use crate::bits::BitReader;
use crate::codec::CodecError;
use crate::lz77::copy::copy_exactly;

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
            if matches!(self.state, State::Coded) {
                rounds::run(&self.tables, input, position, &mut self.buffer, &mut self.end);
            }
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
                State::Coded => self.decode_carefully(&mut reader),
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
                // Unlike a resized one, a new buffer's pages cost nothing until they are used.
                let mut larger = vec![0; (8 * self.buffer.len()).clamp(4 << 10, LARGEST_BUFFER)];
                larger[..self.end].copy_from_slice(&self.buffer[..self.end]);
                self.buffer = larger;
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
        let bits = reader.read(step.width().get()).into();
        if !step.has_length() {
            self.buffer[self.end] = step.literals()[0];
            self.end += 1;
            return Ok(());
        }
        let value = self.tables.distance_symbol(reader.peek())?;
        let (length, distance) =
            (step.length(bits), value.read(reader.read(value.width().get()).into()));
        if distance > self.end {
            return Err(CodecError::DistanceTooFar { distance, available: self.end });
        }
        copy_exactly(&mut self.buffer, self.end, distance, length);
        self.end += length;
        Ok(())
    }
}
