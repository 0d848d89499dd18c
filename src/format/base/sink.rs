//! Where a format writes.
//!
//! Decoders hand over all that they decode, and the sink applies `--range`, `--size` and
//! `--max-output`. So these hold in every format, and no decoder knows of them.

use std::io::Write;
use std::ops::Range;

use super::error::{Error, Result};

/// Part of the original data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ByteRange {
    pub start: u64,
    /// `None` reads to the end.
    pub length: Option<u64>,
}

/// The output. It is not buffered: formats write large pieces.
pub struct Sink<'a> {
    output: &'a mut (dyn Write + Send),
    /// How many bytes have been handed over, wanted or not.
    position: u64,
    wanted: Range<u64>,
    max_output: u64,
    only_counts: bool,
}

impl<'a> Sink<'a> {
    pub fn new(output: &'a mut (dyn Write + Send)) -> Self {
        Self { output, position: 0, wanted: 0..u64::MAX, max_output: u64::MAX, only_counts: false }
    }

    /// A sink that keeps only `range`, ends at `size`, and fails past `max_output`.
    pub fn limited(
        self,
        range: Option<ByteRange>,
        size: Option<u64>,
        max_output: Option<u64>,
    ) -> Self {
        let ByteRange { start, length } = range.unwrap_or(ByteRange { start: 0, length: None });
        let end = start.saturating_add(length.unwrap_or(u64::MAX));
        let wanted = start..end.min(size.unwrap_or(u64::MAX));
        Self { wanted, max_output: max_output.unwrap_or(u64::MAX), ..self }
    }

    /// A sink that needs to be told only how many bytes there are.
    pub fn counting(output: &'a mut std::io::Sink) -> Self {
        Self { only_counts: true, ..Self::new(output) }
    }

    /// The offset in the original data of the next byte.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// How many bytes have reached the output.
    pub fn written(&self) -> u64 {
        self.wanted_before(self.position)
    }

    /// The bytes that must be decoded. The others may be left to [`Self::pass_to`].
    pub fn wanted(&self) -> Range<u64> {
        if self.only_counts { u64::MAX..u64::MAX } else { self.wanted.clone() }
    }

    /// Any error must be passed up at once: it is also how a decoder is told that enough is written.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let end = self.position.saturating_add(bytes.len() as u64);
        let count = self.admit(end)? as usize;
        let first = self.wanted.start.saturating_sub(self.position).min(bytes.len() as u64);
        self.output.write_all(&bytes[first as usize..][..count]).map_err(Error::Write)?;
        self.pass_to(end)
    }

    /// Writes zeros up to `end`, or none if that would pass the limit.
    pub fn write_zeros_to(&mut self, end: u64) -> Result<()> {
        const PIECE: u64 = 128 << 10;
        let mut left = self.admit(end)?;
        let zeros = vec![0; left.min(PIECE) as usize];
        while left > 0 {
            let piece = &zeros[..left.min(PIECE) as usize];
            self.output.write_all(piece).map_err(Error::Write)?;
            left -= piece.len() as u64;
        }
        self.pass_to(end)
    }

    /// Moves on to `position`, over bytes that are not wanted.
    pub fn pass_to(&mut self, position: u64) -> Result<()> {
        self.admit(position)?;
        self.position = position;
        if position >= self.wanted.end { Err(Error::Enough) } else { Ok(()) }
    }

    /// How many bytes are wanted from here to `end`, if the output may take them.
    fn admit(&self, end: u64) -> Result<u64> {
        match self.wanted_before(end) {
            total if total > self.max_output => Err(Error::OutputLimit { limit: self.max_output }),
            total => Ok(total - self.written()),
        }
    }

    fn wanted_before(&self, position: u64) -> u64 {
        position.min(self.wanted.end).saturating_sub(self.wanted.start)
    }
}
