//! `--salvage`: keep what can be kept of a damaged input, and say what could not.
//!
//! After damage, the search stays with the format that it was reading. Either format can hold the
//! other one's files as they are, and those must not be taken for the input's own parts.

mod frames;
mod losses;
mod members;

use super::base::{Error, Format, Reader, Reading, Result, Resume, Source};
use super::decode::{self, skip_padding};
use super::lzc::{LZC, record};
use super::table;
use crate::codec::MAX_BLOCK_SIZE;
use losses::Losses;
use members::Members;

pub fn read(reading: &mut Reading) -> Result<()> {
    let first = decode::first_format(table::signature(&mut reading.source)?, reading.options);
    let last_part = match first.ok().or(reading.options.format) {
        Some(format) if format.resume == Resume::Never => Some(decode::read as Reader),
        _ => resumable_parts(reading)?.map(|format| format.read),
    };
    let start = reading.sink.position();
    let outcome = last_part.map_or(Ok(()), |read| read(reading));
    let Reading { sink, options, summary, .. } = reading;
    Losses::new(summary, options).keep_start(outcome, start..sink.position())?;
    if sink.position() == 0 && !summary.warnings.is_empty() {
        return Err(Error::NothingToSalvage);
    }
    Ok(())
}

/// Reads on to the end of the input, or to a part whose format cannot resume after damage.
fn resumable_parts(reading: &mut Reading) -> Result<Option<&'static Format>> {
    let Reading { source, sink, options, summary } = reading;
    let losses = &mut Losses::new(summary, options);
    let start = table::signature(source)?;
    if start.is_empty() {
        return Err(Error::Empty);
    }
    if let Some(foreign) = table::foreign(start).filter(|_| options.format.is_none()) {
        return Err(foreign);
    }
    let (mut members, mut current) = (Members::default(), None);
    loop {
        let end = source.position();
        skip_padding(source)?;
        let start = table::signature(source)?;
        if start.is_empty() && end > 0 {
            return Ok(None);
        }
        let named = options.format.filter(|_| current.is_none());
        current = match table::detect_next(start)
            .filter(|&found| named.is_none_or(|it| it.magic() == found.magic()))
        {
            Some(format) => Some(format),
            None => search(source, named.or(current), &mut members)?,
        };
        if current != Some(LZC) {
            losses.skip(end..source.position());
        }
        let Some(format) = current else { return Ok(None) };
        losses.summary.note_format(format);
        match format.resume {
            Resume::AtLzcRecord => frames::read(source, end, sink, options, losses)?,
            Resume::AtGzipMember => members.read(source, sink, losses, options.format)?,
            Resume::Never => return Ok(Some(format)),
        }
    }
}

/// Finds the format to go on with, where the input does not start with a magic.
fn search(
    source: &mut Source,
    current: Option<&Format>,
    members: &mut Members,
) -> Result<Option<&'static Format>> {
    match current.map(|format| format.resume) {
        Some(Resume::AtGzipMember) => members.search(source, |_| false),
        _ if is_inside_a_block(source)? => Ok(Some(LZC)),
        _ => members.search(source, record::is_in),
    }
}

/// Whether a record comes before the largest block would have ended.
fn is_inside_a_block(source: &mut Source) -> Result<bool> {
    const REACH: usize = MAX_BLOCK_SIZE + 1024;
    for shift in (0..=16).rev().step_by(2) {
        if record::is_in(source.peek(REACH >> shift)?) {
            return Ok(true);
        }
    }
    Ok(false)
}
