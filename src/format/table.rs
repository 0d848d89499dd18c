//! The one table of formats, and telling what some bytes are from the way that they start.

use super::base::{Envelope, Error, Format, KnownBy, Result, Source};
use super::{bgzf, gif, gzip, lzc, pack, tiff, unix_z, v42bis, zip, zlib};

/// Where two have the same suffix, the earlier one counts; where two fit the same bytes, the later.
pub static FORMATS: &[&Format] = &[
    lzc::LZC,
    unix_z::Z,
    gzip::GZIP,
    bgzf::BGZF,
    zlib::ZLIB,
    gif::GIF,
    tiff::TIFF,
    tiff::PDF,
    v42bis::V42BIS,
    pack::PACK,
    zip::ZIP,
];

/// Enough to see any signature here.
const SIGNATURE_LENGTH: usize = 16;

/// What `compress -H` wrote on SCO Unix.
pub const SCO_LZH: &[u8] = b"\x1f\xa0";

/// What is known only to be refused: magic, name and the command that reads it.
const FOREIGN: [(&[u8], &str, &str); 12] = [
    (b"\x28\xb5\x2f\xfd", "zstd", "zstd -d"),
    (b"\x50\x2a\x4d\x18", "zstd", "zstd -d"),
    (b"\xfd7zXZ\0", "xz", "xz -d"),
    (b"BZh", "bzip2", "bzip2 -d"),
    (SCO_LZH, "SCO LZH", "gzip -d"),
    (b"PK\x05\x06", "empty zip", "unzip"),
    (b"\x04\x22\x4d\x18", "lz4", "lz4 -d"),
    (b"\x02\x21\x4c\x18", "lz4", "lz4 -d"),
    (b"7z\xbc\xaf\x27\x1c", "7-Zip", "7z x"),
    (b"LZIP", "lzip", "lzip -d"),
    (b"\x89LZO\0", "lzop", "lzop -d"),
    (b"Rar!\x1a\x07", "RAR", "unrar x"),
];

/// The next bytes, as many as it takes to tell what they start.
pub fn signature<'a>(source: &'a mut Source) -> Result<&'a [u8]> {
    source.peek_until(SIGNATURE_LENGTH, |start| {
        let is_begun = |magic: &[u8]| magic.len() > start.len() && magic.starts_with(start);
        let may_follow = |format: &&Format| match &format.known_by {
            KnownBy::Magic(magic) => is_begun(magic),
            KnownBy::Header(magic, _) => is_begun(magic) || start.starts_with(magic),
            KnownBy::Suffix(_) => start.len() < 2,
            KnownBy::Name(file) => file.iter().flat_map(|it| it.magics).any(|it| is_begun(it)),
        };
        !FORMATS.iter().any(may_follow) && !FOREIGN.iter().any(|(magic, ..)| is_begun(magic))
    })
}

/// The format whose magic `start` begins with.
pub fn detect(start: &[u8]) -> Option<&'static Format> {
    FORMATS.iter().copied().rfind(|format| format.magic().is_some() && format.fits(start))
}

/// The formats that may follow another in one input.
fn joinable() -> impl DoubleEndedIterator<Item = &'static Format> {
    FORMATS.iter().copied().filter(|format| format.magic().is_some() && format.write.is_some())
}

/// Like [`detect`], for what follows a part.
pub fn detect_next(start: &[u8]) -> Option<&'static Format> {
    joinable().rfind(|format| format.fits(start))
}

/// The error for an input that [`detect`] does not know.
pub fn refusal(start: &[u8]) -> Error {
    let likely = FORMATS.iter().find(|format| format.fits(start));
    foreign(start).unwrap_or(likely.map_or(Error::Unrecognised, |it| Error::Unconfirmed(it.name)))
}

/// The error for a file that is known to be for another tool.
pub fn foreign(start: &[u8]) -> Option<Error> {
    let known = FOREIGN.iter().find(|(magic, ..)| start.starts_with(magic));
    known.map(|&(_, name, tool)| Error::Foreign { name, tool }).or_else(|| whole_file(start))
}

/// The error for an image or document that was given in place of a stream inside it.
pub fn whole_file(start: &[u8]) -> Option<Error> {
    let (format, file) = envelope(start)?;
    Some(Error::WholeFile { kind: file.kind, format: format.name, stream: file.stream })
}

/// The kind of image or document that begins with `start`, and the format of its streams.
pub fn envelope(start: &[u8]) -> Option<(&'static Format, &'static Envelope)> {
    FORMATS.iter().find_map(|&format| {
        let KnownBy::Name(Some(file)) = &format.known_by else { return None };
        file.magics.iter().any(|magic| start.starts_with(magic)).then_some((format, file))
    })
}

/// Whether `rest`, which is all that is left of the input, is the beginning of a magic.
pub fn is_cut_magic(rest: &[u8]) -> bool {
    !rest.is_empty() && joinable().filter_map(Format::magic).any(|magic| magic.starts_with(rest))
}
