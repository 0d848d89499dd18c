//! Compressing in one pass: parse a step at a time, at the prices of the open block, and write that
//! block when a step is unlike it.

use super::block::Plan;
use super::cut::Part;
use super::parse::{Lazy, Prices, Search};
use super::tokens::{Match, Tokens};
use crate::bits::BitWriter;

/// This many bytes go through the parser at once, so that their matches stay in the L1 cache.
const STRETCH: usize = 8 << 10;
/// This keeps a block's tokens in the L2 cache.
const MOST_TOKENS: usize = 60_000;

pub struct Onward {
    /// Without one, every byte is a literal.
    parser: Option<Lazy>,
    /// The least number of tokens in a step.
    step: usize,
    matches: Vec<Match>,
    /// Those that have not been written.
    tokens: Tokens,
}

impl Onward {
    pub fn new(search: Option<Search>, step: usize) -> Self {
        Self { parser: search.map(Lazy::new), step, matches: Vec::new(), tokens: Tokens::default() }
    }

    /// Writes the blocks of `bytes[start..]`: at least one.
    pub fn write(&mut self, bytes: &[u8], start: usize, is_last: bool, writer: &mut BitWriter) {
        if let Some(parser) = &mut self.parser {
            parser.reset(&bytes[..start]);
        }
        let mut open = self.parse_step(bytes, start, &Prices::guess(&bytes[start..]));
        while open.bytes.end < bytes.len() {
            let next = self.parse_step(bytes, open.bytes.end, &Prices::new(open.counts()));
            if open.token_count > MOST_TOKENS || !open.absorb(&next) {
                self.write_block(bytes, &std::mem::replace(&mut open, next), false, writer);
            }
        }
        self.write_block(bytes, &open, is_last, writer);
    }

    fn parse_step(&mut self, bytes: &[u8], start: usize, prices: &Prices) -> Part {
        let (first_token, mut position) = (self.tokens.all().len(), start);
        while position < bytes.len() && self.tokens.all().len() < first_token + self.step {
            let mut stretch = position..bytes.len().min(position + STRETCH);
            let matches = match &mut self.parser {
                Some(parser) => parser.parse(bytes, stretch.clone(), prices, &mut self.matches),
                None => &[],
            };
            position = stretch.end.max(matches.last().map_or(0, Match::end));
            stretch.end = position;
            self.tokens.push(bytes, stretch, matches);
        }
        Part::new(start..position, &self.tokens.all()[first_token..])
    }

    fn write_block(&mut self, bytes: &[u8], part: &Part, is_final: bool, writer: &mut BitWriter) {
        let tokens = &self.tokens.all()[..part.token_count];
        Plan::new(part.counts()).write(&bytes[part.bytes.clone()], tokens, is_final, writer);
        self.tokens.remove_first(part.token_count);
    }
}
