//! Where a format reads.

use std::io::{self, Read};

use super::Error;

/// Bytes to compress or decompress.
pub trait Input: Read + Send {
    /// Passes over `count` bytes, or all that are left, and says how many that was.
    /// Inputs that can seek do better than this.
    fn skip(&mut self, count: u64) -> io::Result<u64> {
        io::copy(&mut Read::take(self, count), &mut io::sink())
    }
}

impl Input for &[u8] {}

/// An input that knows its position and can take bytes back.
pub struct Source<'a> {
    input: &'a mut dyn Input,
    unread: std::collections::VecDeque<u8>,
    position: u64,
}

impl<'a> Source<'a> {
    pub fn new(input: &'a mut dyn Input) -> Self {
        Self { input, unread: Default::default(), position: 0 }
    }

    /// The offset of the next byte.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Reads until `buffer` is full or the input ends, and returns the count.
    pub fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        let mut filled = 0;
        while filled < buffer.len() {
            let from: &mut dyn Read =
                if self.unread.is_empty() { self.input } else { &mut self.unread };
            match from.read(&mut buffer[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::Read(error)),
            }
        }
        self.position += filled as u64;
        Ok(filled)
    }

    /// Keeps `buffer[..keep]` and reads up to `count` bytes after it, fewer only at the end of the
    /// input. A reused buffer is not zeroed again, and a small input never gets a large one.
    pub fn fill_vec(
        &mut self,
        buffer: &mut Vec<u8>,
        keep: usize,
        count: usize,
    ) -> Result<usize, Error> {
        const FIRST_READ: usize = 32 << 10;
        let mut end = keep;
        for target in [buffer.len().max(keep + FIRST_READ).min(keep + count), keep + count] {
            buffer.resize(target, 0);
            end += self.fill(&mut buffer[end..])?;
            if end < target {
                break;
            }
        }
        buffer.truncate(end);
        Ok(end - keep)
    }

    /// Takes back the bytes that were read last.
    pub fn unread(&mut self, bytes: &[u8]) {
        self.unread.extend(bytes);
        self.unread.rotate_right(bytes.len());
        self.position -= bytes.len() as u64;
    }
}
