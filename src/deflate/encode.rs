//! Compressing: parse a section, cut it where its statistics shift, and write the blocks.

use super::tokens::{self, Token, Tokenizer, extra_bits};
use super::{DISTANCE_SYMBOLS, LITERAL_SLOTS, LITERAL_SYMBOLS, MAX_LENGTH, WINDOW, block};
use crate::bits::BitWriter;
use crate::codec::Level;
use crate::cpu;
use crate::huffman::Tally;
use crate::lz77::{Coding, MIN_LENGTH, Parser, Prices, Sequence, Strategy, fill_prices};

/// No block is longer, so that its sequences and tokens stay in the L2 cache.
const SECTION: usize = 256 << 10;

#[derive(Clone, Copy)]
struct Effort {
    strategy: Strategy,
    /// A block may end after each step of this many tokens.
    step: usize,
}

fn effort(level: Option<Level>) -> Effort {
    use Strategy::{Double, Lazy, Optimal};
    const fn row(strategy: Strategy, step: usize) -> Effort {
        Effort { strategy, step }
    }
    const LEVELS: [Effort; 9] = [
        row(Double { hash_bits: 15 }, 8192),
        row(Double { hash_bits: 16 }, 4096),
        row(Lazy { hash_bits: 16, depth: 1, enough: 16 }, 4096),
        row(Lazy { hash_bits: 16, depth: 2, enough: 32 }, 4096),
        row(Lazy { hash_bits: 16, depth: 4, enough: 32 }, 2048),
        row(Lazy { hash_bits: 16, depth: 12, enough: 64 }, 2048),
        row(Lazy { hash_bits: 16, depth: 100, enough: 258 }, 1024),
        row(Optimal { hash_bits: 16, depth: 8, enough: 128, passes: 1 }, 1024),
        row(Optimal { hash_bits: 16, depth: 32, enough: 258, passes: 1 }, 1024),
    ];
    level.map_or(LEVELS[5], |level| level.pick(&LEVELS))
}

/// What a stream's blocks may hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Blocks {
    #[default]
    Any,
    /// Literals, and no matches.
    HuffmanOnly,
    Stored,
}

pub struct Deflater {
    blocks: Blocks,
    parser: Parser<Deflate>,
    step: usize,
    tokens: Vec<Token>,
}

impl Deflater {
    pub fn new(level: Option<Level>) -> Self {
        let Effort { strategy, step } = effort(level);
        Self { blocks: Blocks::Any, parser: Parser::new(strategy), step, tokens: Vec::new() }
    }

    pub fn with_blocks(self, blocks: Blocks) -> Self {
        Self { blocks, ..self }
    }

    /// Appends blocks for `bytes[start..]`, which may refer to the bytes before. They end on a byte,
    /// so that another call's can follow.
    pub fn compress(&mut self, bytes: &[u8], start: usize, is_last: bool, packed: &mut Vec<u8>) {
        packed.reserve(bytes.len() - start);
        let mut writer = BitWriter::new(packed);
        match self.blocks {
            Blocks::Any => self.parser.reset(bytes, start),
            Blocks::HuffmanOnly => {}
            Blocks::Stored => {
                block::write_stored(&bytes[start..], is_last, &mut writer);
                return writer.finish();
            }
        }
        // An empty stream needs a block too.
        for start in (start..bytes.len().max(start + 1)).step_by(SECTION) {
            let section = start..bytes.len().min(start + SECTION);
            let is_final = is_last && section.end == bytes.len();
            let sequences = match self.blocks {
                Blocks::Any => self.parser.parse(bytes, section.clone()),
                _ => &[],
            };
            let tokenizer = Tokenizer::new(&bytes[section.clone()], sequences, &mut self.tokens);
            cpu::tuned(
                #[inline(always)]
                || write_section(&bytes[section], tokenizer, self.step, is_final, &mut writer),
            );
        }
        if !is_last && !writer.position().is_multiple_of(8) {
            block::write_stored(&[], false, &mut writer);
        }
        writer.finish();
    }
}

#[inline(always)]
fn write_section(
    bytes: &[u8],
    mut tokenizer: Tokenizer,
    step: usize,
    is_final: bool,
    writer: &mut BitWriter,
) {
    /// What a new block must save, beyond its table, to be worth building on both sides.
    const WORTHWHILE_BITS: f32 = 100.0;
    tokenizer.advance(step);
    let mut open = Tally::new(tokens::count(tokenizer.tokens()));
    let (mut first_byte, mut first_token) = (0, 0);
    while tokenizer.position < bytes.len() {
        let (byte, token) = (tokenizer.position, tokenizer.count);
        tokenizer.advance(step);
        let next = Tally::new(tokens::count(&tokenizer.tokens()[token..]));
        if !open.absorb(&next, WORTHWHILE_BITS) {
            let tokens = &tokenizer.tokens()[first_token..token];
            block::write(&bytes[first_byte..byte], tokens, &open.counts, false, writer);
            (open, first_byte, first_token) = (next, byte, token);
        }
    }
    let tokens = &tokenizer.tokens()[first_token..];
    block::write(&bytes[first_byte..], tokens, &open.counts, is_final, writer);
}

/// What DEFLATE charges a parser.
struct Deflate;

impl Coding for Deflate {
    const MAX_DISTANCE: usize = WINDOW;
    const REPEATS: bool = false;
    const PRICED_TOGETHER: usize = 64 << 10;

    #[inline(always)]
    fn distance_symbol(distance: u32) -> usize {
        Token::distance(distance).symbol() - LITERAL_SLOTS
    }

    fn learn_prices(bytes: &[u8], sequences: &[Sequence], prices: &mut Prices) {
        let mut tokens = Vec::new();
        let mut tokenizer = Tokenizer::new(bytes, sequences, &mut tokens);
        tokenizer.advance(usize::MAX);
        let mut counts = tokens::count(tokenizer.tokens());
        if sequences.is_empty() {
            // With no parse to go by, matches get a fair chance.
            counts[super::FIRST_LENGTH..].fill(bytes.len() as u32 / 64);
        }
        let mut symbols = [0; tokens::SYMBOLS];
        for code in [0..LITERAL_SYMBOLS, LITERAL_SLOTS..LITERAL_SLOTS + DISTANCE_SYMBOLS] {
            fill_prices(&counts[code.clone()], &mut symbols[code]);
        }
        let price = |symbol: usize| symbols[symbol] + extra_bits(symbol) * Prices::BIT;
        prices.literals = std::array::from_fn(price);
        (0..DISTANCE_SYMBOLS).for_each(|at| prices.distances[at] = price(LITERAL_SLOTS + at));
        for length in MIN_LENGTH..=MAX_LENGTH {
            let price = price(Token::length(length).symbol());
            prices.lengths.iter_mut().for_each(|lengths| lengths[length] = price);
        }
    }
}
