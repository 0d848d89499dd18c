//! Turning bits into codes, and checking them.
//!
//! A code's width and its highest possible value depend only on how many codes have passed since
//! the last CLEAR. So the codes of anyone's file can be cut out, checked and sorted into independent
//! stretches without decoding any of them.

use super::{BitOrder, Controls, Dialect, GROUP};
use crate::bits::{bits_at, word_at};
use crate::codec::CodecError;
use crate::cpu;
use crate::format::base::{Deadline, Error, Result, Source};

/// How many codes are cut out before they are checked. Those after a CLEAR are wasted.
const RUN: usize = 3 * 128;
const READ_SIZE: usize = 64 << 10;
/// Enough for a run of the widest codes after a skipped group, with a word to spare.
const LOW_WATER: usize = 2 * (RUN + GROUP) + 8;

/// Where the stream's bytes come from.
pub trait Bytes: Send {
    /// Appends about `count` bytes, or as many as have arrived. It appends none only at the end.
    fn read(&mut self, buffer: &mut Vec<u8>, count: usize) -> Result<()>;

    /// Whether a read would not have to wait beyond the `deadline`.
    fn can_read_by(&mut self, _deadline: Deadline) -> Result<bool> {
        Ok(true)
    }

    /// Where in the input the stream's byte `index` lies.
    fn offset_of(&self, index: u64) -> u64;

    /// How many bytes have been read.
    fn count(&self) -> u64;
}

impl Bytes for Source<'_> {
    fn read(&mut self, buffer: &mut Vec<u8>, count: usize) -> Result<()> {
        self.peek(1)?;
        self.fill_vec_by(Deadline::now(), buffer, buffer.len(), count).map(drop)
    }

    fn can_read_by(&mut self, deadline: Deadline) -> Result<bool> {
        Ok(self.has_news_by(deadline))
    }

    fn offset_of(&self, index: u64) -> u64 {
        index
    }

    fn count(&self) -> u64 {
        self.position()
    }
}

/// Why no more codes were read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Enough,
    /// The input has no more for now.
    Pause,
    Clear,
    EndCode,
    EndOfInput,
}

pub struct Unpacker {
    pub dialect: Dialect,
    buffer: Vec<u8>,
    ended: bool,
    bit: usize,
    /// The codes since the last CLEAR, and since the last change of width.
    count: usize,
    count_at_width: usize,
    /// Whether a full 9-bit `.Z` dictionary is followed by 10-bit codes, once that is known.
    overshoots: Option<bool>,
}

impl Unpacker {
    /// For a stream of which the bytes `read` have been taken from the input already.
    pub fn new(dialect: Dialect, read: &[u8]) -> Self {
        let (buffer, overshoots) = (read.to_vec(), (dialect.max_bits != 9).then_some(false));
        Self { dialect, buffer, ended: false, bit: 0, count: 0, count_at_width: 0, overshoots }
    }

    /// Appends codes until a control code comes, or `codes` has at least `limit`. It waits for
    /// input until the `deadline`.
    pub fn read(
        &mut self,
        input: &mut dyn Bytes,
        codes: &mut Vec<u16>,
        limit: usize,
        deadline: Deadline,
    ) -> Result<Stop> {
        while codes.len() < limit {
            // To tell the two kinds of 9-bit `.Z` apart takes a look ahead.
            self.top_up(input, if self.overshoots.is_some() { deadline } else { Deadline::Never })?;
            let (width, at_width) = self.width();
            let available = (8 * self.buffer.len()).saturating_sub(self.bit) / width as usize;
            if available == 0 {
                return Ok(if self.ended { Stop::EndOfInput } else { Stop::Pause });
            }
            let mut run = [0; RUN];
            let length = RUN.min(at_width).min(available);
            let plain = self.cut_out(width, &mut run, length);
            codes.extend_from_slice(&run[..plain]);
            self.advance(plain, width);
            if plain < length {
                return self.control(input, run[plain].into(), width);
            }
            if plain == at_width && self.width().0 != width {
                self.end_group(width);
            }
        }
        Ok(Stop::Enough)
    }

    /// Whether any whole byte follows the last code that was read.
    pub fn has_more(&mut self, input: &mut dyn Bytes) -> Result<bool> {
        self.top_up(input, Deadline::Never).map(|()| self.buffer.len() > self.bit.div_ceil(8))
    }

    /// Waits for more input, or for its end.
    pub fn read_more(&mut self, input: &mut dyn Bytes) -> Result<()> {
        let used = (self.bit / 8).min(self.buffer.len());
        self.buffer.drain(..used);
        self.bit -= 8 * used;
        let before = self.buffer.len();
        input.read(&mut self.buffer, READ_SIZE)?;
        self.ended = self.buffer.len() == before;
        Ok(())
    }

    fn top_up(&mut self, input: &mut dyn Bytes, deadline: Deadline) -> Result<()> {
        while !self.ended
            && self.buffer.len() < self.bit / 8 + LOW_WATER
            && input.can_read_by(deadline)?
        {
            self.read_more(input)?;
        }
        Ok(())
    }

    /// The next code's width, and how many codes at most keep it.
    fn width(&mut self) -> (u32, usize) {
        if self.overshoots == Some(false) {
            return self.dialect.width_at(self.count);
        }
        let (width, run) = Dialect { max_bits: 10, ..self.dialect }.width_at(self.count);
        if width == 10 && self.overshoots.is_none() {
            self.overshoots = Some(self.reads_as_ten_bits());
            return self.width();
        }
        (width, run)
    }

