//! The one table of codecs. Help, completions, `stats` and the container all read it.

use crate::classic::{adaptive_huffman, digram, fixed, lz78, rle, shannon_fano, words, zeros};
use crate::codec::{Codec, Decoder, MAX_BLOCK_SIZE, MAX_LONG_BLOCK_SIZE, Settings};
use crate::{arithmetic, huffman, lz77, lzw};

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
    /// The flags of the other [`Settings`] that the codec takes.
    pub takes: &'static [&'static str],
    /// The block size that suits these settings.
    pub block_size: fn(&Settings) -> usize,
    pub new: fn(&Settings) -> Box<dyn Codec>,
}

const LZW: Entry = Entry {
    name: "lzw",
    id: 13,
    suffix: "lzw",
    summary: "A growing dictionary of phrases, whose codes run on",
    code_bits: Some(lzw::CODE_BITS),
    takes: &["--plain"],
    block_size: lzw::run_on::block_size,
    new: |settings| Box::new(lzw::run_on::RunOn::new(settings)),
};

/// What `lzw` is with [`Settings::plain`].
static PLAIN_LZW: Entry = Entry {
    id: 1,
    block_size: lzw::plain::block_size,
    new: |settings| Box::new(lzw::plain::Plain::new(settings)),
    ..LZW
};

pub static CODECS: &[Entry] = &[
    LZW,
    Entry {
        name: "huffman",
        id: 2,
        suffix: "huf",
        summary: "Short codes for common bytes; the fastest",
        code_bits: None,
        takes: &[],
        block_size: huffman::block_size,
        new: |settings| Box::new(huffman::Huffman::new(settings)),
    },
    Entry {
        name: "lz77",
        id: 14,
        suffix: "lz77",
        summary: "Copies from a sliding window, entropy-coded",
        code_bits: None,
        takes: &["--long", "--filter"],
        block_size: lz77::block_size,
        new: |settings| Box::new(lz77::Lz77::new(settings)),
    },
    Entry {
        name: "arithmetic",
        id: 4,
        suffix: "lzc",
        summary: "A range coder with adaptive models; the smallest, at -9",
        code_bits: None,
        takes: &[],
        block_size: arithmetic::block_size,
        new: |settings| Box::new(arithmetic::Arithmetic::new(settings)),
    },
    Entry {
        name: "lz78",
        id: 5,
        suffix: "lzc",
        summary: "A dictionary of phrases, each an earlier phrase and one byte",
        code_bits: None,
        takes: &[],
        block_size: |_| 4 << 20,
        new: |_| Box::<lz78::Lz78>::default(),
    },
    Entry {
        name: "adaptive-huffman",
        id: 6,
        suffix: "lzc",
        summary: "Huffman codes learnt in one pass, with no table sent",
        code_bits: None,
        takes: &[],
        block_size: |_| 1 << 20,
        new: |_| Box::new(adaptive_huffman::AdaptiveHuffman),
    },
    Entry {
        name: "shannon-fano",
        id: 7,
        suffix: "lzc",
        summary: "Prefix codes from splitting the bytes into equal halves",
        code_bits: None,
        takes: &[],
        block_size: huffman::block_size,
        new: |_| Box::new(shannon_fano::new()),
    },
    Entry {
        name: "fixed",
        id: 8,
        suffix: "lzc",
        summary: "The same few bits for each distinct byte",
        code_bits: None,
        takes: &[],
        block_size: |_| 1 << 20,
        new: |_| Box::new(fixed::Fixed),
    },
    Entry {
        name: "digram",
        id: 9,
        suffix: "lzc",
        summary: "Unused byte values stand for the commonest pairs",
        code_bits: None,
        takes: &[],
        block_size: |_| 256 << 10,
        new: |_| Box::new(digram::Digram),
    },
    Entry {
        name: "words",
        id: 10,
        suffix: "lzc",
        summary: "A static dictionary: --words FILE, or common English",
        code_bits: None,
        takes: &["--words"],
        block_size: |_| 2 << 20,
        new: |settings| Box::new(words::Words::new(settings)),
    },
    Entry {
        name: "rle",
        id: 11,
        suffix: "lzc",
        summary: "A flag and a count for each run of four or more",
        code_bits: None,
        takes: &[],
        block_size: |_| 1 << 20,
        new: |_| Box::new(rle::Rle),
    },
    Entry {
        name: "zeros",
        id: 12,
        suffix: "lzc",
        summary: "A count for each run of zero bytes",
        code_bits: None,
        takes: &[],
        block_size: |_| 1 << 20,
        new: |_| Box::new(zeros::Zeros),
    },
];

/// A released bitstream that is still read, but no longer written.
struct Retired {
    name: &'static str,
    id: u8,
    decoder: fn() -> Decoder,
}

static RETIRED: &[Retired] = &[Retired { name: "lz77", id: 3, decoder: lz77::first_decoder }];

/// The codec used when none is named.
pub fn default_codec() -> &'static Entry {
    &CODECS[0]
}

/// The entry that writes `codec`, or the default one, with `settings` that it takes.
pub fn writer(codec: Option<&'static Entry>, settings: &Settings) -> &'static Entry {
    if settings.plain { &PLAIN_LZW } else { codec.unwrap_or_else(default_codec) }
}

/// An entry for each bitstream that is written.
pub fn writers() -> impl Iterator<Item = &'static Entry> {
    CODECS.iter().chain([&PLAIN_LZW])
}

/// `lzw`, `huffman` and `lz77`.
pub fn main_codecs() -> &'static [Entry] {
    &CODECS[..3]
}

pub fn by_name(name: &str) -> Option<&'static Entry> {
    CODECS.iter().find(|entry| entry.name == name)
}

/// The name of the codec that writes or wrote bitstream `id`.
pub fn name_of(id: u8) -> Option<&'static str> {
    by_id(id).map(|entry| entry.name).or_else(|| Some(retired(id)?.name))
}

/// The largest block that bitstream `id` is ever given.
pub fn largest_block(id: u8) -> usize {
    let takes_long = by_id(id).is_some_and(|entry| entry.takes.contains(&"--long"));
    if takes_long { MAX_LONG_BLOCK_SIZE } else { MAX_BLOCK_SIZE }
}

pub fn decoder(id: u8) -> Option<Decoder> {
    let Some(entry) = by_id(id) else { return retired(id).map(|retired| (retired.decoder)()) };
    let mut codec = (entry.new)(&Settings::default());
    Some(Box::new(move |packed, block| codec.decode(packed, block)))
}

fn by_id(id: u8) -> Option<&'static Entry> {
    writers().find(|entry| entry.id == id)
}

fn retired(id: u8) -> Option<&'static Retired> {
    RETIRED.iter().find(|retired| retired.id == id)
}

#[cfg(test)]
mod tests;
