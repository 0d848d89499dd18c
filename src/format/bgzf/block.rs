//! The bytes around a block's DEFLATE stream.

use crate::format::gzip::member::TRAILER_LENGTH;

/// Neither a block nor its data may be longer.
pub const MAX_LENGTH: usize = 1 << 16;

/// A gzip header with one extra field, `BC`. Its two bytes follow: the block's length, less one.
pub const HEADER_START: [u8; 16] = *b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0";
pub const HEADER_LENGTH: usize = HEADER_START.len() + 2;
/// The time and the system, which may be anything.
const FREE: std::ops::Range<usize> = 4..10;

/// The shortest DEFLATE stream.
pub const EMPTY_STREAM: [u8; 2] = [3, 0];
pub const MIN_LENGTH: usize = HEADER_LENGTH + EMPTY_STREAM.len() + TRAILER_LENGTH;

pub fn is_header(start: &[u8]) -> bool {
    start.starts_with(&HEADER_START[..FREE.start])
        && start.get(FREE.end..HEADER_START.len()) == Some(&HEADER_START[FREE.end..])
}

/// The length of the block that starts here, if one does.
pub fn length(start: &[u8]) -> Option<usize> {
    let field = start.get(HEADER_START.len()..)?.first_chunk().filter(|_| is_header(start))?;
    Some(usize::from(u16::from_le_bytes(*field)) + 1)
}
