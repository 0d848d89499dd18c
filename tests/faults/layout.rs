//! The container's layout, written apart from the product, to aim damage and to forge headers.

use std::ops::Range;

pub const FRAME_HEADER: usize = 6;

/// Where a block lies in the file, and in the original data.
pub struct Block {
    pub bytes: Range<usize>,
    pub payload: Range<usize>,
    pub original: Range<usize>,
}

/// The blocks of a sound file, joined frames too.
pub fn blocks(file: &[u8]) -> Vec<Block> {
    let (mut blocks, mut at, mut position) = (Vec::new(), FRAME_HEADER, 0);
    while at < file.len() {
        let (start, tag) = (at, file[at + 2]);
        at += 3;
        if tag >> 6 != 1 {
            read_number(file, &mut at);
            at += if tag == 0xc0 { 8 + FRAME_HEADER } else { 6 };
        }
        if tag == 0xc0 {
            continue;
        }
        let size = read_number(file, &mut at);
        let payload_size = if tag & 0x1f == 0 { size } else { read_number(file, &mut at) };
        let payload = at + 8..at + 8 + payload_size;
        at = payload.end;
        blocks.push(Block { bytes: start..at, payload, original: position..position + size });
        position += size;
    }
    blocks
}

/// The header of a later block, with a valid check but another offset.
pub fn with_offset(file: &[u8], block: &Block, offset: u64) -> Vec<u8> {
    let mut after_offset = block.bytes.start + 3;
    read_number(file, &mut after_offset);
    record(file[block.bytes.start + 2], offset, &file[after_offset..block.payload.start - 4])
}

/// A record with a valid check: its tag, its first number, and the fields after that.
pub fn record(tag: u8, mut number: u64, fields: &[u8]) -> Vec<u8> {
    let mut record = vec![0xc1, 0xf7, tag];
    while number >= 0x80 {
        record.push(number as u8 | 0x80);
        number >>= 7;
    }
    record.push(number as u8);
    record.extend(fields);
    record.extend(crc32fast::hash(&record).to_le_bytes());
    record
}

/// `file` with `bytes` in the place of `range`.
pub fn spliced(file: &[u8], range: Range<usize>, bytes: &[u8]) -> Vec<u8> {
    [&file[..range.start], bytes, &file[range.end..]].concat()
}

pub fn flipped(file: &[u8], at: usize, bit: usize) -> Vec<u8> {
    spliced(file, at..at + 1, &[file[at] ^ 1 << bit])
}

fn read_number(file: &[u8], at: &mut usize) -> usize {
    let length = 1 + file[*at..].iter().take_while(|&&byte| byte >= 0x80).count();
    *at += length;
    file[*at - length..*at].iter().rfold(0, |number, byte| number << 7 | usize::from(byte & 0x7f))
}
