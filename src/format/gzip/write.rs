//! Writing one member on all cores.
//!
//! Each piece is compressed with the window of bytes before it, and ends on a byte. So the pieces
//! join into one ordinary stream, which is hardly larger than if it were made in one go.

use super::header;
use crate::deflate::{Deflater, WINDOW};
use crate::format::base::{EncodeOptions, Error, Sink, Source};
use crate::pipeline::{self, Fill};

/// Large enough that indexing the window again costs about 3% of the time.
const PIECE: usize = 1 << 20;

#[derive(Default)]
struct Piece {
    /// The window, then the piece's own bytes from `start` on.
    bytes: Vec<u8>,
    start: usize,
    is_last: bool,
    crc: crc32fast::Hasher,
    packed: Vec<u8>,
}

pub fn compress(
    source: &mut Source,
    sink: &mut Sink,
    options: &EncodeOptions,
) -> Result<(), Error> {
    sink.write(&header::PLAIN)?;
    let (mut window, mut crc) = (Vec::new(), crc32fast::Hasher::new());
    pipeline::run(
        options.threads,
        |piece: &mut Piece| {
            piece.start = window.len();
            source.fill_vec(&mut piece.bytes, piece.start, PIECE)?;
            piece.bytes[..piece.start].copy_from_slice(&window);
            piece.bytes[piece.bytes.len().saturating_sub(WINDOW)..].clone_into(&mut window);
            piece.is_last = source.peek(1)?.is_empty();
            Ok(if piece.is_last { Fill::Last } else { Fill::More })
        },
        || {
            let mut deflater = Deflater::new(options.settings.level);
            move |piece: &mut Piece| {
                piece.crc.reset();
                piece.crc.update(&piece.bytes[piece.start..]);
                piece.packed.clear();
                deflater.compress(&piece.bytes, piece.start, piece.is_last, &mut piece.packed);
                Ok(())
            }
        },
        |piece| {
            crc.combine(&piece.crc);
            sink.write(&piece.packed)
        },
    )?;
    sink.write([crc.finalize(), source.position() as u32].map(u32::to_le_bytes).as_flattened())
}
