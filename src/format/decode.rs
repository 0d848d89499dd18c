//! Decoding a whole input: one bare stream, or any mix of joined parts that each have a magic.

use super::base::{
    DecodeOptions, Error, Format, Known, Reader, Reading, Sink, Source, Summary, Warning,
};
use super::table::{self, SIGNATURE_LENGTH};
use super::{gzip, lzc};

/// How much of the bytes between or after the compressed data is looked at in one step.
const STRIDE: usize = 64 << 10;

/// Lets `read` work within the limits that the options set on the output.
pub fn run<'a>(
    read: Reader,
    source: Source<'a>,
    sink: Sink<'a>,
    options: &'a DecodeOptions,
) -> Result<Summary, Error> {
    let sink = sink.limited(options.range, options.size, options.max_output);
    let mut reading = Reading { source, sink, options, summary: Summary::default() };
    let outcome = read(&mut reading);
    let Reading { source, sink, summary, .. } = reading;
    let size = sink.position();
    match (outcome, options.size) {
        (Ok(()), Some(expected)) if size < expected && summary.warnings.is_empty() => {
            return Err(Error::ShorterThanSize { found: size, expected });
        }
        (Ok(()) | Err(Error::Enough), _) => {}
        (Err(error), _) => return Err(error),
    }
    let size = size.min(options.size.unwrap_or(size));
    if let Some(range) = options.range.filter(|range| range.start > size) {
        return Err(Error::RangePastEnd { start: range.start, size });
    }
    Ok(Summary { size: sink.written(), compressed_size: source.position(), ..summary })
}

/// Reads every part, and stops at the first damage.
pub fn read(reading: &mut Reading) -> Result<(), Error> {
    let mut next =
        Some(first_format(reading.source.peek(SIGNATURE_LENGTH)?, reading.options.format)?);
    while let Some(format) = next {
        reading.summary.note_format(format);
        (format.read)(reading)?;
        next = next_format(reading)?;
    }
    Ok(())
}

fn first_format(start: &[u8], named: Option<&'static Format>) -> Result<&'static Format, Error> {
    match (table::detect(start), named) {
        // With no envelope to be mistaken for, it may start with anything, or be empty.
        (_, Some(named @ Format { known: Known::ByName(None), .. })) => Ok(named),
        _ if start.is_empty() => Err(Error::Empty),
        (_, Some(named)) if named.is_bare() => table::whole_file(start).map_or(Ok(named), Err),
        (Some(found), Some(named)) if found.magic() != named.magic() => {
            Err(Error::OtherFormat { found: found.name, named: named.name })
        }
        (Some(found), _) => Ok(found),
        (None, _) if table::is_cut_magic(start) => Err(cut_magic(start.len() as u64)),
        (None, _) => Err(table::foreign(start).unwrap_or(Error::Unrecognised)),
    }
}

/// Finds what follows a frame or member. Bytes that show signs of having been one are an error,
/// since a warning would say that all the data was written.
fn next_format(reading: &mut Reading) -> Result<Option<&'static Format>, Error> {
    let Reading { source, summary, .. } = reading;
    let end = source.position();
    skip_padding(source)?;
    let offset = source.position();
    let start = source.peek(SIGNATURE_LENGTH)?;
    if start.is_empty() {
        return Ok(None);
    }
    if let Some(format) = table::detect(start) {
        // One warning is enough, and keeps the list from growing with the input.
        if offset > end && summary.warnings.is_empty() {
            summary.warnings.push(Warning::ZerosBetween(end..offset));
        }
        return Ok(Some(format));
    }
    if table::is_cut_magic(start) {
        return Err(cut_magic(offset + start.len() as u64));
    }
    while let rest @ [_, ..] = source.peek(2 * STRIDE)? {
        let length = rest.len().min(STRIDE);
        if lzc::record::is_in(rest) || gzip::is_damaged_start(rest) && source.position() == offset {
            return Err(Error::Header { offset: end });
        }
        source.consume(length);
    }
    summary.warnings.push(Warning::TrailingGarbage { offset: end });
    Ok(None)
}

/// Passes over zeros, with which tapes and some archivers fill their last record.
pub fn skip_padding(source: &mut Source) -> Result<(), Error> {
    while source.peek(1)? == [0] {
        let zeros = source.peek(STRIDE)?.iter().take_while(|&&byte| byte == 0).count();
        source.consume(zeros);
    }
    Ok(())
}

fn cut_magic(offset: u64) -> Error {
    Error::Cut { offset, part: "the magic bytes" }
}
