//! The table of targets, and what they share.

mod blocks;
mod files;
mod images;
mod listings;
mod lz77;
mod oracles;
mod parsers;
mod round_trip;
mod topics;
mod wrappers;

use crate::catalog::{self, CODECS, Entry};
use crate::codec::{Level, Settings};
use crate::format::{self, DecodeOptions, EncodeOptions, Error, Format, Summary};
use crate::samples;

pub struct Target {
    pub name: &'static str,
    /// Panics on a finding.
    pub check: fn(&[u8]),
    pub seeds: fn() -> Vec<Vec<u8>>,
}

const fn target(name: &'static str, check: fn(&[u8]), seeds: fn() -> Vec<Vec<u8>>) -> Target {
    Target { name, check, seeds }
}

pub static TARGETS: &[Target] = &[
    target("lzw", |input| blocks::check(&CODECS[..1], input), || blocks::seeds(&CODECS[..1])),
    target("lzw-plain", |input| blocks::check(plain_lzw(), input), || blocks::seeds(plain_lzw())),
    target("huffman", |input| blocks::check(&CODECS[1..2], input), || blocks::seeds(&CODECS[1..2])),
    target("lz77", lz77::check, lz77::seeds),
    target("lz77-first", lz77::check_first, lz77::first_seeds),
    target("lz77-encoder", lz77::check_encoder, lz77::encoder_seeds),
    target("classic", |input| blocks::check(&CODECS[3..], input), || blocks::seeds(&CODECS[3..])),
    target("container", files::container, files::container_seeds),
    target("z", files::unix_z, files::unix_z_seeds),
    target("v42bis", files::v42bis, files::v42bis_seeds),
    target("gzip", oracles::gzip, oracles::gzip_seeds),
    target("inflate", oracles::inflate, oracles::inflate_seeds),
    target("bgzf", wrappers::bgzf, wrappers::bgzf_seeds),
    target("zlib", wrappers::zlib, wrappers::zlib_seeds),
    target("pack", wrappers::pack, wrappers::pack_seeds),
    target("zip", wrappers::zip, wrappers::zip_seeds),
    target("gif", oracles::gif, oracles::gif_seeds),
    target("tiff", oracles::tiff, oracles::tiff_seeds),
    target("gif-file", images::check, images::gif_seeds),
    target("tiff-file", images::check, images::tiff_seeds),
    target("round-trip", round_trip::check, round_trip::seeds),
    target("text", parsers::check, parsers::seeds),
    target("explain", topics::check, topics::seeds),
    target("stream", listings::check, listings::seeds),
];

/// A few kilobytes can stand for gigabytes, and making those would only slow the search.
const MAX_OUTPUT: usize = 2 << 20;

/// Small data of each kind, for the encoders to make seeds from.
fn originals() -> Vec<Vec<u8>> {
    vec![
        b"abababababa".to_vec(),
        vec![0; 3000],
        samples::periodic(7, 700),
        samples::two_letters(1, 1500),
        samples::text(2, 400),
        samples::mixed(3, 2000),
        samples::mixed(4, 12_000),
    ]
}

fn plain_lzw() -> &'static [Entry] {
    std::slice::from_ref(catalog::writer(None, &Settings { plain: true, ..Settings::default() }))
}

fn at_level(level: u8) -> Settings {
    Settings { level: Level::new(level), ..Settings::default() }
}

fn encode(mut data: &[u8], options: &EncodeOptions) -> Vec<u8> {
    let mut packed = Vec::new();
    format::compress(&mut data, &mut packed, options).unwrap();
    packed
}

/// Options for `format`, or for whatever the magic bytes say.
fn reading(format: Option<&'static Format>) -> DecodeOptions {
    DecodeOptions { format, max_output: Some(MAX_OUTPUT as u64), ..DecodeOptions::default() }
}

/// What was written, and how it ended.
fn decode(mut packed: &[u8], options: &DecodeOptions) -> (Vec<u8>, Result<Summary, Error>) {
    let mut data = Vec::new();
    let outcome = format::decompress(&mut packed, &mut data, options);
    assert!(data.len() <= MAX_OUTPUT, "--max-output did not hold");
    (data, outcome)
}

/// Whether one is the start of the other.
fn agree(one: &[u8], other: &[u8]) -> bool {
    one.starts_with(other) || other.starts_with(one)
}
