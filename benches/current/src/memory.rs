//! Memory for the libraries that do not stream, got in ways that spare them most page faults.

use std::fs::File;
use std::io;

use memmap2::{Mmap, MmapMut, MmapOptions};

pub fn contents(file: &File) -> io::Result<Mmap> {
    // SAFETY: the benchmark does not change a file while a peer reads it.
    unsafe { MmapOptions::new().populate().map(file) }
}

pub fn room(size: usize) -> io::Result<MmapMut> {
    let room = MmapMut::map_anon(size)?;
    // A kernel without huge pages refuses, and small ones will do.
    #[cfg(target_os = "linux")]
    let _ = room.advise(memmap2::Advice::HugePage);
    Ok(room)
}
