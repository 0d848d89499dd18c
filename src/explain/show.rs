//! Numbers and text as a blackboard has them.

use std::fmt::Display;

use num_bigint::BigInt;
use num_traits::Zero;
use unicode_width::UnicodeWidthStr;

use crate::text::symbols::visible;
use crate::textbook::Fraction;
use crate::textbook::source::approximate;

/// The longest number that is still read at a glance.
const SHORT: usize = 11;

pub fn symbols(text: &[char]) -> String {
    visible(&String::from_iter(text))
}

/// Writes what is text with `write`, and any other byte as `\xff`.
pub fn spelled(bytes: &[u8], write: impl Fn(&str) -> String) -> String {
    let spell = |chunk: std::str::Utf8Chunk| {
        write(chunk.valid()) + &chunk.invalid().escape_ascii().to_string()
    };
    bytes.utf8_chunks().map(spell).collect()
}

pub fn utf8_length(text: &[char]) -> usize {
    text.iter().map(|symbol| symbol.len_utf8()).sum()
}

pub fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// As many of the symbols as fit in `width`, and an ellipsis if there are more.
pub fn clipped<'a>(symbols: impl Iterator<Item = &'a char>, width: usize) -> Vec<String> {
    let mut shown = Vec::new();
    let mut used = 0;
    for &symbol in symbols {
        let symbol = self::symbols(&[symbol]);
        used += symbol.width();
        if used > width {
            shown.push("…".into());
            break;
        }
        shown.push(symbol);
    }
    shown
}

/// A decimal if it ends, and otherwise a fraction.
pub fn exact(value: &Fraction) -> String {
    // A denominator of twos and fives divides a power of ten that is no higher than its bit count.
    let places = value.denom().bits() as usize;
    let power = BigInt::from(10).pow(places as u32);
    if !(&power % value.denom()).is_zero() {
        return value.to_string();
    }
    let digits = format!("{:01$}", power / value.denom() * value.numer(), places + 1);
    let (whole, decimals) = digits.split_at(digits.len() - places);
    format!("{whole}.{decimals}").trim_end_matches('0').trim_end_matches('.').into()
}

/// Exact if that is short, and otherwise rounded and marked with `≈`.
pub fn short(value: &Fraction) -> String {
    let is_short = |text: &String| text.len() <= SHORT;
    let exact = (value.denom().bits() < 64).then(|| exact(value)).filter(is_short);
    exact.or(Some(value.to_string()).filter(is_short)).unwrap_or_else(|| match approximate(value) {
        small if small < 0.001 => format!("≈{small:.2e}"),
        value => format!("≈{value:.4}"),
    })
}

/// Each value in short. If any needs a fraction, all that can are written as fractions.
pub fn alike(values: &[Fraction]) -> Vec<String> {
    let shown: Vec<String> = values.iter().map(short).collect();
    if !shown.iter().any(|text| text.contains('/')) {
        return shown;
    }
    let as_fraction = |(value, text): (&Fraction, String)| {
        Some(value.to_string()).filter(|fraction| fraction.len() <= SHORT).unwrap_or(text)
    };
    values.iter().zip(shown).map(as_fraction).collect()
}
