//! A batch between its Huffman codes and the decoder, and the joining of its parts.

use super::symbols::{code, high_and_width, least_run};
use crate::bits::bits_at;
use crate::cpu;
use crate::lzw::recent::LONG_RUN;

/// A long run is sent as a byte. This one says that a varint adds to it.
pub const LONGER: u8 = u8::MAX;
/// Bytes after the last long run, so that it can be read like any other.
pub const SPARE: usize = 8;

#[derive(Default)]
pub struct Sent {
    pub symbols: Vec<u8>,
    /// For each symbol, its [`high_and_width`] and its [`least_run`].
    pub highs: Vec<u8>,
    pub widths: Vec<u8>,
    pub least_runs: Vec<u8>,
    pub long_runs: Vec<u8>,
    /// The highest code that the first could be.
    pub newest: u32,
    pub joined: Joined,
    /// Which of the codes just joined had the byte [`LONGER`].
    pub longer: Vec<usize>,
}

/// What the symbols of a batch say about its other parts.
pub struct Totals {
    pub highest_symbol: u8,
    pub low_bits: usize,
    pub long_runs: usize,
}

/// How much of each part has been joined.
#[derive(Clone, Copy, Default)]
pub struct Joined {
    pub codes: usize,
    pub bits: usize,
    pub long_runs: usize,
}

impl Sent {
    /// Fills in all that follows from the symbols, and makes room for the long runs.
    pub fn read_symbols(&mut self) -> Totals {
        let symbols = &self.symbols[..];
        let [highs, widths, least_runs] = [&mut self.highs, &mut self.widths, &mut self.least_runs]
            .map(|bytes| {
                bytes.resize(symbols.len(), 0);
                &mut bytes[..]
            });
        let totals = cpu::tuned(
            #[inline(always)]
            move || {
                let parts = highs.iter_mut().zip(&mut *widths).zip(&mut *least_runs);
                for (&symbol, ((high, width), least)) in symbols.iter().zip(parts) {
                    ((*high, *width), *least) = (high_and_width(symbol), least_run(symbol));
                }
                Totals {
                    highest_symbol: symbols.iter().copied().fold(0, u8::max),
                    low_bits: sum(widths, |width| width),
                    long_runs: sum(least_runs, |least| least / LONG_RUN as u8),
                }
            },
        );
        self.long_runs.resize(totals.long_runs + SPARE, 0);
        self.joined = Joined::default();
        totals
    }

    /// Joins the next codes into `codes` and `runs`, from the index `done` on.
    pub fn join(&mut self, low_bits: &[u8], codes: &mut [u32], runs: &mut [u32], done: usize) {
        let joined = &mut self.joined;
        for index in done..codes.len() {
            let (symbol, width) =
                (self.symbols[joined.codes], u32::from(self.widths[joined.codes]));
            let low = bits_at(low_bits, joined.bits, width) as u32;
            let number = u32::from(self.highs[joined.codes]) << width | low;
            codes[index] = code(symbol.into(), number, self.newest + joined.codes as u32);
            let least = self.least_runs[joined.codes];
            let is_long = least / LONG_RUN as u8;
            let more = self.long_runs[joined.long_runs] * is_long;
            runs[index] = u32::from(least) + u32::from(more);
            if more == LONGER {
                self.longer.push(index);
            }
            joined.codes += 1;
            joined.bits += width as usize;
            joined.long_runs += usize::from(is_long);
        }
    }
}

/// The sum of `term` over `bytes`. Each term is under 32.
#[inline(always)]
fn sum(bytes: &[u8], term: impl Fn(u8) -> u8) -> usize {
    /// So many add up within 16 bits, of which a vector holds more than of 32.
    const GROUP: usize = 2048;
    let mut total = 0;
    for group in bytes.chunks(GROUP) {
        total += usize::from(group.iter().map(|&byte| u16::from(term(byte))).sum::<u16>());
    }
    total
}
