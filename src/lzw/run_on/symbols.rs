//! What a code's symbol says: which kind of code it is, its class, and whether its run is long.
//!
//! Every code but a single byte runs on, and most by the least amount. So only the long runs are
//! sent. These functions are called in loops that vectorise, and so they take no branches.

use std::hint::select_unpredictable as select;

use crate::bits::classes::{Split, span, split, split_small};
use crate::lzw::FIRST_CODE;
use crate::lzw::packer::{MOST_LOW_BITS, Parts};
use crate::lzw::recent::{LONG_RUN, RESUME, RESUME_CODES};
use crate::lzw::trie::MAX_CODE_BITS;

/// The run of a phrase whose run is not sent.
pub const LEAST_RUN: u32 = 1;
const _: () = assert!(LONG_RUN == LEAST_RUN + 1);
/// What a count from before the oldest code becomes, so that it is no valid code.
pub const BEFORE_OLDEST: u32 = RESUME - 1;
/// While a batch is packed, marks the codes that have a long run.
pub const MARK: u32 = 1 << 30;

/// Single bytes have the first symbols, four to each.
const BYTE_LOW_BITS: u32 = 2;
pub const PHRASE_SYMBOLS: u32 = 256 >> BYTE_LOW_BITS;
/// Then come four symbols for each class of counts, which differ in these two bits.
pub const IS_LONG: u32 = 1;
pub const FROM_NEWEST: u32 = 2;
const FINE: u32 = 1;
const CLASSES: u32 = split::<FINE>(1 << MAX_CODE_BITS).class;
pub const RESUME_SYMBOLS: u32 = PHRASE_SYMBOLS + 4 * CLASSES;
pub const SYMBOLS: u32 = RESUME_SYMBOLS + RESUME_CODES;
const _: () = assert!(SYMBOLS <= 256 && span::<FINE>(CLASSES - 1).1 <= MOST_LOW_BITS);

#[inline(always)]
pub fn parts(marked: u32, newest: u32) -> Parts {
    let code = marked & !MARK;
    let (from_oldest, age) = (code.wrapping_sub(FIRST_CODE), newest.wrapping_sub(code));
    let Split { class, low, low_bits } = split_small::<FINE>(from_oldest.min(age));
    let end = u32::from(age < from_oldest) * FROM_NEWEST;
    let symbol = PHRASE_SYMBOLS + 4 * class + end + marked / MARK * IS_LONG;
    let [symbol, low, low_bits] = if code < FIRST_CODE {
        [code >> BYTE_LOW_BITS, code % (1 << BYTE_LOW_BITS), BYTE_LOW_BITS]
    } else {
        let is_resume = code >= RESUME;
        let resume = RESUME_SYMBOLS + code % RESUME;
        [
            select(is_resume, resume, symbol),
            select(is_resume, 0, low),
            select(is_resume, 0, low_bits),
        ]
    };
    Parts { symbol, low, low_bits }
}

/// A symbol and its low bits stand for a number: a byte, a count or which distance to resume.
/// Returns that number's high bits, and how many low bits follow them.
#[inline(always)]
pub fn high_and_width(symbol: u8) -> (u8, u8) {
    let class = symbol.wrapping_sub(PHRASE_SYMBOLS as u8) / 4;
    let width = (class >> FINE).saturating_sub(1);
    let (is_byte, is_resume) = (symbol < PHRASE_SYMBOLS as u8, symbol >= RESUME_SYMBOLS as u8);
    let high =
        select(is_resume, symbol.wrapping_sub(RESUME_SYMBOLS as u8), class - (width << FINE));
    (
        select(is_byte, symbol, high),
        select(is_byte, BYTE_LOW_BITS as u8, select(is_resume, 0, width)),
    )
}

#[inline(always)]
pub fn code(symbol: u32, number: u32, newest: u32) -> u32 {
    let counted_back =
        select(FIRST_CODE + number > newest, BEFORE_OLDEST, newest.wrapping_sub(number));
    let phrase = select(symbol & FROM_NEWEST == 0, FIRST_CODE + number, counted_back);
    select(
        symbol < PHRASE_SYMBOLS,
        number,
        select(symbol < RESUME_SYMBOLS, phrase, RESUME + number),
    )
}

#[inline(always)]
pub fn least_run(symbol: u8) -> u8 {
    let of_phrase = LEAST_RUN as u8 + (symbol & IS_LONG as u8);
    let of_code = select(symbol < RESUME_SYMBOLS as u8, of_phrase, LONG_RUN as u8);
    select(symbol < PHRASE_SYMBOLS as u8, 0, of_code)
}
