//! Reading and writing a file that may be a pipe, a terminal or a socket.
//!
//! Whoever shares such a file may have made it non-blocking. That flag is shared too, so it is left
//! as it is, and a transfer that would block is waited for.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use super::system;
use crate::pipeline::watch;

/// A pipe is widened once this much has passed. One that is idle or slow has no use for the room.
const BUSY: u64 = 2 << 20;

pub struct Channel {
    pub file: File,
    /// Whether a read can be kept waiting.
    is_stream: bool,
    passed: u64,
}

impl Channel {
    pub fn new(file: File, is_regular: bool) -> Self {
        Self { file, is_stream: !is_regular, passed: 0 }
    }

    /// Says whether a read would return at once, and waits until `deadline` for that.
    pub fn is_ready_by(&self, deadline: Instant) -> bool {
        let left = || deadline.saturating_duration_since(Instant::now());
        let is_ready = |timeout: Duration| system::wait_to_read(&self.file, Some(timeout));
        !self.is_stream
            || watch::while_jobs_run(|step| left().is_zero() || is_ready(step.min(left()))).is_err()
            || is_ready(left())
    }

    fn note_traffic(&mut self, count: usize) {
        let was_busy = self.passed >= BUSY;
        self.passed += count as u64;
        if self.is_stream && !was_busy && self.passed >= BUSY {
            system::widen_pipe(&self.file);
        }
    }
}

impl Read for Channel {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_stream {
            watch::while_jobs_run(|step| system::wait_to_read(&self.file, Some(step)))
                .map_err(io::Error::other)?;
        }
        loop {
            match self.file.read(buffer) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    system::wait_to_read(&self.file, None);
                }
                outcome => return outcome.inspect(|&count| self.note_traffic(count)),
            }
        }
    }
}

impl Write for Channel {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.note_traffic(bytes.len());
        loop {
            match self.file.write(bytes) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    system::wait_to_write(&self.file);
                }
                outcome => return outcome,
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
