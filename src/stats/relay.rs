//! A pipe whose two ends take turns.
//!
//! A write returns only when the reader has used up its bytes and asks for more. So an encoder and
//! a decoder on two threads never run at once, and neither slows the other while it is being timed.

use std::io::{self, Cursor, Read, Write};
use std::sync::mpsc::{Receiver, Sender, channel};

pub fn relay() -> (Writer, Reader) {
    let ((to_reader, from_writer), (to_writer, from_reader)) = (channel(), channel());
    (Writer { to_reader, from_reader }, Reader { from_writer, to_writer, piece: None })
}

/// The ends pass one buffer back and forth. Whoever holds it has the turn.
pub struct Writer {
    to_reader: Sender<Vec<u8>>,
    from_reader: Receiver<Vec<u8>>,
}

pub struct Reader {
    from_writer: Receiver<Vec<u8>>,
    to_writer: Sender<Vec<u8>>,
    piece: Option<Cursor<Vec<u8>>>,
}

impl Write for Writer {
    /// If the reader has given up, the bytes are dropped, so that the writer can still finish.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.to_reader.send(bytes.to_vec()).is_ok() {
            drop(self.from_reader.recv());
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match &mut self.piece {
                Some(piece) if piece.position() < piece.get_ref().len() as u64 => {
                    return piece.read(buffer);
                }
                _ => {}
            }
            if let Some(used) = self.piece.take() {
                drop(self.to_writer.send(used.into_inner()));
            }
            let Ok(next) = self.from_writer.recv() else { return Ok(0) };
            self.piece = Some(Cursor::new(next));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Mutex;
    use std::thread;

    #[test]
    fn a_write_returns_only_when_its_bytes_are_used_or_the_reader_is_gone() {
        let ((mut writer, mut reader), events) = (relay(), &Mutex::new(Vec::new()));
        thread::scope(|scope| {
            scope.spawn(move || {
                for _ in 0..4 {
                    let mut byte = [0];
                    reader.read_exact(&mut byte).unwrap();
                    events.lock().unwrap().extend(byte);
                }
            });
            for piece in ["ab", "", "c", "de", "f"] {
                assert_eq!(writer.write(piece.as_bytes()).unwrap(), piece.len());
                events.lock().unwrap().push(b'|');
            }
        });
        assert_eq!(*events.lock().unwrap(), b"ab||c|d||");
    }
}
