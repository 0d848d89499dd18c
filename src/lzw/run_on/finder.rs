//! Finding the code that runs furthest.
//!
//! A code for two bytes costs as much as the bytes do. So each entry is filed in the trie under its
//! phrase *and the byte after it*, and is found only where it runs on by at least that byte.
//!
//! Whether it runs further is a question for the input where the entry first stood, which is far
//! off in memory. Mostly the answer is no, and a few bits kept with the entry say so. That is a
//! branch on purpose: the processor guesses no, and starts on the next phrase without waiting.

use super::symbols::LEAST_RUN;
use crate::lzw::FIRST_CODE;
use crate::lzw::recent::{LONG_RUN, RESUME, Recent};
use crate::lzw::trie::{Probes, Table, Trie, Walk};

/// No entry is filed under fewer bytes.
pub const SHORTEST: usize = 3;
/// A walk starts at a slot that stands for its first two bytes, so each pair needs its own.
const FEWEST_SLOTS: usize = 1 << 16;
/// Fewer than for plain LZW, since the input and the places want the cache too.
const MOST_SPARSE_SLOTS: usize = 1 << 18;
/// The pairs' slots are not reserved, and may hold any phrase. The probes' numbers tell its children
/// from the pair's.
const FROM_PAIR: Probes = Probes { first: 9, last: Probes::ALL.last };
const FROM_PHRASE: Probes = Probes { first: 1, last: FROM_PAIR.first - 1 };

/// Where an entry first stood, over the low bits of the first byte that it is not filed under.
#[derive(Clone, Copy, Default)]
struct Place(u32);

impl Place {
    const HINT_BITS: u32 = 6;
    const HINT_MASK: u32 = (1 << Self::HINT_BITS) - 1;

    #[inline(always)]
    fn new(position: usize, next_byte: u8) -> Self {
        Self((position as u32) << Self::HINT_BITS | u32::from(next_byte) & Self::HINT_MASK)
    }

    #[inline(always)]
    fn position(self) -> usize {
        (self.0 >> Self::HINT_BITS) as usize
    }

    #[inline(always)]
    fn may_go_on_with(self, byte: u8) -> bool {
        (self.0 ^ u32::from(byte)) & Self::HINT_MASK == 0
    }
}

/// The longest block whose positions a [`Place`] can hold.
pub const LONGEST_BLOCK: usize = 1 << (u32::BITS - Place::HINT_BITS);

/// The encoder's dictionary, between batches.
#[derive(Default)]
pub struct Entries {
    trie: Trie,
    places: Vec<Place>,
}

impl Entries {
    pub fn reset(&mut self, most_codes: usize) {
        self.trie.reset(most_codes, FEWEST_SLOTS..=MOST_SPARSE_SLOTS);
        let end_code = FIRST_CODE as usize + most_codes;
        if self.places.len() < end_code {
            self.places = vec![Place::default(); end_code];
        }
    }

    #[inline(always)]
    pub fn finder(&mut self, recent: Recent) -> Finder<'_> {
        Finder { table: self.trie.table(), places: &mut self.places, recent }
    }
}

/// A code that could be sent.
#[derive(Clone, Copy)]
pub struct Choice {
    pub code: u32,
    pub run: u32,
    /// Of its phrase and its run.
    pub length: usize,
    /// The recent distances once it is sent.
    recent: Recent,
    /// Stands where its new entry is to be filed.
    walk: Walk,
    place: Place,
}

pub struct Finder<'a> {
    table: Table<'a>,
    places: &'a mut [Place],
    pub recent: Recent,
}

