//! What a format's bytes come from, and how long it waits for them.

use std::io::{self, Read};
use std::time::{Duration, Instant};

/// Bytes to compress or decompress.
pub trait Input: Read + Send {
    /// Passes over `count` bytes, or all that are left, and says how many that was.
    /// Inputs that can seek do better than this.
    fn skip(&mut self, count: u64) -> io::Result<u64> {
        io::copy(&mut Read::take(self, count), &mut io::sink())
    }

    /// Whether a read would return at once, after waiting for that until `deadline`. An input that
    /// wraps another must pass this on, or a live stream is held back.
    fn is_ready_by(&mut self, _deadline: Instant) -> bool {
        true
    }
}

impl Input for &[u8] {}

/// When to give up waiting for input. A file never keeps anyone waiting.
#[derive(Clone, Copy, Debug)]
pub enum Deadline {
    Never,
    At(Instant),
}

impl Deadline {
    pub fn now() -> Self {
        Self::At(Instant::now())
    }

    /// For a decoder that holds finished data and would do better with more input: long enough to
    /// outlast a busy writer's gaps, and too short for a person to notice.
    pub fn soon() -> Self {
        Self::At(Instant::now() + Duration::from_millis(50))
    }
}
