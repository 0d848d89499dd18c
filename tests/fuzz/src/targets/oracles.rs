//! Decoders run beside someone else's: zlib-rs for DEFLATE and gzip, and for GIF and TIFF weezl,
//! which is the decoder inside the gif and tiff crates.

use std::io::Read;

use flate2::bufread::MultiGzDecoder;
use flate2::{Decompress, FlushDecompress, Status};
use weezl::{BitOrder, LzwStatus, decode::Decoder};

use super::files::{cross_check, with_choices};
use super::{MAX_OUTPUT, agree, at_level, decode, encode, originals, reading};
use crate::format::{self, DecodeOptions, EncodeOptions, Error, Format, StreamOptions};

const GZIP_HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255];
const GZIP_TRAILER: usize = 8;
/// Oracles stop short of lzc's limit, so that lzc never stops where an oracle went on.
const ORACLE_OUTPUT: usize = MAX_OUTPUT / 16;

/// The input is bare DEFLATE data, and gets the header and trailer that it needs.
pub fn inflate(deflated: &[u8]) {
    let (mut oracle, mut expected) = (Decompress::new(false), vec![0; ORACLE_OUTPUT]);
    let verdict = oracle.decompress(deflated, &mut expected, FlushDecompress::Finish);
    expected.truncate(oracle.total_out() as usize);
    if matches!(verdict, Ok(Status::StreamEnd)) {
        let trailer = [crc32fast::hash(&expected), expected.len() as u32].map(u32::to_le_bytes);
        let file = [&GZIP_HEADER, &deflated[..oracle.total_in() as usize], &trailer.concat()];
        let (data, outcome) = decode(&file.concat(), &reading(None));
        outcome.expect("zlib-rs reads this");
        assert!(data == expected);
    } else if let Err(refusal) = verdict {
        let file = [&GZIP_HEADER, deflated, &[0; GZIP_TRAILER]].concat();
        let (data, outcome) = decode(&file, &reading(None));
        let reached_trailer = matches!(outcome, Ok(_) | Err(Error::Mismatch { .. }));
        assert!(!reached_trailer, "zlib-rs refuses this: {refusal}");
        assert!(agree(&data, &expected));
    }
}

fn gzip_files() -> impl Iterator<Item = Vec<u8>> {
    [1, 6, 9].into_iter().flat_map(|level| {
        let options =
            EncodeOptions { settings: at_level(level), ..EncodeOptions::new(format::GZIP) };
        let stored = crate::samples::random(1, 200);
        originals().into_iter().chain([stored]).map(move |data| encode(&data, &options))
    })
}

pub fn inflate_seeds() -> Vec<Vec<u8>> {
    gzip_files().map(|file| file[GZIP_HEADER.len()..file.len() - GZIP_TRAILER].to_vec()).collect()
}

pub fn gzip(input: &[u8]) {
    let Some((&choices, file)) = input.split_first_chunk() else { return };
    let options = reading(Some(format::GZIP));
    cross_check(file, &options, choices);
    let mut expected = Vec::new();
    let verdict = MultiGzDecoder::new(file).take(ORACLE_OUTPUT as u64).read_to_end(&mut expected);
    if verdict.is_ok_and(|length| length < ORACLE_OUTPUT) {
        let (data, outcome) = decode(file, &options);
        outcome.expect("flate2 reads this");
        assert!(data == expected);
    }
}

pub fn gzip_seeds() -> Vec<Vec<u8>> {
    let mut files: Vec<_> = gzip_files().filter(|file| file.len() < 1000).collect();
    // An extra field, a name, a comment, and a CRC over them.
    let header = b"\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x02\0xyname\0comment\0";
    let crc = crc32fast::hash(header).to_le_bytes();
    files.push([header, &crc[..2], &files[0][GZIP_HEADER.len()..]].concat());
    files.push(files[..4].concat());
    with_choices(files)
}

