//! One member: a header, a DEFLATE stream, and the CRC and length of the data.

use std::num::NonZeroUsize;

use super::header;
use crate::deflate::Inflater;
use crate::format::base::{EncodeOptions, Member, Reading, Result, Sink, Source};
use crate::format::deflated::{self, Crc};

pub const TRAILER_LENGTH: usize = 8;

/// The length is kept only modulo 2^32.
pub fn trailer(crc: u32, length: u64) -> [u8; TRAILER_LENGTH] {
    (u64::from(crc) | length << 32).to_le_bytes()
}

/// The bytes that [`compress`] puts around the stream.
pub fn framing(options: &EncodeOptions) -> u64 {
    (header::write(options).len() + TRAILER_LENGTH) as u64
}

pub fn compress(source: &mut Source, sink: &mut Sink, options: &EncodeOptions) -> Result<()> {
    sink.write(&header::write(options))?;
    let crc = deflated::compress::<Crc>(source, sink, options)?;
    sink.write(&trailer(crc, source.position()))
}

pub fn decompress(Reading { source, sink, options, summary }: &mut Reading) -> Result<()> {
    summary.note_codec("deflate");
    summary.note_member(read(&mut Inflater::default(), source, sink, options.threads)?);
    Ok(())
}

/// Writes all that it can decode, and leaves `source` after the member or at the damage.
pub fn read(
    inflater: &mut Inflater,
    source: &mut Source,
    sink: &mut Sink,
    threads: NonZeroUsize,
) -> Result<Member> {
    let start = source.position();
    let label = header::read(source)?;
    let framing = source.position() - start + TRAILER_LENGTH as u64;
    let data = deflated::decompress::<Crc>(inflater, source, sink, threads)?;
    for field in [("CRC", data.checksum), ("length", data.length as u32)] {
        deflated::check_field(source, "a gzip trailer", field, u32::from_le_bytes)?;
    }
    Ok(Member { label, framing, crc: data.checksum, length: data.length })
}
