//! The wrappers of DEFLATE: gzip (RFC 1952) and zlib (RFC 1950). Each is a header, the blocks, and a
//! checksum of what they decode to.

use super::{Cursor, Item, Kind, Outcome, Stop, deflate, unix_z};

const MAGIC: &[u8] = b"\x1f\x8b";
const DEFLATE: u8 = 8;

const HAS_CRC: u8 = 1 << 1;
const HAS_EXTRA: u8 = 1 << 2;
const HAS_NAME: u8 = 1 << 3;
const HAS_COMMENT: u8 = 1 << 4;
const RESERVED: u8 = 0b1110_0000;

/// Any number of members, as joining files makes them.
pub fn read(cursor: &mut Cursor) -> Outcome {
    loop {
        member(cursor)?;
        let zeros = cursor.rest().iter().take_while(|&&byte| byte == 0).count();
        cursor.pad(8 * zeros, "zeros after the member")?;
        match cursor.rest() {
            [] => return Ok(()),
            rest if rest.starts_with(unix_z::MAGIC) => return unix_z::read(cursor),
            rest if rest.starts_with(MAGIC) || MAGIC.starts_with(rest) => {}
            _ => return Err(Stop::Doubt("what follows the last member is not gzip")),
        }
    }
}

fn member(cursor: &mut Cursor) -> Outcome {
    header(cursor)?;
    let (mut crc, mut length) = (crc32fast::Hasher::new(), 0_u32);
    deflate::read(cursor, &mut |text| {
        crc.update(text);
        length = length.wrapping_add(text.len() as u32);
    })?;
    let hex = |number| format!("{number:08x}");
    let recorded = cursor.low_first(32)?;
    check(cursor, Kind::Trailer, "CRC-32", [recorded, crc.finalize()].map(hex))?;
    let recorded = cursor.low_first(32)?;
    check(cursor, Kind::Trailer, "length", [recorded, length].map(|bytes| bytes.to_string()))
}

fn header(cursor: &mut Cursor) -> Outcome {
    let start = cursor.rest();
    if cursor.bytes(2)? != MAGIC {
        return Err(Stop::damage("a gzip file starts with 1f 8b"));
    }
    field(cursor, "1f 8b: the magic of gzip")?;
    let method = cursor.byte()?;
    check_method(method)?;
    field(cursor, "method 8: DEFLATE")?;
    let flags = cursor.byte()?;
    if flags & RESERVED != 0 {
        return Err(Stop::damage(format!("the flags are {flags:08b}; the top three must be 0")));
    }
    field(cursor, format!("flags {flags:08b}"))?;
    match cursor.low_first(32)? {
        0 => field(cursor, "no time")?,
        time => field(cursor, format!("time: {time} seconds after 1970"))?,
    }
    let effort = named(cursor.byte()?, &[(2, "smallest"), (4, "fastest")]);
    field(cursor, format!("effort {effort}"))?;
    let systems = [(0, "FAT"), (3, "Unix"), (7, "Macintosh"), (11, "NTFS"), (255, "unknown")];
    let system = named(cursor.byte()?, &systems);
    field(cursor, format!("system {system}"))?;
    optional_fields(cursor, flags)?;
    if flags & HAS_CRC != 0 {
        let found = crc32fast::hash(&start[..start.len() - cursor.rest().len()]) & 0xffff;
        let both = [cursor.low_first(16)?, found].map(|crc| format!("{crc:04x}"));
        check(cursor, Kind::Header, "header's CRC", both)?;
    }
    Ok(())
}

fn optional_fields(cursor: &mut Cursor, flags: u8) -> Outcome {
    /// Enough of a name or a comment to know it by.
    const SHOWN: usize = 255;
    if flags & HAS_EXTRA != 0 {
        let length = cursor.low_first(16)?;
        cursor.bytes(length as usize)?;
        field(cursor, format!("an extra field of length {length}"))?;
    }
    for (flag, what) in [(HAS_NAME, "name"), (HAS_COMMENT, "comment")] {
        if flags & flag != 0 {
            let length = cursor.rest().iter().take_while(|&&byte| byte != 0).count();
            let text = String::from_utf8_lossy(&cursor.bytes(length + 1)?[..length.min(SHOWN)]);
            field(cursor, format!("{what}: {text}{}", if length > SHOWN { "…" } else { "" }))?;
        }
    }
    Ok(())
}

pub fn read_zlib(cursor: &mut Cursor) -> Outcome {
    /// The largest prime below 2^16.
    const MODULUS: u32 = 65521;
    let first = cursor.byte()?;
    check_method(first & 15)?;
    field(cursor, format!("method 8: DEFLATE, in a window of {} bytes", 256 << (first >> 4)))?;
    let flags = cursor.byte()?;
    if !u16::from_be_bytes([first, flags]).is_multiple_of(31) {
        return Err(Stop::damage("a zlib header is a multiple of 31"));
    } else if flags & 0x20 != 0 {
        return Err(Stop::damage("the stream needs a preset dictionary"));
    }
    field(cursor, format!("effort {} of 3", flags >> 6))?;
    let (mut sum, mut sum_of_sums) = (1, 0);
    deflate::read(cursor, &mut |text| {
        for &byte in text {
            sum = (sum + u32::from(byte)) % MODULUS;
            sum_of_sums = (sum_of_sums + sum) % MODULUS;
        }
    })?;
    let both = [cursor.high_first(32)?, sum_of_sums << 16 | sum].map(|sum| format!("{sum:08x}"));
    check(cursor, Kind::Trailer, "Adler-32", both)
}

fn check_method(method: u8) -> Outcome {
    match method {
        DEFLATE => Ok(()),
        _ => Err(Stop::damage(format!("the method is {method}, and only 8, DEFLATE, exists"))),
    }
}

fn field(cursor: &mut Cursor, meaning: impl Into<String>) -> Outcome {
    cursor.tell(Item::new(Kind::Header, meaning))
}

fn named(value: u8, names: &[(u8, &str)]) -> String {
    let name = names.iter().find(|&&(named, _)| named == value);
    name.map_or(value.to_string(), |(_, name)| format!("{value}: {name}"))
}

fn check(cursor: &mut Cursor, kind: Kind, what: &str, [recorded, found]: [String; 2]) -> Outcome {
    if recorded != found {
        return Err(Stop::damage(format!("the {what} is given as {recorded}, but is {found}")));
    }
    cursor.tell(Item::new(kind, format!("{what} {recorded}, which is right")))
}
