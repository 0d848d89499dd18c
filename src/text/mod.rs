//! Text as people save it, and text made safe to show them.

mod printable;
mod saved;
pub mod table;

pub use printable::{printable, printable_json, printable_path};
pub use saved::decode;
