//! Compressing in several passes. A first parse shows where the blocks should end. The best parse of
//! each then depends on its codes, and the codes on the parse, so the two are improved in turn.

use std::ops::Range;

use super::block::Plan;
use super::cut::{Part, cheapest_blocks};
use super::parse::{Optimal, Prices};
use super::tokens::{Counts, Match, Tokens};
use crate::bits::BitWriter;

/// This many bytes are searched, and then cut into blocks.
const SECTION: usize = 1 << 20;

/// A pass that saves less than one part in this many is the last.
const SETTLED: usize = 400;

pub struct Thorough {
    parser: Optimal,
    /// The most times that a block is parsed, once it has been cut.
    passes: u32,
    /// A block may end after each step of this many bytes.
    step: usize,
    /// The latest parse.
    matches: Vec<Match>,
    tokens: Tokens,
    /// The smallest parse of the block in hand.
    best: Tokens,
}

impl Thorough {
    pub fn new(depth: u32, passes: u32, step: usize) -> Self {
        let (matches, tokens, best) = Default::default();
        Self { parser: Optimal::new(depth), passes, step, matches, tokens, best }
    }

    /// Writes the blocks of `bytes[start..]`: at least one.
    pub fn write(&mut self, bytes: &[u8], start: usize, is_last: bool, writer: &mut BitWriter) {
        self.parser.reset();
        for section in pieces(start..bytes.len(), SECTION) {
            self.parser.search(bytes, section.clone());
            for block in cheapest_blocks(&self.first_parse(bytes, section)) {
                self.write_block(bytes, &block, is_last && block.bytes.end == bytes.len(), writer);
            }
        }
    }

    /// Parses a step at a time, at the prices of the last few.
    fn first_parse(&mut self, bytes: &[u8], section: Range<usize>) -> Vec<Part> {
        let (mut parts, mut prices) = (Vec::new(), Prices::guess(&bytes[section.clone()]));
        let mut recent: Counts = [0; _];
        for step in pieces(section, self.step) {
            let part = self.parse(bytes, step, &prices);
            recent = std::array::from_fn(|symbol| recent[symbol] * 7 / 8 + part.counts()[symbol]);
            prices = Prices::new(&recent);
            parts.push(part);
        }
        parts
    }

    /// Parses the block again at the prices of its last codes, for as long as that gains much.
    fn write_block(&mut self, bytes: &[u8], block: &Part, is_final: bool, writer: &mut BitWriter) {
        let (mut latest, mut plan) = (block.clone(), Plan::new(block.counts()));
        for pass in 0..self.passes {
            let prices = Prices::of_codes(&plan.lengths, latest.counts());
            latest = self.parse(bytes, block.bytes.clone(), &prices);
            let next = Plan::new(latest.counts());
            let gain = plan.bits.saturating_sub(next.bits);
            // The first parse's tokens were not kept, so the next stands even if it is no better.
            if pass == 0 || gain > 0 {
                plan = next;
                std::mem::swap(&mut self.best, &mut self.tokens);
            }
            if gain <= plan.bits / SETTLED {
                break;
            }
        }
        plan.write(&bytes[block.bytes.clone()], self.best.all(), is_final, writer);
    }

    /// Makes `range` the latest parse.
    fn parse(&mut self, bytes: &[u8], range: Range<usize>, prices: &Prices) -> Part {
        self.parser.parse(bytes, range.clone(), prices, &mut self.matches);
        self.tokens.clear();
        self.tokens.push(bytes, range.clone(), &self.matches);
        Part::new(range, self.tokens.all())
    }
}

/// `range` in pieces of `size`. An empty range is one piece, as an empty stream needs a block too.
fn pieces(range: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = (range.start..range.end.max(range.start + 1)).step_by(size);
    starts.map(move |start| start..range.end.min(start + size))
}
