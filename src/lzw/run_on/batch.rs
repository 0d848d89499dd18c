//! A batch of codes with their runs, and how it is sent: the symbols, their low bits, a byte for
//! each long run, and the rest of each run that a byte cannot hold.

#[cfg(target_arch = "x86_64")]
use super::join_avx2;
use super::sent::{LONGER, Sent};
use super::symbols::{self, MARK, SYMBOLS};
use crate::bits::fields;
use crate::codec::{CodecError, MAX_BLOCK_SIZE};
use crate::cpu;
use crate::huffman::{Packing, Unpacker};
use crate::lzw::packer::Packer;
use crate::lzw::recent::LONG_RUN;

/// Building a table is slow for the decoder, so a new one must save much.
const PACKING: Packing = Packing::optimal(8 << 10, 2000.0);

#[derive(Default)]
pub struct Batch {
    pub codes: Vec<u32>,
    pub runs: Vec<u32>,
    sent: Sent,
    packer: Packer,
    unpacker: Option<Unpacker>,
}

impl Batch {
    pub fn resize(&mut self, count: usize) {
        self.codes.resize(count, 0);
        self.runs.resize(count, 0);
    }

    /// Uses up the first `count` codes. `newest` is the highest that the first could be.
    pub fn pack(&mut self, count: usize, newest: u32, packed: &mut Vec<u8>) {
        let (codes, runs) = (&mut self.codes[..count], &self.runs[..count]);
        self.sent.long_runs.resize(count + 1, 0);
        let (long_runs, mut rests) = (&mut self.sent.long_runs[..], Vec::new());
        let long = cpu::tuned(
            #[inline(always)]
            || {
                for (code, &run) in codes.iter_mut().zip(runs) {
                    *code |= u32::from(run >= LONG_RUN) * MARK;
                }
                gather_long_runs(runs, long_runs, &mut rests)
            },
        );
        self.packer.pack(codes, &PACKING, packed, move |marked, index| {
            symbols::parts(marked, newest + index)
        });
        PACKING.pack(&long_runs[..long], packed);
        packed.append(&mut rests);
    }

    /// Takes `count` codes off `packed`, and hands them with their runs to `decode`, a piece at a
    /// time. They may turn out to be any numbers.
    pub fn unpack(
        &mut self,
        packed: &mut &[u8],
        count: usize,
        newest: u32,
        mut decode: impl FnMut(&[u32], &[u32]) -> Result<(), CodecError>,
    ) -> Result<(), CodecError> {
        /// Codes and runs take eight times the room of their symbols: cache that the dictionary
        /// needs, and fresh pages that a small file waits for.
        const PIECE: usize = 4096;
        self.resize(count.min(PIECE));
        let (sent, unpacker) = (&mut self.sent, self.unpacker.get_or_insert_default());
        sent.newest = newest;
        sent.symbols.resize(count, 0);
        unpacker.unpack(packed, &mut sent.symbols)?;
        let totals = sent.read_symbols();
        if u32::from(totals.highest_symbol) >= SYMBOLS {
            let value = totals.highest_symbol.into();
            return Err(CodecError::OutOfRange { field: "a code's symbol", value });
        }
        // With what follows them, so that wide loads can go on to their end.
        let low_bits = *packed;
        fields::bytes(packed, totals.low_bits.div_ceil(8))?;
        unpacker.unpack(packed, &mut sent.long_runs[..totals.long_runs])?;
        while let length @ 1.. = PIECE.min(count - sent.joined.codes) {
            let (codes, runs) = (&mut self.codes[..length], &mut self.runs[..length]);
            sent.longer.clear();
            let done = cpu::tuned_with(|avx2| match avx2 {
                #[cfg(target_arch = "x86_64")]
                Some(avx2) => join_avx2::join(avx2, sent, low_bits, codes, runs),
                _ => 0,
            });
            sent.join(low_bits, codes, runs, done);
            for &index in &sent.longer {
                runs[index] += fields::varint(packed, "a run", MAX_BLOCK_SIZE)? as u32;
            }
            decode(codes, runs)?;
        }
        Ok(())
    }
}

/// Returns how many there are.
#[inline(always)]
fn gather_long_runs(runs: &[u32], bytes: &mut [u8], rests: &mut Vec<u8>) -> usize {
    let mut count = 0;
    for &run in runs {
        if run >= LONG_RUN + u32::from(LONGER) {
            fields::put_varint(rests, (run - LONG_RUN) as usize - usize::from(LONGER));
            bytes[count] = LONGER;
        } else {
            // Written for every code and kept for some, which takes no branch.
            bytes[count] = run.wrapping_sub(LONG_RUN) as u8;
        }
        count += usize::from(run >= LONG_RUN);
    }
    count
}
