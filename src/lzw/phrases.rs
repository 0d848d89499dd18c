//! The decoder's dictionary.
//!
//! Every entry is an earlier phrase plus the byte after it, so it already stands in the output.
//! The dictionary is therefore just the list of where each entry stands, and decoding a code is one
//! copy.

use super::FIRST_CODE;
use super::copier::{Copier, Cursor, copy_forward, span, stride};
use super::trie::MAX_CODE_BITS;
use crate::codec::CodecError;

/// A dictionary with more codes than this has outgrown the L2 cache, with the output it spans.
const CACHED_CODES: usize = 1 << 16;

#[derive(Default)]
pub struct Phrases<const RUN_ON: bool = false> {
    /// For each code, where its first and last bytes stand in the output. Single bytes have zeros,
    /// which gives them their length.
    bounds: Vec<u32>,
    /// Codes under this are single bytes.
    byte_codes: usize,
    cursor: Cursor,
}

impl<const RUN_ON: bool> Phrases<RUN_ON> {
    /// Starts an empty dictionary, for output that starts at 0. Codes from 256 to `first_code`
    /// must not be given to it.
    pub fn reset(&mut self, first_code: usize) {
        self.reserve(first_code);
        self.bounds[..=first_code * stride(RUN_ON)].fill(0);
        self.byte_codes = first_code.min(256);
        self.cursor = Cursor { next: first_code, ..Cursor::default() };
    }

    /// Makes room for codes up to `end_code` in one step.
    fn reserve(&mut self, end_code: usize) {
        if self.bounds.len() <= end_code * stride(RUN_ON) {
            self.bounds.resize(end_code * stride(RUN_ON) + 1, 0);
        }
    }

    pub fn next_code(&self) -> usize {
        self.cursor.next
    }

    /// Makes room for `count` more codes, and returns the highest that the first could be.
    pub fn prepare_for(&mut self, count: usize) -> Result<u32, CodecError> {
        let size = self.next_code() + count;
        if size > 1 << MAX_CODE_BITS {
            let field = "the dictionary's size";
            return Err(CodecError::OutOfRange { field, value: size as u64 });
        }
        self.reserve(size);
        Ok(self.next_code() as u32 - 1)
    }

    /// The end of the output that the dictionary refers to.
    pub fn position(&self) -> usize {
        self.cursor.position
    }

    /// Decodes and learns from `codes`, up to the first that is unknown or does not fit in
    /// `output`. Returns how many it took, and why no more. With `RUN_ON` each has its run in
    /// `runs`, which is 0 for a single byte.
    pub fn learn<C: Copy + Into<u32>>(
        &mut self,
        codes: &[C],
        runs: &[u32],
        output: &mut [u8],
    ) -> (usize, Result<(), CodecError>) {
        self.reserve(self.next_code() + codes.len());
        let is_cached = self.next_code() <= CACHED_CODES;
        let Self { bounds, byte_codes, cursor } = self;
        let copier = Copier::<RUN_ON, true> { bounds, byte_codes: *byte_codes, output, cursor };
        if is_cached {
            copier.copy::<C, false>(codes, runs)
        } else {
            copier.copy::<C, true>(codes, runs)
        }
    }
}

/// Here an entry does not end where the next starts, so the output may have gaps.
impl Phrases<true> {
    /// Empties the dictionary, and goes on where it was.
    pub fn forget(&mut self) {
        self.cursor.next = FIRST_CODE as usize;
    }

    /// Steps over bytes that no code stands for.
    pub fn skip(&mut self, count: usize) {
        self.cursor.position += count;
    }
}

/// For streams of any length, which [`Expander`](super::Expander) decodes a buffer at a time.
impl Phrases {
    /// As [`Self::learn`], but with the finished entries alone, and to any later `position`.
    pub fn recall(&mut self, codes: &[u16], output: &mut [u8], position: &mut usize) -> usize {
        assert!(*position >= self.position());
        let mut cursor = Cursor { position: *position, ..self.cursor };
        let (bounds, byte_codes) = (&mut self.bounds, self.byte_codes);
        let copier = Copier::<false, false> { bounds, byte_codes, output, cursor: &mut cursor };
        let (count, _) = copier.copy::<u16, false>(codes, &[]);
        *position = cursor.position;
        count
    }

    /// The length of the phrase with a code under [`Self::next_code`].
    pub fn length(&self, code: usize) -> usize {
        span::<false>(&self.bounds, code).len()
    }

    /// Writes the phrase with a code under [`Self::next_code`] at `position`. It must fit.
    pub fn copy(&self, code: usize, output: &mut [u8], position: usize) {
        if code < self.byte_codes {
            output[position] = code as u8;
        } else {
            copy_forward(output, self.bounds[code] as usize, position, self.length(code));
        }
    }
}
