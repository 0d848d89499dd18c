//! gzip (RFC 1952): any number of members, whose data is joined.

pub mod header;
pub mod member;

use super::base::{Format, Known, Resume};
use super::deflated;

pub static GZIP: &Format = &Format {
    name: "gzip",
    suffixes: &["gz"],
    tar_suffix: Some("tgz"),
    known: Known::ByMagic(header::MAGIC),
    codec: Some("lz77"),
    takes: deflated::OPTIONS,
    joins: true,
    unchecked: None,
    write: Some(member::compress),
    read: member::decompress,
    resume: Resume::AtGzipMember,
};
