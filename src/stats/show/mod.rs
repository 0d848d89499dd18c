//! Measurements as text: tables for people, JSON and CSV for programs.

pub mod entropy;
mod folder;
mod number;
pub mod records;
mod sheet;
pub mod tables;

pub(super) use number::{amount, binary_size};
pub(super) use sheet::Sheet;

use unicode_width::UnicodeWidthStr;

/// Fits a name in `width` columns by keeping its end, which tells files apart best.
pub(super) fn shorten(name: &str, width: usize) -> String {
    if name.width() <= width {
        return name.into();
    }
    let mut ends = name.char_indices().map(|(at, _)| &name[at..]);
    format!("…{}", ends.find(|end| end.width() < width).unwrap_or_default())
}
