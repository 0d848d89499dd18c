//! Reading and writing at any offset.

use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

use super::Error;
use crate::format::codes::Bytes;
use crate::format::{self, Input};

/// How much is moved in one step.
const STEP: usize = 128 << 10;

/// A file that several threads can read at once.
pub trait Stored: Sync {
    fn length(&self) -> u64;

    /// Fills all of `buffer`, or fails.
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;
}

impl Stored for Vec<u8> {
    fn length(&self) -> u64 {
        self.len() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        (&self[offset.min(self.length()) as usize..]).read_exact(buffer)
    }
}

/// Where some bytes lie in a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Extent {
    pub start: u64,
    pub length: u64,
}

impl Extent {
    pub fn between(start: u64, end: u64) -> Self {
        Self { start, length: end - start }
    }

    pub fn end(self) -> u64 {
        self.start.saturating_add(self.length)
    }

    pub fn contains(self, offset: u64) -> bool {
        (self.start..self.end()).contains(&offset)
    }
}

/// Reads one extent from its start to its end.
pub struct Part<'a> {
    file: &'a dyn Stored,
    extent: Extent,
    taken: u64,
}

impl<'a> Part<'a> {
    pub fn new(file: &'a dyn Stored, extent: Extent) -> Self {
        Self { file, extent, taken: 0 }
    }

    pub fn left(&self) -> u64 {
        self.extent.length - self.taken
    }

    /// The next `count` bytes, or all that are left.
    pub fn first(mut self, count: usize) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        Bytes::read(&mut self, &mut bytes, count)?;
        Ok(bytes)
    }

    /// Hands over all the bytes, a step at a time.
    pub fn for_each(
        mut self,
        mut take: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut bytes = Vec::new();
        while self.left() > 0 {
            bytes.clear();
            Bytes::read(&mut self, &mut bytes, STEP)?;
            take(&bytes)?;
        }
        Ok(())
    }

    pub fn crc(self) -> Result<u32, Error> {
        let mut crc = crc32fast::Hasher::new();
        self.for_each(|bytes| {
            crc.update(bytes);
            Ok(())
        })?;
        Ok(crc.finalize())
    }
}

impl Read for Part<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.left().min(buffer.len() as u64) as usize;
        self.file.read_at(self.extent.start + self.taken, &mut buffer[..count])?;
        self.taken += count as u64;
        Ok(count)
    }
}

impl Input for Part<'_> {}

impl Bytes for Part<'_> {
    fn read(&mut self, buffer: &mut Vec<u8>, count: usize) -> Result<(), format::Error> {
        let start = buffer.len();
        buffer.resize(start + self.left().min(count as u64) as usize, 0);
        self.read_exact(&mut buffer[start..]).map_err(format::Error::Read)
    }

    fn offset_of(&self, index: u64) -> u64 {
        self.extent.start + index
    }

    fn count(&self) -> u64 {
        self.taken
    }
}

/// A file that can be written in any order.
pub trait Destination: Write + Seek + Send {
    /// Drops all that it holds.
    fn empty(&mut self) -> io::Result<()>;
}

impl Destination for io::Cursor<Vec<u8>> {
    fn empty(&mut self) -> io::Result<()> {
        self.get_mut().clear();
        Ok(())
    }
}

/// A buffered output that knows its position.
pub struct Writer<'a> {
    output: BufWriter<&'a mut dyn Destination>,
    position: u64,
}

impl<'a> Writer<'a> {
    pub fn new(output: &'a mut dyn Destination) -> Self {
        Self { output: BufWriter::with_capacity(STEP, output), position: 0 }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.position += bytes.len() as u64;
        self.output.write_all(bytes).map_err(failure)
    }

    pub fn copy(&mut self, file: &dyn Stored, extent: Extent) -> Result<(), Error> {
        Part::new(file, extent).for_each(|bytes| self.write(bytes))
    }

    /// What is passed over and never written reads as zeros.
    pub fn move_to(&mut self, position: u64) -> Result<(), Error> {
        if position != self.position {
            self.position = self.output.seek(SeekFrom::Start(position)).map_err(failure)?;
        }
        Ok(())
    }

    pub fn start_again(&mut self) -> Result<(), Error> {
        self.move_to(0)?;
        self.output.get_mut().empty().map_err(failure)
    }

    pub fn finish(mut self) -> Result<(), Error> {
        self.output.flush().map_err(failure)
    }
}

fn failure(error: io::Error) -> Error {
    format::Error::Write(error).into()
}
