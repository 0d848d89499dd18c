//! Reading the one file of an archive.

use super::records::{self, DESCRIPTOR, DESCRIPTOR_REACH, Facts, Header, LOCAL_HEADER};
use crate::codec::CodecError;
use crate::deflate::Inflater;
use crate::format::base::{Deadline, Error, Label, Member, Reading, Result, Sink, Source};
use crate::format::deflated::{self, Checksum, Crc, Decoded};

const CHUNK: usize = 128 << 10;
/// A second file that starts within this many bytes is noticed before any of the first is written.
const FORESIGHT: u64 = 4 << 20;

pub fn decompress(Reading { source, sink, options, summary }: &mut Reading) -> Result<()> {
    let header = Header::read(source)?;
    if is_followed_by_a_file(source, &header)? {
        return Err(records::several_files());
    }
    summary.note_codec(if header.is_deflated { "deflate" } else { "stored" });
    let start = source.position();
    let data = if header.is_deflated {
        deflated::decompress::<Crc>(&mut Inflater::default(), source, sink, options.threads)?
    } else {
        let size = header.facts.packed_size;
        copy_stored(source, sink, Some(size).filter(|_| size > 0 || !header.has_descriptor))?
    };
    let end = source.position();
    let recorded = if header.has_descriptor { read_descriptor(source)? } else { header.facts };
    compare(
        recorded,
        Facts { crc: data.checksum, packed_size: end - start, size: data.length },
        end,
    )?;
    records::pass_directory(source)?;
    let framing = source.position() - (end - start);
    summary.note_member(Member {
        label: Label::default(),
        framing,
        crc: data.checksum,
        length: data.length,
    });
    Ok(())
}

fn is_followed_by_a_file(source: &mut Source, header: &Header) -> Result<bool> {
    let size = header.facts.packed_size;
    if header.has_descriptor || size > FORESIGHT {
        return Ok(false);
    }
    let reach = size as usize + LOCAL_HEADER.len();
    Ok(source.arrives_by(Deadline::soon(), reach, |_| false)?
        && source.peek(reach)?.get(size as usize..) == Some(&LOCAL_HEADER))
}

/// With no `size`, the data ends at the first descriptor that counts the bytes before it.
fn copy_stored(source: &mut Source, sink: &mut Sink, size: Option<u64>) -> Result<Decoded> {
    let (mut crc, mut length) = (Crc::default(), 0);
    loop {
        let bytes =
            source.peek_until(CHUNK + DESCRIPTOR_REACH, |it| size.is_some() && !it.is_empty())?;
        let end = match size {
            Some(size) => usize::try_from(size - length).ok().filter(|&end| end <= bytes.len()),
            None => memchr::memmem::find_iter(bytes, &DESCRIPTOR).find(|&at| {
                let facts = records::descriptor(&bytes[at..]);
                facts.is_some_and(|(facts, _)| facts.size == length + at as u64)
            }),
        };
        let count = end.unwrap_or(bytes.len().min(CHUNK));
        crc.update(&bytes[..count]);
        sink.write(&bytes[..count])?;
        source.consume(count);
        length += count as u64;
        if end.is_some() {
            return Ok(Decoded { checksum: crc.value(), length });
        } else if count == 0 {
            return Err(Error::Cut { offset: source.position(), part: "a stored file" });
        }
    }
}

fn read_descriptor(source: &mut Source) -> Result<Facts> {
    let offset = source.position();
    let bytes = source.peek_exactly(DESCRIPTOR_REACH, "a zip directory")?;
    let cause = CodecError::Malformed("the data is not followed by its descriptor");
    let (facts, length) = records::descriptor(bytes).ok_or(Error::Damaged { offset, cause })?;
    source.consume(length);
    Ok(facts)
}

/// Some writers keep a size only modulo 2^32.
fn compare(recorded: Facts, found: Facts, offset: u64) -> Result<()> {
    let fields = |facts: Facts| [facts.crc, facts.size as u32, facts.packed_size as u32];
    let pairs = fields(recorded).into_iter().zip(fields(found));
    for (what, (recorded, found)) in ["CRC", "length", "packed length"].into_iter().zip(pairs) {
        if recorded != found {
            return Err(Error::Mismatch { offset, what, recorded, found });
        }
    }
    Ok(())
}
