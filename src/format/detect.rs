//! Telling what some bytes are from the way that they start.

use super::{Error, Format, lzc};

/// Enough to see any signature here.
pub const SIGNATURE_LENGTH: usize = 16;

/// gzip's magic, and the one compression method that it has.
pub const GZIP_START: [u8; 3] = [0x1f, 0x8b, 8];

const MAGICS: [(&[u8], Format); 3] =
    [(&lzc::MAGIC, Format::Lzc), (b"\x1f\x8b", Format::Gzip), (b"\x1f\x9d", Format::Z)];

/// Magic, name and the command that reads it.
const FOREIGN: [(&[u8], &str, &str); 12] = [
    (b"\x28\xb5\x2f\xfd", "zstd", "zstd -d"),
    (b"\x50\x2a\x4d\x18", "zstd", "zstd -d"),
    (b"\xfd7zXZ\0", "xz", "xz -d"),
    (b"BZh", "bzip2", "bzip2 -d"),
    (b"PK\x03\x04", "zip", "unzip"),
    (b"PK\x05\x06", "zip", "unzip"),
    (b"\x04\x22\x4d\x18", "lz4", "lz4 -d"),
    (b"\x02\x21\x4c\x18", "lz4", "lz4 -d"),
    (b"7z\xbc\xaf\x27\x1c", "7-Zip", "7z x"),
    (b"LZIP", "lzip", "lzip -d"),
    (b"\x89LZO\0", "lzop", "lzop -d"),
    (b"Rar!\x1a\x07", "RAR", "unrar x"),
];

/// The format whose magic `start` begins with.
pub fn format(start: &[u8]) -> Option<Format> {
    MAGICS.iter().find(|(magic, _)| start.starts_with(magic)).map(|&(_, format)| format)
}

/// The error for a file that is known to be for another tool.
pub fn foreign(start: &[u8]) -> Option<Error> {
    let known = FOREIGN.iter().find(|(magic, ..)| start.starts_with(magic));
    known.map(|&(_, name, tool)| Error::Foreign { name, tool }).or_else(|| whole_file(start))
}

/// The error for an image or document that was given in place of a stream inside it.
pub fn whole_file(start: &[u8]) -> Option<Error> {
    let (kind, format, stream) = match start {
        [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => {
            ("GIF", Format::Gif, "one image's data, from its code size byte to its terminator")
        }
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
            ("TIFF", Format::Tiff, "one strip or tile, as StripOffsets and StripByteCounts give it")
        }
        [b'%', b'P', b'D', b'F', b'-', ..] => (
            "PDF",
            Format::Pdf,
            "the bytes between `stream` and `endstream` of an LZWDecode object",
        ),
        _ => return None,
    };
    Some(Error::WholeFile { kind, format, stream })
}

/// Whether `rest`, which is all that is left of the input, is the beginning of a magic.
pub fn is_cut_magic(rest: &[u8]) -> bool {
    !rest.is_empty() && MAGICS.iter().any(|(magic, _)| magic.starts_with(rest))
}

/// Whether `bytes` are one flipped bit away from starting a gzip member.
pub fn is_damaged_gzip_start(bytes: &[u8]) -> bool {
    bytes.first_chunk::<3>().is_some_and(|start| {
        start.iter().zip(GZIP_START).map(|(a, b)| (a ^ b).count_ones()).sum::<u32>() == 1
    })
}
