//! Reading one member.

use super::header;
use crate::codec::CodecError;
use crate::deflate::{Inflater, Progress};
use crate::format::base::{Error, Reading, Sink, Source};

/// The look-ahead starts small and grows, so that a tiny member costs little.
const FIRST_READ: usize = 4 << 10;
const LARGEST_READ: usize = 64 << 10;

pub fn decompress(reading: &mut Reading) -> Result<(), Error> {
    reading.summary.note_codec("deflate");
    decompress_member(&mut reading.source, &mut reading.sink)
}

/// Writes all that it can decode, and leaves `source` after the member or at the damage.
pub fn decompress_member(source: &mut Source, sink: &mut Sink) -> Result<(), Error> {
    header::skip(source)?;
    let (mut inflater, mut crc) = (Inflater::default(), crc32fast::Hasher::new());
    let (mut length, mut bit, mut wanted) = (0_u32, 0, FIRST_READ);
    loop {
        let start = source.position();
        let input = source.peek(wanted)?;
        let end = start + input.len() as u64;
        let outcome = loop {
            let outcome = inflater.run(input, &mut bit, input.len() < wanted);
            crc.update(inflater.output());
            length = length.wrapping_add(inflater.output().len() as u32);
            sink.write(inflater.output())?;
            if outcome != Ok(Progress::OutputFull) {
                break outcome;
            }
        };
        source.consume(if outcome == Ok(Progress::Finished) { bit.div_ceil(8) } else { bit / 8 });
        match outcome {
            Ok(Progress::Finished) => return check_trailer(source, crc.finalize(), length),
            Ok(_) => (bit, wanted) = (bit % 8, (2 * wanted).min(LARGEST_READ)),
            Err(CodecError::Truncated) => {
                return Err(Error::Cut { offset: end, part: "a DEFLATE stream" });
            }
            Err(cause) => return Err(Error::Damaged { offset: source.position(), cause }),
        }
    }
}

/// The trailer holds the length modulo 2^32.
fn check_trailer(source: &mut Source, crc: u32, length: u32) -> Result<(), Error> {
    for (what, found) in [("CRC", crc), ("length", length)] {
        let (offset, field) = (source.position(), source.peek(4)?);
        let Some(&field) = field.first_chunk() else {
            return Err(Error::Cut { offset: offset + field.len() as u64, part: "a gzip trailer" });
        };
        let recorded = u32::from_le_bytes(field);
        if recorded != found {
            return Err(Error::Mismatch { offset, what, recorded, found });
        }
        source.consume(field.len());
    }
    Ok(())
}
