//! LZW: the `lzw` codec, and the dictionaries that `.Z`, GIF and TIFF share with it.
//!
//! The encoder sends the code of the longest phrase that it knows, and learns that phrase plus the
//! next byte. [`plain`] does just that. In [`run_on`], the default, a code may also copy on past
//! its phrase. Both walk one [`Dictionary`], and both decode by copying, with [`phrases`].

mod copier;
mod dictionary;
mod expander;
mod packer;
mod phrases;
pub mod plain;
mod recent;
pub mod run_on;
mod trie;

use std::ops::RangeInclusive;

pub use dictionary::Dictionary;
pub use expander::Expander;

pub const CODE_BITS: RangeInclusive<u32> = 9..=trie::MAX_CODE_BITS;
/// The codes before it are the single bytes.
const FIRST_CODE: u32 = 256;
