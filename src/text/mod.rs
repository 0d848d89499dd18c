//! Text as people type and save it, and text made safe to show them.

mod cells;
pub mod code_words;
pub mod matrix;
pub mod number;
mod printable;
pub mod probabilities;
mod saved;
pub mod symbols;
pub mod table;
pub mod tokens;
mod totals;

pub use printable::{printable, printable_json, printable_path};
pub use saved::decode;
