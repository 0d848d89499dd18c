//! The other wrappers of DEFLATE, and `pack`.

use std::io::Read;

use flate2::bufread::{MultiGzDecoder, ZlibDecoder};

use super::files::{cross_check, with_choices};
use super::{MAX_OUTPUT, decode, encode, originals, reading};
use crate::format::{self, EncodeOptions, Format};

/// Reads the input in several ways. Returns the file, and its data if lzc finds no fault in it.
fn read<'a>(input: &'a [u8], format: &'static Format) -> Option<(&'a [u8], Option<Vec<u8>>)> {
    let (&choices, file) = input.split_first_chunk()?;
    cross_check(file, &reading(Some(format)), choices);
    let (data, outcome) = decode(file, &reading(Some(format)));
    Some((file, outcome.is_ok_and(|summary| summary.formats == [format]).then_some(data)))
}

fn read_by(oracle: impl Read) -> Option<Vec<u8>> {
    let mut data = Vec::new();
    oracle.take(MAX_OUTPUT as u64).read_to_end(&mut data).ok().map(|_| data)
}

fn files(format: &'static Format) -> impl Iterator<Item = Vec<u8>> {
    originals().into_iter().map(move |data| encode(&data, &EncodeOptions::new(format)))
}

pub fn bgzf(input: &[u8]) {
    if let Some((file, Some(data))) = read(input, format::BGZF) {
        assert!(read_by(MultiGzDecoder::new(file)).is_none_or(|expected| expected == data));
    }
}

pub fn bgzf_seeds() -> Vec<Vec<u8>> {
    let long = encode(&[7; 200_000], &EncodeOptions::new(format::BGZF));
    with_choices(files(format::BGZF).chain([files(format::BGZF).take(4).flatten().collect(), long]))
}

pub fn zlib(input: &[u8]) {
    if let Some((file, Some(data))) = read(input, format::ZLIB) {
        // More streams may follow, which flate2 does not read.
        assert!(data.starts_with(&read_by(ZlibDecoder::new(file)).expect("lzc reads this")));
    }
}

pub fn zlib_seeds() -> Vec<Vec<u8>> {
    with_choices(files(format::ZLIB))
}

pub fn pack(input: &[u8]) {
    if let Some((file, Some(data))) = read(input, format::PACK) {
        assert_eq!(file[2..6], (data.len() as u32).to_be_bytes());
    }
}

pub fn pack_seeds() -> Vec<Vec<u8>> {
    let shallow = b"\x1f\x1e\0\0\0\x04\x02\x01\0ab\xc8\x80".to_vec();
    let deep = [&b"\x1f\x1e\0\0\0\x02\x19"[..], &[1; 24], &[0], &[b'a'; 25], b"\x80\0\0\0\0\0\x20"];
    with_choices([shallow, deep.concat()])
}

pub fn zip(input: &[u8]) {
    read(input, format::ZIP);
}

pub fn zip_seeds() -> Vec<Vec<u8>> {
    let files: [&[u8]; 3] = [
        include_bytes!("../../../../testdata/peers/small-deflated.zip"),
        include_bytes!("../../../../testdata/peers/small-stored.zip"),
        include_bytes!("../../../../testdata/peers/small-zip64.zip"),
    ];
    with_choices(files.map(Vec::from))
}
