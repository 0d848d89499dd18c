//! LZW decoding by copying.
//!
//! Every dictionary entry is an earlier phrase plus the byte after it, so it already stands in the
//! output. The dictionary is therefore just the list of where each phrase starts, and decoding a
//! code is one copy of a fixed size, whose surplus the next copy overwrites.
#![allow(unsafe_code)]

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::cpu;

/// Few phrases are longer, and AVX2 moves this much in one step.
const COPY: usize = 32;
/// How many codes ahead a phrase is fetched; its start is fetched twice as early.
const LOOKAHEAD: usize = 12;
/// A dictionary with more codes than this has outgrown the L2 cache, with the output it spans.
const CACHED_CODES: usize = 1 << 16;

/// The source of single bytes, so that they are copied like any other phrase.
static BYTES: [u8; 256 + COPY] = {
    let mut bytes = [0; 256 + COPY];
    let mut byte = 0;
    while byte < 256 {
        bytes[byte] = byte as u8;
        byte += 1;
    }
    bytes
};

#[derive(Default)]
pub struct Phrases {
    /// Code `c` stands for the output from `starts[c]` to `starts[c + 1]`, both included. Single
    /// bytes have zeros, which gives them their length. Up to `next` the starts never fall, and
    /// none is past `position`.
    starts: Vec<u32>,
    /// Codes under this are single bytes.
    byte_codes: usize,
    /// The code that the next phrase will begin. The one before it still lacks its last byte.
    next: usize,
    /// Where the next phrase goes.
    position: usize,
}

impl Phrases {
    /// Starts an empty dictionary, for output that starts at 0. Codes from 256 to `first_code`
    /// must not be given to it.
    pub fn reset(&mut self, first_code: usize) {
        if self.starts.len() <= first_code {
            self.starts.resize(first_code + 1, 0);
        }
        self.starts[..=first_code].fill(0);
        (self.byte_codes, self.next, self.position) = (first_code.min(256), first_code, 0);
    }

    /// Makes room for codes up to `end_code` in one step.
    pub fn reserve(&mut self, end_code: usize) {
        if self.starts.len() <= end_code {
            self.starts.resize(end_code + 1, 0);
        }
    }

    pub fn next_code(&self) -> usize {
        self.next
    }

    /// The end of the output that the dictionary refers to.
    pub fn position(&self) -> usize {
        self.position
    }

    /// The length of the phrase with a code under [`Self::next_code`].
    pub fn length(&self, code: usize) -> usize {
        self.span(code).len()
    }

    /// Writes the phrase with a code under [`Self::next_code`] at `position`. It must fit.
    pub fn copy(&self, code: usize, output: &mut [u8], position: usize) {
        if code < self.byte_codes {
            output[position] = code as u8;
        } else {
            copy_phrase(output, self.span(code), position);
        }
    }

    fn span(&self, code: usize) -> Range<usize> {
        self.starts[code] as usize..self.starts[code + 1] as usize + 1
    }

    /// Decodes and learns from `codes`, up to the first that is unknown or does not fit in
    /// `output`. Returns how many it took.
    pub fn learn<C: Copy + Into<u32>>(&mut self, codes: &[C], output: &mut [u8]) -> usize {
        self.reserve(self.next + codes.len());
        let mut position = self.position;
        let count = if self.next > CACHED_CODES {
            self.expand::<C, true, true>(codes, output, &mut position)
        } else {
            self.expand::<C, true, false>(codes, output, &mut position)
        };
        (self.next, self.position) = (self.next + count, position);
        count
    }

    /// As [`Self::learn`], but with the finished entries alone, and to any later `position`.
    pub fn recall(&mut self, codes: &[u16], output: &mut [u8], position: &mut usize) -> usize {
        self.expand::<u16, false, false>(codes, output, position)
    }

    fn expand<C: Copy + Into<u32>, const LEARN: bool, const PREFETCH: bool>(
        &mut self,
        codes: &[C],
        output: &mut [u8],
        end: &mut usize,
    ) -> usize {
        let (byte_codes, first) = (self.byte_codes, self.next);
        let starts = &mut self.starts[..=first + if LEARN { codes.len() } else { 0 }];
        assert!(self.position <= *end && *end <= output.len() && output.len() < u32::MAX as usize);
        let mut position = *end;
        let (count, position) = cpu::tuned(
            #[inline(always)]
            move || {
                let (starts, output) = (starts, output);
                let (roomy, mut count) = ((output.len() + 1).saturating_sub(COPY), 0);
                while count < codes.len() {
                    if PREFETCH && count + 2 * LOOKAHEAD < codes.len() {
                        cpu::prefetch(starts, codes[count + 2 * LOOKAHEAD].into() as usize);
                        if let Some(&start) = starts.get(codes[count + LOOKAHEAD].into() as usize) {
                            // Half of all copies straddle two cache lines.
                            cpu::prefetch(output, start as usize);
                            cpu::prefetch(output, start as usize + COPY - 1);
                        }
                        cpu::prefetch_output(output, position);
                    }
                    let code = codes[count].into() as usize;
                    let next = if LEARN { first + count } else { first };
                    let mut length = usize::MAX;
                    if code < next - 1 && position < roomy {
                        debug_assert!(code + 1 < starts.len());
                        // SAFETY: `starts` was cut to reach past every `next`.
                        let [start, last] =
                            unsafe { starts.as_ptr().add(code).cast::<[u32; 2]>().read() };
                        let base = output.as_mut_ptr();
                        let (byte, phrase) =
                            (BYTES.as_ptr().wrapping_add(code), base.wrapping_add(start as usize));
                        let source = select_unpredictable(code < byte_codes, byte, phrase);
                        debug_assert!(start as usize <= position);
                        // SAFETY: `start <= position < roomy`, so both leave room for a copy; and
                        // so does every byte's place in `BYTES`.
                        unsafe { std::ptr::copy(source, base.add(position), COPY) };
                        length = (last - start) as usize + 1;
                    }
                    if length > COPY {
                        if code >= next - usize::from(!LEARN) {
                            break;
                        }
                        let span = starts[code] as usize..starts[code + 1] as usize + 1;
                        length = span.len();
                        if length > output.len() - position {
                            break;
                        } else if code < byte_codes {
                            output[position] = code as u8;
                        } else {
                            copy_phrase(output, span, position);
                        }
                    }
                    position += length;
                    count += 1;
                    if LEARN {
                        debug_assert!(next + 1 < starts.len());
                        // SAFETY: as for the read.
                        unsafe { *starts.get_unchecked_mut(next + 1) = position as u32 };
                    }
                }
                (count, position)
            },
        );
        *end = position;
        count
    }
}

/// The last byte goes last, because the entry that is still being built ends with its own first.
#[inline(always)]
fn copy_phrase(output: &mut [u8], span: Range<usize>, position: usize) {
    let (last, body) = (span.end - 1, span.len() - 1);
    if body <= 2 * COPY && position + 2 * COPY <= output.len() {
        output.copy_within(span.start..span.start + 2 * COPY, position);
    } else {
        output.copy_within(span.start..last, position);
    }
    output[position + body] = output[last];
}
