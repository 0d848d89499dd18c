//! zlib (RFC 1950): two bytes of header, a DEFLATE stream, and the Adler-32 of the data.
//!
//! Too many other things start as its header does, so that is no magic.

use super::base::{
    EncodeOptions, Error, Format, KnownBy, Label, Member, Reading, Result, Resume, Sink, Source,
};
use super::deflated::{self, Adler};
use crate::codec::{CodecError, Level};
use crate::deflate::Inflater;

pub static ZLIB: &Format = &Format {
    name: "zlib",
    suffixes: &["zz"],
    tar_suffix: None,
    known_by: KnownBy::Suffix(is_header),
    codec: Some("lz77"),
    takes: deflated::OPTIONS,
    joins: true,
    unchecked: None,
    write: Some(compress),
    read: decompress,
    resume: Resume::Never,
};

/// The first byte of nearly every stream: a window of 32 KiB, and DEFLATE.
const WINDOW_AND_METHOD: u8 = 0x78;
/// In the second byte.
const HAS_DICTIONARY: u8 = 1 << 5;
/// Read as one number, the header is a multiple of this.
const CHECK: u16 = 31;
/// The header and the Adler-32.
const FRAMING: u64 = 2 + 4;

pub fn is_header(start: &[u8]) -> bool {
    start.first_chunk().is_some_and(|&[first, second]| {
        first <= WINDOW_AND_METHOD
            && first & 0xf == WINDOW_AND_METHOD & 0xf
            && u16::from_be_bytes([first, second]).is_multiple_of(CHECK)
    })
}

pub fn header(level: Option<Level>) -> [u8; 2] {
    let effort = level.map_or(2, |level| level.pick(&[0, 1, 1, 1, 1, 2, 3, 3, 3]));
    u16::from_be_bytes([WINDOW_AND_METHOD, effort << 6]).next_multiple_of(CHECK).to_be_bytes()
}

fn compress(source: &mut Source, sink: &mut Sink, options: &EncodeOptions) -> Result<()> {
    sink.write(&header(options.settings.level))?;
    let adler = deflated::compress::<Adler>(source, sink, options)?;
    sink.write(&adler.to_be_bytes())
}

/// Reads a stream, and all that follow it directly.
fn decompress(Reading { source, sink, options, summary }: &mut Reading) -> Result<()> {
    summary.note_codec("deflate");
    let mut inflater = Inflater::default();
    loop {
        let (offset, header) = (source.position(), source.take::<2>("a zlib header")?);
        if !is_header(&header) {
            let cause = CodecError::Malformed("this is no zlib header");
            return Err(Error::Damaged { offset, cause });
        } else if header[1] & HAS_DICTIONARY != 0 {
            return Err(Error::NeedsDictionary);
        }
        let data = deflated::decompress::<Adler>(&mut inflater, source, sink, options.threads)?;
        let field = ("Adler-32", data.checksum);
        deflated::check_field(source, "a zlib trailer", field, u32::from_be_bytes)?;
        let (label, crc, length) = (Label::default(), data.checksum, data.length);
        summary.note_member(Member { label, framing: FRAMING, crc, length });
        if !is_header(source.peek(2)?) {
            return Ok(());
        }
    }
}