impl Finder<'_> {
    /// The longest choice at `position` that ends within `input`.
    #[inline(always)]
    pub fn find<const RESUMES: bool>(&self, input: &[u8], position: usize) -> Choice {
        let rest = &input[position..];
        let choice = self.phrase(input, position, rest);
        if RESUMES && let Some(resumed) = self.resumed(input, position, &choice) {
            return resumed;
        }
        choice
    }

    #[inline(always)]
    fn phrase(&self, input: &[u8], position: usize, rest: &[u8]) -> Choice {
        let recent = self.recent;
        let place_with = |filed: usize| Place::new(position, rest.get(filed).copied().unwrap_or(0));
        let byte = |walk| {
            let place = place_with(SHORTEST);
            Choice { code: rest[0].into(), run: 0, length: 1, recent, walk, place }
        };
        let Some((&[first, second, third], after)) = rest.split_first_chunk::<SHORTEST>() else {
            return byte(NOWHERE);
        };
        let mut walk = from_pair(first, second);
        if !walk.step(third, &self.table, FROM_PAIR) {
            return byte(walk);
        }
        let known = SHORTEST + walk.follow(after, &self.table, FROM_PHRASE);
        let (code, place) = (walk.code(), place_with(known + 1));
        let mut choice = Choice { code, run: LEAST_RUN, length: known, recent, walk, place };
        let source = self.places[code as usize];
        if rest.get(known).is_some_and(|&next| source.may_go_on_with(next)) {
            let further = common_length(input, source.position() + known, position + known);
            choice.run += further as u32;
            choice.length += further;
            choice.recent = recent.after_run(choice.run as usize, position - source.position());
        }
        choice
    }

    /// Gets the cache ready for a search at `position`.
    #[inline(always)]
    pub fn prefetch(&self, input: &[u8], position: usize) {
        /// Most phrases end within this many bytes.
        const USUAL: usize = 9;
        if let Some([first, second, rest @ ..]) = input[position..].first_chunk::<USUAL>() {
            from_pair(*first, *second).prefetch(rest, &self.table);
        }
    }

    /// The resume code, if one covers as much as `phrase`.
    #[inline(always)]
    fn resumed(&self, input: &[u8], position: usize, phrase: &Choice) -> Option<Choice> {
        /// Shorter ones save too little for the time that it takes to look at them.
        const LEAST: usize = 4;
        const _: () = assert!(LEAST > LONG_RUN as usize);
        let so_far = input.get(..position + LEAST)?;
        let fits = |distance: usize| {
            let start = position.wrapping_sub(distance);
            start < position && so_far[start..start + LEAST] == so_far[position..]
        };
        let is_older = !fits(self.recent.latest);
        if is_older && !fits(self.recent.older) {
            return None;
        }
        std::hint::cold_path();
        let code = RESUME + u32::from(is_older);
        let recent = self.recent.after_resume(code);
        let length = common_length(input, position - recent.latest, position);
        // Its entry is two bytes long, as a single byte's is.
        let walk = if phrase.length == 1 { phrase.walk } else { NOWHERE };
        let run = length as u32 - 1;
        (length >= phrase.length).then_some(Choice { code, run, length, recent, walk, ..*phrase })
    }

    /// What to send at `position` in place of `choice`, to cover `length` bytes at most.
    #[inline(always)]
    pub fn shorten(&self, choice: Choice, length: usize, input: &[u8], position: usize) -> Choice {
        let least_run = if choice.code < RESUME { LEAST_RUN } else { LONG_RUN };
        let run = choice.run.saturating_sub((choice.length - length) as u32);
        if run < least_run {
            return self.find::<true>(&input[..position + length], position);
        }
        Choice {
            run,
            length,
            recent: if run < LONG_RUN { self.recent } else { choice.recent },
            ..choice
        }
    }

    /// Learns from sending `choice`, whose new entry has `new_code`.
    #[inline(always)]
    pub fn accept(&mut self, choice: &Choice, new_code: u32) {
        choice.walk.learn(new_code, &mut self.table);
        self.places[new_code as usize] = choice.place;
        self.recent = choice.recent;
    }
}

/// A walk that has found no free slot, and so learns nothing.
const NOWHERE: Walk = Walk::from_root(0, 0);

#[inline(always)]
fn from_pair(first: u8, second: u8) -> Walk {
    let pair = usize::from(u16::from_le_bytes([first, second]));
    Walk::from_root(pair.wrapping_mul(0x9e37_79b1), 0)
}

/// How many bytes are the same from `earlier` and from `later`.
#[inline(always)]
fn common_length(input: &[u8], earlier: usize, later: usize) -> usize {
    const WIDE: usize = 32;
    let mut length = 0;
    let wide = |start: usize| Some(wide::u8x32::from_array(*input.get(start..)?.first_chunk()?));
    while let (Some(earlier), Some(later)) = (wide(earlier + length), wide(later + length)) {
        let same = earlier.simd_eq(later).to_bitmask();
        if same != u32::MAX {
            return length + same.trailing_ones() as usize;
        }
        length += WIDE;
    }
    let pairs = input[earlier + length..].iter().zip(&input[later + length..]);
    length + pairs.take_while(|(earlier, later)| earlier == later).count()
}
