//! gzip (RFC 1952): any number of members, whose data is joined.

pub mod header;
pub mod member;

use super::base::{Format, KnownBy, Resume};
use super::deflated;

pub static GZIP: &Format = &Format {
    name: "gzip",
    suffixes: &["gz"],
    tar_suffix: Some("tgz"),
    known_by: KnownBy::Magic(header::MAGIC),
    codec: Some("lz77"),
    takes: deflated::OPTIONS,
    joins: true,
    unchecked: None,
    write: Some(member::compress),
    read: member::decompress,
    resume: Resume::AtGzipMember,
};
