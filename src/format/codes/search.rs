//! Smaller LZW for images, in streams that any decoder reads.
//!
//! A decoder fixes what is learnt, but not where the dictionary is cleared, nor that each phrase is
//! the longest. The places to clear are a shortest path: from each of many places a stretch is
//! parsed, and priced at every later place that it passes. Each chosen stretch is then parsed again,
//! giving up the end of a phrase where that lets the next one reach further.

use super::Dialect;
use super::pack::Bits;
use super::trie::Trie;

/// A full dictionary is kept for at most this many times the codes that filled it,
const LONGEST_KEPT: usize = 8;
/// and not once it has fallen this many bits behind the best that was found.
const HOPELESS_BITS: usize = 4096;
/// The most bytes that a phrase gives up.
const MOST_GIVEN_UP: usize = 6;

/// A shortened phrase teaches the dictionary nothing new, so it must gain this many bytes more than
/// it would have to in a full one. That matters less the later it comes, so there is a margin for
/// each quarter of the dictionary. No one choice is the best for all data.
const MARGINS: [[usize; 4]; 5] =
    [[NEVER; 4], [NEVER, NEVER, NEVER, 0], [NEVER, 2, 1, 0], [1, 1, 0, 0], [0; 4]];
const NEVER: usize = usize::MAX;

pub struct Search {
    /// For each attempt, how many places to clear are tried in the length of one dictionary. Paths
    /// are priced by the plain parse, so more places do not always win.
    attempts: &'static [usize],
    trie: Trie,
    best: Vec<u32>,
    trial: Vec<u32>,
}

impl Search {
    pub fn new(attempts: &'static [usize]) -> Self {
        Self { attempts, trie: Trie::default(), best: Vec::new(), trial: Vec::new() }
    }

    /// Appends stretches with CLEARs between them, and returns how many codes the last one has.
    pub fn encode(&mut self, input: &[u8], dialect: &Dialect, bits: &mut Bits) -> usize {
        let attempts = self.attempts.iter().map(|&density| self.attempt(input, dialect, density));
        let (mut best, count) = attempts.min_by_key(|(bits, _)| bits.length()).unwrap_or_default();
        bits.append(dialect.order, &mut best);
        count
    }

    fn attempt(&mut self, input: &[u8], dialect: &Dialect, density: usize) -> (Bits, usize) {
        let places = self.find_places(input, dialect, density);
        let next = self.shortest_path(input, dialect, &places, LONGEST_KEPT * density);
        let (mut bits, mut place, mut count) = (Bits::default(), 0, 0);
        while let Some(&end) = next.get(place) {
            if place > 0 {
                bits.put_clear(dialect, count);
            }
            self.parse_well(&input[places[place]..places[end]], dialect);
            bits.put_codes(dialect, 0, &self.best);
            (place, count) = (end, self.best.len());
        }
        (bits, count)
    }

    /// Evenly spaced among the codes of the plain parse. Its own CLEARs are among them, so the
    /// result is never worse than that.
    fn find_places(&mut self, input: &[u8], dialect: &Dialect, density: usize) -> Vec<usize> {
        let (room, mut position, mut places) = (dialect.room(), 0, vec![0]);
        let gap = room.div_ceil(density);
        while position < input.len() {
            self.trie.reset(dialect.first_code(), room);
            for count in 1..=room {
                position += self.trie.take_longest(&input[position..]).1;
                if count % gap == 0 || count == room || position == input.len() {
                    places.push(position);
                }
                if position == input.len() {
                    break;
                }
            }
        }
        places
    }

    /// For each place but the last, where a stretch that starts there had best end.
    fn shortest_path(
        &mut self,
        input: &[u8],
        dialect: &Dialect,
        places: &[usize],
        most_passed: usize,
    ) -> Vec<usize> {
        let (room, last) = (dialect.room(), places.len() - 1);
        let most_codes = if dialect.may_stay_full() { usize::MAX } else { room };
        let (mut rest_bits, mut next) = (vec![0; places.len()], vec![0; last]);
        for start in (0..last).rev() {
            self.trie.reset(dialect.first_code(), room);
            let (mut position, mut count, mut least) = (places[start], 0, usize::MAX);
            for end in start + 1..=last.min(start + most_passed) {
                while position < places[end] && count < most_codes {
                    position += self.trie.take_longest(&input[position..]).1;
                    count += 1;
                }
                let bits = dialect.bits_in(count + 1) + rest_bits[end];
                if position < places[end]
                    || count > room && bits > least.saturating_add(HOPELESS_BITS)
                {
                    break;
                } else if bits < least {
                    (least, next[start]) = (bits, end);
                }
            }
            rest_bits[start] = least;
        }
        next
    }

    /// Leaves in `best` the fewest codes that were found for one stretch.
    fn parse_well(&mut self, input: &[u8], dialect: &Dialect) {
        self.parse(input, dialect, |_| NEVER);
        std::mem::swap(&mut self.best, &mut self.trial);
        let room = dialect.room();
        for margins in MARGINS {
            self.parse(input, dialect, |count| margins.get(4 * count / room).copied().unwrap_or(0));
            if self.trial.len() < self.best.len() {
                std::mem::swap(&mut self.best, &mut self.trial);
            }
        }
    }

    fn parse(&mut self, mut input: &[u8], dialect: &Dialect, margin: impl Fn(usize) -> usize) {
        self.trie.reset(dialect.first_code(), dialect.room());
        self.trial.clear();
        while !input.is_empty() {
            let (code, length) = match self.better_length(input, margin(self.trial.len())) {
                Some(length) => self.trie.take_longest(&input[..length]),
                None => self.trie.take_longest(input),
            };
            self.trial.push(code.into());
            input = &input[length..];
        }
    }

    /// A shorter first phrase after which the second reaches further, by more than `margin`.
    fn better_length(&self, input: &[u8], margin: usize) -> Option<usize> {
        if margin == NEVER {
            return None;
        }
        let reach = |length: usize| length + self.trie.longest(&input[length..]).1;
        let longest = self.trie.longest(input).1;
        let shorter = longest.saturating_sub(MOST_GIVEN_UP).max(1)..longest;
        let (furthest, length) = shorter.map(|length| (reach(length), length)).max()?;
        (furthest > reach(longest) + margin).then_some(length)
    }
}
