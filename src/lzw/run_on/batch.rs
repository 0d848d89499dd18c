//! A batch of codes with their runs, and how it is sent.
//!
//! Every code but a single byte runs on, and most by the least amount. So a code's symbol says only
//! whether it runs further, and just those runs are sent.

use std::hint::select_unpredictable as select;

use crate::bits::classes::{Split, span, split, split_small};
use crate::bits::fields;
use crate::codec::CodecError;
use crate::cpu;
use crate::lzw::FIRST_CODE;
use crate::lzw::packer::{MOST_LOW_BITS, PACKING, Packer, Parts};
use crate::lzw::recent::{LONG_RUN, RESUME, RESUME_CODES};
use crate::lzw::trie::MAX_CODE_BITS;

/// The run of a phrase whose run is not sent.
pub const LEAST_RUN: u32 = 1;
const _: () = assert!(LONG_RUN == LEAST_RUN + 1);
/// What a count from before the oldest code becomes, so that it is no valid code.
const BEFORE_OLDEST: u32 = RESUME - 1;
/// While a batch is packed, marks the codes that have a long run.
const MARK: u32 = 1 << 30;

/// Single bytes have the first symbols, four to each.
const BYTE_LOW_BITS: u32 = 2;
const PHRASE_SYMBOLS: u32 = 256 >> BYTE_LOW_BITS;
/// Then come four symbols for each class of counts, which differ in these two bits.
const IS_LONG: u32 = 1;
const FROM_NEWEST: u32 = 2;
const FINE: u32 = 1;
const CLASSES: u32 = split::<FINE>(1 << MAX_CODE_BITS).class;
const RESUME_SYMBOLS: u32 = PHRASE_SYMBOLS + 4 * CLASSES;
const SYMBOLS: u32 = RESUME_SYMBOLS + RESUME_CODES;
const _: () = assert!(SYMBOLS <= 256 && span::<FINE>(CLASSES - 1).1 <= MOST_LOW_BITS);

/// A long run is sent as a byte. This one says that a varint adds to it.
const LONGER: u8 = u8::MAX;
/// No block is longer.
const MOST_RUN: usize = 1 << 30;

#[derive(Default)]
pub struct Batch {
    pub codes: Vec<u32>,
    pub runs: Vec<u32>,
    long_runs: Vec<u8>,
    packer: Packer,
}

impl Batch {
    pub fn resize(&mut self, count: usize) {
        self.codes.resize(count, 0);
        self.runs.resize(count, 0);
    }

    /// Uses up the first `count` codes. `newest` is the highest that the first could be.
    pub fn pack(&mut self, count: usize, newest: u32, packed: &mut Vec<u8>) {
        let (codes, runs) = (&mut self.codes[..count], &self.runs[..count]);
        self.long_runs.resize(count + 1, 0);
        let (long_runs, mut rests) = (&mut self.long_runs[..], Vec::new());
        let long = cpu::tuned(
            #[inline(always)]
            || {
                for (code, &run) in codes.iter_mut().zip(runs) {
                    *code |= u32::from(run >= LONG_RUN) * MARK;
                }
                gather_long_runs(runs, long_runs, &mut rests)
            },
        );
        self.packer.pack(codes, packed, move |marked, index| parts(marked, newest + index));
        PACKING.pack(&long_runs[..long], packed);
        packed.append(&mut rests);
    }

    /// Fills the batch from the front of `packed`. Its codes may turn out to be any numbers.
    pub fn unpack(&mut self, packed: &mut &[u8], newest: u32) -> Result<(), CodecError> {
        let code = move |symbol, low, index| join(symbol, low, newest + index);
        let symbols = self.packer.unpack(packed, &mut self.codes, low_bits, code)?;
        let runs = &mut self.runs[..];
        let (long, highest) = cpu::tuned(
            #[inline(always)]
            || {
                let mut long = 0;
                for (run, &symbol) in runs.iter_mut().zip(symbols) {
                    *run = least_run(symbol.into());
                    long += *run / LONG_RUN;
                }
                (long as usize, symbols.iter().fold(0, |highest, &symbol| symbol.max(highest)))
            },
        );
        if u32::from(highest) >= SYMBOLS {
            return Err(CodecError::OutOfRange { field: "a code's symbol", value: highest.into() });
        }
        self.long_runs.resize(long, 0);
        self.packer.unpack_bytes(packed, &mut self.long_runs)?;
        cpu::tuned(
            #[inline(always)]
            || spread_long_runs(&self.long_runs, packed, runs),
        )
    }
}

