//! Compressing in pieces that each end with a CLEAR, so that they join into one ordinary stream.

use std::num::NonZeroUsize;

use super::Dialect;
use super::pack::Bits;
use crate::format::{Error, Source};
use crate::lzw::Dictionary;
use crate::pipeline::{self, Fill};

/// How many codes pass between two looks at a full dictionary's ratio.
const CHECK_GAP: usize = 2048;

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
    mut write: impl FnMut(&[u8]) -> Result<(), Error> + Send,
) -> Result<(), Error> {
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
            let mut dictionary = Dictionary::default();
            move |piece: &mut Piece| {
                piece.check_symbols(dialect.symbol_bits)?;
                piece.encode(dialect, &mut dictionary);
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
    fn check_symbols(&self, bits: u32) -> Result<(), Error> {
        if bits < 8
            && let Some(index) = self.bytes.iter().position(|byte| byte >> bits != 0)
        {
            let (byte, offset) = (self.bytes[index], self.offset + index as u64);
            return Err(Error::SymbolTooLarge { byte, offset, bits });
        }
        Ok(())
    }

    fn encode(&mut self, dialect: &Dialect, dictionary: &mut Dictionary) {
        let mut input = &self.bytes[..];
        self.bits.clear();
        loop {
            let count = encode_stretch(&mut input, dialect, dictionary, &mut self.bits);
            if !input.is_empty() || !self.is_last {
                self.bits.put_clear(dialect, count);
            } else if !dialect.is_unix() {
                self.bits.put_codes(dialect, count, &[dialect.end_code()]);
            }
            if input.is_empty() {
                return;
            }
        }
    }
}

/// Encodes with one dictionary for as long as that pays, and returns how many codes it sent.
fn encode_stretch(
    input: &mut &[u8],
    dialect: &Dialect,
    dictionary: &mut Dictionary,
    bits: &mut Bits,
) -> usize {
    // Readers of images and of 9-bit `.Z` disagree on what follows a full dictionary, so for them
    // it is cleared just before. TIFF's specification clears one code sooner still.
    let may_fill = dialect.is_unix() && dialect.max_bits > 9;
    let spare_codes = if dialect.early_change { 2 } else { 0 };
    dictionary.reset(dialect.first_code()..(1 << dialect.max_bits) - spare_codes, input.len());
    let (bytes_before, bits_before) = (input.len(), bits.length());
    let (mut codes, mut count, mut best_ratio) = ([0; CHECK_GAP], 0, 0);
    while !input.is_empty() {
        let wanted = match dictionary.room() {
            0 if !may_fill => break,
            0 => {
                let ratio = (((bytes_before - input.len()) as u64) << 20)
                    / (bits.length() - bits_before) as u64;
                if ratio < best_ratio - best_ratio / TOLERANCE {
                    break;
                }
                best_ratio = best_ratio.max(ratio);
                CHECK_GAP
            }
            room => room.min(CHECK_GAP),
        };
        let codes = dictionary.parse(input, &mut codes[..wanted]);
        bits.put_codes(dialect, count, codes);
        count += codes.len();
    }
    count
}

/// A full dictionary is cleared when its ratio has fallen from its best by one part in this many.
const TOLERANCE: u64 = 256;
