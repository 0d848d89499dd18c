//! The lzc container: independent blocks, each behind a header that checks itself.
//!
//! ```text
//! frame header | block header, payload | block header, payload | ... | end marker
//! ```
//!
//! Every header says where its block belongs and carries a check over all the blocks before it, so
//! a reader can hop from one to the next, or start again from any of them. docs/format.md has the
//! bytes.

pub mod block;
pub mod frame;
mod read;
pub mod record;
mod write;

use super::base::{FLUSH_TIMEOUT, Format, KnownBy, Resume};
use crate::codec::MAX_BLOCK_SIZE;

pub static LZC: &Format = &Format {
    name: "lzc",
    suffixes: &[],
    tar_suffix: None,
    known_by: KnownBy::Magic(&frame::MAGIC),
    codec: None,
    takes: &[("--block-size", 1..=MAX_BLOCK_SIZE as u64), FLUSH_TIMEOUT],
    joins: true,
    unchecked: None,
    write: Some(write::compress),
    read: read::decompress,
    resume: Resume::AtLzcRecord,
};
