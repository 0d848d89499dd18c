//! Where a format reads.
//!
//! Large reads go straight to the caller's buffer. Small ones share a read-ahead that grows while
//! they keep coming, so tiny frames cost few system calls and a hop reads little but its header.
//!
//! The input may be a live stream, which pauses for any time at any byte. So a decoder waits only
//! for bytes that it cannot go on without, and only once it has handed on all that it has.

use std::io;
use std::time::{Duration, Instant};

use super::error::{Error, Result};
use super::input::{Deadline, Input};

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
        while !self.holds(count) {
            self.read_toward(count)?;
        }
        Ok(self.ahead(count))
    }

    /// Like [`Self::peek`], but if the input pauses, any bytes that `suffice` will do.
    pub fn peek_until(&mut self, count: usize, suffice: impl Fn(&[u8]) -> bool) -> Result<&[u8]> {
        while !self.holds(count)
            && (self.is_ready_by(Deadline::now()) || !suffice(self.ahead(count)))
        {
            self.read_toward(count)?;
        }
        Ok(self.ahead(count))
    }

    /// Up to `count` bytes, as many as have arrived: more than `stale`, except at the end.
    pub fn peek_beyond(&mut self, stale: usize, count: usize) -> Result<&[u8]> {
        self.peek_until(count, |bytes| bytes.len() > stale)
    }

    /// Waits until [`Self::peek_until`] would not, and says whether that came by the `deadline`.
    pub fn arrives_by(
        &mut self,
        deadline: Deadline,
        count: usize,
        suffice: impl Fn(&[u8]) -> bool,
    ) -> Result<bool> {
        while !self.holds(count) && !suffice(self.ahead(count)) {
            if !self.is_ready_by(deadline) {
                return Ok(false);
            }
            self.read_toward(count)?;
        }
        Ok(true)
    }

    /// Whether a next byte, or the end, comes by the `deadline`.
    pub fn has_news_by(&mut self, deadline: Deadline) -> bool {
        self.holds(1) || self.is_ready_by(deadline)
    }

    /// Whether the end comes next, and by the `deadline`.
    pub fn ends_by(&mut self, deadline: Deadline) -> Result<bool> {
        Ok(self.has_news_by(deadline) && self.peek(1)?.is_empty())
    }

    /// Waits for the next byte, and gives the time when that one will have waited for `timeout`.
    pub fn deadline(&mut self, timeout: Option<Duration>) -> Result<Deadline> {
        let Some(timeout) = timeout else { return Ok(Deadline::Never) };
        self.peek(1)?;
        Ok(Deadline::At(Instant::now() + timeout))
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
        self.fill_by(Deadline::Never, buffer)
    }

    /// Like [`Self::fill`], but it stops at the `deadline` too.
    pub fn fill_by(&mut self, deadline: Deadline, buffer: &mut [u8]) -> Result<usize> {
        if buffer.len() <= self.read_ahead {
            self.arrives_by(deadline, buffer.len(), |_| false)?;
        }
        let mut filled = buffer.len().min(self.buffered());
        buffer[..filled].copy_from_slice(self.ahead(filled));
        self.consume(filled);
        while filled < buffer.len() && !self.ended && self.is_ready_by(deadline) {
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
        self.fill_vec_by(Deadline::Never, buffer, keep, count)
    }

    /// Like [`Self::fill_vec`], but it stops at the `deadline` too.
    pub fn fill_vec_by(
        &mut self,
        deadline: Deadline,
        buffer: &mut Vec<u8>,
        keep: usize,
        count: usize,
    ) -> Result<usize> {
        const FIRST_READ: usize = 32 << 10;
        let mut end = keep;
        for target in [buffer.len().max(keep + FIRST_READ).min(keep + count), keep + count] {
            resize_lazily(buffer, target);
            end += self.fill_by(deadline, &mut buffer[end..])?;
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

    /// Whether the next `count` bytes are here, or all that there will be.
    fn holds(&self, count: usize) -> bool {
        self.buffered() >= count || self.ended
    }

    fn ahead(&self, count: usize) -> &[u8] {
        &self.buffer[self.start..][..count.min(self.buffered())]
    }

    fn is_ready_by(&mut self, deadline: Deadline) -> bool {
        match deadline {
            Deadline::Never => true,
            Deadline::At(instant) => self.input.is_ready_by(instant),
        }
    }

    fn read_toward(&mut self, count: usize) -> Result<()> {
        let wanted = (count - self.buffered()).clamp(self.read_ahead, MAX_READ_AHEAD);
        if self.buffer.len() - self.end < wanted {
            self.rearrange(0, wanted + self.buffered() / 2);
        }
        let read = read_some(self.input, &mut self.buffer[self.end..][..wanted])?;
        self.end += read;
        self.ended = read == 0;
        self.read_ahead = (2 * self.read_ahead).min(MAX_READ_AHEAD);
        Ok(())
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
