//! DEFLATE (RFC 1951): blocks that are stored, or hold literals and matches in two Huffman codes.

mod tables;

use std::collections::VecDeque;

use super::{Cursor, Item, Kind, Outcome, Stop};
use tables::Code;

const WINDOW: usize = 32 << 10;
const END_OF_BLOCK: usize = 256;
/// How many bytes of a stored block make an item.
const STORED_ITEM: usize = 16;

/// Reads up to the byte after the last block. `on_text` sees all that is decoded.
pub fn read(cursor: &mut Cursor, on_text: &mut dyn FnMut(&[u8])) -> Outcome {
    let mut output = Output { window: VecDeque::new(), on_text };
    loop {
        let (is_last, kind) = (cursor.low_first(1)? == 1, cursor.low_first(2)?);
        let name = ["stored", "fixed codes", "dynamic codes"].get(kind as usize);
        let name = name.ok_or_else(|| Stop::damage("there is no block of type 3"))?;
        let last = if is_last { "; the last block" } else { "" };
        cursor.tell(Item::new(Kind::Block, format!("type {kind}: {name}{last}")))?;
        if kind == 0 {
            stored(cursor, &mut output)?;
        } else {
            let codes = if kind == 1 { tables::fixed()? } else { tables::read(cursor)? };
            tokens(cursor, &codes, &mut output)?;
        }
        if is_last {
            return cursor.align();
        }
    }
}

struct Output<'a> {
    window: VecDeque<u8>,
    on_text: &'a mut dyn FnMut(&[u8]),
}

impl Output<'_> {
    fn tell(&mut self, cursor: &mut Cursor, item: Item) -> Outcome {
        (self.on_text)(&item.text);
        self.window.extend(&item.text);
        self.window.drain(..self.window.len().saturating_sub(WINDOW));
        cursor.tell(item)
    }
}

fn stored(cursor: &mut Cursor, output: &mut Output) -> Outcome {
    cursor.align()?;
    let (length, complement) = (cursor.low_first(16)?, cursor.low_first(16)?);
    if length ^ complement != 0xffff {
        return Err(Stop::damage(format!(
            "{complement:04x} is not the complement of {length:04x}"
        )));
    }
    cursor.tell(Item::new(Kind::Header, format!("length {length}, and its complement")))?;
    let mut left = length as usize;
    while left > 0 {
        // What is there of a block that is cut is still shown.
        let text = cursor.bytes(left.min(STORED_ITEM).min(cursor.rest().len().max(1)))?.to_vec();
        left -= text.len();
        output.tell(cursor, Item { text, ..Item::new(Kind::Stored, "") })?;
    }
    Ok(())
}

fn tokens(cursor: &mut Cursor, [literals, distances]: &[Code; 2], output: &mut Output) -> Outcome {
    loop {
        let (symbol, word) = literals.read(cursor)?;
        let code = symbol as u32;
        let item = match symbol {
            ..END_OF_BLOCK => {
                Item { text: vec![code as u8], ..Item::coded(Kind::Literal, code, word) }
            }
            END_OF_BLOCK => {
                let meaning = format!("{word}: the end of the block");
                return cursor.tell(Item::coded(Kind::Control("END"), code, meaning));
            }
            _ => copy(cursor, code, &word, distances, &output.window)?,
        };
        output.tell(cursor, item)?;
    }
}

/// The rest of a match: the length's extra bits, the distance's word, and its extra bits.
fn copy(
    cursor: &mut Cursor,
    code: u32,
    word: &str,
    distances: &Code,
    window: &VecDeque<u8>,
) -> Outcome<Item> {
    let (length, length_bits) = match code {
        ..285 => number(cursor, code as usize - 257, 4, 3)?,
        285 => (258, String::new()),
        _ => return Err(Stop::bad_code(code, "the lengths end at symbol 285")),
    };
    let (symbol, distance_word) = distances.read(cursor)?;
    if symbol >= 30 {
        return Err(Stop::bad_code(code, format!("the distances end at symbol 29, not {symbol}")));
    }
    let (distance, distance_bits) = number(cursor, symbol, 2, 1)?;
    let Some(from) = window.len().checked_sub(distance) else {
        let cause = format!("the distance is {distance}, but the text so far has {}", window.len());
        return Err(Stop::bad_code(code, cause));
    };
    Ok(Item {
        // A match may run into itself, and then it repeats.
        text: window.range(from..).cycle().take(length).copied().collect(),
        values: vec![("length", length), ("distance", distance)],
        ..Item::coded(
            Kind::Match,
            code,
            format!(
                "length {length}, distance {distance}: {word}{length_bits} \
                 {distance_word}{distance_bits}"
            ),
        )
    })
}

/// A length or a distance, and its extra bits as they are shown. The first two groups of symbols
/// have no extra bits, and each further group has one more.
fn number(
    cursor: &mut Cursor,
    symbol: usize,
    group: usize,
    least: usize,
) -> Outcome<(usize, String)> {
    if symbol < 2 * group {
        return Ok((least + symbol, String::new()));
    }
    let width = symbol / group - 1;
    let extra = cursor.low_first(width)? as usize;
    Ok((least + ((group + symbol % group) << width) + extra, format!("+{extra:0width$b}")))
}
