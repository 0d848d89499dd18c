//! Reads text files as editors and spreadsheets save them.
//!
//! UTF-8 and UTF-16 can be recognised from the bytes. A legacy code page cannot be told from
//! another, so it is refused, not guessed.

use anyhow::{Result, anyhow, bail, ensure};

const WAY_OUT: &str = "save it as UTF-8";

/// The text of a file, with `\n` line ends and no byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => bail!("the text is UTF-32; {WAY_OUT}"),
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes)?,
        [0xef, 0xbb, 0xbf, ..] => utf8(bytes)?,
        _ => match unmarked_utf16(bytes) {
            Some(text) => text,
            None => utf8(bytes)?,
        },
    };
    ensure!(!text.contains('\0'), "this is binary data, not text: it holds zero bytes");
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf8(bytes: &[u8]) -> Result<String> {
    String::from_utf8(bytes.to_vec()).map_err(|error| {
        let (before, rest) = bytes.split_at(error.utf8_error().valid_up_to());
        let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        anyhow!(
            "line {line} is not UTF-8 (byte 0x{:02x}): the file is binary, or its encoding is a \
             legacy code page such as Windows-1252; {WAY_OUT}",
            rest[0]
        )
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let units = pairs.iter().copied().map(unit);
    match char::decode_utf16(units).collect() {
        Ok(text) if odd_byte.is_empty() => Ok(text),
        _ => bail!("the UTF-16 text is damaged or cut short; {WAY_OUT}"),
    }
}

/// Bytes below the tab do not occur in UTF-8 text. In UTF-16 they are the high halves of line ends,
/// digits and most alphabets, so the side that they fall on gives the byte order.
fn unmarked_utf16(bytes: &[u8]) -> Option<String> {
    let high_halves = |side| bytes.iter().skip(side).step_by(2).filter(|&&b| b < b'\t').count();
    let (first, second) = (high_halves(0), high_halves(1));
    let mostly = 2 * first.max(second) > bytes.len() / 2;
    if !mostly && !bytes.contains(&0) {
        return None;
    }
    let text = utf16(bytes, if first > second { u16::from_be_bytes } else { u16::from_le_bytes });
    // UTF-8 with a stray zero passes for UTF-16 too, but loses its line ends.
    let has_lines = bytes.contains(&b'\n') && str::from_utf8(bytes).is_ok();
    text.ok().filter(|text| mostly || !has_lines || text.contains('\n'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unicode_encoding_gives_the_same_text() {
        for text in ["café\n0,5\n", "привет", "日本語\n", "a😀\n"] {
            for (mark, line_end) in [("", "\n"), ("", "\r\n"), ("\u{feff}", "\r")] {
                let saved = format!("{mark}{}", text.replace('\n', line_end));
                let little: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big: Vec<u8> = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [saved.as_bytes(), &little, &big] {
                    assert_eq!(decode(bytes).unwrap(), text, "{bytes:x?}");
                }
            }
        }
        assert_eq!(decode(b"").unwrap(), "");
    }

    #[test]
    fn what_cannot_be_read_is_named() {
        let message = |bytes| decode(bytes).unwrap_err().to_string();
        assert!(message(b"tea\ncaf\xe9\n").starts_with("line 2 is not UTF-8 (byte 0xe9)"));
        assert!(message(b"\xff\xfea\0b").contains("cut short"));
        assert!(message(b"\xff\xfe\0\0a\0\0\0").contains("UTF-32"));
        assert!(message(b"sun\0,1\nrain,2\n").contains("zero bytes"));
        assert!(message(b"\x7fELF\0\0\0\0").contains("binary"));
    }
}
