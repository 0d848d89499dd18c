//! BGZF, the blocked gzip of `bgzip` and `tabix` (the SAM specification, section 4.1).
//!
//! It is a gzip file of small members, here called blocks, whose headers say how long they are. So
//! blocks are handed to workers, or hopped over, without being decoded. An empty one ends the file.

mod block;
mod read;
mod write;

use super::base::{FLUSH_TIMEOUT, Format, KnownBy};
use super::gzip::{GZIP, header::MAGIC};

pub static BGZF: &Format = &Format {
    name: "bgzf",
    suffixes: &["bgz", "bgzf"],
    tar_suffix: None,
    known_by: KnownBy::Header(MAGIC, block::is_header),
    takes: &[("--huffman or -0", 1..=1), FLUSH_TIMEOUT],
    write: Some(write::compress),
    read: read::decompress,
    ..*GZIP
};
