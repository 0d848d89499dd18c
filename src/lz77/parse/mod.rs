//! Parsers: which of the matches to send. They know a bitstream only as a [`Coding`].

mod double;
mod fast;
mod lanes;
mod lazy;
mod matches;
mod optimal;
mod prices;
mod probe;
mod wide;

use std::marker::PhantomData;
use std::ops::Range;

pub use prices::{Price, Prices, fill_prices};

use super::find::{Chains, Ladder, Limits, Rung, Table, Tree};
use super::sequence::Sequence;
use super::window::Window;
use crate::cpu;
use lanes::Lanes;
use optimal::Optimal;
use wide::Growing;
pub use wide::Input;

/// What a bitstream can send, and what it charges.
pub trait Coding {
    const MAX_DISTANCE: usize;
    /// Whether a recent distance is cheaper than a new one.
    const REPEATS: bool;
    /// How many bytes are parsed with one set of prices.
    const PRICED_TOGETHER: usize;

    /// The farthest distance at `position`.
    #[inline(always)]
    fn reach(position: usize) -> usize {
        let is_unlimited = Self::MAX_DISTANCE >= crate::codec::MAX_BLOCK_SIZE;
        if is_unlimited { position } else { position.min(Self::MAX_DISTANCE) }
    }

    /// The index of a new distance in [`Prices::distances`].
    fn distance_symbol(distance: u32) -> usize;

    /// Sets `prices` to suit `sequences`, which parse `bytes`.
    fn learn_prices(bytes: &[u8], sequences: &[Sequence], prices: &mut Prices);
}

