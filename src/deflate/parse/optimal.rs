//! Optimal parsing: the cheapest path through the input, where a literal or a match is one step.
//!
//! In DEFLATE no step's price depends on the steps before it. So, going backwards, the cheapest way
//! on from each position follows from those of the positions after it. The prices come from a parse
//! and the parse from the prices, so a block's matches are kept, and the two are worked out in turn.

use std::ops::Range;

use super::prices::{Price, Prices};
use crate::cpu;
use crate::deflate::MIN_LENGTH;
use crate::deflate::tokens::Match;
use crate::lz77::Input;
use crate::lz77::near::Tree;

/// A position keeps its shortest matches and its longest, up to this many. That bounds the memory.
const MOST_OFFERS: usize = 16;
/// How many lengths are weighed at once.
const LANES: usize = 8;
/// A match is seldom best cut by more than this.
const MOST_CUT: usize = 4 * LANES - 1;

/// A price, above the length of a step and the number of its offer. Keeping the cheaper of two steps
/// is then one comparison. The totals wrap, which leaves the differences of near ones right.
type Packed = i32;
const LENGTH_SHIFT: u32 = MOST_OFFERS.ilog2();
const PRICE_SHIFT: u32 = LENGTH_SHIFT + 9;

#[inline(always)]
fn pack(price: Price, length: usize) -> Packed {
    price << PRICE_SHIFT | (length as Packed) << LENGTH_SHIFT
}

/// The nearest match of some length at a position.
#[derive(Clone, Copy, Default)]
struct Offer {
    length: u16,
    distance: u16,
}

pub struct Optimal {
    tree: Tree,
    /// The offers of each position from `first` on, shortest first, and where each position's start.
    first: usize,
    offers: Vec<Offer>,
    starts: Vec<u32>,
    /// For each position of a path: the price from there to the end, and the step to take.
    totals: Vec<Packed>,
    steps: Vec<u16>,
}

impl Optimal {
    pub fn new(depth: u32) -> Self {
        let (offers, starts, totals, steps) = Default::default();
        Self { tree: Tree::new(depth), first: 0, offers, starts, totals, steps }
    }

    /// Starts on new bytes.
    pub fn reset(&mut self) {
        self.tree.clear();
    }

    /// Finds the offers of the next `section`, and forgets the last one's.
    pub fn search(&mut self, bytes: &[u8], section: Range<usize>) {
        self.first = section.start;
        self.starts.clear();
        let mut count = 0;
        cpu::tuned_with(
            #[inline(always)]
            |avx2| {
                let input = Input { avx2, bytes };
                self.tree.skip_to(input, section.start);
                for _ in section {
                    self.starts.push(count as u32);
                    if self.offers.len() <= count + MOST_OFFERS {
                        self.offers.resize(count + (1 << 10), Offer::default());
                    }
                    let (room, mut found) = (&mut self.offers[count..][..=MOST_OFFERS], 0);
                    self.tree.insert_next(
                        input,
                        #[inline(always)]
                        |length, distance, is_longest| {
                            // Written whether or not it counts, which saves a branch.
                            found -= usize::from(is_longest & (found == MOST_OFFERS));
                            room[found] =
                                Offer { length: length as u16, distance: distance as u16 };
                            found += usize::from(is_longest);
                        },
                    );
                    count += found;
                }
            },
        );
        self.starts.push(count as u32);
    }

    /// Sets `matches` to those of the cheapest path through `range`, which is in the section.
    pub fn parse(
        &mut self,
        bytes: &[u8],
        range: Range<usize>,
        prices: &Prices,
        matches: &mut Vec<Match>,
    ) {
        cpu::tuned(
            #[inline(always)]
            || self.weigh(bytes, range.clone(), prices),
        );
        matches.clear();
        let mut start = range.start;
        while let Some(&step) = self.steps.get(start - range.start) {
            let (length, number) = (step >> LENGTH_SHIFT, usize::from(step) % MOST_OFFERS);
            if length > 1 {
                let offer = self.offers[self.starts[start - self.first] as usize + number];
                matches.push(Match {
                    start,
                    length: length.into(),
                    distance: offer.distance.into(),
                });
            }
            start += usize::from(length);
        }
    }

    #[inline(always)]
    fn weigh(&mut self, bytes: &[u8], range: Range<usize>, prices: &Prices) {
        let (bytes, starts) = (&bytes[range.clone()], &self.starts[range.start - self.first..]);
        let lengths = std::array::from_fn(|length| pack(prices.length(length), length));
        self.totals.resize(bytes.len() + AHEAD, 0);
        self.totals[bytes.len()..].fill(0);
        self.steps.resize(bytes.len(), 0);
        let (totals, all_offers, mut total) = (&mut self.totals[..], &self.offers[..], 0);
        for (index, ((step, &byte), bounds)) in
            self.steps.iter_mut().zip(bytes).zip(starts.array_windows::<2>()).enumerate().rev()
        {
            totals[index + 1] = total;
            let ahead = totals[index..].first_chunk().expect("there is room after the end");
            let offers = &all_offers[bounds[0] as usize..bounds[1] as usize];
            // Relative to a total that was known earlier than the last, so the matches need not wait.
            let origin = ahead[MIN_LENGTH];
            let by_match =
                cheapest_match(offers, bytes.len() - index, prices, &lengths, ahead, origin);
            let best = by_match.min(pack(prices.literal(byte), 1) + total.wrapping_sub(origin));
            let choice = best & ((1 << PRICE_SHIFT) - 1);
            (*step, total) = (choice as u16, origin.wrapping_add(best - choice));
        }
    }
}

/// A value for each length that nine bits hold, and for those that the lanes overshoot to.
type Ahead = [Packed; AHEAD];
const AHEAD: usize = 512 + LANES;

/// What the cheapest of these matches, cut to any length up to `most`, adds to `origin`.
#[inline(always)]
fn cheapest_match(
    offers: &[Offer],
    most: usize,
    prices: &Prices,
    lengths: &Ahead,
    totals: &Ahead,
    origin: Packed,
) -> Packed {
    let (mut best, mut shortest) = ([Packed::MAX; LANES], MIN_LENGTH);
    for (number, offer) in (0..).zip(offers) {
        let longest = usize::from(offer.length).min(most);
        let base = (pack(prices.distance(offer.distance.into()), 0) + number).wrapping_sub(origin);
        let mut length = shortest.max(longest.saturating_sub(MOST_CUT));
        let last = pack(0, longest);
        loop {
            let (totals, lengths) =
                (&totals[length % 512..][..LANES], &lengths[length % 512..][..LANES]);
            for lane in 0..LANES {
                let step = base.wrapping_add(totals[lane]).wrapping_add(lengths[lane]);
                let is_too_long = lengths[lane] & ((1 << PRICE_SHIFT) - 1) > last;
                best[lane] = best[lane].min(if is_too_long { Packed::MAX } else { step });
            }
            length += LANES;
            if length > longest {
                break;
            }
        }
        shortest = shortest.max(longest + 1);
    }
    best.into_iter().fold(Packed::MAX, Packed::min)
}
