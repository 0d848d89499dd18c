//! How the `lzw` codec sends its codes.
//!
//! Codes are not equally likely. The oldest are single bytes and short phrases, which fit anywhere;
//! the newest come from the text nearby. So a code is counted from the nearer end of the dictionary.
//! That end and the count's class make one Huffman-coded byte, and the count's low bits go raw.
//!
//! All but the moving of the low bits is done in loops of its own, which vectorise.

use super::dictionary::MAX_CODE_BITS;
use crate::bits::classes::{Split, span, split, split_small};
use crate::bits::{fields, raw};
use crate::codec::CodecError;
use crate::cpu;
use crate::huffman::{Packing, Unpacker};

const FINE: u32 = 2;
/// Marks a class that counts back from the newest code.
const FROM_NEWEST: u8 = 0x80;
/// This class starts beyond any dictionary.
const CLASSES: u8 = split::<FINE>(1 << MAX_CODE_BITS).class as u8;
/// How many codes' low bits fit in a word.
const PER_WORD: usize = 3;
const _: () = assert!(PER_WORD as u32 * span::<FINE>(CLASSES as u32).1 <= raw::MOST_BITS);

/// Packs and unpacks batches of codes. In both, `newest` is the highest code that the first of the
/// batch could be, and it rises by one with each code.
#[derive(Default)]
pub struct Packer {
    classes: Vec<u8>,
    widths: Vec<u8>,
    unpacker: Option<Unpacker>,
}

impl Packer {
    /// Uses up `codes`.
    pub fn pack(
        &mut self,
        codes: &mut [u32],
        newest: u32,
        packing: &Packing,
        packed: &mut Vec<u8>,
    ) {
        let (classes, widths) = room(&mut self.classes, &mut self.widths, codes.len());
        cpu::tuned(
            #[inline(always)]
            || {
                let (codes, mut newest) = (&mut *codes, newest);
                for ((code, symbol), width) in codes.iter_mut().zip(&mut *classes).zip(&mut *widths)
                {
                    let age = newest - *code;
                    let Split { class, low, low_bits } = split_small::<FINE>(age.min(*code));
                    *symbol = (class | (u32::from(age < *code) * u32::from(FROM_NEWEST))) as u8;
                    (*code, *width, newest) = (low, low_bits as u8, newest + 1);
                }
            },
        );
        packing.pack(classes, packed);
        raw::write::<PER_WORD>(codes, widths, packed);
    }

    /// Fills `codes` from the front of `packed`. They may be any numbers.
    pub fn unpack(
        &mut self,
        packed: &mut &[u8],
        newest: u32,
        codes: &mut [u32],
    ) -> Result<(), CodecError> {
        let (classes, widths) = room(&mut self.classes, &mut self.widths, codes.len());
        self.unpacker.get_or_insert_default().unpack(packed, classes)?;
        let span_of = |symbol: u8| span::<FINE>((symbol % FROM_NEWEST).min(CLASSES).into());
        cpu::tuned(
            #[inline(always)]
            || {
                let (codes, mut newest) = (&mut *codes, newest);
                for (width, &symbol) in widths.iter_mut().zip(&*classes) {
                    *width = (((symbol % FROM_NEWEST).min(CLASSES)) >> FINE).saturating_sub(1);
                }
                let size = raw::read::<PER_WORD>(packed, widths, codes);
                for (code, &symbol) in codes.iter_mut().zip(&*classes) {
                    let count = span_of(symbol).0 + *code;
                    *code = if symbol < FROM_NEWEST { count } else { newest.wrapping_sub(count) };
                    newest += 1;
                }
                fields::bytes(packed, size).map(drop)
            },
        )
    }
}

fn room<'a>(
    classes: &'a mut Vec<u8>,
    widths: &'a mut Vec<u8>,
    count: usize,
) -> (&'a mut [u8], &'a mut [u8]) {
    classes.resize(count, 0);
    widths.resize(count, 0);
    (classes, widths)
}
