//! Compressing in pieces that each end with a CLEAR, so that they join into one ordinary stream.

use std::num::NonZeroUsize;

use super::Dialect;
use super::pack::Bits;
use crate::format::base::{Error, Result, Source};
use crate::lzw::Dictionary;
use crate::pipeline::{self, Fill};

/// How many codes pass between two looks at a full dictionary's ratio.
const CHECK_GAP: usize = 2048;
/// It is cleared when its ratio has fallen from its best by one part in this many.
const TOLERANCE: u64 = 256;
/// It is also cleared when a fresh one does better. Trying that this seldom costs 3% of the time.
const CHECKS_PER_TRIAL: usize = 16;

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
                piece.encode(dialect, &mut encoder);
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

    fn encode(&mut self, dialect: &Dialect, encoder: &mut Encoder) {
        let mut input = &self.bytes[..];
        self.bits.clear();
        loop {
            let count = encoder.stretch(&mut input, dialect, &mut self.bits);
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

#[derive(Default)]
struct Encoder {
    dictionary: Dictionary,
    /// Shows what a fresh start would achieve.
    trial: Dictionary,
}

impl Encoder {
    /// Encodes with one dictionary for as long as that pays, and returns how many codes it sent.
    fn stretch(&mut self, input: &mut &[u8], dialect: &Dialect, bits: &mut Bits) -> usize {
        // Readers of images and of 9-bit `.Z` disagree on what follows a full dictionary, so for
        // them it is cleared just before. TIFF's specification clears one code sooner still.
        let may_fill = dialect.is_unix() && dialect.max_bits > 9;
        let end_code = (1 << dialect.max_bits) - if dialect.early_change { 2 } else { 0 };
        self.dictionary.reset(dialect.first_code()..end_code, input.len());
        let (bytes_before, bits_before) = (input.len(), bits.length());
        let (mut codes, mut count, mut best) = ([0; CHECK_GAP], 0, 0);
        while !input.is_empty() && (may_fill || self.dictionary.room() > 0) {
            let (room, before) = (self.dictionary.room(), *input);
            let wanted = if room == 0 { CHECK_GAP } else { room.min(CHECK_GAP) };
            let sent = self.dictionary.parse(input, &mut codes[..wanted]);
            bits.put_codes(dialect, count, sent);
            count += sent.len();
            if room == 0 {
                let overall = ratio(bytes_before - input.len(), bits.length() - bits_before);
                best = overall.max(best);
                let recent =
                    ratio(before.len() - input.len(), sent.len() * dialect.max_bits as usize);
                let is_trial_due = (count / CHECK_GAP).is_multiple_of(CHECKS_PER_TRIAL);
                if overall < best - best / TOLERANCE
                    || is_trial_due && self.fresh_ratio(before) > recent
                {
                    break;
                }
            }
        }
        count
    }

    /// A dictionary that was learnt from noise never falls from its best, however poor that is.
    fn fresh_ratio(&mut self, input: &[u8]) -> u64 {
        /// The mean width of a dictionary's first codes, rounded up.
        const WIDTH: usize = 11;
        let (mut rest, mut codes) = (input, [0; CHECK_GAP]);
        self.trial.reset(256..256 + CHECK_GAP as u32, input.len());
        let count = self.trial.parse(&mut rest, &mut codes).len();
        ratio(input.len() - rest.len(), count * WIDTH)
    }
}

/// Bytes per bit, in fixed point.
fn ratio(bytes: usize, bits: usize) -> u64 {
    ((bytes as u64) << 20) / bits as u64
}
