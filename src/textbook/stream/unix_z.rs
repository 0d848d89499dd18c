//! `.Z`: three bytes of header, then codes to the end of the file, lowest bit first.
//!
//! compress wrote its codes in groups of eight, so a CLEAR or a change of width leaves the rest of a
//! group unused.

use super::codes::{CLEAR, Decoder, Rules};
use super::{Cursor, Item, Kind, Outcome, Stop};

pub(super) const MAGIC: &[u8] = b"\x1f\x9d";
const GROUP: usize = 8;
/// Of the third byte.
const RESERVED: u8 = 0x60;

pub fn read(cursor: &mut Cursor) -> Outcome {
    let is_unusual = cursor.rest().get(2).is_some_and(|flags| flags & RESERVED != 0);
    let rules = header(cursor)?;
    let (has_nine_bits, mut full_width) = (rules.max_bits == 9, None);
    let mut decoder = Decoder::new(rules);
    let (mut width, mut count) = (decoder.width(), 0);
    while cursor.bits_left() >= width {
        let mut item = decoder.take(cursor.low_first(width)?)?;
        count += 1;
        let unused = (GROUP - count % GROUP) % GROUP * width;
        let mut next_width = decoder.width();
        if has_nine_bits && decoder.is_full() {
            next_width = *full_width.get_or_insert_with(|| width_when_full(cursor, unused));
            if next_width != width {
                item.meaning += "; the width becomes 10 bits, as old writers have it";
            }
        }
        let ends_group = item.kind == CLEAR || next_width != width;
        cursor.tell(item)?;
        if ends_group {
            cursor.pad(unused, "the rest of a group of eight codes")?;
            (width, count) = (next_width, 0);
        }
    }
    if cursor.bits_left() >= 8 {
        cursor.pad(usize::MAX, "too few for a code: the file may be cut short")?;
    }
    if is_unusual { Err(Stop::Doubt("the header has reserved bits set")) } else { Ok(()) }
}

fn header(cursor: &mut Cursor) -> Outcome<Rules> {
    if cursor.bytes(2)? != MAGIC {
        return Err(Stop::damage("a .Z file starts with 1f 9d"));
    }
    cursor.tell(Item::new(Kind::Header, "1f 9d: the magic of .Z"))?;
    let flags = cursor.byte()?;
    let (max_bits, has_clear) = (usize::from(flags & 0x1f), flags & 0x80 != 0);
    if !(9..=16).contains(&max_bits) {
        return Err(Stop::damage(format!("the widest code is {max_bits} bits, not 9 to 16")));
    }
    let clear = if has_clear { "256 is CLEAR" } else { "there is no CLEAR" };
    cursor.tell(Item::new(Kind::Header, format!("codes of up to {max_bits} bits; {clear}")))?;
    Ok(Rules { symbol_bits: 8, controls: has_clear.into(), max_bits, early_change: false })
}

/// When a 9-bit dictionary fills, old writers move on to 10 bits and new ones do not. The header
/// does not say which, but the tenth bit of such a code is always zero.
fn width_when_full(cursor: &Cursor, unused: usize) -> usize {
    const LOOKED_AT: usize = 512;
    const CONVINCING: usize = 16;
    let codes = (0..LOOKED_AT).map_while(|index| cursor.peek(unused + 10 * index, 10));
    let codes: Vec<u32> = codes.take_while(|&code| code != 256).collect();
    let left = cursor.bits_left().saturating_sub(unused);
    let ends_cleanly = |width: usize| {
        let spare = left % width;
        left / 10 < LOOKED_AT && spare < 8 && cursor.peek(unused + left - spare, spare) == Some(0)
    };
    // Zeros fit both readings, so they are no evidence.
    let has_evidence = codes.iter().filter(|&&code| code > 0).count() >= CONVINCING
        || ends_cleanly(10) && !ends_cleanly(9);
    if has_evidence && codes.iter().all(|&code| code < 512) { 10 } else { 9 }
}
