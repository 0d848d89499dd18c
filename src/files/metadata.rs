//! What a file has besides its bytes.

use std::fs::{File, FileTimes, Metadata};
use std::io;

use super::system;

/// Gives `file` the times, owner and mode of `source`.
pub fn copy(source: &Metadata, file: &File) -> io::Result<()> {
    // The times go first: once the file is given away, they may no longer be ours to set.
    let times = FileTimes::new().set_accessed(source.accessed()?).set_modified(source.modified()?);
    let timed = file.set_times(times);
    system::copy_owner_and_mode(source, file).and(timed)
}

/// Whether two looks at one file show no write between them.
pub fn same_content(before: &Metadata, after: &Metadata) -> bool {
    before.len() == after.len() && before.modified().ok() == after.modified().ok()
}