#[inline(always)]
fn parts(marked: u32, newest: u32) -> Parts {
    let code = marked & !MARK;
    let (from_oldest, age) = (code.wrapping_sub(FIRST_CODE), newest.wrapping_sub(code));
    let Split { class, low, low_bits } = split_small::<FINE>(from_oldest.min(age));
    let end = u32::from(age < from_oldest) * FROM_NEWEST;
    let symbol = PHRASE_SYMBOLS + 4 * class + end + marked / MARK * IS_LONG;
    let [symbol, low, low_bits] = if code < FIRST_CODE {
        [code >> BYTE_LOW_BITS, code % (1 << BYTE_LOW_BITS), BYTE_LOW_BITS]
    } else {
        let is_resume = code >= RESUME;
        let resume = RESUME_SYMBOLS + code % RESUME;
        [
            select(is_resume, resume, symbol),
            select(is_resume, 0, low),
            select(is_resume, 0, low_bits),
        ]
    };
    Parts { symbol, low, low_bits }
}

#[inline(always)]
fn low_bits(symbol: u8) -> u8 {
    let class = symbol.wrapping_sub(PHRASE_SYMBOLS as u8) / 4;
    let of_code = select(symbol < RESUME_SYMBOLS as u8, (class >> FINE).saturating_sub(1), 0);
    select(symbol < PHRASE_SYMBOLS as u8, BYTE_LOW_BITS as u8, of_code)
}

#[inline(always)]
fn join(symbol: u32, low: u32, newest: u32) -> u32 {
    let count = span::<FINE>(symbol.saturating_sub(PHRASE_SYMBOLS) / 4).0 + low;
    let counted_back =
        select(count + FIRST_CODE > newest, BEFORE_OLDEST, newest.wrapping_sub(count));
    let phrase = select(symbol & FROM_NEWEST == 0, FIRST_CODE + count, counted_back);
    let code = select(symbol < RESUME_SYMBOLS, phrase, symbol + (RESUME - RESUME_SYMBOLS));
    select(symbol < PHRASE_SYMBOLS, symbol << BYTE_LOW_BITS | low, code)
}

#[inline(always)]
fn least_run(symbol: u32) -> u32 {
    let of_code = select(symbol < RESUME_SYMBOLS, LEAST_RUN + (symbol & IS_LONG), LONG_RUN);
    select(symbol < PHRASE_SYMBOLS, 0, of_code)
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

#[inline(always)]
fn spread_long_runs(bytes: &[u8], packed: &mut &[u8], runs: &mut [u32]) -> Result<(), CodecError> {
    let mut bytes = bytes.iter();
    for group in runs.chunks_mut(64) {
        let mut mask = long_mask(group);
        while mask != 0
            && let Some(&byte) = bytes.next()
        {
            let run = &mut group[mask.trailing_zeros() as usize];
            *run = LONG_RUN + u32::from(byte);
            if byte == LONGER {
                *run += fields::varint(packed, "a run", MOST_RUN)? as u32;
            }
            mask &= mask - 1;
        }
    }
    Ok(())
}

/// One bit for each of up to 64 runs that is long. Following these takes one unpredictable
/// branch, where asking each run would take 64.
#[inline(always)]
fn long_mask(runs: &[u32]) -> u64 {
    let (groups, rest) = runs.as_chunks::<8>();
    let mut mask = rest.iter().rev().fold(0, |mask, &run| mask << 1 | u64::from(run >= LONG_RUN));
    for &group in groups.iter().rev() {
        // The sign of what a short run has to spare.
        let spare = wide::i32x8::from_array(group.map(|run| LEAST_RUN.wrapping_sub(run) as i32));
        mask = mask << 8 | u64::from(spare.to_bitmask());
    }
    mask
}
