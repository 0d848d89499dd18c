//! The plainest possible tools for building streams. They share no code with lzc.

use std::collections::HashMap;

/// A string of bits, in the order in which they are sent.
#[derive(Clone, Default)]
pub struct Bits(Vec<bool>);

impl Bits {
    pub fn low_first(mut self, value: u32, width: u32) -> Self {
        self.0.extend((0..width).map(|bit| value >> bit & 1 == 1));
        self
    }

    pub fn high_first(mut self, value: u32, width: u32) -> Self {
        self.0.extend((0..width).rev().map(|bit| value >> bit & 1 == 1));
        self
    }

    /// Pads to a whole byte, and adds `bytes`.
    pub fn bytes(mut self, bytes: &[u8]) -> Self {
        self.0.resize(self.0.len().next_multiple_of(8), false);
        bytes.iter().fold(self, |bits, &byte| bits.low_first(byte.into(), 8))
    }

    /// Fills each byte from its low end.
    pub fn pack(&self) -> Vec<u8> {
        let byte =
            |bits: &[bool]| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
        self.0.chunks(8).map(byte).collect()
    }

    /// Fills each byte from its high end.
    pub fn pack_high_first(&self) -> Vec<u8> {
        self.pack().into_iter().map(u8::reverse_bits).collect()
    }
}

/// How a format numbers its LZW codes.
#[derive(Clone, Copy)]
pub struct Numbering {
    pub clear: Option<u32>,
    pub first_entry: u32,
    pub max_width: u32,
    /// 1 where codes widen one code before they need to.
    pub early: u32,
}

impl Numbering {
    /// GIF's, for symbols of so many bits. TIFF's and PDF's differ only in `early`.
    pub const fn with_end_code(symbol_bits: u32, early: u32) -> Self {
        let clear = 1 << symbol_bits;
        Self { clear: Some(clear), first_entry: clear + 2, max_width: 12, early }
    }

    /// The codes of `data`, with no clear: once the dictionary is full it stays as it is.
    pub fn parse(self, data: &[u8]) -> Vec<u32> {
        let (mut entries, mut codes) = (HashMap::new(), Vec::<u32>::new());
        for &byte in data {
            let key = codes.last().map(|&phrase| (phrase, byte));
            if let Some(&longer) = entries.get(&key) {
                *codes.last_mut().unwrap() = longer;
                continue;
            }
            let entry = self.first_entry + entries.len() as u32;
            if key.is_some() && entry < 1 << self.max_width {
                entries.insert(key, entry);
            }
            codes.push(byte.into());
        }
        codes
    }

    /// The width of the code that has `count` others between it and the last clear.
    pub fn width(self, count: u32) -> u32 {
        // With no clear code, the highest code starts out as 255, but is sent in 9 bits.
        let highest = (self.first_entry + count - 1 + self.early).max(self.clear.unwrap_or(256));
        (highest.ilog2() + 1).min(self.max_width)
    }

    /// Each code with its width.
    pub fn widths(self, codes: &[u32]) -> impl Iterator<Item = (u32, u32)> {
        codes.iter().scan(0, move |count, &code| {
            let width = self.width(*count);
            *count = if Some(code) == self.clear { 0 } else { *count + 1 };
            Some((code, width))
        })
    }

    pub fn pack_low_first(self, codes: &[u32]) -> Vec<u8> {
        let add = |bits: Bits, (code, width)| bits.low_first(code, width);
        self.widths(codes).fold(Bits::default(), add).pack()
    }

    pub fn pack_high_first(self, codes: &[u32]) -> Vec<u8> {
        let add = |bits: Bits, (code, width)| bits.high_first(code, width);
        self.widths(codes).fold(Bits::default(), add).pack_high_first()
    }
}

/// Bytes in which no pair comes twice, so that LZW gives each of them a code. At most 32,768.
pub fn unrepeating(length: usize) -> Vec<u8> {
    let steps = (1..=u8::MAX).step_by(2);
    steps.flat_map(|step| (0..=u8::MAX).map(move |n| n.wrapping_mul(step))).take(length).collect()
}
