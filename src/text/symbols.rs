//! Symbols written so that each can be seen, and typed back in.
//!
//! A space is `␣`. Whatever else takes no room or leaves no mark is an escape, such as `\n` or
//! `\u{301}`.

use unicode_width::UnicodeWidthChar;

const VISIBLE_SPACE: char = '␣';
/// The most symbols of a user's text that a message repeats.
const QUOTED_SYMBOLS: usize = 40;

pub fn visible(text: &str) -> String {
    let mut shown = String::new();
    for symbol in text.chars() {
        match symbol {
            ' ' => shown.push(VISIBLE_SPACE),
            '\\' | VISIBLE_SPACE | '\u{fffe}' | '\u{ffff}' => shown.extend(symbol.escape_default()),
            _ if symbol.is_whitespace() || symbol.width().unwrap_or(0) == 0 => {
                shown.extend(symbol.escape_default());
            }
            _ => shown.push(symbol),
        }
    }
    shown
}

/// Text as a message repeats it.
pub fn quoted(text: &str) -> String {
    let start: String = text.chars().take(QUOTED_SYMBOLS).collect();
    format!("'{}{}'", super::printable(&start), if start.len() < text.len() { "…" } else { "" })
}

/// The first symbol of text that `visible` wrote, and the rest. A backslash that starts no escape
/// is itself.
pub fn split_first(shown: &str) -> Option<(char, &str)> {
    let mut characters = shown.chars();
    let first = characters.next()?;
    let rest = characters.as_str();
    Some(match first {
        VISIBLE_SPACE => (' ', rest),
        '\\' => escape(rest).unwrap_or((first, rest)),
        _ => (first, rest),
    })
}

fn escape(text: &str) -> Option<(char, &str)> {
    if let Some(number) = text.strip_prefix("u{") {
        let end = number.bytes().take("10ffff}".len()).position(|byte| byte == b'}')?;
        let symbol = char::from_u32(u32::from_str_radix(&number[..end], 16).ok()?)?;
        return Some((symbol, &number[end + 1..]));
    }
    let named = [('n', '\n'), ('r', '\r'), ('t', '\t'), ('\\', '\\')];
    named.into_iter().find_map(|(name, symbol)| Some((symbol, text.strip_prefix(name)?)))
}

/// The reverse of `visible`.
pub fn from_visible(shown: &str) -> String {
    let symbols = std::iter::successors(split_first(shown), |&(_, rest)| split_first(rest));
    symbols.map(|(symbol, _)| symbol).collect()
}

/// Names for symbols that were given none: A to Z, then AA, AB and so on.
pub fn default_name(index: usize) -> String {
    let before = (index / 26).checked_sub(1).map(default_name).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (index % 26) as u8))
}

/// Fails if a name is there twice.
pub fn ensure_distinct(names: &[String]) -> anyhow::Result<()> {
    let mut seen = std::collections::HashSet::new();
    match names.iter().find(|&name| !seen.insert(name)) {
        Some(name) => anyhow::bail!("{} is listed twice", quoted(name)),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_shown_can_be_typed_back() {
        let text = "a b␣\\n\n\x1b\u{202e}e\u{301}日\u{a0}";
        assert_eq!(visible(text), r"a␣b\u{2423}\\n\n\u{1b}\u{202e}e\u{301}日\u{a0}");
        assert_eq!(from_visible(&visible(text)), text);
        assert_eq!(from_visible(r"\x\u{d800}\"), r"\x\u{d800}\");
    }

    #[test]
    fn default_names_run_on_as_a_spreadsheets_columns_do() {
        assert_eq!([0, 25, 26, 701, 702].map(default_name), ["A", "Z", "AA", "ZZ", "AAA"]);
    }
}
