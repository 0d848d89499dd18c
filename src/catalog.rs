//! The one table of codecs. Help, completions, `stats` and the container all read it.

use crate::codec::{Codec, Settings};
use crate::{huffman, lz77, lzw};

/// One codec, as the rest of the program knows it.
#[derive(Debug)]
pub struct Entry {
    pub name: &'static str,
    /// Names the codec in the container. Never 0, which marks a stored block, and never reused.
    pub id: u8,
    /// The file suffix, without its dot.
    pub suffix: &'static str,
    pub summary: &'static str,
    /// The values of [`Settings::code_bits`] that the codec takes, if any.
    pub code_bits: Option<std::ops::RangeInclusive<u32>>,
    /// Whether the codec takes [`Settings::words`].
    pub takes_words: bool,
    /// The block size that suits these settings.
    pub block_size: fn(&Settings) -> usize,
    pub new: fn(&Settings) -> Box<dyn Codec>,
}

pub static CODECS: &[Entry] = &[
    Entry {
        name: "lzw",
        id: 1,
        suffix: "lzw",
        summary: "A dictionary that grows by one phrase with each code",
        code_bits: Some(lzw::CODE_BITS),
        takes_words: false,
        block_size: lzw::block_size,
        new: |settings| Box::new(lzw::Lzw::new(settings)),
    },
    Entry {
        name: "huffman",
        id: 2,
        suffix: "huf",
        summary: "Short codes for common bytes; the fastest",
        code_bits: None,
        takes_words: false,
        block_size: huffman::block_size,
        new: |settings| Box::new(huffman::Huffman::new(settings)),
    },
    Entry {
        name: "lz77",
        id: 3,
        suffix: "lz77",
        summary: "Copies from a sliding window, entropy-coded",
        code_bits: None,
        takes_words: false,
        block_size: lz77::block_size,
        new: |settings| Box::new(lz77::Lz77::new(settings)),
    },
];

/// The codec used when none is named.
pub fn default_codec() -> &'static Entry {
    &CODECS[0]
}

/// `lzw`, `huffman` and `lz77`.
pub fn main_codecs() -> &'static [Entry] {
    &CODECS[..3]
}

pub fn by_name(name: &str) -> Option<&'static Entry> {
    CODECS.iter().find(|entry| entry.name == name)
}

pub fn by_id(id: u8) -> Option<&'static Entry> {
    CODECS.iter().find(|entry| entry.id == id)
}
