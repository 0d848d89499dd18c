//! DEFLATE streams with a checksum of their data, as gzip, zlib and zip all store them.

mod checksum;
mod cut;
mod read;
mod write;

pub use checksum::{Adler, Checksum, Crc};
pub use read::{Decoded, check_field, decompress};
pub use write::{OPTIONS, compress};
