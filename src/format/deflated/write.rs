//! Writing one stream on all cores.
//!
//! Each piece is compressed with the window of bytes before it, and ends on a byte. So the pieces
//! join into one ordinary stream, which is hardly larger than if it were made in one go.

use std::ops::RangeInclusive;

use super::checksum::Checksum;
use super::cut::read_to_cut;
use crate::deflate::{Deflater, WINDOW};
use crate::format::base::{DeflateOptions, EncodeOptions, FLUSH_TIMEOUT, Result, Sink, Source};
use crate::pipeline::{self, Fill};

/// What [`compress`] takes.
pub const OPTIONS: &[(&str, RangeInclusive<u64>)] = &[
    ("--blocksize", WINDOW as u64..=512 << 20),
    FLUSH_TIMEOUT,
    ("--independent", 1..=1),
    ("--rsyncable", 1..=1),
    ("--huffman or -0", 1..=1),
];

/// Large enough that indexing the window again costs about 3% of the time.
const PIECE: usize = 1 << 20;

#[derive(Default)]
struct Piece<Sum> {
    /// The window, then the piece's own bytes from `start` on.
    bytes: Vec<u8>,
    start: usize,
    is_last: bool,
    sum: Sum,
    packed: Vec<u8>,
}

/// Returns the checksum of the data.
pub fn compress<Sum: Checksum>(
    source: &mut Source,
    sink: &mut Sink,
    options: &EncodeOptions,
) -> Result<u32> {
    let DeflateOptions { piece_size, independent, rsyncable, blocks } = options.deflate;
    let piece_size = piece_size.unwrap_or(PIECE);
    let (mut window, mut sum) = (Vec::new(), Sum::default());
    pipeline::run(
        options.threads,
        |piece: &mut Piece<Sum>| {
            piece.start = window.len();
            let deadline = source.deadline(options.flush_timeout)?;
            if rsyncable {
                read_to_cut(source, deadline, &mut piece.bytes, piece.start, piece_size)?;
            } else {
                source.fill_vec_by(deadline, &mut piece.bytes, piece.start, piece_size)?;
            }
            piece.bytes[..piece.start].copy_from_slice(&window);
            if !independent {
                piece.bytes[piece.bytes.len().saturating_sub(WINDOW)..].clone_into(&mut window);
            }
            piece.is_last = source.ends_by(deadline)?;
            Ok(if piece.is_last { Fill::Last } else { Fill::More })
        },
        || {
            let mut deflater = Deflater::new(options.settings.level).with_blocks(blocks);
            move |piece: &mut Piece<Sum>| {
                piece.sum = Sum::of(&piece.bytes[piece.start..]);
                piece.packed.clear();
                deflater.compress(&piece.bytes, piece.start, piece.is_last, &mut piece.packed);
                Ok(())
            }
        },
        |piece| {
            sum.join(&piece.sum);
            sink.write(&piece.packed)
        },
    )?;
    Ok(sum.value())
}
