//! Keeps users' names and text from acting on the terminal.

use std::fmt::Write;
use std::path::Path;

/// Spells out control characters, direction overrides and bytes that are not UTF-8.
pub fn printable(bytes: impl AsRef<[u8]>) -> String {
    let mut shown = String::new();
    for chunk in bytes.as_ref().utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() || changes_direction(character) {
                shown.extend(character.escape_default());
            } else {
                shown.push(character);
            }
        }
        for byte in chunk.invalid() {
            // Writing to a `String` cannot fail.
            let _ = write!(shown, "\\x{byte:02x}");
        }
    }
    shown
}

pub fn printable_path(path: &Path) -> String {
    printable(path.as_os_str().as_encoded_bytes())
}

/// The same JSON value. JSON itself escapes only the first 32 of the characters that act on a terminal.
pub fn printable_json(json: &str) -> String {
    let mut shown = String::with_capacity(json.len());
    for character in json.chars() {
        if character > ' ' && character.is_control() || changes_direction(character) {
            shown += &format!("\\u{:04x}", u32::from(character));
        } else {
            shown.push(character);
        }
    }
    shown
}

fn changes_direction(character: char) -> bool {
    matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_stray_bytes_are_spelled_out() {
        assert_eq!(printable(b"\x1b[2J\n\xff caf\xc3\xa9"), r"\u{1b}[2J\n\xff café");
        assert_eq!(printable("a\u{202e}b"), r"a\u{202e}b");
    }
}
