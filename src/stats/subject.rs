//! An input that can be read many times, by many threads at once, even if it came from a pipe.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};

use crate::files::Origin;

/// The most of one input that is held in memory.
pub const MEMORY_LIMIT: u64 = 4 << 20;

pub struct Subject<'a> {
    store: Store<'a>,
    pub size: u64,
}

enum Store<'a> {
    Memory(Vec<u8>),
    /// A large file, which each reader opens for itself.
    Original(&'a Origin),
    /// A long stream, kept in a temporary file that has no name and so cannot be left behind.
    Copy(Mutex<File>),
}

impl<'a> Subject<'a> {
    pub fn open(origin: &'a Origin) -> Result<Self> {
        if let Some(size) = origin.size().filter(|&size| size > MEMORY_LIMIT && !origin.is_stdin())
        {
            return Ok(Self { store: Store::Original(origin), size });
        }
        let mut input = origin.open()?;
        let mut start = Vec::with_capacity(origin.size().unwrap_or(0).min(MEMORY_LIMIT) as usize);
        let size = (&mut input).take(MEMORY_LIMIT + 1).read_to_end(&mut start);
        let size = size.context("cannot read")? as u64;
        if size <= MEMORY_LIMIT {
            return Ok(Self { store: Store::Memory(start), size });
        }
        let cannot_copy = "cannot copy it to a temporary file (TMPDIR chooses the folder)";
        let mut copy = tempfile::tempfile().context(cannot_copy)?;
        let size = io::copy(&mut start.as_slice().chain(input), &mut copy).context(cannot_copy)?;
        Ok(Self { store: Store::Copy(Mutex::new(copy)), size })
    }

    /// A reader of the first `length` bytes.
    pub fn prefix(&self, length: u64) -> Result<impl Read + Send> {
        let whole: Box<dyn Read + Send> = match &self.store {
            Store::Memory(bytes) => Box::new(bytes.as_slice()),
            Store::Original(origin) => Box::new(origin.open()?),
            Store::Copy(file) => Box::new(SharedFile { file, position: 0 }),
        };
        Ok(whole.take(length))
    }
}

struct SharedFile<'a> {
    file: &'a Mutex<File>,
    position: u64,
}

impl Read for SharedFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.position))?;
        file.read(buffer).inspect(|&count| self.position += count as u64)
    }
}
