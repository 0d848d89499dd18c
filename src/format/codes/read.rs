//! Decompressing on all cores, whoever wrote the stream.
//!
//! A job is a list of codes that, where it can, ends at a CLEAR. A long stretch without one is cut
//! too: its dictionary is full by then and no longer changes, so any job can learn it again from the
//! stretch's first codes. So is any stretch when the input pauses. A worker decodes until its buffer is full. What is left then is decoded as
//! it is written, so memory stays bounded however much the codes stand for.

use std::num::NonZeroUsize;
use std::sync::Arc;

use super::Dialect;
use super::unpack::{Bytes, Stop, Unpacker};
use crate::format::base::{Deadline, Error, Reading, Result, Sink, Warning};
use crate::lzw::Expander;
use crate::pipeline::{self, Fill};

/// A job ends at the first CLEAR after this many codes.
const ENOUGH_CODES: usize = 1 << 16;
/// Only a stretch with more codes than this is cut, so that learning again costs little.
const LONG_STRETCH: usize = 4 * ENOUGH_CODES;
/// The later jobs of such a stretch. The longer they are, the fewer must learn it again; but what
/// does not fit in the buffer is decoded on one core.
const LATER_CODES: usize = 2 * ENOUGH_CODES;
const BUFFER: usize = 4 << 20;
/// A lone thread gains nothing by decoding ahead, and keeps its buffer in the cache instead.
const LONE_BUFFER: usize = 1 << 20;

/// The codes that have filled a dictionary so far.
type Lesson = Arc<[u16]>;

#[derive(Default)]
struct Job {
    codes: Vec<u16>,
    /// Where in `codes` the dictionary is emptied, last first.
    clears: Vec<usize>,
    /// For a job that starts in the middle of a stretch: what `expander` must know first, and
    /// whether it still does from the last job that it served.
    lesson: Option<Lesson>,
    knows_lesson: bool,
    /// For one that ends in the middle: what `expander` knows then.
    learnt: Option<Lesson>,
    decoded: usize,
    expander: Expander,
    /// Reported once the codes before it have been written.
    error: Option<Error>,
}

/// Says whether the stream had its end code.
pub fn decompress(
    input: &mut dyn Bytes,
    dialect: Dialect,
    sink: &mut Sink,
    threads: NonZeroUsize,
) -> Result<bool> {
    let buffer = if threads.get() == 1 { LONE_BUFFER } else { BUFFER };
    let mut unpacker = Unpacker::new(dialect, &[]);
    let (mut stop, mut lesson) = (Stop::Clear, None);
    pipeline::run(
        threads,
        |job: &mut Job| {
            job.begin(lesson.take());
            stop = job.read(&mut unpacker, input, stop).unwrap_or_else(|error| {
                job.error = Some(error);
                Stop::EndOfInput
            });
            job.clears.reverse();
            lesson = job.learnt.clone();
            Ok(if matches!(stop, Stop::EndCode | Stop::EndOfInput) {
                Fill::Last
            } else {
                Fill::More
            })
        },
        || {
            |job: &mut Job| {
                job.prepare(&dialect, buffer);
                job.decode();
                Ok(())
            }
        },
        |job| job.write(sink),
    )?;
    Ok(stop == Stop::EndCode)
}

/// Passes over what follows a bare stream, which writers pad as they like.
pub fn finish(reading: &mut Reading, has_end: bool) -> Result<()> {
    if !has_end && reading.options.size.is_none() {
        reading.summary.warnings.push(Warning::NoEndCode);
    }
    reading.source.skip(u64::MAX).map(drop)
}

/// What is known once `codes` have followed `lesson`.
fn extended(lesson: Option<Lesson>, codes: &[u16], dialect: &Dialect) -> Lesson {
    // One code for each entry, and one more to finish the last.
    let lesson = lesson.unwrap_or_default();
    match dialect.phrase_codes().len() + 1 - lesson.len() {
        0 => lesson,
        missing => [&lesson, &codes[..missing.min(codes.len())]].concat().into(),
    }
}

impl Job {
    fn begin(&mut self, lesson: Option<Lesson>) {
        let known = self.learnt.take().zip(lesson.as_ref());
        self.knows_lesson = known.is_some_and(|(known, lesson)| Arc::ptr_eq(&known, lesson));
        (self.lesson, self.decoded) = (lesson, 0);
        self.codes.clear();
        self.clears.clear();
    }

    fn read(&mut self, unpacker: &mut Unpacker, input: &mut dyn Bytes, last: Stop) -> Result<Stop> {
        if last == Stop::Pause {
            unpacker.read_more(input)?;
        }
        let deadline = Deadline::soon();
        let (dialect, mut lesson) = (unpacker.dialect, self.lesson.clone());
        loop {
            let start = self.codes.len();
            let most = if lesson.is_some() { LATER_CODES } else { LONG_STRETCH };
            let stop = unpacker.read(input, &mut self.codes, start + most, deadline)?;
            if matches!(stop, Stop::Enough | Stop::Pause) {
                self.learnt = Some(extended(lesson, &self.codes[start..], &dialect));
                return Ok(stop);
            } else if stop != Stop::Clear || self.codes.len() >= ENOUGH_CODES {
                return Ok(stop);
            } else if lesson.take().is_some() || self.codes.len() > start {
                self.clears.push(self.codes.len());
            }
        }
    }

    fn prepare(&mut self, dialect: &Dialect, buffer: usize) {
        if self.knows_lesson {
            return self.expander.make_room();
        }
        // A small stream gets a small buffer.
        let is_small =
            self.codes.len() < ENOUGH_CODES / 8 && self.lesson.is_none() && self.learnt.is_none();
        self.expander
            .start(dialect.phrase_codes(), if is_small { 16 * self.codes.len() } else { buffer });
        let mut lesson = self.lesson.as_deref().unwrap_or_default();
        while !lesson.is_empty() {
            lesson = &lesson[self.expander.expand(lesson)..];
            self.expander.make_room();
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

    fn write(&mut self, sink: &mut Sink) -> Result<()> {
        while !self.decode() {
            sink.write(self.expander.output())?;
            self.expander.make_room();
        }
        sink.write(self.expander.output())?;
        self.error.take().map_or(Ok(()), Err)
    }
}
