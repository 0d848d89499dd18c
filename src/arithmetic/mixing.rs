//! Context mixing: each bit is guessed from several contexts at once.
//!
//! Every context keeps a history of the bits that followed it. What a history foretells is learnt
//! too, and the mixer weighs those guesses and the match model's. Both directions run the same
//! model, through [`BitCoder`].
#![allow(clippy::needless_range_loop, reason = "each index runs through several short arrays")]

use std::hint::select_unpredictable;

use super::history::{Place, RULES, Table};
use super::matcher::Matcher;
use super::mixer::{self, Guess, Weights};
use super::range::{BitCoder, Decoder, Encoder};
use super::repeat::Repeats;
use super::{LENGTH_CLASSES, hash, last_bytes, length_class};
use crate::codec::CodecError;
use crate::cpu;

const CONTEXTS: usize = 6;
/// A history stands for many contexts, so its guess can afford to learn slowly.
const GUESS_RATE: u32 = 7;
/// How far to trust the match: its length's class, or that it has just failed in a long match; and
/// four grades of recent misses.
const TRUSTS: usize = (LENGTH_CLASSES + 1) * 4;

/// The large tables, kept from block to block.
#[derive(Default)]
pub struct Tables {
    histories: Table,
    matcher: Matcher,
}

/// A model of `GUESSES` guesses: number 0 is the match model's, and each other has a context.
/// The table of histories has up to `2^LINE_BITS` lines, and a match of `LONG` bytes or more takes
/// the shortcut.
pub struct Model<'a, const GUESSES: usize, const LINE_BITS: u32, const LONG: usize> {
    tables: &'a mut Tables,
    learnt: Box<Learnt>,
    /// The last 16 bytes, the latest lowest.
    recent: u128,
    /// A hash of the letters of this word so far, or 0.
    word: u64,
}

/// The small tables. A partial byte is its bits so far, after a leading 1.
struct Learnt {
    by_history: [[Guess; 256]; 1 + CONTEXTS],
    /// By the partial byte or, from 256 on, by the trust in the match and the bit that it expects.
    by_match: [Guess; 256 + 2 * TRUSTS],
    weights_by_trust: [Weights; 1 + TRUSTS],
    weights_by_partial: [Weights; 256],
    /// By which contexts have been seen before, and the bit's place.
    weights_by_known: Vec<[Weights; 8]>,
    repeats: Repeats,
}

