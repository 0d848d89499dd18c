//! Sending a table of code lengths, as DEFLATE does (RFC 1951, 3.2.7).
//!
//! Runs in the lengths are shortened, and the result is itself Huffman-coded.

use super::{Code, Word, optimal_lengths, words};
use crate::bits::{BitReader, BitWriter};
use crate::codec::CodecError;

/// Symbols 0 to 15 are lengths, and the rest are [`Run`]s.
const SYMBOLS: usize = 19;
/// The small code's own lengths are sent in this order, so that the unlikely ones can be left off.
const ORDER: [usize; SYMBOLS] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const FEWEST_SENT: usize = 4;
const LENGTH_BITS: u32 = 3;
const LIMIT: u32 = (1 << LENGTH_BITS) - 1;

#[derive(Clone, Copy)]
struct Run {
    symbol: u8,
    shortest: usize,
    extra_bits: u32,
}

const REPEAT: Run = Run { symbol: 16, shortest: 3, extra_bits: 2 };
const FEW_ZEROS: Run = Run { symbol: 17, shortest: 3, extra_bits: 3 };
const MANY_ZEROS: Run = Run { symbol: 18, shortest: 11, extra_bits: 7 };

fn run_of(symbol: usize) -> Option<Run> {
    [REPEAT, FEW_ZEROS, MANY_ZEROS].get(symbol.wrapping_sub(16)).copied()
}

fn extra_bits(symbol: u8) -> u32 {
    run_of(symbol.into()).map_or(0, |run| run.extra_bits)
}

/// A table of lengths, ready to be sized or written.
pub struct Header {
    /// Symbols, each with the value of its extra bits.
    items: Vec<(u8, u8)>,
    words: [Word; SYMBOLS],
    sent: usize,
}

impl Header {
    pub fn new(lengths: &[u8]) -> Self {
        let mut items = Vec::with_capacity(lengths.len());
        for equal in lengths.chunk_by(u8::eq) {
            let (length, mut left) = (equal[0], equal.len());
            if length > 0 {
                items.push((length, 0));
                left -= 1;
            }
            for run in if length > 0 { &[REPEAT][..] } else { &[MANY_ZEROS, FEW_ZEROS] } {
                while left >= run.shortest {
                    let extra = (left - run.shortest).min((1 << run.extra_bits) - 1);
                    items.push((run.symbol, extra as u8));
                    left -= run.shortest + extra;
                }
            }
            items.extend(std::iter::repeat_n((length, 0), left));
        }
        let (mut counts, mut lengths) = ([0; SYMBOLS], [0; SYMBOLS]);
        items.iter().for_each(|&(symbol, _)| counts[usize::from(symbol)] += 1);
        optimal_lengths(&counts, LIMIT, &mut lengths);
        let unsent = ORDER.iter().rev().take_while(|&&symbol| lengths[symbol] == 0).count();
        Self { items, words: words(&lengths), sent: FEWEST_SENT.max(SYMBOLS - unsent) }
    }

    pub fn bits(&self) -> usize {
        let item_bits = |&(symbol, _): &(u8, u8)| {
            u32::from(self.words[usize::from(symbol)].length) + extra_bits(symbol)
        };
        4 + LENGTH_BITS as usize * self.sent
            + self.items.iter().map(item_bits).sum::<u32>() as usize
    }

    pub fn write(&self, writer: &mut BitWriter) {
        writer.write((self.sent - FEWEST_SENT) as u64, 4);
        for &symbol in &ORDER[..self.sent] {
            writer.write(self.words[symbol].length.into(), LENGTH_BITS);
        }
        for &(symbol, extra) in &self.items {
            let word = self.words[usize::from(symbol)];
            writer.put(word.bits.into(), word.length.into());
            writer.write(extra.into(), extra_bits(symbol));
        }
    }

    /// Fills `lengths` from a table that [`write`](Self::write) wrote.
    pub fn read(reader: &mut BitReader, lengths: &mut [u8]) -> Result<(), CodecError> {
        let mut own_lengths = [0; SYMBOLS];
        for &symbol in &ORDER[..FEWEST_SENT + reader.read(4) as usize] {
            own_lengths[symbol] = reader.read(LENGTH_BITS) as u8;
        }
        let mut table = [(0, 0); 1 << LIMIT];
        Code::complete(&own_lengths)?.for_each_word(|symbol, word| {
            let endings = table[word.bits.into()..].iter_mut().step_by(1 << word.length);
            endings.for_each(|entry| *entry = (symbol as u8, word.length));
        });
        let mut filled = 0;
        while filled < lengths.len() {
            reader.refill();
            let (symbol, width) = table[reader.peek() as usize % table.len()];
            reader.consume(width.into());
            let Some(run) = run_of(symbol.into()) else {
                lengths[filled] = symbol;
                filled += 1;
                continue;
            };
            let length = match lengths[..filled].last() {
                _ if symbol != REPEAT.symbol => 0,
                Some(&previous) => previous,
                None => return Err(CodecError::Malformed("a code table starts with a repeat")),
            };
            let end = filled + run.shortest + reader.read(run.extra_bits) as usize;
            lengths
                .get_mut(filled..end)
                .ok_or(CodecError::Malformed("a run passes the end of a code table"))?
                .fill(length);
            filled = end;
        }
        Ok(())
    }
}
