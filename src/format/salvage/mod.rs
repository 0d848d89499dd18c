//! `--salvage`: keep what can be kept of a damaged input, and say what could not.
//!
//! After damage, the search stays with the format that it was reading. Either format can hold the
//! other one's files as they are, and those must not be taken for the input's own parts.

mod frames;
mod losses;
mod members;

use super::base::{DecodeOptions, Error, Format, Resume, Sink, Source, Summary};
use super::decode::{self, skip_padding};
use super::lzc::{LZC, record};
use super::table::{self, SIGNATURE_LENGTH};
use crate::codec::MAX_BLOCK_SIZE;
use losses::Losses;
use members::Members;

pub fn read(
    source: &mut Source,
    sink: &mut Sink,
    options: &DecodeOptions,
    summary: &mut Summary,
) -> Result<(), Error> {
    let losses = &mut Losses::new(summary, options);
    match options.format {
        Some(format) if format.magic().is_none() => {
            let outcome = decode::read(source, sink, options, losses.summary);
            losses.keep_start(outcome, 0..sink.position())?;
        }
        _ => joined(source, sink, options, losses)?,
    }
    if sink.position() == 0 && !summary.warnings.is_empty() {
        return Err(Error::NothingToSalvage);
    }
    Ok(())
}

fn joined(
    source: &mut Source,
    sink: &mut Sink,
    options: &DecodeOptions,
    losses: &mut Losses,
) -> Result<(), Error> {
    let start = source.peek(SIGNATURE_LENGTH)?;
    if start.is_empty() {
        return Err(Error::Empty);
    }
    if let Some(foreign) = table::foreign(start).filter(|_| options.format.is_none()) {
        return Err(foreign);
    }
    let (mut members, mut reading) = (Members::default(), None);
    loop {
        let end = source.position();
        skip_padding(source)?;
        let start = source.peek(SIGNATURE_LENGTH)?;
        if start.is_empty() && end > 0 {
            return Ok(());
        }
        let named = options.format.filter(|_| reading.is_none());
        reading = match table::detect(start)
            .filter(|&found| named.is_none_or(|it| it.magic() == found.magic()))
        {
            Some(format) => Some(format),
            None => search(source, named.or(reading), &mut members)?,
        };
        if reading != Some(LZC) {
            losses.skip(end..source.position());
        }
        let Some(format) = reading else { return Ok(()) };
        losses.summary.note_format(format);
        match format.resume {
            Resume::AtLzcRecord => frames::read(source, end, sink, options.threads, losses)?,
            Resume::AtGzipMember => members.read(source, sink, losses)?,
            Resume::Never => {
                let start = sink.position();
                let outcome = (format.read)(source, sink, options, losses.summary);
                return losses.keep_start(outcome, start..sink.position());
            }
        }
    }
}

/// Finds the format to go on with, where the input does not start with a magic.
fn search(
    source: &mut Source,
    reading: Option<&Format>,
    members: &mut Members,
) -> Result<Option<&'static Format>, Error> {
    match reading.map(|format| format.resume) {
        Some(Resume::AtGzipMember) => members.search(source, |_| false),
        _ if is_inside_a_block(source)? => Ok(Some(LZC)),
        _ => members.search(source, record::is_in),
    }
}

/// Whether a record comes before the largest block would have ended.
fn is_inside_a_block(source: &mut Source) -> Result<bool, Error> {
    const REACH: usize = MAX_BLOCK_SIZE + 1024;
    for shift in (0..=16).rev().step_by(2) {
        if record::is_in(source.peek(REACH >> shift)?) {
            return Ok(true);
        }
    }
    Ok(false)
}
