//! Where a format reads.
//!
//! Large reads go straight to the caller's buffer. Small ones share a read-ahead that grows while
//! they keep coming, so tiny frames cost few system calls and a hop reads little but its header.

use std::io::{self, Read};
use std::time::Instant;

use super::error::{Error, Result};

/// Bytes to compress or decompress.
pub trait Input: Read + Send {
    /// Passes over `count` bytes, or all that are left, and says how many that was.
    /// Inputs that can seek do better than this.
    fn skip(&mut self, count: u64) -> io::Result<u64> {
        io::copy(&mut Read::take(self, count), &mut io::sink())
    }

    /// Whether a read would return at once, after waiting for that until `deadline`. An input that
    /// wraps another must pass this on, or a live stream is held back.
    #[allow(dead_code)]
    fn is_ready_by(&mut self, _deadline: Instant) -> bool {
        true
    }
}

impl Input for &[u8] {}

const MIN_READ_AHEAD: usize = 128;
const MAX_READ_AHEAD: usize = 64 << 10;

/// An input that knows its position, and can look ahead and take bytes back.
pub struct Source<'a> {
    input: &'a mut dyn Input,
    /// `buffer[start..end]` comes before whatever is left in `input`.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    read_ahead: usize,
    /// The end is final: a terminal, or a file that grows, would give more if asked again.
    ended: bool,
    position: u64,
}

impl<'a> Source<'a> {
    pub fn new(input: &'a mut dyn Input) -> Self {
        Self::at(0, input)
    }

    /// A source whose first byte has the offset `position`.
    pub fn at(position: u64, input: &'a mut dyn Input) -> Self {
        let (buffer, read_ahead) = (Vec::new(), MIN_READ_AHEAD);
        Self { input, buffer, start: 0, end: 0, read_ahead, ended: false, position }
    }

    /// The offset of the next byte.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// The next `count` bytes, fewer only at the end of the input. They stay unread.
    pub fn peek(&mut self, count: usize) -> Result<&[u8]> {
        while self.buffered() < count && !self.ended {
            let wanted = (count - self.buffered()).clamp(self.read_ahead, MAX_READ_AHEAD);
            if self.buffer.len() - self.end < wanted {
                self.rearrange(0, wanted + self.buffered() / 2);
            }
            let read = read_some(self.input, &mut self.buffer[self.end..][..wanted])?;
            self.end += read;
            self.ended = read == 0;
            self.read_ahead = (2 * self.read_ahead).min(MAX_READ_AHEAD);
        }
        Ok(&self.buffer[self.start..][..count.min(self.buffered())])
    }

    /// Like [`Self::peek`], but fewer bytes mean that the input is cut inside `part`.
    pub fn peek_exactly(&mut self, count: usize, part: &'static str) -> Result<&[u8]> {
        let position = self.position;
        match self.peek(count)? {
            bytes if bytes.len() == count => Ok(bytes),
            bytes => Err(Error::Cut { offset: position + bytes.len() as u64, part }),
        }
    }

    /// Reads a field of `part`.
    pub fn take<const N: usize>(&mut self, part: &'static str) -> Result<[u8; N]> {
        let mut field = [0; N];
        field.copy_from_slice(self.peek_exactly(N, part)?);
        self.consume(N);
        Ok(field)
    }

    /// Passes over `count` bytes that [`Self::peek`] has shown.
    pub fn consume(&mut self, count: usize) {
        assert!(count <= self.buffered());
        self.start += count;
        self.position += count as u64;
    }

    /// Passes over `count` bytes, fewer only at the end of the input, and returns the count.
    pub fn skip(&mut self, count: u64) -> Result<u64> {
        if count <= self.read_ahead as u64 {
            self.peek(count as usize)?;
        }
        let near = count.min(self.buffered() as u64);
        self.consume(near as usize);
        if near == count || self.ended {
            return Ok(near);
        }
        self.read_ahead = MIN_READ_AHEAD;
        let far = self.input.skip(count - near).map_err(Error::Read)?;
        self.position += far;
        Ok(near + far)
    }

    /// Reads until `buffer` is full or the input ends, and returns the count.
    pub fn fill(&mut self, buffer: &mut [u8]) -> Result<usize> {
        if buffer.len() <= self.read_ahead {
            self.peek(buffer.len())?;
        }
        let mut filled = buffer.len().min(self.buffered());
        buffer[..filled].copy_from_slice(self.peek(filled)?);
        self.consume(filled);
        while filled < buffer.len() && !self.ended {
            let read = read_some(self.input, &mut buffer[filled..])?;
            filled += read;
            self.position += read as u64;
            self.ended = read == 0;
            self.read_ahead = MIN_READ_AHEAD;
        }
        Ok(filled)
    }

    /// Keeps `buffer[..keep]` and reads up to `count` bytes after it, fewer only at the end of the
    /// input. A reused buffer is not zeroed again, and a small input never gets a large one.
    pub fn fill_vec(&mut self, buffer: &mut Vec<u8>, keep: usize, count: usize) -> Result<usize> {
        const FIRST_READ: usize = 32 << 10;
        let mut end = keep;
        for target in [buffer.len().max(keep + FIRST_READ).min(keep + count), keep + count] {
            resize_lazily(buffer, target);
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
        if self.start < bytes.len() {
            self.rearrange(bytes.len(), 0);
        }
        self.start -= bytes.len();
        self.buffer[self.start..][..bytes.len()].copy_from_slice(bytes);
        self.position -= bytes.len() as u64;
    }

    fn buffered(&self) -> usize {
        self.end - self.start
    }

    /// Moves the buffered bytes so that there is room `before` and `after` them.
    fn rearrange(&mut self, before: usize, after: usize) {
        let end = before + self.buffered();
        if self.buffer.len() < end + after {
            self.buffer.resize(end + after, 0);
        }
        self.buffer.copy_within(self.start..self.end, before);
        (self.start, self.end) = (before, end);
    }
}

fn read_some(input: &mut dyn Input, buffer: &mut [u8]) -> Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome.map_err(Error::Read),
        }
    }
}

/// Like `resize`, but a large step takes fresh zeroed pages, which cost nothing until touched.
fn resize_lazily(buffer: &mut Vec<u8>, length: usize) {
    if length > 2 * buffer.capacity() {
        let old = std::mem::replace(buffer, vec![0; length]);
        buffer[..old.len()].copy_from_slice(&old);
    } else {
        buffer.resize(length, 0);
    }
}