#[derive(Clone, Copy, Debug)]
pub enum Strategy {
    /// The first match in one table.
    Fast { hash_bits: u32 },
    /// One probe each for a long and a short match.
    Double { hash_bits: u32 },
    /// Hash chains, and a look at the next position before taking a match.
    Lazy { hash_bits: u32, depth: u32, enough: usize },
    /// The best of three positions in one table.
    Probe { hash_bits: u32 },
    /// The best of three positions in a ladder of tables.
    Lanes { rungs: &'static [Rung] },
    /// The cheapest path through the matches of a ladder.
    Cheapest { rungs: &'static [Rung], enough: usize },
    /// Binary trees, and the cheapest path through all their matches.
    Optimal { hash_bits: u32, depth: u32, enough: usize, passes: u32 },
}

pub struct Parser<C> {
    strategy: Strategy,
    short: Table,
    long: Table,
    chains: Chains,
    tree: Tree,
    ladder: Ladder,
    lanes: Option<Box<Lanes>>,
    optimal: Option<Box<Optimal>>,
    sequences: Vec<Sequence>,
    coding: PhantomData<fn() -> C>,
}

impl<C: Coding> Parser<C> {
    pub fn new(strategy: Strategy) -> Self {
        Self {
            strategy,
            short: Table::default(),
            long: Table::default(),
            chains: Chains::default(),
            tree: Tree::default(),
            ladder: Ladder::default(),
            lanes: None,
            optimal: None,
            sequences: Vec::new(),
            coding: PhantomData,
        }
    }

    /// Takes effect at the next [`Self::reset`], which must come before any more parsing.
    pub fn set_strategy(&mut self, strategy: Strategy) {
        self.strategy = strategy;
    }

    /// Starts on new bytes, of which those before `start` may be matched but are not parsed.
    pub fn reset(&mut self, bytes: &[u8], start: usize) {
        let length = bytes.len();
        self.optimal.iter_mut().for_each(|optimal| optimal.reset());
        match self.strategy {
            Strategy::Fast { hash_bits } | Strategy::Probe { hash_bits } => {
                self.short.reset(hash_bits, length)
            }
            Strategy::Double { hash_bits } => {
                self.short.reset(hash_bits - 1, length);
                self.long.reset(hash_bits, length);
                double::prime::<C>(&bytes[..start], &mut self.short, &mut self.long);
            }
            Strategy::Lazy { hash_bits, .. } => {
                self.chains.reset(hash_bits, length, C::MAX_DISTANCE)
            }
            Strategy::Lanes { rungs } | Strategy::Cheapest { rungs, .. } => {
                self.ladder.reset(rungs, length)
            }
            Strategy::Optimal { hash_bits, .. } => {
                self.tree.reset(hash_bits, length, C::MAX_DISTANCE)
            }
        }
    }

    /// Parses the next `section` of the bytes. What follows the last sequence is literals.
    pub fn parse(&mut self, bytes: &[u8], section: Range<usize>) -> &[Sequence] {
        self.sequences.clear();
        let Some(window) = Window::new(&bytes[..section.end]) else { return &[] };
        let found = Found { sequences: &mut self.sequences, anchor: section.start };
        match self.strategy {
            Strategy::Fast { .. } => Growing::fill(
                found,
                bytes,
                section.end,
                #[inline(always)]
                |input, found| fast::parse::<C>(input, section.end, self.short.open(), found),
            ),
            Strategy::Double { .. } => cpu::tuned(
                #[inline(always)]
                || double::parse::<C>(window, self.short.open(), self.long.open(), found),
            ),
            Strategy::Lazy { depth, enough, .. } => cpu::tuned(
                #[inline(always)]
                || lazy::parse::<C>(window, &mut self.chains, depth, enough, found),
            ),
            Strategy::Probe { .. } => Growing::fill(
                found,
                bytes,
                section.end,
                #[inline(always)]
                |input, found| probe::parse::<C>(input, section.end, self.short.open(), found),
            ),
            Strategy::Lanes { .. } => {
                self.lanes.get_or_insert_default().parse::<C>(
                    &mut self.ladder,
                    bytes,
                    section.end,
                    found,
                );
            }
            Strategy::Cheapest { enough, .. } => {
                let optimal = self.optimal.get_or_insert_default();
                optimal.parse::<C>(bytes, section.end, (enough, 1), found, |part, matches| {
                    matches.climb_ladder(&mut self.ladder, bytes, part, enough);
                });
            }
            Strategy::Optimal { depth, enough, passes, .. } => {
                let limits = Limits { max_distance: C::MAX_DISTANCE, depth, enough };
                let (optimal, whole) =
                    (self.optimal.get_or_insert_default(), Window::new(bytes).unwrap_or(window));
                optimal.parse::<C>(bytes, section.end, (enough, passes), found, |part, matches| {
                    matches.search_tree(&mut self.tree, whole, part, limits);
                });
            }
        }
        &self.sequences
    }
}

/// The sequences of a section so far.
struct Found<'a> {
    sequences: &'a mut Vec<Sequence>,
    /// Where the last match ended.
    anchor: usize,
}

impl Found<'_> {
    #[inline(always)]
    fn push(&mut self, position: usize, length: usize, distance: usize) {
        let run = (position - self.anchor) as u32;
        self.sequences.push(Sequence { run, length: length as u32, distance: distance as u32 });
        self.anchor = position + length;
    }

    /// Adds a match, grown backwards over the literals before it.
    #[inline(always)]
    fn push_grown(&mut self, window: Window, position: usize, length: usize, distance: usize) {
        let back = window.common_before(position - distance, position, self.anchor);
        self.push(position - back, length + back, distance);
    }

    /// How far to step from `position`. The longer no match is found, the less likely one is.
    #[inline(always)]
    fn stride(&self, position: usize, patience_bits: u32) -> usize {
        1 + ((position - self.anchor) >> patience_bits)
    }
}

/// Whether `candidate` is near enough, and starts with the same `count` bytes as `word`.
#[inline(always)]
fn is_match<C: Coding>(
    window: Window,
    candidate: usize,
    position: usize,
    word: u64,
    count: u32,
) -> bool {
    let is_near = position - candidate <= C::reach(position);
    // One branch for both, as neither can be predicted.
    ((window.word(candidate) ^ word) << (64 - 8 * count) | u64::from(!is_near)) == 0
}