    /// Old writers of 9-bit `.Z` move on to 10 bits when the dictionary fills, and new ones do not.
    /// The header does not say which, but the tenth bit of such a code is always zero.
    fn reads_as_ten_bits(&self) -> bool {
        const LOOKED_AT: usize = 512;
        const _: () = assert!((GROUP + LOOKED_AT) * 10 / 8 < LOW_WATER);
        const CONVINCING: usize = 16;
        let start =
            self.bit + 9 * (self.count_at_width.next_multiple_of(GROUP) - self.count_at_width);
        let left = (8 * self.buffer.len()).saturating_sub(start);
        let codes = (0..LOOKED_AT.min(left / 10))
            .map(|at| bits_at(&self.buffer, start + 10 * at, 10))
            .take_while(|&code| code != u64::from(self.dialect.clear_code()));
        let ends_cleanly = |width| {
            left / 10 < LOOKED_AT
                && left % width < 8
                && bits_at(&self.buffer, start + left - left % width, 8) == 0
        };
        // Zeros fit both readings, so they are no evidence.
        codes.clone().all(|code| code < 512)
            && (codes.filter(|&code| code > 0).count() >= CONVINCING
                || ends_cleanly(10) && !ends_cleanly(9))
    }

    /// Fills the first `length` of `run`, and returns how many come before one that is not plain.
    fn cut_out(&self, width: u32, run: &mut [u16; RUN], length: usize) -> usize {
        let (bytes, start, dialect) = (&self.buffer[..], self.bit, self.dialect);
        // Codes from here to the first phrase's are controls, or symbols too large for a byte.
        let bytes_end = dialect.clear_code().min(256) as u16;
        let gap = dialect.first_code() as u16 - bytes_end;
        let (newest, highest) = (self.newest(), ((1_u32 << dialect.max_bits) - 1) as u16);
        let is_special = move |index: usize, code: u16| {
            (code.wrapping_sub(bytes_end) < gap)
                | (code > newest.saturating_add(index as u16).min(highest))
        };
        cpu::tuned(
            #[inline(always)]
            move || {
                if width == 16 {
                    // Most of a `.Z` file, and always on whole bytes.
                    for (code, &pair) in
                        run[..length].iter_mut().zip(bytes[start / 8..].as_chunks().0)
                    {
                        *code = u16::from_le_bytes(pair);
                    }
                } else {
                    cut_triples(
                        bytes,
                        start,
                        width,
                        dialect.order,
                        &mut run[..length.next_multiple_of(3)],
                    );
                }
                // With no early exit, the first pass is vectorised.
                let codes = || run[..length].iter().enumerate();
                if !codes().fold(false, |any, (index, &code)| any | is_special(index, code)) {
                    return length;
                }
                codes().take_while(|&(index, &code)| !is_special(index, code)).count()
            },
        )
    }

    /// The highest code that can come next.
    fn newest(&self) -> u16 {
        let newest = self.dialect.first_code() as usize - 1 + self.count;
        newest.min((1 << self.dialect.max_bits) - 1) as u16
    }

    fn control(&mut self, input: &dyn Bytes, code: u32, width: u32) -> Result<Stop> {
        let dialect = self.dialect;
        let cause = if code == dialect.clear_code() && dialect.controls != Controls::None {
            self.advance(1, width);
            self.end_group(width);
            self.count = 0;
            return Ok(Stop::Clear);
        } else if code == dialect.end_code() && dialect.controls == Controls::ClearAndEnd {
            self.advance(1, width);
            return Ok(Stop::EndCode);
        } else if code < dialect.clear_code() {
            CodecError::OutOfRange { field: "a symbol that must fit in a byte", value: code.into() }
        } else {
            CodecError::UnknownCode { code, last: self.newest().into() }
        };
        let index = input.count() - (self.buffer.len() - self.bit / 8) as u64;
        Err(Error::Damaged { offset: input.offset_of(index), cause })
    }

    fn advance(&mut self, codes: usize, width: u32) {
        self.bit += codes * width as usize;
        // Past any dictionary's size, only the place in the group matters.
        self.count = (self.count + codes).min(1 << 17);
        self.count_at_width = (self.count_at_width + codes) % GROUP;
    }

    fn end_group(&mut self, width: u32) {
        if self.dialect.is_unix() {
            self.bit += (GROUP - self.count_at_width) % GROUP * width as usize;
        }
        self.count_at_width = 0;
    }
}

/// Three codes have at most 48 bits, so one word holds them wherever in a byte they start.
#[inline(always)]
fn cut_triples(bytes: &[u8], mut bit: usize, width: u32, order: BitOrder, codes: &mut [u16]) {
    let mask = (1 << width) - 1;
    for triple in codes.as_chunks_mut::<3>().0 {
        let word = word_at(bytes, bit / 8);
        let [a, b, c] = if order == BitOrder::LowFirst {
            let all = word >> (bit % 8);
            [all, all >> width, all >> (2 * width)]
        } else {
            let all = word.swap_bytes() >> (64 - 3 * width as usize - bit % 8);
            [all >> (2 * width), all >> width, all]
        };
        *triple = [(a & mask) as u16, (b & mask) as u16, (c & mask) as u16];
        bit += 3 * width as usize;
    }
}
