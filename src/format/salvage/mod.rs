//! `--salvage`: keep what can be kept of a damaged input, and say what could not.
//!
//! After damage, the search stays with the format that it was reading. Either format can hold the
//! other one's files as they are, and those must not be taken for the input's own parts.

mod losses;
mod members;

pub use losses::Losses;

use super::decode::{bare, skip_padding};
use super::{DecodeOptions, Error, Format, Sink, Source, Summary, detect, lzc, unix_z};
use crate::codec::MAX_BLOCK_SIZE;
use members::Members;

pub fn run(
    source: &mut Source,
    sink: &mut Sink,
    options: &DecodeOptions,
    summary: &mut Summary,
) -> Result<(), Error> {
    let losses = &mut Losses::new(summary, options);
    match options.format {
        Some(format) if format.is_bare() => {
            let outcome = bare(format, source, sink, options, losses.summary);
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
    let start = source.peek(detect::SIGNATURE_LENGTH)?;
    if start.is_empty() {
        return Err(Error::Empty);
    }
    if let Some(foreign) = detect::foreign(start).filter(|_| options.format.is_none()) {
        return Err(foreign);
    }
    let (mut members, mut reading) = (Members::default(), None);
    loop {
        let end = source.position();
        skip_padding(source)?;
        let start = source.peek(detect::SIGNATURE_LENGTH)?;
        if start.is_empty() && end > 0 {
            return Ok(());
        }
        let named = options.format.filter(|_| reading.is_none());
        reading = match detect::format(start).filter(|&found| named.is_none_or(|it| it == found)) {
            Some(format) => Some(format),
            None => search(source, named.or(reading), &mut members)?,
        };
        if reading == Some(Format::Lzc) {
            lzc::salvage(source, end, sink, options.threads, losses)?;
            continue;
        }
        losses.skip(end..source.position());
        match reading {
            Some(Format::Gzip) => members.read(source, sink, losses)?,
            Some(format) => {
                losses.summary.note(format, "lzw");
                let start = sink.position();
                let outcome = unix_z::decompress(source, sink, options);
                return losses.keep_start(outcome, start..sink.position());
            }
            None => return Ok(()),
        }
    }
}

/// Finds the format to go on with, where the input does not start with a magic.
fn search(
    source: &mut Source,
    reading: Option<Format>,
    members: &mut Members,
) -> Result<Option<Format>, Error> {
    match reading {
        Some(Format::Gzip) => members.search(source, |_| false),
        _ if is_inside_a_block(source)? => Ok(Some(Format::Lzc)),
        _ => members.search(source, lzc::holds_record),
    }
}

/// Whether a record comes before the largest block would have ended.
fn is_inside_a_block(source: &mut Source) -> Result<bool, Error> {
    const REACH: usize = MAX_BLOCK_SIZE + 1024;
    for shift in (0..=16).rev().step_by(2) {
        if lzc::holds_record(source.peek(REACH >> shift)?) {
            return Ok(true);
        }
    }
    Ok(false)
}
