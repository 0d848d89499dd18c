//! How the `lzw` codec sends its codes.
//!
//! Codes are not equally likely. The oldest are single bytes and short phrases, which fit anywhere;
//! the newest come from the text nearby. So a code is counted from the nearer end of the dictionary.
//! That end and the count's class make one Huffman-coded byte, and the count's low bits go raw.

use std::hint::select_unpredictable;

use super::dictionary::MAX_CODE_BITS;
use crate::bits::classes::{Split, span, split};
use crate::bits::{BitWriter, fields, low_bits, word_at};
use crate::codec::CodecError;
use crate::cpu;
use crate::huffman::{Packing, Unpacker};

const FINE: u32 = 2;
/// Marks a class that counts back from the newest code.
const FROM_NEWEST: u8 = 0x80;
const CLASSES: u32 = split::<FINE>(1 << MAX_CODE_BITS).class;
const _: () = assert!(2 * MAX_CODE_BITS <= BitWriter::BITS_PER_FLUSH);

/// What a class byte means. A class that is too large starts beyond any dictionary.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
struct Class {
    first: u32,
    low_bits: u8,
    from_newest: bool,
}

static MEANINGS: [Class; 256] = {
    let mut meanings = [Class { first: u32::MAX, low_bits: 0, from_newest: false }; 256];
    let mut class = 0;
    while class < CLASSES as usize {
        let (first, low_bits) = span::<FINE>(class as u32);
        meanings[class] = Class { first, low_bits: low_bits as u8, from_newest: false };
        meanings[class + FROM_NEWEST as usize] = Class { from_newest: true, ..meanings[class] };
        class += 1;
    }
    meanings
};

/// Packs and unpacks batches of codes. In both, `newest` is the highest code that the first of the
/// batch could be, and it rises by one with each code.
#[derive(Default)]
pub struct Packer {
    classes: Vec<u8>,
    low_bits: Vec<u8>,
    unpacker: Option<Unpacker>,
}

impl Packer {
    pub fn pack(&mut self, codes: &[u32], newest: u32, packing: &Packing, packed: &mut Vec<u8>) {
        self.classes.resize(codes.len(), 0);
        self.low_bits.clear();
        cpu::tuned(
            #[inline(always)]
            || {
                let mut writer = BitWriter::new(&mut self.low_bits);
                for ((&code, symbol), newest) in codes.iter().zip(&mut self.classes).zip(newest..) {
                    let age = newest - code;
                    let Split { class, low, low_bits } = split::<FINE>(code.min(age));
                    *symbol = class as u8 | (u8::from(age < code) * FROM_NEWEST);
                    writer.write(low.into(), low_bits);
                }
                writer.finish();
            },
        );
        packing.pack(&self.classes, packed);
        packed.extend_from_slice(&self.low_bits);
    }

    /// Fills `codes` from the front of `packed`. They may be any numbers.
    pub fn unpack(
        &mut self,
        packed: &mut &[u8],
        newest: u32,
        codes: &mut [u32],
    ) -> Result<(), CodecError> {
        self.classes.resize(codes.len(), 0);
        self.unpacker.get_or_insert_default().unpack(packed, &mut self.classes)?;
        let bits = *packed;
        let bit_count = cpu::tuned(
            #[inline(always)]
            || {
                let mut position = 0;
                for ((code, &symbol), newest) in codes.iter_mut().zip(&self.classes).zip(newest..) {
                    let class = &MEANINGS[usize::from(symbol)];
                    let word = word_at(bits, position / 8) >> (position % 8);
                    let count = class.first | low_bits(word, class.low_bits.into()) as u32;
                    position += usize::from(class.low_bits);
                    *code =
                        select_unpredictable(class.from_newest, newest.wrapping_sub(count), count);
                }
                position
            },
        );
        fields::bytes(packed, bit_count.div_ceil(8)).map(drop)
    }
}