impl<'a, const GUESSES: usize, const LINE_BITS: u32, const LONG: usize>
    Model<'a, GUESSES, LINE_BITS, LONG>
{
    pub fn encode(tables: &'a mut Tables, block: &[u8], packed: &mut Vec<u8>) {
        let mut model = Self::new(tables, block.len());
        cpu::tuned(
            #[inline(always)]
            || {
                let mut encoder = Encoder::new(packed);
                for (position, &byte) in block.iter().enumerate() {
                    model.code_byte(&mut encoder, byte);
                    model.follow(&block[..=position], byte);
                }
                encoder.finish();
            },
        );
    }

    pub fn decode(
        tables: &'a mut Tables,
        packed: &[u8],
        block: &mut [u8],
    ) -> Result<(), CodecError> {
        let mut model = Self::new(tables, block.len());
        cpu::tuned(
            #[inline(always)]
            || {
                let mut decoder = Decoder::new(packed);
                for position in 0..block.len() {
                    decoder.check()?;
                    block[position] = model.code_byte(&mut decoder, model.tables.matcher.expected);
                    model.follow(&block[..=position], block[position]);
                }
                decoder.finish()
            },
        )
    }

    fn new(tables: &'a mut Tables, length: usize) -> Self {
        let size_bits = length.ilog2().max(8);
        let line_bits = LINE_BITS.min(size_bits + 1);
        tables.histories.reset(line_bits);
        tables.matcher.reset(line_bits + 1);
        let learnt = Box::new(Learnt {
            by_history: [RULES.counts.map(Guess::from_counts); _],
            by_match: [Guess::EVEN; _],
            weights_by_trust: [Weights::even(GUESSES); _],
            weights_by_partial: [Weights::ZERO; _],
            weights_by_known: vec![[Weights::ZERO; _]; 1 << (GUESSES - 1)],
            repeats: Repeats::new(size_bits),
        });
        Self { tables, learnt, recent: 0, word: 0 }
    }

    /// The contexts, most useful first: a lower level takes fewer.
    #[inline(always)]
    fn contexts(&self) -> [u64; CONTEXTS] {
        let recent = self.recent as u64;
        [
            last_bytes(recent, 2),
            last_bytes(recent, 4),
            self.word,
            last_bytes(recent, 1) | u64::from(self.tables.matcher.expected) << 8,
            // Skipping the last byte suits machine code and tables of numbers.
            last_bytes(recent >> 8, 2),
            last_bytes(recent, 6),
        ]
    }

    /// An encoder gives the true `byte`. A decoder gives its best guess, which serves to prefetch.
    #[inline(always)]
    fn code_byte(&mut self, coder: &mut impl BitCoder, byte: u8) -> u8 {
        let matcher = &self.tables.matcher;
        let long = matcher.length >= LONG;
        if long && self.learnt.repeats.code(coder, byte == matcher.expected, matcher, self.recent) {
            return matcher.expected;
        }
        let class = if long { LENGTH_CLASSES } else { length_class(matcher.length) };
        let trust = 4 * class + (matcher.misses as u16).count_ones().div_ceil(3).min(3) as usize;
        let (contexts, mut partial) = (self.contexts(), 1);
        self.prefetch(&contexts, partial);
        for places in [[7, 6, 5, 4], [3, 2, 1, 0]] {
            let second_nibble = if partial == 1 { 16 + usize::from(byte >> 4) } else { partial };
            self.prefetch(&contexts, second_nibble);
            partial = self.code_nibble(coder, byte, places, partial, &contexts, trust);
        }
        partial as u8
    }

    /// Asks for the buckets of the nibble after `partial` all at once, so that the misses overlap.
    #[inline(always)]
    fn prefetch(&self, contexts: &[u64; CONTEXTS], partial: usize) {
        for index in 1..GUESSES {
            self.tables.histories.prefetch(bucket_hash(contexts, index, partial));
        }
    }

    /// Codes the bits of `byte` at `places`, and adds them to `partial`.
    #[inline(always)]
    fn code_nibble(
        &mut self,
        coder: &mut impl BitCoder,
        byte: u8,
        places: [usize; 4],
        mut partial: usize,
        contexts: &[u64; CONTEXTS],
        trust: usize,
    ) -> usize {
        let (table, learnt) = (&mut self.tables.histories, &mut *self.learnt);
        let (mut homes, mut buckets) = ([Place::default(); GUESSES], [[0; _]; GUESSES]);
        for index in 1..GUESSES {
            homes[index] = table.find(bucket_hash(contexts, index, partial));
            buckets[index] = *table.bucket(homes[index]);
        }

        let expected = usize::from(self.tables.matcher.expected) | 256;
        let mut node = 1;
        for place in places {
            let (match_slot, trust_slot) = select_unpredictable(
                expected >> (place + 1) == partial,
                (256 + 2 * trust + (expected >> place & 1), 1 + trust),
                (partial, 0),
            );
            let mut guesses = [learnt.by_match[match_slot]; GUESSES];
            let (mut histories, mut known) = ([0; GUESSES], 0);
            for index in 1..GUESSES {
                histories[index] = usize::from(buckets[index][node % 16]);
                guesses[index] = learnt.by_history[index][histories[index]];
                known = 2 * known + usize::from(histories[index] != 0);
            }
            let sets = [
                &mut learnt.weights_by_trust[trust_slot],
                &mut learnt.weights_by_partial[partial % 256],
                &mut learnt.weights_by_known[known][place],
            ];
            let bit = mixer::code(coder, byte >> place & 1 == 1, guesses, sets);

            learnt.by_match[match_slot].learn(bit, GUESS_RATE);
            for index in 1..GUESSES {
                learnt.by_history[index][histories[index]].learn(bit, GUESS_RATE);
                buckets[index][node % 16] = RULES.next[usize::from(bit)][histories[index]];
            }
            node = 2 * node + usize::from(bit);
            partial = 2 * partial + usize::from(bit);
        }

        for index in 1..GUESSES {
            *table.bucket(homes[index]) = buckets[index];
        }
        partial
    }

    /// Takes in `byte`, the last of `past`.
    #[inline(always)]
    fn follow(&mut self, past: &[u8], byte: u8) {
        self.recent = self.recent << 8 | u128::from(byte);
        if byte.is_ascii_alphabetic() || !byte.is_ascii() {
            // Without the bit that tells capitals from small letters.
            self.word = hash(self.word, u64::from(byte | 0x20));
        } else {
            self.word = 0;
        }
        self.tables.matcher.follow(past, self.recent);
    }
}

/// Names the bucket of guess `index` for the nibble after `partial`.
#[inline(always)]
fn bucket_hash(contexts: &[u64; CONTEXTS], index: usize, partial: usize) -> u64 {
    hash(contexts[index - 1], (index * 256 + partial) as u64)
}
