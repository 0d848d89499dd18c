//! MD5 of bytes as they pass, so that checking a round trip needs no copy of them.

use std::fmt;
use std::io::{self, Read, Write};
use std::time::Instant;

use md5::{Digest as _, Md5};

use crate::format::Input;

/// An MD5, shown as md5sum shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digest([u8; 16]);

impl fmt::Display for Digest {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:032x}", u128::from_be_bytes(self.0))
    }
}

/// A reader or writer that hashes all that goes through it.
pub struct Hashed<T> {
    inner: T,
    md5: Md5,
}

impl<T> Hashed<T> {
    pub fn new(inner: T) -> Self {
        Self { inner, md5: Md5::new() }
    }

    pub fn digest(self) -> Digest {
        Digest(self.md5.finalize().into())
    }
}

impl<T: Read> Read for Hashed<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.md5.update(&buffer[..count]);
        Ok(count)
    }
}

impl Input for Hashed<&mut dyn Input> {
    fn is_ready_by(&mut self, deadline: Instant) -> bool {
        self.inner.is_ready_by(deadline)
    }
}

impl<T: Write> Write for Hashed<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.inner.write(bytes)?;
        self.md5.update(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
