//! Whole-byte fields. Each reader takes its field off the front of a slice.

use crate::codec::CodecError;

/// Seven bits to a byte, lowest first; the top bit says that more follow.
pub fn put_varint(packed: &mut Vec<u8>, mut value: usize) {
    while value >= 0x80 {
        packed.push(value as u8 | 0x80);
        value >>= 7;
    }
    packed.push(value as u8);
}

/// Reads a varint of at most five bytes, whose value must not pass `max`.
pub fn varint(packed: &mut &[u8], field: &'static str, max: usize) -> Result<usize, CodecError> {
    let mut value = 0;
    for shift in (0..35).step_by(7) {
        let byte = byte(packed)?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 && value <= max as u64 {
            return Ok(value as usize);
        } else if byte < 0x80 {
            break;
        }
    }
    Err(CodecError::OutOfRange { field, value })
}

pub fn byte(packed: &mut &[u8]) -> Result<u8, CodecError> {
    packed.split_off_first().copied().ok_or(CodecError::Truncated)
}

pub fn bytes<'a>(packed: &mut &'a [u8], count: usize) -> Result<&'a [u8], CodecError> {
    packed.split_off(..count).ok_or(CodecError::Truncated)
}

/// Checks that nothing is left.
pub fn end(packed: &[u8]) -> Result<(), CodecError> {
    if packed.is_empty() { Ok(()) } else { Err(CodecError::LeftOver) }
}
