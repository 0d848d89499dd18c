//! Run-on LZW, the default codec.
//!
//! In plain LZW a phrase grows by one byte each time it is met, so a long line that repeats costs
//! dozens of codes. But every entry stands in the input, with more bytes after it. Here a code is
//! followed by its *run*: how many of those bytes match as well. The new entry is still the phrase
//! plus the next byte, and no distance is ever sent.

mod batch;
mod finder;
#[cfg(target_arch = "x86_64")]
mod join_avx2;
mod parse;
mod sent;
mod symbols;
#[cfg(test)]
mod tests;

use super::FIRST_CODE;
use super::phrases::Phrases;
use crate::bits::fields;
use crate::codec::{Codec, CodecError, Settings};
use crate::huffman::count_bytes;
use batch::Batch;
use finder::{Entries, LONGEST_BLOCK};
use parse::{Progress, Strategy};

/// The most that follows one opening.
const MOST_IN_PART: usize = 1 << 16;
/// Codes are packed in batches, each short enough to leave the cache to the dictionary.
const BATCH: usize = 1 << 15;
/// For a block this small, looking ahead takes about as long as starting the program.
const SMALL_BLOCK: usize = 32 << 10;

/// What a part of the payload holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Codes,
    /// The first codes of a new dictionary.
    FreshCodes,
    Stored,
}

impl Part {
    const BITS: u32 = 2;

    fn open(self, count: usize, packed: &mut Vec<u8>) {
        fields::put_varint(packed, (count - 1) << Self::BITS | self as usize);
    }

    fn read(packed: &mut &[u8]) -> Result<(Self, usize), CodecError> {
        let opening = fields::varint(packed, "a part's opening", (MOST_IN_PART << Self::BITS) - 1)?;
        let kind = opening % (1 << Self::BITS);
        let unknown = CodecError::OutOfRange { field: "a part's kind", value: kind as u64 };
        let part = [Self::Codes, Self::FreshCodes, Self::Stored].get(kind).copied();
        Ok((part.ok_or(unknown)?, (opening >> Self::BITS) + 1))
    }
}

#[derive(Clone, Copy)]
struct Effort {
    code_bits: u32,
    block: usize,
    strategy: Strategy,
}

fn effort(settings: &Settings) -> Effort {
    const fn level(code_bits: u32, block_mib: usize, strategy: Strategy) -> Effort {
        Effort { code_bits, block: block_mib << 20, strategy }
    }
    const LEVELS: [Effort; 9] = [
        level(15, 1, Strategy::Phrases),
        level(15, 2, Strategy::Greedy),
        level(16, 4, Strategy::Greedy),
        level(17, 4, Strategy::Greedy),
        level(18, 4, Strategy::Greedy),
        level(19, 8, Strategy::Greedy),
        level(20, 16, Strategy::Greedy),
        level(20, 16, Strategy::Lookahead { cuts: 0 }),
        level(20, 16, Strategy::Lookahead { cuts: 1 }),
    ];
    let effort = settings.level.map_or(LEVELS[2], |level| level.pick(&LEVELS));
    Effort { code_bits: settings.code_bits.unwrap_or(effort.code_bits), ..effort }
}

pub fn block_size(settings: &Settings) -> usize {
    effort(settings).block
}

pub struct RunOn {
    effort: Effort,
    entries: Entries,
    phrases: Phrases<true>,
    batch: Batch,
}

impl RunOn {
    pub fn new(settings: &Settings) -> Self {
        let (entries, phrases, batch) = Default::default();
        Self { effort: effort(settings), entries, phrases, batch }
    }

    fn strategy(&self, block: &[u8]) -> Strategy {
        match self.effort.strategy {
            Strategy::Greedy if block.len() <= SMALL_BLOCK => Strategy::Lookahead { cuts: 2 },
            strategy => strategy,
        }
    }

    /// Sends codes until a new dictionary is full, or the block ends.
    fn fill_dictionary(&mut self, block: &[u8], progress: &mut Progress, packed: &mut Vec<u8>) {
        let (strategy, end_code) = (self.strategy(block), 1 << self.effort.code_bits);
        self.entries.reset((block.len() - progress.position).min((end_code - FIRST_CODE) as usize));
        progress.next_code = FIRST_CODE;
        while progress.next_code < end_code && progress.position < block.len() {
            let newest = progress.next_code - 1;
            let room = self.batch.codes.len().min((end_code - progress.next_code) as usize);
            let count = strategy.parse(&mut self.entries, block, progress, &mut self.batch, room);
            let part = if newest < FIRST_CODE { Part::FreshCodes } else { Part::Codes };
            part.open(count, packed);
            self.batch.pack(count, newest, packed);
        }
    }
}

impl Codec for RunOn {
    fn encode(&mut self, block: &[u8], packed: &mut Vec<u8>) {
        assert!(block.len() <= LONGEST_BLOCK);
        packed.reserve(block.len());
        self.batch.resize(BATCH.min(block.len()));
        let mut progress = Progress::default();
        while progress.position < block.len() {
            let start = progress.position;
            self.fill_dictionary(block, &mut progress, packed);
            let codes = (progress.next_code - FIRST_CODE) as usize;
            // Hardly a phrase was met twice, so this may be data that is compressed already.
            if progress.position - start < codes + codes / 32 {
                progress.position += store_noise(&block[progress.position..], packed);
            }
        }
    }

    fn decode(&mut self, mut packed: &[u8], block: &mut [u8]) -> Result<(), CodecError> {
        let (phrases, batch) = (&mut self.phrases, &mut self.batch);
        phrases.reset(FIRST_CODE as usize);
        while let rest @ [_, ..] = &mut block[phrases.position()..] {
            let (part, count) = Part::read(&mut packed)?;
            if part == Part::Stored {
                let past_end = CodecError::LengthPastEnd { length: count, room: rest.len() };
                let stored = rest.get_mut(..count).ok_or(past_end)?;
                stored.copy_from_slice(fields::bytes(&mut packed, count)?);
                phrases.skip(count);
                continue;
            } else if part == Part::FreshCodes {
                phrases.forget();
            }
            let newest = phrases.prepare_for(count)?;
            batch.unpack(&mut packed, count, newest, |codes, runs| {
                phrases.learn(codes, runs, block).1
            })?;
        }
        fields::end(packed)
    }
}

/// Stores the front of `input` for as long as all bytes are about equally common in it, and returns
/// how much that was. Counting bytes is ten times as fast as finding no phrases.
fn store_noise(input: &[u8], packed: &mut Vec<u8>) -> usize {
    const PIECE: usize = 8 << 10;
    /// Noise may repeat, which only the dictionary can see. So it has a turn again after this much.
    const MOST: usize = 1 << 20;
    let is_noise = |piece: &&[u8; PIECE]| {
        let equal_pairs: u32 = count_bytes(*piece).iter().map(|count| count * count).sum();
        let if_even = (PIECE * PIECE / 256) as u32;
        equal_pairs < if_even + if_even / 8
    };
    let pieces = input[..input.len().min(MOST)].as_chunks::<PIECE>().0;
    let length = PIECE * pieces.iter().take_while(is_noise).count();
    for stored in input[..length].chunks(MOST_IN_PART) {
        Part::Stored.open(stored.len(), packed);
        packed.extend_from_slice(stored);
    }
    length
}
