//! GIF: LZW codes, lowest bit first, in sub-blocks that each start with their length.
//!
//! The sub-blocks take no notice of the codes, so a length can stand in the middle of one.

use super::codes::{Decoder, END, Rules};
use super::cursor::low_first;
use super::{Cursor, Item, Kind, Outcome, Stop};

const MAGIC: &[u8] = b"GIF8";

/// A whole file, or else the data of one image.
pub fn read(cursor: &mut Cursor) -> Outcome {
    if !cursor.rest().starts_with(MAGIC) {
        return image_data(cursor);
    }
    let signature = cursor.bytes(6)?.escape_ascii().to_string();
    cursor.tell(Item::new(Kind::Header, signature))?;
    let screen = cursor.bytes(7)?;
    cursor.tell(Item::new(Kind::Header, format!("a screen of {}", size(screen))))?;
    colour_table(cursor, screen[4])?;
    loop {
        match cursor.byte()? {
            b'!' => extension(cursor)?,
            b',' => image(cursor)?,
            b';' => return cursor.tell(Item::new(Kind::Trailer, "the end of the file")),
            0 => cursor.tell(Item::new(Kind::Padding, "a stray zero"))?,
            other => return Err(Stop::damage(format!("no block starts with the byte {other}"))),
        }
    }
}

fn size(fields: &[u8]) -> String {
    let [width, height] = [0, 2].map(|at| u16::from_le_bytes([fields[at], fields[at + 1]]));
    format!("{width} by {height} pixels")
}

fn colour_table(cursor: &mut Cursor, flags: u8) -> Outcome {
    if flags & 0x80 == 0 {
        return Ok(());
    }
    let colours = 2 << (flags & 7);
    cursor.bytes(3 * colours)?;
    cursor.tell(Item::new(Kind::Header, format!("a table of {colours} colours")))
}

fn extension(cursor: &mut Cursor) -> Outcome {
    let purpose = match cursor.byte()? {
        0x01 => "plain text",
        0xf9 => "delay and transparency",
        0xfe => "a comment",
        0xff => "an application's data",
        _ => "of an unknown kind",
    };
    while let length @ 1.. = cursor.byte()? {
        cursor.bytes(length.into())?;
    }
    cursor.tell(Item::new(Kind::Header, format!("an extension: {purpose}")))
}

fn image(cursor: &mut Cursor) -> Outcome {
    let descriptor = cursor.bytes(9)?;
    let interlaced = if descriptor[8] & 0x40 == 0 { "" } else { ", interlaced" };
    let meaning = format!("an image of {}{interlaced}", size(&descriptor[4..]));
    cursor.tell(Item::new(Kind::Header, meaning))?;
    colour_table(cursor, descriptor[8])?;
    image_data(cursor)
}

fn image_data(cursor: &mut Cursor) -> Outcome {
    let symbol_bits = usize::from(cursor.byte()?);
    if !(1..=11).contains(&symbol_bits) {
        return Err(Stop::damage(format!("the minimum code size is {symbol_bits}, not 1 to 11")));
    }
    let meaning = format!("minimum code size {symbol_bits}, so {} is CLEAR", 1 << symbol_bits);
    cursor.tell(Item::new(Kind::Header, meaning))?;
    let mut decoder = Decoder::new(Rules::image(symbol_bits, false));
    let mut blocks = SubBlocks::new(cursor);
    let mut has_ended = false;
    while !has_ended && let Some(code) = blocks.next_code(cursor, decoder.width())? {
        let item = decoder.take(code)?;
        has_ended = item.kind == END;
        cursor.tell(item)?;
    }
    blocks.tell_up_to(cursor, usize::MAX)?;
    match blocks.terminator {
        Some(bit) => {
            cursor.item = bit..bit + 8;
            cursor.tell(Item::new(Kind::Trailer, "an empty sub-block ends the image"))
        }
        None if has_ended => {
            cursor.item = blocks.end..blocks.end;
            Ok(())
        }
        None => Err(Stop::Doubt("the image has no END code or terminator, so it may be cut short")),
    }
}

/// All places are in bits.
struct SubBlocks {
    contents: Vec<u8>,
    /// The next code's place in the contents.
    position: usize,
    /// The place of the first length in the input.
    start: usize,
    /// Each one's place in the contents, and its length in bytes.
    blocks: Vec<(usize, u8)>,
    told: usize,
    terminator: Option<usize>,
    end: usize,
}

impl SubBlocks {
    fn new(cursor: &Cursor) -> Self {
        let (mut contents, mut blocks, mut rest) = (Vec::new(), Vec::new(), cursor.rest());
        while let Some((&length @ 1.., after)) = rest.split_first() {
            let (block, after) = after.split_at(after.len().min(length.into()));
            blocks.push((8 * contents.len(), length));
            contents.extend(block);
            rest = after;
        }
        let start = cursor.item.end;
        let end = start + 8 * (cursor.rest().len() - rest.len());
        let terminator = (!rest.is_empty()).then_some(end);
        SubBlocks { contents, position: 0, start, blocks, told: 0, terminator, end }
    }

    /// Also makes the code the cursor's item.
    fn next_code(&mut self, cursor: &mut Cursor, width: usize) -> Outcome<Option<u32>> {
        let Some(code) = low_first(&self.contents, self.position, width) else { return Ok(None) };
        self.tell_up_to(cursor, self.position)?;
        let bit = self.in_input(self.position);
        cursor.item = bit..bit + width;
        self.position += width;
        Ok(Some(code))
    }

    fn tell_up_to(&mut self, cursor: &mut Cursor, position: usize) -> Outcome {
        while let Some(&(place, length)) = self.blocks.get(self.told).filter(|b| b.0 <= position) {
            cursor.item = self.in_input(place)..self.in_input(place) + 8;
            cursor.tell(Item::new(Kind::Block, format!("a sub-block of length {length}")))?;
            self.told += 1;
        }
        Ok(())
    }

    /// Counts the lengths that have been told of.
    fn in_input(&self, position: usize) -> usize {
        self.start + position + 8 * self.told
    }
}
