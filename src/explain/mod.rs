//! Renders the textbook algorithms as tables, trees and JSON.
//!
//! Each topic takes what the user typed, runs the algorithm from `textbook`, and returns a
//! [`Report`]. Nothing here reads or writes a file.

pub mod adaptive;
mod alphabet;
pub mod arithmetic;
pub mod code;
pub mod digram;
pub mod lz77;
pub mod lz78;
pub mod lzw;
pub mod markov;
mod model;
pub mod prefix;
mod report;
pub mod runs;
mod show;
pub mod stream;
mod tree;

use anyhow::{Result, ensure};

pub use model::Model;
pub use report::Report;

/// Some hundred screens of steps, which is more than anyone will read.
pub const MAX_TEXT: usize = 10_000;
/// The longest text, in the longest UTF-8 sequences.
const MAX_BYTES: usize = 4 * MAX_TEXT;

/// What a dictionary or run coder is asked to do.
pub enum Task {
    Encode(Vec<char>),
    /// The code, as typed.
    Decode(String),
}

/// The symbols of a text that is neither empty nor too long to explain.
pub fn symbols_of(text: &str) -> Result<Vec<char>> {
    let length = text.chars().count();
    ensure!(length > 0, "the text is empty");
    ensure!(
        length <= MAX_TEXT,
        "the text has {length} symbols, and the limit is {MAX_TEXT}; lzc stats measures whole files"
    );
    Ok(text.chars().collect())
}

/// Passes on a code that is neither empty nor too long to explain.
fn checked_code<T>(tokens: Vec<T>, limit: usize) -> Result<Vec<T>> {
    ensure!(!tokens.is_empty(), "there is nothing to decode");
    ensure!(tokens.len() <= limit, "{} codes pass the limit of {limit}", tokens.len());
    Ok(tokens)
}
