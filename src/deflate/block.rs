//! Writing one block in the cheapest of its three forms.

use std::hint::{black_box, cold_path};

use super::tokens::{Counts, EXTRA_BITS, SYMBOLS, Token};
use super::{BlockKind, END_OF_BLOCK, FIRST_LENGTH, FIXED_LENGTHS, LITERAL_SLOTS, Lengths};
use crate::bits::BitWriter;
use crate::cpu;
use crate::huffman::{Header, MAX_BITS, optimal_lengths, words};

const MAX_STORED: usize = u16::MAX as usize;

/// The best codes for some tokens, and what the tokens take with them.
pub struct Plan {
    pub lengths: Lengths,
    /// `None` if the fixed codes are cheaper than a table.
    header: Option<Header>,
    pub bits: usize,
}

impl Plan {
    pub fn new(counts: &Counts) -> Self {
        let mut counts = *counts;
        counts[END_OF_BLOCK] = 1;
        let mut lengths = [0; SYMBOLS];
        for code in [0..LITERAL_SLOTS, LITERAL_SLOTS..SYMBOLS] {
            optimal_lengths(&counts[code.clone()], MAX_BITS, &mut lengths[code]);
        }
        let header = Header::new(&sent(&lengths).concat());
        let size = |lengths: &Lengths| {
            let bits = |symbol: usize| u32::from(lengths[symbol] + EXTRA_BITS[symbol]);
            (0..SYMBOLS).map(|symbol| counts[symbol] * bits(symbol)).sum::<u32>() as usize
        };
        let (dynamic, fixed) = (5 + 5 + header.bits() + size(&lengths), size(&FIXED_LENGTHS));
        if fixed <= dynamic {
            Self { lengths: FIXED_LENGTHS, header: None, bits: fixed }
        } else {
            Self { lengths, header: Some(header), bits: dynamic }
        }
    }

    /// Writes `tokens`, or the `bytes` that they stand for if those take less.
    pub fn write(&self, bytes: &[u8], tokens: &[Token], is_final: bool, writer: &mut BitWriter) {
        let padding = (8 - (writer.position() + 3) % 8) % 8;
        let headers = 32 + 40 * (bytes.len().saturating_sub(1) / MAX_STORED);
        if padding + headers + 8 * bytes.len() < self.bits {
            return write_stored(bytes, is_final, writer);
        }
        if let Some(header) = &self.header {
            let [literals, distances] = sent(&self.lengths);
            begin(BlockKind::Dynamic, is_final, writer);
            writer.write((literals.len() - FIRST_LENGTH) as u64, 5);
            writer.write((distances.len() - 1) as u64, 5);
            header.write(writer);
        } else {
            begin(BlockKind::Fixed, is_final, writer);
        }
        write_tokens(tokens, &self.lengths, writer);
    }
}

/// Even with no bytes this writes a block, which is the way to end on a byte.
pub fn write_stored(mut bytes: &[u8], is_final: bool, writer: &mut BitWriter) {
    loop {
        let (part, rest) = bytes.split_at(bytes.len().min(MAX_STORED));
        begin(BlockKind::Stored, is_final && rest.is_empty(), writer);
        writer.align();
        let length = part.len() as u16;
        writer.write(u64::from(!length) << 16 | u64::from(length), 32);
        writer.write_bytes(part);
        if rest.is_empty() {
            return;
        }
        bytes = rest;
    }
}

fn begin(kind: BlockKind, is_final: bool, writer: &mut BitWriter) {
    writer.write((kind as u64) << 1 | u64::from(is_final), 3);
}

/// The lengths of each code, without the unused symbols at its end.
fn sent(lengths: &Lengths) -> [&[u8]; 2] {
    <[_; 2]>::from(lengths.split_at(LITERAL_SLOTS))
        .map(|code| &code[..=code.iter().rposition(|&length| length > 0).unwrap_or(0)])
}

#[derive(Clone, Copy, Default)]
#[repr(C, align(8))]
struct Sent {
    word: u32,
    word_bits: u8,
    /// With the extra bits.
    all_bits: u8,
}

fn write_tokens(tokens: &[Token], lengths: &Lengths, writer: &mut BitWriter) {
    let (literals, distances) = lengths.split_at(LITERAL_SLOTS);
    let words = words::<LITERAL_SLOTS>(literals).into_iter().chain(words::<32>(distances));
    let mut table = [Sent::default(); Token::SLOTS];
    for ((sent, word), extra_bits) in table.iter_mut().zip(words).zip(EXTRA_BITS) {
        let all_bits = word.length + extra_bits;
        *sent = Sent { word: word.bits.into(), word_bits: word.length, all_bits };
    }
    cpu::tuned(
        #[inline(always)]
        || {
            writer.in_registers(
                #[inline(always)]
                |writer| write_in_threes(tokens, &table, writer),
            );
        },
    );
    writer.write(table[END_OF_BLOCK].word.into(), table[END_OF_BLOCK].word_bits.into());
}

/// Three tokens nearly always fit in one flush.
#[inline(always)]
fn write_in_threes(tokens: &[Token], table: &[Sent; Token::SLOTS], writer: &mut BitWriter) {
    let bits_of = |token: &Token| {
        let sent = &table[token.symbol()];
        (u64::from(sent.word | token.extra() << sent.word_bits), u32::from(sent.all_bits))
    };
    let (groups, rest) = tokens.as_chunks::<3>();
    for group in groups {
        let join = |(bits, count), (more, width): (u64, u32)| (bits | more << count, count + width);
        let (bits, count) = group.iter().map(bits_of).fold((0, 0), join);
        if count <= BitWriter::BITS_PER_FLUSH {
            writer.write(bits, count);
        } else {
            cold_path();
            // Looked up afresh, so that the usual case need not keep the parts in registers.
            black_box(group)
                .iter()
                .map(bits_of)
                .for_each(|(bits, count)| writer.write(bits, count));
        }
    }
    rest.iter().map(bits_of).for_each(|(bits, count)| writer.write(bits, count));
}
