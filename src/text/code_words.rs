//! The words of a code, with or without the names of their symbols.

use anyhow::{Result, ensure};

use super::cells::{self, Cell, Commas};
use super::probabilities::MAX_SYMBOLS;
use super::symbols::{default_name, ensure_distinct, quoted};
use super::totals;

/// With `MAX_SYMBOLS`, this bounds the number of dangling suffixes.
pub const MAX_WORD_LENGTH: usize = 32;

#[derive(Debug)]
pub struct Code {
    pub names: Vec<String>,
    /// Digits of the radix, in lower case. None is empty.
    pub words: Vec<String>,
}

/// The radix is 2 to 36.
pub fn parse(text: &str, radix: u32) -> Result<Code> {
    let is_word = |cell: &Cell| {
        cell.is_number() || !cell.is_name && cell.text.chars().all(|c| c.is_digit(radix))
    };
    let mut rows = cells::rows(text, Commas::Separate);
    totals::take(&mut rows);
    let header = cells::take_header(&mut rows, is_word);
    cells::keep_two_columns(&mut rows, is_word);
    let all = rows.concat();
    let is_column_of_pairs = rows.iter().all(|row| row.len() == 2)
        && (rows.len() > 1 || !header.is_empty() && !all.iter().all(is_word));
    let (names, values) = if is_column_of_pairs || all.iter().any(|cell| cell.is_name) {
        cells::pairs(&all)?
    } else if rows.len() == 1 && header.len() == all.len() && all.len() > 1 {
        // Names across the top, and perhaps a heading at the start of both rows.
        let skip = usize::from(!is_word(&all[0]));
        (header[skip..].iter().map(Cell::name).collect(), all[skip..].to_vec())
    } else {
        ((0..all.len()).map(default_name).collect(), all)
    };
    ensure_distinct(&names)?;
    ensure!(!values.is_empty(), "there are no code words");
    ensure!(values.len() <= MAX_SYMBOLS, "{} words pass the limit of {MAX_SYMBOLS}", values.len());
    for (cell, position) in values.iter().zip(1..) {
        let word =
            || format!("{}word {position}, {},", cells::place(cell, &values), quoted(&cell.text));
        ensure!(
            cell.text.chars().all(|c| c.is_digit(radix)),
            "{} is not made of digits in base {radix}; --radix sets the base",
            word()
        );
        ensure!(
            cell.text.len() <= MAX_WORD_LENGTH,
            "{} passes the limit of {MAX_WORD_LENGTH} digits",
            word()
        );
    }
    Ok(Code { names, words: values.iter().map(|cell| cell.text.to_lowercase()).collect() })
}
