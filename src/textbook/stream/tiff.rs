//! The LZW of a TIFF strip or a PDF object: bare codes of 9 to 12 bits, highest bit first.

use super::codes::{Decoder, END, Rules};
use super::{Cursor, Outcome, Stop};

pub fn read_strip(cursor: &mut Cursor) -> Outcome {
    // Before TIFF 5.0 was settled, codes were packed as in GIF. The leading CLEAR shows it.
    match cursor.peek(0, 9) {
        Some(256) => read(cursor, false, |cursor, width| cursor.low_first(width)),
        _ => read_pdf(cursor, true),
    }
}

pub fn read_pdf(cursor: &mut Cursor, early_change: bool) -> Outcome {
    read(cursor, early_change, |cursor, width| cursor.high_first(width))
}

fn read(
    cursor: &mut Cursor,
    early_change: bool,
    next_code: fn(&mut Cursor, usize) -> Outcome<u32>,
) -> Outcome {
    let mut decoder = Decoder::new(Rules::image(8, early_change));
    while cursor.bits_left() >= decoder.width() {
        let item = decoder.take(next_code(cursor, decoder.width())?)?;
        let is_last = item.kind == END;
        cursor.tell(item)?;
        if is_last {
            return Ok(());
        }
    }
    Err(Stop::Doubt("the stream has no END code, so it may be cut short"))
}
