//! Decoding a whole input: one bare stream, or any mix of joined frames, gzip members and `.Z`.

use super::{DecodeOptions, Ending, Error, Format, Sink, Source, Summary, Warning};
use super::{detect, gif, gzip, lzc, salvage, tiff, unix_z, v42bis};

/// How much of the bytes between or after the compressed data is looked at in one step.
const STRIDE: usize = 64 << 10;

pub fn run(mut source: Source, mut sink: Sink, options: &DecodeOptions) -> Result<Summary, Error> {
    let mut summary = Summary::default();
    let outcome = match options.format {
        _ if options.salvage => salvage::run(&mut source, &mut sink, options, &mut summary),
        Some(format) if format.is_bare() => {
            bare(format, &mut source, &mut sink, options, &mut summary)
        }
        _ => joined(&mut source, &mut sink, options, &mut summary),
    };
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

pub fn bare(
    format: Format,
    source: &mut Source,
    sink: &mut Sink,
    options: &DecodeOptions,
    summary: &mut Summary,
) -> Result<(), Error> {
    summary.note(format, "lzw");
    if format == Format::V42bis {
        // It starts in transparent mode, so it may start with anything, or be empty.
        return v42bis::decompress(source, sink, options);
    }
    match source.peek(detect::SIGNATURE_LENGTH)? {
        [] => return Err(Error::Empty),
        start => detect::whole_file(start).map_or(Ok(()), Err)?,
    }
    let ending = match format {
        Format::Gif => gif::decompress(source, sink, options)?,
        _ => tiff::decompress(source, sink, options)?,
    };
    if ending == Ending::Unmarked && options.size.is_none() {
        summary.warnings.push(Warning::NoEndCode);
    }
    Ok(())
}

fn joined(
    source: &mut Source,
    sink: &mut Sink,
    options: &DecodeOptions,
    summary: &mut Summary,
) -> Result<(), Error> {
    let mut next = Some(first_format(source, options.format)?);
    while let Some(format) = next {
        match format {
            Format::Lzc => lzc::decompress(source, sink, options.threads, summary)?,
            Format::Gzip => {
                summary.note(format, "deflate");
                gzip::decompress_member(source, sink)?;
            }
            _ => {
                summary.note(format, "lzw");
                return unix_z::decompress(source, sink, options);
            }
        }
        next = next_format(source, summary)?;
    }
    Ok(())
}

fn first_format(source: &mut Source, named: Option<Format>) -> Result<Format, Error> {
    let start = source.peek(detect::SIGNATURE_LENGTH)?;
    match (detect::format(start), named) {
        (Some(found), Some(named)) if found != named => Err(Error::OtherFormat { found, named }),
        (Some(found), _) => Ok(found),
        (None, _) if start.is_empty() => Err(Error::Empty),
        (None, _) if detect::is_cut_magic(start) => Err(cut_magic(start.len() as u64)),
        (None, _) => Err(detect::foreign(start).unwrap_or(Error::Unrecognised)),
    }
}

/// Finds what follows a frame or member. Bytes that show signs of having been one are an error,
/// since a warning would say that all the data was written.
fn next_format(source: &mut Source, summary: &mut Summary) -> Result<Option<Format>, Error> {
    let end = source.position();
    skip_padding(source)?;
    let offset = source.position();
    let start = source.peek(detect::SIGNATURE_LENGTH)?;
    if start.is_empty() {
        return Ok(None);
    }
    if let Some(format) = detect::format(start) {
        // One warning is enough, and keeps the list from growing with the input.
        if offset > end && summary.warnings.is_empty() {
            summary.warnings.push(Warning::ZerosBetween(end..offset));
        }
        return Ok(Some(format));
    }
    if detect::is_cut_magic(start) {
        return Err(cut_magic(offset + start.len() as u64));
    }
    while let rest @ [_, ..] = source.peek(2 * STRIDE)? {
        let length = rest.len().min(STRIDE);
        if lzc::holds_record(rest)
            || detect::is_damaged_gzip_start(rest) && source.position() == offset
        {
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
