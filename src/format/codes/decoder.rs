//! Decompressing one stream after another on one core, a step at a time. This is for images, whose
//! strips and frames are shared out among the cores already.

use super::Dialect;
use super::unpack::{Bytes, Stop, Unpacker};
use crate::format::base::{Deadline, Error, Result};
use crate::lzw::Expander;

/// What a dictionary of 4,096 codes commonly spans, with room to spare. It grows if need be.
const BUFFER: usize = 64 << 10;
const CODES_AT_ONCE: usize = 4096;

/// How a stream ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Marked,
    /// The input ran out first.
    Unmarked,
}

#[derive(Default)]
pub struct Decoder {
    unpacker: Option<Unpacker>,
    expander: Expander,
    codes: Vec<u16>,
    decoded: usize,
    /// What follows `codes`. An error waits until they have been decoded.
    stop: Option<Result<Stop, Error>>,
}

impl Decoder {
    /// Begins a stream, of which the bytes `read` have been taken from the input already.
    pub fn start(&mut self, dialect: Dialect, read: &[u8]) {
        self.unpacker = Some(Unpacker::new(dialect, read));
        (self.decoded, self.stop) = (self.codes.len(), Some(Ok(Stop::Clear)));
    }

    /// Appends at most a few MiB to `output`, or says that the stream has ended.
    pub fn decode(
        &mut self,
        input: &mut dyn Bytes,
        output: &mut Vec<u8>,
    ) -> Result<Option<Ending>> {
        let Some(unpacker) = &mut self.unpacker else { return Ok(Some(Ending::Unmarked)) };
        if self.decoded < self.codes.len() {
            self.expander.make_room();
        } else {
            match self.stop.take().unwrap_or(Ok(Stop::EndOfInput))? {
                Stop::EndCode => return Ok(Some(Ending::Marked)),
                Stop::EndOfInput => return Ok(Some(Ending::Unmarked)),
                Stop::Clear => self.expander.start(unpacker.dialect.phrase_codes(), BUFFER),
                Stop::Enough | Stop::Pause => self.expander.make_room(),
            }
            self.codes.clear();
            (self.decoded, self.stop) =
                (0, Some(unpacker.read(input, &mut self.codes, CODES_AT_ONCE, Deadline::Never)));
        }
        self.decoded += self.expander.expand(&self.codes[self.decoded..]);
        output.extend_from_slice(self.expander.output());
        Ok(None)
    }

    /// Whether any whole byte follows the end code.
    pub fn has_more(&mut self, input: &mut dyn Bytes) -> Result<bool> {
        self.unpacker.as_mut().map_or(Ok(false), |unpacker| unpacker.has_more(input))
    }
}