/// Holds lzc's reading of `stream` against weezl's of `codes`, which is the same data unwrapped.
fn compare_with_weezl(
    stream: &[u8],
    options: &DecodeOptions,
    mut oracle: Decoder,
    mut codes: &[u8],
) {
    let (mut expected, mut length) = (vec![0; ORACLE_OUTPUT], 0);
    let verdict = loop {
        let step = oracle.decode_bytes(codes, &mut expected[length..]);
        (codes, length) = (&codes[step.consumed_in..], length + step.consumed_out);
        if !matches!(step.status, Ok(LzwStatus::Ok)) || length == ORACLE_OUTPUT {
            break step.status;
        }
    };
    let (data, outcome) = decode(stream, options);
    assert!(agree(&data, &expected[..length]));
    match verdict {
        Ok(LzwStatus::Done) => {
            assert_eq!(outcome.expect("weezl reads this").warnings, []);
            assert_eq!(data.len(), length);
        }
        Err(refusal) => assert!(outcome.is_err(), "weezl refuses this: {refusal}"),
        Ok(_) => {}
    }
}

pub fn gif(input: &[u8]) {
    let Some((&choices, stream)) = input.split_first_chunk() else { return };
    let options = reading(Some(format::GIF));
    cross_check(stream, &options, choices);
    // Beyond these sizes there is no agreed reading: weezl cuts wide symbols down to bytes.
    let &[code_size @ 2..=8, ref blocks @ ..] = stream else { return };
    let (mut codes, mut rest) = (Vec::new(), blocks);
    while let &[length @ 1..=255, ref after @ ..] = rest {
        let (block, after) = after.split_at(after.len().min(length.into()));
        codes.extend(block);
        rest = after;
    }
    compare_with_weezl(stream, &options, Decoder::new(BitOrder::Lsb, code_size), &codes);
}

pub fn gif_seeds() -> Vec<Vec<u8>> {
    with_choices([2, 5, 8].into_iter().flat_map(|bits| {
        let options = EncodeOptions { symbol_bits: Some(bits), ..EncodeOptions::new(format::GIF) };
        originals().into_iter().map(move |mut data| {
            data.iter_mut().for_each(|byte| *byte &= u8::MAX >> (8 - bits));
            encode(&data, &options)
        })
    }))
}

static TIFF_DIALECTS: [(&Format, Option<bool>); 3] =
    [(format::TIFF, None), (format::PDF, None), (format::PDF, Some(false))];

pub fn tiff(input: &[u8]) {
    let &[way, start, length, dialect, ref codes @ ..] = input else { return };
    let (format, early_change) = TIFF_DIALECTS[usize::from(dialect) % TIFF_DIALECTS.len()];
    let stream = StreamOptions { early_change, ..StreamOptions::default() };
    let options = DecodeOptions { stream, ..reading(Some(format)) };
    cross_check(codes, &options, [way, start, length]);
    let oracle = match (format, early_change, codes) {
        // libtiff's test for the old packing.
        (_, _, [0, second, ..]) if format == format::TIFF && second & 1 == 1 => {
            Decoder::new(BitOrder::Lsb, 8)
        }
        (_, Some(false), _) => Decoder::new(BitOrder::Msb, 8),
        _ => Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
    };
    if !matches!(decode(&codes[..codes.len().min(16)], &options).1, Err(Error::WholeFile { .. })) {
        compare_with_weezl(codes, &options, oracle, codes);
    }
}

pub fn tiff_seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for data in originals() {
        for (dialect, (format, early_change)) in (0..).zip(TIFF_DIALECTS) {
            let stream = StreamOptions { early_change, ..StreamOptions::default() };
            let options = EncodeOptions { stream, ..EncodeOptions::new(format) };
            seeds.push([vec![dialect], encode(&data, &options)].concat());
        }
        let old_style = weezl::encode::Encoder::new(BitOrder::Lsb, 8).encode(&data).unwrap();
        seeds.push([vec![0], old_style].concat());
    }
    with_choices(seeds)
}
