//! A zip archive of one file, stored or deflated (PKWARE's APPNOTE, section 4.3).
//!
//! ```text
//! local header | data | descriptor, if the header says so | directory | end records
//! ```
//!
//! It is read from the front, so that a pipe will do. Only the directory shows that there was no
//! other file, so an archive that is cut before its end is an error.

mod read;
mod records;

use super::base::{Format, KnownBy, Resume};

pub static ZIP: &Format = &Format {
    name: "zip",
    suffixes: &["zip"],
    tar_suffix: None,
    known_by: KnownBy::Magic(&records::LOCAL_HEADER),
    codec: Some("lz77"),
    takes: &[],
    joins: false,
    unchecked: None,
    write: None,
    read: read::decompress,
    resume: Resume::Never,
};
