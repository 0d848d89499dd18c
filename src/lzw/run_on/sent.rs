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
    /// For each symbol, its [`high_and_width`].
    pub highs: Vec<u8>,
    pub widths: Vec<u8>,
    pub long_runs: Vec<u8>,
    /// The highest code that the first could be.
    pub newest: u32,
    pub joined: Joined,
    /// Which of the codes just joined had the byte [`LONGER`].
    pub longer: Vec<usize>,
}

/// What the symbols of a batch say about its other parts.
#[derive(Default)]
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
        /// So many widths add up within 16 bits, of which a vector holds more than of 32.
        const GROUP: usize = 2048;
        self.highs.resize(self.symbols.len(), 0);
        self.widths.resize(self.symbols.len(), 0);
        let (symbols, highs, widths) =
            (&self.symbols[..], &mut self.highs[..], &mut self.widths[..]);
        let totals = cpu::tuned(
            #[inline(always)]
            move || {
                let mut totals = Totals::default();
                let parts = highs.chunks_mut(GROUP).zip(widths.chunks_mut(GROUP));
                for (symbols, (highs, widths)) in symbols.chunks(GROUP).zip(parts) {
                    for (&symbol, (high, width)) in
                        symbols.iter().zip(highs.iter_mut().zip(&mut *widths))
                    {
                        (*high, *width) = high_and_width(symbol);
                    }
                    let long =
                        symbols.iter().map(|&symbol| u16::from(least_run(symbol) / LONG_RUN as u8));
                    totals.long_runs += usize::from(long.sum::<u16>());
                    totals.low_bits +=
                        usize::from(widths.iter().map(|&width| u16::from(width)).sum::<u16>());
                    totals.highest_symbol =
                        symbols.iter().copied().fold(totals.highest_symbol, u8::max);
                }
                totals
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
            let least = least_run(symbol);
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
