//! Parsers: which of the matches to send.

mod fast;
mod growing;
mod lanes;
mod matches;
mod optimal;
mod probe;

use std::ops::Range;

#[cfg(test)]
pub use optimal::PRICED_TOGETHER;

use super::find::{Ladder, Rung, Table};
use super::sequence::Sequence;
use growing::Growing;
use lanes::Lanes;
use optimal::Optimal;

#[derive(Clone, Copy, Debug, Default)]
pub enum Strategy {
    /// The first match in one table.
    #[default]
    Fast,
    /// The best of three positions in one table.
    Probe { hash_bits: u32 },
    /// The best of three positions in a ladder of tables.
    Lanes { rungs: &'static [Rung] },
    /// The cheapest path through the matches of a ladder. One that is long `enough` is just taken.
    Optimal { rungs: &'static [Rung], enough: usize, passes: u32 },
}

#[derive(Default)]
pub struct Parser {
    strategy: Strategy,
    table: Table,
    ladder: Ladder,
    lanes: Option<Lanes>,
    optimal: Option<Box<Optimal>>,
    sequences: Vec<Sequence>,
}

impl Parser {
    /// Starts on new bytes, of this `length`.
    pub fn reset(&mut self, strategy: Strategy, length: usize) {
        self.strategy = strategy;
        match strategy {
            Strategy::Fast => self.table.reset(fast::TABLE_BITS, 1 << fast::TABLE_BITS),
            Strategy::Probe { hash_bits } => self.table.reset(hash_bits, length),
            Strategy::Lanes { rungs } => self.ladder.reset(rungs, length),
            Strategy::Optimal { rungs, .. } => {
                self.ladder.reset(rungs, length);
                self.optimal.get_or_insert_default().reset();
            }
        }
    }

    /// Parses the next `section` of the bytes. What follows the last sequence is literals.
    pub fn parse(&mut self, bytes: &[u8], section: Range<usize>) -> &[Sequence] {
        let Self { strategy, table, ladder, lanes, optimal, sequences } = self;
        let end = section.end;
        match *strategy {
            Strategy::Fast => Growing::fill(
                sequences,
                bytes,
                section,
                #[inline(always)]
                |input, found| fast::parse(input, end, table.open(), found),
            ),
            Strategy::Probe { .. } => Growing::fill(
                sequences,
                bytes,
                section,
                #[inline(always)]
                |input, found| probe::parse(input, end, table.open(), found),
            ),
            Strategy::Lanes { .. } => Growing::fill(sequences, bytes, section, |_, found| {
                lanes.get_or_insert_default().parse(ladder, bytes, end, found)
            }),
            Strategy::Optimal { enough, passes, .. } => {
                let optimal = optimal.get_or_insert_default();
                optimal.parse(ladder, bytes, section, (enough, passes), sequences);
            }
        }
        sequences
    }
}
