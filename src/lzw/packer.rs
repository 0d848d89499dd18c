//! How the `lzw` codec sends its codes.
//!
//! Codes are not equally likely. The oldest are short phrases, which fit anywhere; the newest come
//! from the text nearby. So a code is counted from the nearer end of the dictionary. That end and
//! the count's class go into one Huffman-coded symbol, and the count's low bits go raw.
//!
//! All but the moving of the low bits is done in loops of its own, which vectorise. So what a
//! bitstream hands in to split and join its codes is small, inlined, and free of branches.

use crate::bits::{fields, raw};
use crate::codec::CodecError;
use crate::cpu;
use crate::huffman::{Packing, Unpacker};

/// How many codes' low bits fit in a word.
const PER_WORD: usize = 3;
pub const MOST_LOW_BITS: u32 = raw::MOST_BITS / PER_WORD as u32;

/// A code as it is sent.
pub struct Parts {
    pub symbol: u32,
    pub low: u32,
    pub low_bits: u32,
}

#[derive(Default)]
pub struct Packer {
    symbols: Vec<u8>,
    widths: Vec<u8>,
    unpacker: Option<Unpacker>,
}

impl Packer {
    /// Uses up `codes`. `split` is given each with its index.
    #[inline(always)]
    pub fn pack(
        &mut self,
        codes: &mut [u32],
        packing: &Packing,
        packed: &mut Vec<u8>,
        split: impl Fn(u32, u32) -> Parts + Copy,
    ) {
        self.resize(codes.len());
        let (symbols, widths) = (&mut self.symbols[..], &mut self.widths[..]);
        cpu::tuned(
            #[inline(always)]
            || {
                // With a copy of what it has captured, which no store can change.
                let (codes, split, mut index) = (&mut *codes, split, 0);
                for ((code, symbol), width) in codes.iter_mut().zip(&mut *symbols).zip(&mut *widths)
                {
                    let parts = split(*code, index);
                    (*symbol, *code, *width) =
                        (parts.symbol as u8, parts.low, parts.low_bits as u8);
                    index += 1;
                }
            },
        );
        packing.pack(symbols, packed);
        raw::write::<PER_WORD>(codes, widths, packed);
    }

    /// Fills `codes` from the front of `packed`. `width` says how many
    /// low bits a symbol has, and `join` makes a code of a symbol, its low bits and its index.
    #[inline(always)]
    pub fn unpack(
        &mut self,
        packed: &mut &[u8],
        codes: &mut [u32],
        width: impl Fn(u8) -> u8,
        join: impl Fn(u32, u32, u32) -> u32 + Copy,
    ) -> Result<(), CodecError> {
        self.resize(codes.len());
        let (symbols, widths) = (&mut self.symbols[..], &mut self.widths[..]);
        self.unpacker.get_or_insert_default().unpack(packed, symbols)?;
        let size = cpu::tuned(
            #[inline(always)]
            || {
                let (codes, join, mut index) = (&mut *codes, join, 0);
                widths.iter_mut().zip(&*symbols).for_each(|(low, &symbol)| *low = width(symbol));
                let size = raw::read::<PER_WORD>(packed, widths, codes);
                for (code, &symbol) in codes.iter_mut().zip(&*symbols) {
                    *code = join(symbol.into(), *code, index);
                    index += 1;
                }
                size
            },
        );
        fields::bytes(packed, size).map(drop)
    }

    fn resize(&mut self, count: usize) {
        self.symbols.resize(count, 0);
        self.widths.resize(count, 0);
    }
}
