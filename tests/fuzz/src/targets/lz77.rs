//! `lz77`: both its decoders on their own, and its parsers, which read without bounds checks.

use super::{at_level, blocks, originals};
use crate::catalog::CODECS;
use crate::codec::{Codec, Settings};
use crate::format::lzc::record::Record;
use crate::lz77::{FILTERS, Lz77};
use crate::samples;

pub fn check(input: &[u8]) {
    blocks::check(&CODECS[2..3], input);
}

/// Beside the usual ones, some with each filter and with far matches.
pub fn seeds() -> Vec<Vec<u8>> {
    let block = [samples::x86_calls(1, 600), samples::rising(2, 4, 600)].concat().repeat(5);
    let filtered = FILTERS.iter().map(|&(_, filter)| {
        let mut seed = blocks::opening(0, block.len());
        Lz77::new(&Settings { long: true, filter: Some(filter), ..at_level(6) })
            .encode(&block, &mut seed);
        seed
    });
    filtered.chain(blocks::seeds(&CODECS[2..3])).collect()
}

pub fn check_first(input: &[u8]) {
    blocks::check_bitstream(3, input);
}

/// The first block of each released file, since nothing writes this bitstream any more.
pub fn first_seeds() -> Vec<Vec<u8>> {
    let files: [&[u8]; 2] = [
        include_bytes!("../../../../testdata/golden/long-1.lz77"),
        include_bytes!("../../../../testdata/golden/long-9.lz77"),
    ];
    let seed = |file: &[u8]| {
        let Ok((Record::Block(_, contents), length)) = Record::parse(&file[6..]) else { panic!() };
        [&blocks::opening(0, contents.size), &file[6 + length..][..contents.payload_size]].concat()
    };
    files.map(seed).into()
}

/// Input: the level, a byte for `--long` and the filter, a number of copies, and the data. The copies
/// take it past the sizes at which the parser changes.
pub fn check_encoder(input: &[u8]) {
    let &[level, options, copies, ref data @ ..] = input else { return };
    let copy = |number: u8| data.iter().map(move |byte| byte ^ (number / 4));
    let block = Vec::from_iter((0..=copies).flat_map(copy).take(600_000));
    let filter = FILTERS.get(usize::from(options / 2 % 16)).map(|row| row.1);
    let mut codec = Lz77::new(&Settings { long: options % 2 == 1, filter, ..at_level(level % 10) });
    if !block.is_empty() {
        let (mut packed, mut back) = (Vec::new(), vec![0; block.len()]);
        codec.encode(&block, &mut packed);
        codec.decode(&packed, &mut back).unwrap();
        assert!(back == block);
    }
}

pub fn encoder_seeds() -> Vec<Vec<u8>> {
    let mut data = originals();
    data.extend([
        samples::x86_calls(1, 3000),
        samples::arm64_calls(2, 3000),
        samples::rising(3, 4, 3000),
    ]);
    let seeds =
        data.iter().zip(1..).map(|(data, level)| [&[level, 30 + level % 2, 3], &data[..]].concat());
    seeds.collect()
}
