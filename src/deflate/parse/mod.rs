//! Parsers: which matches to send, at DEFLATE's prices.

mod chosen;
mod lazy;
mod optimal;
mod prices;
mod step;

pub use lazy::{Lazy, Search};
pub use optimal::Optimal;
pub use prices::Prices;
