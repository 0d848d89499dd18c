//! Choosing the codes.
//!
//! Entries start only where codes did. So the longest code may end where no good entry starts, and
//! a shorter one may let the next go much further. The high levels try that, one code ahead.

use super::batch::Batch;
use super::finder::{Choice, Entries, Finder, SHORTEST};
use crate::cpu;
use crate::lzw::FIRST_CODE;
use crate::lzw::recent::{LONG_RUN, RESUME, Recent};

/// A longer code is taken as it is: there is little to gain, and much to compare.
const LONG_ENOUGH: usize = 20;
/// Only a code shorter than this is worth giving up for a single byte.
const SHORT: usize = 7;
/// What covering a byte now is worth. It is more than a byte costs later, since fewer codes also
/// make a dictionary last longer.
const BITS_PER_BYTE: i32 = 5;
const SINGLE_BYTE_BITS: i32 = 9;
/// A code that is cut to less than the longest phrase teaches the dictionary nothing.
const WASTED_ENTRY_BITS: i32 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// The longest phrase and its run.
    Phrases,
    /// That, or a resume code if it is as long.
    Greedy,
    /// Also tries a single byte, and the longest code cut short by up to this many.
    Lookahead { cuts: usize },
}

/// How far the encoder has got in a block.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    pub position: usize,
    pub next_code: u32,
    pub recent: Recent,
}

impl Strategy {
    /// Puts up to `room` codes into `batch`, and returns how many.
    pub fn parse(
        self,
        entries: &mut Entries,
        block: &[u8],
        progress: &mut Progress,
        batch: &mut Batch,
        room: usize,
    ) -> usize {
        let parser = Parser {
            entries,
            block,
            progress,
            codes: &mut batch.codes[..room],
            runs: &mut batch.runs[..room],
        };
        match self {
            Self::Phrases => parser.run(
                #[inline(always)]
                |finder, position, _| finder.find::<false>(block, position),
            ),
            Self::Greedy => parser.run(
                #[inline(always)]
                |finder, position, _| finder.find::<true>(block, position),
            ),
            Self::Lookahead { cuts } => parser.run(
                #[inline(always)]
                |finder, position, code| look_ahead(finder, block, position, code, cuts),
            ),
        }
    }
}

struct Parser<'a> {
    entries: &'a mut Entries,
    block: &'a [u8],
    progress: &'a mut Progress,
    codes: &'a mut [u32],
    runs: &'a mut [u32],
}

impl Parser<'_> {
    /// `choose` is given a position, and the code of the entry that will start there.
    #[inline(always)]
    fn run(self, choose: impl Fn(&Finder, usize, u32) -> Choice) -> usize {
        cpu::tuned(
            #[inline(always)]
            move || {
                let Self { entries, block, progress, codes, runs } = self;
                let Progress { mut position, next_code, recent } = *progress;
                let (mut finder, mut count) = (entries.finder(recent), 0);
                let runs = &mut runs[..codes.len()];
                while count < codes.len() && position < block.len() {
                    let new_code = next_code + count as u32;
                    let choice = choose(&finder, position, new_code);
                    finder.accept(&choice, new_code);
                    (codes[count], runs[count]) = (choice.code, choice.run);
                    position += choice.length;
                    count += 1;
                }
                let next_code = next_code + count as u32;
                *progress = Progress { position, next_code, recent: finder.recent };
                count
            },
        )
    }
}

/// The choice that, with the longest code after it, saves the most.
///
/// A large dictionary is mostly out of the cache, so each search is asked for one search early.
#[inline(always)]
fn look_ahead(
    finder: &Finder,
    block: &[u8],
    position: usize,
    new_code: u32,
    cuts: usize,
) -> Choice {
    finder.prefetch(block, position + 1);
    let longest = finder.find::<true>(block, position);
    let end = position + longest.length;
    if !(SHORTEST..LONG_ENOUGH).contains(&longest.length) || end == block.len() {
        return longest;
    }
    finder.prefetch(block, end - 1);
    let shorter = (longest.length.saturating_sub(cuts).max(SHORTEST)..longest.length).rev();
    let usual = saving(&longest, new_code);
    let (mut best, mut most_saved) =
        (longest.length, usual + next_saving(finder, block, end, new_code));
    for length in shorter.chain((longest.length < SHORT).then_some(1)) {
        let cut = longest.length - length;
        let own = if length == 1 {
            BITS_PER_BYTE - SINGLE_BYTE_BITS
        } else {
            usual - BITS_PER_BYTE * cut as i32
        };
        let waste = if cut < longest.run as usize { 0 } else { WASTED_ENTRY_BITS };
        let saved = own - waste + next_saving(finder, block, position + length, new_code);
        if saved > most_saved {
            (best, most_saved) = (length, saved);
        }
    }
    finder.shorten(longest, best, block, position)
}

#[inline(always)]
fn next_saving(finder: &Finder, block: &[u8], position: usize, new_code: u32) -> i32 {
    let next = finder.find::<true>(block, position);
    finder.prefetch(block, position + next.length);
    saving(&next, new_code)
}

/// Roughly how many bits `choice` saves.
#[inline(always)]
fn saving(choice: &Choice, new_code: u32) -> i32 {
    let log = |value: u32| value.ilog2() as i32;
    let of_code = match choice.code {
        ..FIRST_CODE => SINGLE_BYTE_BITS,
        RESUME.. => 6,
        code => 4 + log((code - FIRST_CODE).min(new_code - code) + 16),
    };
    let of_run = if choice.run < LONG_RUN { 0 } else { 3 + log(choice.run - 1) * 3 / 2 };
    BITS_PER_BYTE * choice.length as i32 - of_code - of_run
}
