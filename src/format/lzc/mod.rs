//! The lzc container: independent blocks, each behind a header that checks itself.
//!
//! ```text
//! frame header | block header, payload | block header, payload | ... | end marker
//! ```
//!
//! Every header says where its block belongs and carries a check over all the blocks before it, so
//! a reader can hop from one to the next, or start again from any of them. docs/format.md has the
//! bytes.

mod block;
mod frame;
mod read;
mod record;
mod salvage;
mod write;

pub use frame::MAGIC;
pub use read::decompress;
pub use record::is_in as holds_record;
pub use salvage::salvage;
pub use write::compress;
