//! gzip (RFC 1952): a header, a DEFLATE stream, and the CRC and length of the data.

mod header;
mod read;
mod write;

pub use read::decompress_member;
pub use write::compress;
