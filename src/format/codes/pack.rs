//! Turning codes into bits.

use super::{BitOrder, Dialect, GROUP};
use crate::cpu;

/// A string of bits that need not end on a byte.
#[derive(Default)]
pub struct Bits {
    /// Longer than what it holds, so that a whole word can always be stored.
    bytes: Vec<u8>,
    length: usize,
}

impl Bits {
    pub fn clear(&mut self) {
        self.length = 0;
    }

    pub fn length(&self) -> usize {
        self.length
    }

    /// Appends codes that come `count` codes after a CLEAR.
    pub fn put_codes(&mut self, dialect: &Dialect, mut count: usize, mut codes: &[u32]) {
        while !codes.is_empty() {
            let (width, run) = dialect.width_at(count);
            let (now, later) = codes.split_at(run.min(codes.len()));
            // Three codes of up to 16 bits go out in one store.
            let (triples, rest) = now.as_chunks::<3>();
            let join = |[a, b, c]: [u64; 3]| a | b << width | c << (2 * width);
            let triples = triples.iter().map(|triple| triple.map(u64::from));
            match dialect.order {
                BitOrder::LowFirst => self.put(dialect.order, 3 * width, triples.map(join)),
                BitOrder::HighFirst => {
                    self.put(dialect.order, 3 * width, triples.map(|[a, b, c]| join([c, b, a])));
                }
            }
            self.put(dialect.order, width, rest.iter().map(|&code| code.into()));
            (count, codes) = (count + now.len(), later);
        }
    }

    pub fn put_clear(&mut self, dialect: &Dialect, count: usize) {
        self.put_codes(dialect, count, &[dialect.clear_code()]);
        if dialect.is_unix() {
            // Every width starts at a multiple of eight codes, so the count alone gives the padding.
            let unused = GROUP - 1 - count % GROUP;
            self.put(dialect.order, dialect.width_at(count).0, std::iter::repeat_n(0, unused));
        }
    }

    /// Ends a piece of a stream, with a CLEAR unless it is the last.
    pub fn put_ending(&mut self, dialect: &Dialect, count: usize, is_last: bool) {
        if !is_last {
            self.put_clear(dialect, count);
        } else if !dialect.is_unix() {
            self.put_codes(dialect, count, &[dialect.end_code()]);
        }
    }

    pub fn append(&mut self, order: BitOrder, other: &mut Self) {
        if self.length == 0 {
            return std::mem::swap(self, other);
        }
        const STEP: usize = 56;
        let field = |start: usize, width: usize| {
            let word = *other.bytes[start / 8..].first_chunk().expect("a word follows the bits");
            match order {
                BitOrder::LowFirst => u64::from_le_bytes(word) & ((1 << width) - 1),
                BitOrder::HighFirst => u64::from_be_bytes(word) >> (64 - width),
            }
        };
        let (steps, rest) = (other.length / STEP, other.length % STEP);
        self.put(order, STEP as u32, (0..steps).map(|step| field(step * STEP, STEP)));
        if rest > 0 {
            self.put(order, rest as u32, [field(steps * STEP, rest)].into_iter());
        }
    }

    /// Pads to a whole byte with zeros.
    pub fn align(&mut self) {
        self.length = self.length.next_multiple_of(8);
    }

    /// Hands over the whole bytes, and keeps the bits after them.
    pub fn drain<T>(&mut self, take: impl FnOnce(&[u8]) -> T) -> T {
        let whole = self.length / 8;
        let outcome = take(&self.bytes[..whole]);
        self.length %= 8;
        if self.length > 0 {
            self.bytes[0] = self.bytes[whole];
        }
        outcome
    }

    /// Appends fields of 1 to 56 bits.
    #[inline(always)]
    fn put(&mut self, order: BitOrder, width: u32, fields: impl ExactSizeIterator<Item = u64>) {
        let needed = (self.length + fields.len() * width as usize) / 8 + size_of::<u64>();
        if self.bytes.len() < needed {
            self.bytes.resize(needed, 0);
        }
        let (bytes, mut length) = (&mut self.bytes[..], self.length);
        let mut begun = if length % 8 == 0 { 0 } else { u64::from(bytes[length / 8]) };
        self.length = cpu::tuned(
            #[inline(always)]
            move || {
                if order == BitOrder::HighFirst {
                    begun <<= 56;
                }
                for field in fields {
                    let (used, target) = (length as u32 % 8, &mut bytes[length / 8..][..8]);
                    let whole = (used + width) & 56;
                    if order == BitOrder::LowFirst {
                        let word = begun | field << used;
                        target.copy_from_slice(&word.to_le_bytes());
                        begun = word >> whole;
                    } else {
                        let word = begun | field << (64 - width - used);
                        target.copy_from_slice(&word.to_be_bytes());
                        begun = word << whole;
                    }
                    length += width as usize;
                }
                length
            },
        );
    }
}
