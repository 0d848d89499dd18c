//! Files that are read or written in any order, as images are. A pipe cannot be, so a nameless
//! file in `TMPDIR` stands in for it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use anyhow::{Context, Result};

use super::system;
use crate::image::{Destination, Stored};

const STEP: usize = 128 << 10;

pub struct RandomAccess {
    file: File,
    /// A redirected stdin may have been partly read.
    start: u64,
    /// As of the last flush.
    length: u64,
}

impl RandomAccess {
    /// The bytes of a regular file from `start` on.
    pub(super) fn over(file: &File, start: u64) -> io::Result<Self> {
        let length = file.metadata()?.len().saturating_sub(start);
        Ok(Self { file: file.try_clone()?, start, length })
    }

    pub(super) fn nameless() -> Result<Self> {
        let file = tempfile::tempfile().context("cannot create a temporary file in TMPDIR")?;
        Ok(Self { file, start: 0, length: 0 })
    }

    pub(super) fn copy_of(input: &mut dyn Read) -> Result<Self> {
        let mut copy = Self::nameless()?;
        copy.length = io::copy(&mut io::BufReader::with_capacity(STEP, input), &mut copy.file)
            .context("cannot copy it to a temporary file in TMPDIR")?;
        Ok(copy)
    }

    pub(super) fn send_to(mut self, output: &mut dyn Write) -> io::Result<()> {
        self.file.rewind()?;
        io::copy(&mut io::BufReader::with_capacity(STEP, self.file), output).map(drop)
    }
}

impl Stored for RandomAccess {
    fn length(&self) -> u64 {
        self.length
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        system::read_at(&self.file, self.start + offset, buffer)
    }
}

impl Write for RandomAccess {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.metadata().map(|metadata| self.length = metadata.len())
    }
}

impl Seek for RandomAccess {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

impl Destination for RandomAccess {
    fn empty(&mut self) -> io::Result<()> {
        self.file.set_len(0)
    }
}
