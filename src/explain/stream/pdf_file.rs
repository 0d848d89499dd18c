//! Finds the LZW streams of a PDF file by the words around them, which are plain text.

use memchr::memmem::{find, find_iter, rfind};

use crate::textbook::stream::{Cursor, Item, Kind, Outcome, Stop, tiff};

const MAGIC: &[u8] = b"%PDF-";
/// How far from a stream's start its dictionary is looked for.
const LONGEST_DICTIONARY: usize = 4096;

/// A whole file, or else one stream.
pub fn read(cursor: &mut Cursor, early_change: Option<bool>) -> Outcome {
    let file = cursor.rest();
    if !file.starts_with(MAGIC) {
        return tiff::read_pdf(cursor, early_change.unwrap_or(true));
    }
    let mut outcome =
        Err(Stop::Doubt("no stream of this PDF file has /LZWDecode as its first filter"));
    for keyword in find_iter(file, b"stream") {
        let Some(dictionary) = lzw_dictionary(&file[..keyword]) else { continue };
        let is_early =
            !value_of(dictionary, b"/EarlyChange").is_some_and(|it| it.starts_with(b"0"));
        let line_end = if file[keyword..].starts_with(b"stream\r\n") { 2 } else { 1 };
        let start = keyword + b"stream".len() + line_end;
        cursor.item = 8 * keyword..8 * start;
        let meaning = format!("an LZWDecode stream, with EarlyChange {}", u8::from(is_early));
        cursor.tell(Item::new(Kind::Block, meaning))?;
        let length = file.get(start..).and_then(|rest| find(rest, b"endstream"));
        let end = length.map_or(file.len(), |length| start + length);
        outcome = Ok(cursor.within(start..end, |cursor| tiff::read_pdf(cursor, is_early))?);
    }
    outcome
}

/// The dictionary that `before` ends with, if its stream is LZW as it stands in the file.
fn lzw_dictionary(before: &[u8]) -> Option<&[u8]> {
    let near = before[before.len().saturating_sub(LONGEST_DICTIONARY)..].trim_ascii_end();
    let dictionary = &near[rfind(near.strip_suffix(b">>")?, b"obj")?..];
    let filters = value_of(dictionary, b"/Filter")?;
    let first = filters.strip_prefix(b"[").unwrap_or(filters).trim_ascii_start();
    first.starts_with(b"/LZWDecode").then_some(dictionary)
}

/// All that follows the key.
fn value_of<'a>(dictionary: &'a [u8], key: &[u8]) -> Option<&'a [u8]> {
    Some(dictionary[find(dictionary, key)? + key.len()..].trim_ascii_start())
}
