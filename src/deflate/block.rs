//! Writing one block in the cheapest of its three forms.

use super::tokens::{Counts, SYMBOLS, Token, extra_bits};
use super::{BlockKind, END_OF_BLOCK, FIRST_LENGTH, LITERAL_SLOTS, Lengths, fixed_lengths};
use crate::bits::BitWriter;
use crate::cpu;
use crate::huffman::{Header, MAX_BITS, optimal_lengths, words};

const MAX_STORED: usize = u16::MAX as usize;
/// A distance's word and its extra bits.
const LONGEST_TOKEN: u32 = MAX_BITS + 13;
const _: () = assert!(2 * LONGEST_TOKEN <= BitWriter::BITS_PER_FLUSH);

/// Writes `bytes`, which `tokens` stand for and `counts` count.
pub fn write(
    bytes: &[u8],
    tokens: &[Token],
    counts: &Counts,
    is_final: bool,
    writer: &mut BitWriter,
) {
    let mut counts = *counts;
    counts[END_OF_BLOCK] = 1;
    let mut lengths = [0; SYMBOLS];
    for code in [0..LITERAL_SLOTS, LITERAL_SLOTS..SYMBOLS] {
        optimal_lengths(&counts[code.clone()], MAX_BITS, &mut lengths[code]);
    }
    let (literals, distances) = lengths.split_at(LITERAL_SLOTS);
    let (literals, distances) = (trimmed(literals), trimmed(distances));
    let header = Header::new(&[literals, distances].concat());
    let size = |lengths: &Lengths| -> usize {
        let bits = |symbol| u32::from(lengths[symbol]) + extra_bits(symbol);
        (0..SYMBOLS).map(|symbol| (counts[symbol] * bits(symbol)) as usize).sum()
    };
    let (dynamic, fixed) = (5 + 5 + header.bits() + size(&lengths), size(&fixed_lengths()));
    let padding = (8 - (writer.position() + 3) % 8) % 8;
    let stored = padding + 32 + 40 * (bytes.len().saturating_sub(1) / MAX_STORED) + 8 * bytes.len();
    if stored < dynamic.min(fixed) {
        write_stored(bytes, is_final, writer);
    } else if fixed <= dynamic {
        begin(BlockKind::Fixed, is_final, writer);
        write_tokens(tokens, &fixed_lengths(), writer);
    } else {
        begin(BlockKind::Dynamic, is_final, writer);
        writer.write((literals.len() - FIRST_LENGTH) as u64, 5);
        writer.write((distances.len() - 1) as u64, 5);
        header.write(writer);
        write_tokens(tokens, &lengths, writer);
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

/// Without the unused symbols at its end.
fn trimmed(lengths: &[u8]) -> &[u8] {
    &lengths[..=lengths.iter().rposition(|&length| length > 0).unwrap_or(0)]
}

#[derive(Clone, Copy, Default)]
#[repr(C, align(4))]
struct Sent {
    word: u16,
    word_bits: u8,
    /// With the extra bits.
    all_bits: u8,
}

fn write_tokens(tokens: &[Token], lengths: &Lengths, writer: &mut BitWriter) {
    let (literals, distances) = lengths.split_at(LITERAL_SLOTS);
    let words = words::<LITERAL_SLOTS>(literals).into_iter().chain(words::<32>(distances));
    let mut table = [Sent::default(); Token::SLOTS];
    for (symbol, word) in words.enumerate() {
        let all_bits = word.length + extra_bits(symbol) as u8;
        table[symbol] = Sent { word: word.bits, word_bits: word.length, all_bits };
    }
    let bits_of = |token: Token| {
        let sent = &table[token.symbol()];
        (
            u64::from(sent.word) | u64::from(token.extra()) << sent.word_bits,
            u32::from(sent.all_bits),
        )
    };
    let (pairs, rest) = tokens.as_chunks::<2>();
    cpu::tuned(
        #[inline(always)]
        || {
            writer.in_registers(
                #[inline(always)]
                |writer| {
                    for pair in pairs {
                        let ((first, first_bits), (second, second_bits)) =
                            (bits_of(pair[0]), bits_of(pair[1]));
                        writer.write(first | second << first_bits, first_bits + second_bits);
                    }
                },
            );
        },
    );
    rest.iter().map(|&token| bits_of(token)).for_each(|(bits, count)| writer.write(bits, count));
    writer.write(table[END_OF_BLOCK].word.into(), table[END_OF_BLOCK].word_bits.into());
}
