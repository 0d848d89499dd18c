//! Decoding an LZW stream of any length in bounded memory.
//!
//! Copying needs the output that the dictionary was learnt from, so that much is kept, and what
//! follows a full dictionary is overwritten once it has been taken. But 65,536 codes can stand for
//! 2 GB. When the kept output grows too long, the remaining entries are held as links to their
//! prefixes instead, eight bytes to a link.

use super::phrases::Phrases;

/// Each code is at most one byte longer than an earlier one.
const LONGEST_PHRASE: usize = 1 << 16;
/// Once a dictionary spans this much output, its further entries are links.
const MOST_KEPT: usize = 4 << 20;

/// An entry that does not stand in the kept output.
#[derive(Clone, Copy)]
struct Link {
    /// The entry is this code's phrase, followed by the used part of `tail`.
    head: u16,
    tail: [u8; 8],
    tail_length: u8,
    length: u32,
}

#[derive(Default)]
pub struct Expander {
    first_code: usize,
    end_code: usize,
    phrases: Phrases,
    /// Whether `phrases` has stopped learning.
    sealed: bool,
    /// The entries after those of `phrases`.
    links: Vec<Link>,
    previous: u16,
    buffer: Vec<u8>,
    /// Where in `buffer` this dictionary's output starts.
    base: usize,
    /// The output that has not been taken.
    start: usize,
    end: usize,
}

impl Expander {
    /// Starts a stream whose dictionary gives out `codes`, with a buffer of at least `capacity`.
    pub fn start(&mut self, codes: std::ops::Range<usize>, capacity: usize) {
        (self.first_code, self.end_code) = (codes.start, codes.end);
        if self.buffer.len() < capacity {
            self.buffer = vec![0; capacity];
        }
        (self.start, self.end) = (0, 0);
        self.clear();
    }

    /// Empties the dictionary.
    pub fn clear(&mut self) {
        self.phrases.reset(self.first_code);
        self.links.clear();
        (self.sealed, self.base) = (false, self.end);
    }

    /// Decodes `codes` until the buffer is full, and returns how many it took. Each must be a
    /// single byte or in the dictionary by its turn.
    pub fn expand(&mut self, codes: &[u16]) -> usize {
        let mut taken = 0;
        if !self.sealed {
            // The last entry is finished by the phrase after it.
            let room = codes.len().min(self.end_code + 1 - self.phrases.next_code());
            let limit = self.buffer.len().min(self.base + MOST_KEPT + LONGEST_PHRASE);
            taken = self.phrases.learn(&codes[..room], &[], &mut self.buffer[self.base..limit]).0;
            self.end = self.base + self.phrases.position();
            self.sealed = self.phrases.next_code() > self.end_code;
            self.previous = codes[..taken].last().map_or(self.previous, |&code| code);
        }
        while self.sealed {
            if self.unfinished_code() == self.end_code {
                let (output, mut end) = (&mut self.buffer[self.base..], self.end - self.base);
                taken += self.phrases.recall(&codes[taken..], output, &mut end);
                self.end = self.base + end;
            }
            match codes.get(taken) {
                Some(&code) if self.expand_linked(code) => taken += 1,
                _ => break,
            }
        }
        taken
    }

    /// The output since the last [`Self::make_room`].
    pub fn output(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Drops the output that the dictionary does not need.
    pub fn make_room(&mut self) {
        let kept = self.phrases.position();
        if self.base > 0 {
            self.buffer.copy_within(self.base..self.base + kept, 0);
        }
        (self.base, self.start, self.end) = (0, kept, kept);
        self.sealed |= kept >= MOST_KEPT;
        let wanted = (2 * kept).min(MOST_KEPT).max(kept) + 4 * LONGEST_PHRASE;
        if self.buffer.len() < wanted {
            self.buffer.reserve_exact(wanted - self.buffer.len());
            self.buffer.resize(wanted, 0);
        }
    }

    /// The entry that the next phrase's first byte finishes, once `phrases` is sealed.
    fn unfinished_code(&self) -> usize {
        self.phrases.next_code() - 1 + self.links.len()
    }

    fn link(&self, code: u16) -> Option<&Link> {
        self.links.get(usize::from(code).wrapping_sub(self.phrases.next_code() - 1))
    }

    fn length(&self, code: u16) -> usize {
        self.link(code)
            .map_or_else(|| self.phrases.length(code.into()), |link| link.length as usize)
    }

    /// Decodes any code, if it fits.
    fn expand_linked(&mut self, code: u16) -> bool {
        let is_unfinished = usize::from(code) == self.unfinished_code();
        let known = if is_unfinished { self.previous } else { code };
        let (start, mut end) = (self.end, self.end + self.length(known));
        if end + size_of::<u64>() > self.buffer.len() {
            return false;
        }
        self.write_backwards(known, end);
        let first = self.buffer[start];
        if is_unfinished {
            self.buffer[end] = first;
            end += 1;
        }
        if self.unfinished_code() < self.end_code {
            let length = self.length(self.previous) as u32;
            let mut link = match self.link(self.previous) {
                Some(&link) if usize::from(link.tail_length) < link.tail.len() => link,
                _ => Link { head: self.previous, tail: [0; 8], tail_length: 0, length },
            };
            link.tail[usize::from(link.tail_length)] = first;
            self.links.push(Link { tail_length: link.tail_length + 1, length: length + 1, ..link });
        }
        (self.previous, self.end) = (code, end);
        true
    }

    /// Every link but the last has a full tail, so only surplus bytes past `end` are written.
    fn write_backwards(&mut self, mut code: u16, mut end: usize) {
        while let Some(&link) = self.link(code) {
            end -= usize::from(link.tail_length);
            self.buffer[end..][..link.tail.len()].copy_from_slice(&link.tail);
            code = link.head;
        }
        let (code, output) = (usize::from(code), &mut self.buffer[self.base..]);
        let end = end - self.base;
        // Cut at `end`, so that a wide copy spares the tails.
        self.phrases.copy(code, &mut output[..end], end - self.phrases.length(code));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lzw::Dictionary;
    use crate::samples;

    #[test]
    fn the_buffer_does_not_grow_from_one_long_stretch_to_the_next() {
        let run = Vec::from_iter([0].into_iter().chain(257..4000));
        let mut expander = Expander::default();
        expander.start(257..1 << 16, 1000);
        for _ in 0..10 {
            let mut codes = &run[..];
            while !codes.is_empty() {
                codes = &codes[expander.expand(codes)..];
                expander.make_room();
            }
            expander.clear();
        }
        assert!(expander.buffer.len() <= MOST_KEPT + 5 * LONGEST_PHRASE);
    }

    #[test]
    fn entries_past_the_kept_output_come_back_through_links() {
        let parts = [samples::periodic(3, 9 << 20), samples::mixed(1, 100_000)].concat();
        let input = parts.repeat(2);
        for end_code in [300, 12_000, 1 << 16] {
            let (mut dictionary, mut codes) = (Dictionary::default(), vec![0; input.len()]);
            dictionary.reset(257..end_code, input.len());
            let codes = dictionary.parse(&mut &input[..], &mut codes);
            let mut codes = &Vec::from_iter(codes.iter().map(|&code| code as u16))[..];
            let (mut expander, mut output) = (Expander::default(), Vec::new());
            expander.start(257..end_code as usize, 1000);
            while !codes.is_empty() {
                codes = &codes[expander.expand(codes)..];
                output.extend_from_slice(expander.output());
                expander.make_room();
            }
            assert!(output == input);
            assert_eq!(expander.links.is_empty(), end_code == 300);
            assert!(expander.buffer.len() < 5 << 20);
        }
    }
}
