//! Whole files that no crate reads. Every way of reading one must tell the same story.

use std::num::NonZeroUsize;

use super::{agree, decode, encode, originals, reading};
use crate::catalog::CODECS;
use crate::codec::Settings;
use crate::format::lzc::record::{self, Record};
use crate::format::{self, ByteRange, DecodeOptions, EncodeOptions, Error, StreamOptions};
use crate::samples;

/// Reads `file` plainly, and then in one more way, which `choices` picks.
pub fn cross_check(file: &[u8], options: &DecodeOptions, [way, start, length]: [u8; 3]) {
    let (data, outcome) = decode(file, options);
    let is_whole = outcome.as_ref().is_ok_and(|summary| summary.warnings.is_empty());
    let (start, length) = (usize::from(start).pow(2) / 8, usize::from(length).pow(2));
    let range = Some(ByteRange { start: start as u64, length: Some(length as u64) });
    match way % 5 {
        0 => {
            let threads = NonZeroUsize::new(3).unwrap();
            let (again, threaded) = decode(file, &DecodeOptions { threads, ..options.clone() });
            assert_eq!(outcome.is_ok(), threaded.is_ok(), "{outcome:?}, but {threaded:?}");
            assert!(if outcome.is_ok() { again == data } else { agree(&again, &data) });
        }
        1 => {
            let (part, ranged) = decode(file, &DecodeOptions { range, ..options.clone() });
            if is_whole && start <= data.len() && !is_bad_hop(&ranged) {
                ranged.unwrap();
                assert!(part == data[start..data.len().min(start + length)]);
            }
        }
        2 => {
            let (kept, salvaged) =
                decode(file, &DecodeOptions { salvage: true, ..options.clone() });
            if is_whole {
                assert_eq!(salvaged.unwrap().warnings, []);
                assert!(kept == data);
            }
        }
        3 => {
            let (part, _) =
                decode(file, &DecodeOptions { salvage: true, range, ..options.clone() });
            assert!(part.len() <= length);
        }
        _ => {
            let listed = format::list(&mut &*file, options);
            if is_whole && !is_bad_hop(&listed) {
                assert_eq!(listed.unwrap().size, data.len() as u64);
            }
        }
    }
}

/// A sound gzip member may break BGZF's rules. It can then be decoded, but not hopped over.
fn is_bad_hop<T>(outcome: &Result<T, Error>) -> bool {
    outcome.as_ref().is_err_and(|error| error.to_string().contains("a BGZF block"))
}

/// Each file once for each way of reading it.
pub fn with_choices(files: impl IntoIterator<Item = Vec<u8>>) -> Vec<Vec<u8>> {
    let ways = |file: Vec<u8>| (0..5).map(move |way| [&[way, 20, 20], &file[..]].concat());
    files.into_iter().flat_map(ways).collect()
}

pub fn container(input: &[u8]) {
    let Some((&choices, file)) = input.split_first_chunk() else { return };
    cross_check(file, &reading(None), choices);
    let resealed = resealed(file);
    if resealed != file {
        cross_check(&resealed, &reading(None), choices);
    }
}

/// Puts right the CRC of every header, as a forger would, so that its fields are believed.
fn resealed(file: &[u8]) -> Vec<u8> {
    let mut sync = Vec::new();
    Record::End { total: 0, link: 0 }.write(&mut sync);
    let mut sealed = file.to_vec();
    for start in memchr::memmem::find_iter(file, &sync[..2]) {
        // The parser wants more bytes until it has the whole record.
        let is_cut = |end| Record::parse(&sealed[start..end]) == Err(record::Flaw::Cut);
        let end = (start..=file.len()).find(|&end| !is_cut(end));
        if let Some(crc_at) = end.filter(|end| end - start > 4).map(|end| end - 4) {
            let crc = crc32fast::hash(&sealed[start..crc_at]);
            sealed[crc_at..][..4].copy_from_slice(&crc.to_le_bytes());
        }
    }
    sealed
}

pub fn container_seeds() -> Vec<Vec<u8>> {
    let frame = |data: &[u8], codec| {
        let options = EncodeOptions::new(format::LZC);
        encode(data, &EncodeOptions { codec: Some(codec), block_size: Some(150), ..options })
    };
    let data = samples::mixed(1, 700);
    let mut files: Vec<_> = CODECS.iter().map(|codec| frame(&data, codec)).collect();
    let [gzip, z] =
        [format::GZIP, format::Z].map(|format| encode(&data, &EncodeOptions::new(format)));
    let joined = [&files[0][..], &frame(b"", &CODECS[0]), &gzip, &[0; 9], &files[1], &z].concat();
    files.extend([frame(&joined, &CODECS[0]), joined]);
    with_choices(files)
}

pub fn unix_z(input: &[u8]) {
    let Some((&choices, file)) = input.split_first_chunk() else { return };
    cross_check(file, &reading(Some(format::Z)), choices);
}

pub fn unix_z_seeds() -> Vec<Vec<u8>> {
    let files = [9, 10, 12, 16].into_iter().flat_map(|bits| {
        let settings = Settings { code_bits: Some(bits), ..Settings::default() };
        let options = EncodeOptions { settings, ..EncodeOptions::new(format::Z) };
        originals().into_iter().map(move |data| encode(&data, &options))
    });
    with_choices(files)
}

const V42BIS_PARAMETERS: [(u16, u8); 4] = [(512, 6), (512, 250), (777, 12), (2048, 6)];

fn v42bis_options(which: u8) -> EncodeOptions {
    let (codewords, max_string) = V42BIS_PARAMETERS[usize::from(which) % V42BIS_PARAMETERS.len()];
    let (codewords, max_string) = (Some(codewords), Some(max_string));
    let stream = StreamOptions { codewords, max_string, early_change: None };
    EncodeOptions { stream, ..EncodeOptions::new(format::V42BIS) }
}

pub fn v42bis(input: &[u8]) {
    let &[way, start, length, which, ref stream @ ..] = input else { return };
    let options =
        DecodeOptions { stream: v42bis_options(which).stream, ..reading(Some(format::V42BIS)) };
    cross_check(stream, &options, [way, start, length]);
}

pub fn v42bis_seeds() -> Vec<Vec<u8>> {
    with_choices((0..V42BIS_PARAMETERS.len() as u8).flat_map(|which| {
        let seed =
            move |data: Vec<u8>| [vec![which], encode(&data, &v42bis_options(which))].concat();
        originals().into_iter().map(seed)
    }))
}
