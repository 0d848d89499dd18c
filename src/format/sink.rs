//! Where a format writes.

use std::io::Write;

use super::Error;

/// The output. It is not buffered: formats write large pieces.
pub struct Sink<'a> {
    output: &'a mut (dyn Write + Send),
}

impl<'a> Sink<'a> {
    pub fn new(output: &'a mut (dyn Write + Send)) -> Self {
        Self { output }
    }

    /// Any error must be passed up at once: it is also how a decoder is told that enough is written.
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.output.write_all(bytes).map_err(Error::Write)
    }
}
