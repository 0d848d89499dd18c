//! What every format is built on: its description, its input and output, and what it reports.

mod check;
mod description;
mod error;
mod input;
mod sink;
mod source;

pub use description::*;
pub use error::*;
pub use input::{Deadline, Input};
pub use sink::{ByteRange, Sink};
pub use source::Source;
