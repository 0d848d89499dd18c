//! Decompressing on all cores, whoever wrote the stream.
//!
//! A job is a list of codes that, where it can, ends at a CLEAR. A worker decodes it until its
//! buffer is full. Whatever is left then, and any job that starts in the middle of a dictionary, is
//! decoded as it is written, so that memory stays bounded however much the codes stand for.

use std::num::NonZeroUsize;

use super::Dialect;
use super::unpack::{Bytes, Stop, Unpacker};
use crate::format::{Ending, Error, Sink};
use crate::lzw::Expander;
use crate::pipeline::{self, Fill};

/// A job ends at the first CLEAR after this many codes.
const ENOUGH_CODES: usize = 1 << 16;

/// How much a job may hold.
#[derive(Clone, Copy)]
struct Limits {
    codes: usize,
    output: usize,
}

/// A lone thread gains nothing by decoding ahead, and keeps its buffers in the cache instead.
const ALONE: Limits = Limits { codes: ENOUGH_CODES, output: 1 << 20 };
const TOGETHER: Limits = Limits { codes: 1 << 20, output: 16 << 20 };

#[derive(Default)]
struct Job {
    codes: Vec<u16>,
    /// Where in `codes` the dictionary is emptied, last first.
    clears: Vec<usize>,
    /// Whether the first code belongs to the dictionary of the job before.
    continues: bool,
    is_continued: bool,
    decoded: usize,
    expander: Expander,
    /// Reported once the codes before it have been written.
    error: Option<Error>,
}

pub fn decompress(
    input: &mut dyn Bytes,
    dialect: Dialect,
    sink: &mut Sink,
    threads: NonZeroUsize,
) -> Result<Ending, Error> {
    let limits = if threads.get() == 1 { ALONE } else { TOGETHER };
    let dictionary = dialect.first_code() as usize..1 << dialect.max_bits;
    let mut unpacker = Unpacker::new(input, dialect);
    let mut stop = Stop::Clear;
    let mut carried = Expander::default();
    pipeline::run(
        threads,
        |job: &mut Job| {
            job.continues = stop == Stop::Enough;
            stop = job.read(&mut unpacker, limits.codes).unwrap_or_else(|error| {
                job.error = Some(error);
                Stop::EndOfInput
            });
            job.is_continued = stop == Stop::Enough;
            job.clears.reverse();
            Ok(if matches!(stop, Stop::Enough | Stop::Clear) { Fill::More } else { Fill::Last })
        },
        || {
            |job: &mut Job| {
                if !job.continues {
                    // A small stream gets a small buffer.
                    let is_small = job.codes.len() < ENOUGH_CODES / 8;
                    let capacity = if is_small { 16 * job.codes.len() } else { limits.output };
                    job.expander.start(dictionary.clone(), capacity);
                    job.decode();
                }
                Ok(())
            }
        },
        |job| job.write(sink, &mut carried),
    )?;
    Ok(if stop == Stop::EndCode { Ending::Marked } else { Ending::Unmarked })
}

impl Job {
    fn read(&mut self, unpacker: &mut Unpacker, limit: usize) -> Result<Stop, Error> {
        self.codes.clear();
        self.clears.clear();
        self.decoded = 0;
        loop {
            let before = self.codes.len();
            let stop = unpacker.read(&mut self.codes, limit)?;
            // What follows a CLEAR need not wait with a job that continues another.
            if stop != Stop::Clear || self.continues || self.codes.len() >= ENOUGH_CODES {
                return Ok(stop);
            }
            if self.codes.len() > before {
                self.clears.push(self.codes.len());
            }
        }
    }

    /// Decodes until the buffer is full, and says whether that was all.
    fn decode(&mut self) -> bool {
        loop {
            let end = self.clears.last().map_or(self.codes.len(), |&clear| clear);
            self.decoded += self.expander.expand(&self.codes[self.decoded..end]);
            if self.decoded < end || self.clears.pop().is_none() {
                return self.decoded == end;
            }
            self.expander.clear();
        }
    }

    fn write(&mut self, sink: &mut Sink, carried: &mut Expander) -> Result<(), Error> {
        if self.continues {
            std::mem::swap(&mut self.expander, carried);
            self.expander.make_room();
        }
        while !self.decode() {
            sink.write(self.expander.output())?;
            self.expander.make_room();
        }
        sink.write(self.expander.output())?;
        if self.is_continued {
            std::mem::swap(&mut self.expander, carried);
        }
        self.error.take().map_or(Ok(()), Err)
    }
}
