//! Compressing in pieces that each end with a CLEAR, so that they join into one ordinary stream.

use std::num::NonZeroUsize;

use super::Dialect;
use super::encoder::Encoder;
use super::pack::Bits;
use crate::format::base::{Error, Result, Source};
use crate::pipeline::{self, Fill};

#[derive(Default)]
struct Piece {
    offset: u64,
    bytes: Vec<u8>,
    is_last: bool,
    bits: Bits,
}

/// Compresses all of `source`, and hands the stream's bytes to `write`.
pub fn compress(
    source: &mut Source,
    dialect: &Dialect,
    threads: NonZeroUsize,
    mut write: impl FnMut(&[u8]) -> Result<()> + Send,
) -> Result<()> {
    // Each piece learns a dictionary anew, so it is many times what fills one.
    let piece_size = (64 << dialect.max_bits).max(1 << 20);
    let mut stream = Bits::default();
    if !dialect.is_unix() {
        stream.put_clear(dialect, 0);
    }
    pipeline::run(
        threads,
        |piece: &mut Piece| {
            piece.offset = source.position();
            source.fill_vec(&mut piece.bytes, 0, piece_size)?;
            piece.is_last = source.peek(1)?.is_empty();
            Ok(if piece.is_last { Fill::Last } else { Fill::More })
        },
        || {
            let mut encoder = Encoder::default();
            move |piece: &mut Piece| {
                piece.check_symbols(dialect.symbol_bits)?;
                piece.bits.clear();
                encoder.encode(&piece.bytes, dialect, piece.is_last, &mut piece.bits);
                Ok(())
            }
        },
        |piece| {
            stream.append(dialect.order, &mut piece.bits);
            if piece.is_last {
                stream.align();
            }
            stream.drain(&mut write)
        },
    )
}

impl Piece {
    fn check_symbols(&self, bits: u32) -> Result<()> {
        if bits < 8
            && let Some(index) = self.bytes.iter().position(|byte| byte >> bits != 0)
        {
            let (byte, offset) = (self.bytes[index], self.offset + index as u64);
            return Err(Error::SymbolTooLarge { byte, offset, bits });
        }
        Ok(())
    }
}
