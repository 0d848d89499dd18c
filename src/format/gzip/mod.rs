//! gzip (RFC 1952): a header, a DEFLATE stream, and the CRC and length of the data.

mod header;
mod read;
mod write;

pub use header::{START, is_damaged_start};
pub use read::decompress_member;

use super::base::{Format, Known, Resume};

pub static GZIP: &Format = &Format {
    name: "gzip",
    suffixes: &["gz"],
    tar_suffix: Some("tgz"),
    known: Known::ByMagic(&[START[0], START[1]]),
    codec: Some("lz77"),
    takes: &[],
    joins: true,
    unchecked: None,
    write: Some(write::compress),
    read: read::decompress,
    resume: Resume::AtGzipMember,
};
