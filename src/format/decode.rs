//! Decoding a whole input: one bare stream, or any mix of joined parts that each have a magic.

use super::base::{
    DecodeOptions, Error, Format, KnownBy, Reader, Reading, Result, Sink, Source, Summary, Warning,
};
use super::gzip::header;
use super::lzc;
use super::table;

/// How much of the bytes between or after the compressed data is looked at in one step.
const STRIDE: usize = 64 << 10;

/// Lets `read` work within the limits that the options set on the output.
pub fn run<'a>(
    read: Reader,
    source: Source<'a>,
    sink: Sink<'a>,
    options: &'a DecodeOptions,
) -> Result<Summary> {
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
pub fn read(reading: &mut Reading) -> Result<()> {
    let start = table::signature(&mut reading.source)?;
    let is_unknown = table::detect(start).is_none() && !start.starts_with(table::SCO_LZH);
    let mut next = match first_format(start, reading.options) {
        Err(_) if reading.options.pass_through && is_unknown => return copy_rest(reading),
        first => Some(first?),
    };
    while let Some(format) = next {
        reading.summary.note_format(format);
        (format.read)(reading)?;
        next = next_format(reading)?;
    }
    Ok(())
}

pub fn first_format(start: &[u8], options: &DecodeOptions) -> Result<&'static Format> {
    let found = table::detect(start)
        .or(options.suggested.filter(|it| it.fits(start) && options.format.is_none()));
    match (found, options.format) {
        // With no envelope to be mistaken for, it may start with anything, or be empty.
        (_, Some(named @ Format { known_by: KnownBy::Name(None), .. })) => Ok(named),
        _ if start.is_empty() => Err(Error::Empty),
        (_, Some(named)) if named.is_bare() => table::whole_file(start).map_or(Ok(named), Err),
        (Some(found), Some(named)) if found.magic() != named.magic() || !named.fits(start) => {
            Err(Error::OtherFormat { found: found.name, named: named.name })
        }
        (Some(found), _) => Ok(found),
        (None, Some(named)) if named.fits(start) => Ok(named),
        (None, Some(named)) if named.magic().is_none() => Err(Error::NotIn(named.name)),
        (None, _) if table::is_cut_magic(start) => Err(cut_magic(start.len() as u64)),
        (None, _) => Err(table::refusal(start)),
    }
}

/// Finds what follows a frame or member. Bytes that show signs of having been one are an error,
/// since a warning would say that all the data was written.
fn next_format(reading: &mut Reading) -> Result<Option<&'static Format>> {
    let Reading { source, sink, options, summary } = reading;
    let end = source.position();
    skip_padding(source)?;
    let offset = source.position();
    let start = table::signature(source)?;
    if start.is_empty() && !options.pass_through {
        return Ok(None);
    }
    if let Some(format) = table::detect_next(start) {
        // One warning is enough, and keeps the list from growing with the input.
        if offset > end && summary.warnings.is_empty() {
            summary.warnings.push(Warning::ZerosBetween(end..offset));
        }
        return Ok(Some(format));
    }
    if table::is_cut_magic(start) {
        return Err(cut_magic(offset + start.len() as u64));
    }
    loop {
        let is_first = source.position() == offset;
        let is_damage =
            |rest: &[u8]| lzc::record::is_in(rest) || is_first && header::is_damaged_start(rest);
        let rest @ [_, ..] = source.peek_until(2 * STRIDE, is_damage)? else { break };
        let length = rest.len().min(STRIDE);
        if is_damage(rest) {
            return Err(Error::Header { offset: end });
        }
        if options.pass_through {
            break;
        }
        source.consume(length);
    }
    if options.pass_through {
        sink.write_zeros_to(sink.position() + (offset - end))?;
        copy_rest(reading)?;
    } else {
        summary.warnings.push(Warning::TrailingGarbage { offset: end });
    }
    Ok(None)
}

fn copy_rest(Reading { source, sink, .. }: &mut Reading) -> Result<()> {
    while let bytes @ [_, ..] = source.peek_beyond(0, STRIDE)? {
        let length = bytes.len();
        sink.write(bytes)?;
        source.consume(length);
    }
    Ok(())
}

/// Passes over zeros, with which tapes and some archivers fill their last record.
pub fn skip_padding(source: &mut Source) -> Result<()> {
    while source.peek(1)? == [0] {
        let zeros = source.peek_beyond(0, STRIDE)?.iter().take_while(|&&byte| byte == 0).count();
        source.consume(zeros);
    }
    Ok(())
}

fn cut_magic(offset: u64) -> Error {
    Error::Cut { offset, part: "the magic bytes" }
}
