//! The strips and tiles of a TIFF file, each with the plain decoder of its compression.

use super::MAX_INPUT;
use crate::format;
use crate::image::{self, Chunk};
use crate::textbook::stream::{Cursor, Item, Kind, Outcome, Stop, gzip, tiff};

/// A whole file, or else one strip.
pub fn read(cursor: &mut Cursor) -> Outcome {
    let file = cursor.rest();
    if format::envelope(file).is_none() {
        return tiff::read_strip(cursor);
    }
    let chunks = image::tiff_chunks(&file.to_vec()).map_err(|error| match file.len() {
        ..=MAX_INPUT => Stop::damage(error.to_string()),
        _ => {
            Stop::Doubt("the file is too long to be searched; cut out a strip, and name its format")
        }
    })?;
    let mut doubt = Ok(());
    for Chunk { name, codec, bytes, format } in chunks {
        let bytes = bytes.start as usize..bytes.end as usize;
        cursor.item = 8 * bytes.start..8 * bytes.start;
        let shown = if format.is_some() { "" } else { ", which is passed over" };
        let meaning = format!("{name}: {} bytes, compression {codec}{shown}", bytes.len());
        cursor.tell(Item::new(Kind::Block, meaning))?;
        let Some(format) = format else { continue };
        let read = if format == format::ZLIB { gzip::read_zlib } else { tiff::read_strip };
        match cursor.within(bytes, read) {
            outcome @ Err(Stop::Doubt(_)) => doubt = outcome,
            outcome => outcome?,
        }
    }
    doubt
}
