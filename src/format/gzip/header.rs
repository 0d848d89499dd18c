//! A member's header. All its fields are checked, and none affects the data.

use crate::format::base::{EncodeOptions, Error, Label, Result, Source};

pub const MAGIC: &[u8] = &[START[0], START[1]];
/// The magic, and the one compression method that it has.
pub const START: [u8; 3] = [0x1f, 0x8b, 8];

const HAS_CRC: u8 = 1 << 1;
const HAS_EXTRA: u8 = 1 << 2;
const HAS_NAME: u8 = 1 << 3;
const HAS_COMMENT: u8 = 1 << 4;
const RESERVED: u8 = 0b1110_0000;

/// Longer than any path. A name that is longer still is passed over.
const MAX_NAME: usize = 4096;

const UNIX: u8 = 3;
const UNKNOWN_SYSTEM: u8 = 255;
const SLOWEST: u8 = 2;
const FASTEST: u8 = 4;

/// The system is not the one at hand, so that the file is the same wherever it is made.
pub fn write(EncodeOptions { label, signs_as_unix, settings, .. }: &EncodeOptions) -> Vec<u8> {
    let effort = settings.level.map_or(0, |it| it.pick(&[FASTEST, 0, 0, 0, 0, 0, 0, 0, SLOWEST]));
    let maker = if *signs_as_unix { [effort, UNIX] } else { [0, UNKNOWN_SYSTEM] };
    let flags = if label.name.is_some() { HAS_NAME } else { 0 };
    let mut header = [&START[..], &[flags], &label.time.to_le_bytes(), &maker].concat();
    if let Some(name) = &label.name {
        header.extend(name.iter().take_while(|&&byte| byte != 0).chain(&[0]));
    }
    header
}

/// Whether `bytes` are one flipped bit away from starting a member.
pub fn is_damaged_start(bytes: &[u8]) -> bool {
    bytes.first_chunk::<3>().is_some_and(|start| {
        start.iter().zip(START).map(|(a, b)| (a ^ b).count_ones()).sum::<u32>() == 1
    })
}

pub fn read(source: &mut Source) -> Result<Label> {
    let start = source.position();
    let mut fields = Fields { source, crc: crc32fast::Hasher::new() };
    let [_, _, method, flags] = fields.take()?;
    if method != START[2] {
        return Err(Error::out_of_range(start + 2, "the compression method", method));
    } else if flags & RESERVED != 0 {
        let field = "the flag byte, whose top three bits are reserved,";
        return Err(Error::out_of_range(start + 3, field, flags));
    }
    let [time @ .., _effort, _system] = fields.take::<6>()?;
    if flags & HAS_EXTRA != 0 {
        let length = u16::from_le_bytes(fields.take()?).into();
        fields.crc.update(fields.source.peek_exactly(length, "a gzip header")?);
        fields.source.consume(length);
    }
    let name = if flags & HAS_NAME != 0 { fields.text()? } else { None };
    if flags & HAS_COMMENT != 0 {
        fields.text()?;
    }
    if flags & HAS_CRC != 0 {
        let (offset, found) = (fields.source.position(), fields.crc.clone().finalize() & 0xffff);
        let recorded = u16::from_le_bytes(fields.take()?).into();
        if recorded != found {
            return Err(Error::Mismatch { offset, what: "header's CRC", recorded, found });
        }
    }
    Ok(Label { name, time: u32::from_le_bytes(time) })
}

struct Fields<'a, 'input> {
    source: &'a mut Source<'input>,
    crc: crc32fast::Hasher,
}

impl Fields<'_, '_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.source.take("a gzip header").inspect(|field| self.crc.update(field))
    }

    /// The bytes up to a zero, unless they are too many to keep.
    fn text(&mut self) -> Result<Option<Vec<u8>>> {
        let mut text = Vec::new();
        while let [byte @ 1..=u8::MAX] = self.take()? {
            if text.len() <= MAX_NAME {
                text.push(byte);
            }
        }
        Ok((text.len() <= MAX_NAME).then_some(text))
    }
}
