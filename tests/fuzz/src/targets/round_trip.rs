//! Whatever is compressed comes back, with every codec, format, level and option.
//!
//! Input: the codec or format, the level, a byte that sets its options, one that stretches the
//! data, and the data.

use std::num::NonZeroUsize;

use super::{at_level, decode, encode, originals, reading};
use crate::catalog::CODECS;
use crate::deflate::Blocks;
use crate::format::{self, DecodeOptions, EncodeOptions, FORMATS};

const MAX_LENGTH: usize = 300_000;

fn methods() -> Vec<EncodeOptions> {
    let codecs = CODECS
        .iter()
        .map(|codec| EncodeOptions { codec: Some(codec), ..EncodeOptions::new(format::LZC) });
    let formats = FORMATS.iter().copied().filter(|it| it.codec.is_some() && it.write.is_some());
    codecs.chain(formats.map(EncodeOptions::new)).collect()
}

pub fn check(input: &[u8]) {
    let &[method, level, knob, stretch, ref data @ ..] = input else { return };
    let mut methods = methods();
    let mut options = methods.swap_remove(usize::from(method) % methods.len());
    options.settings = at_level(level % 10);
    options.threads = NonZeroUsize::MIN.saturating_add(usize::from(level >= 240));
    if knob > 0 {
        turn(&mut options, knob);
    }
    options.check().unwrap();
    let mut data = stretched(data, stretch);
    if let Some(bits) = options.symbol_bits {
        data.iter_mut().for_each(|byte| *byte &= u8::MAX >> (8 - bits));
    }
    let EncodeOptions { format, stream, threads, .. } = options;
    let reading = DecodeOptions { stream, threads, ..reading(Some(format)) };
    let (back, outcome) = decode(&encode(&data, &options), &reading);
    assert_eq!(outcome.unwrap().warnings, []);
    assert!(back == data, "{options:?}");
}

/// Sets whichever options the format has.
fn turn(options: &mut EncodeOptions, knob: u8) {
    let pick = |range: std::ops::RangeInclusive<u32>| {
        range.start() + u32::from(knob) % (range.end() - range.start() + 1)
    };
    if let Some(codec) = options.codec {
        options.settings.code_bits = codec.code_bits.clone().map(pick);
        options.settings.plain = codec.takes.contains(&"--plain") && knob >= 192;
        options.settings.long = codec.takes.contains(&"--long") && knob % 2 == 1;
        let filter = crate::lz77::FILTERS.get(usize::from(knob / 2 % 16)).map(|row| row.1);
        options.settings.filter = filter.filter(|_| codec.takes.contains(&"--filter"));
    }
    for (flag, _) in options.format.takes {
        match *flag {
            "--block-size" => options.block_size = Some(64 + usize::from(knob).pow(2)),
            "--bits" => options.settings.code_bits = Some(pick(9..=16)),
            "--symbol-bits" => options.symbol_bits = Some(pick(2..=8)),
            "--early-change" => options.stream.early_change = Some(knob.is_multiple_of(2)),
            "--codewords" => options.stream.codewords = Some(511 + u16::from(knob % 64 + 1).pow(2)),
            "--max-string" => options.stream.max_string = Some(pick(6..=250) as u8),
            "--blocksize" => options.deflate.piece_size = Some(32_767 + usize::from(knob).pow(2)),
            "--independent" => options.deflate.independent = knob & 1 != 0,
            "--rsyncable" => options.deflate.rsyncable = knob & 2 != 0,
            "--huffman or -0" => {
                options.deflate.blocks =
                    [Blocks::Any, Blocks::HuffmanOnly, Blocks::Stored][pick(0..=2) as usize];
            }
            _ => panic!("{flag} is not fuzzed"),
        }
    }
}

/// The highest values of `stretch` repeat the data, with changes, so that short inputs reach the
/// edges of dictionaries and windows too.
fn stretched(data: &[u8], stretch: u8) -> Vec<u8> {
    let copies = 1 + usize::from(stretch.saturating_sub(240)).pow(2);
    let copy = |number: usize| data.iter().map(move |byte| byte.wrapping_add(number as u8 / 3));
    (0..copies).flat_map(copy).take(MAX_LENGTH).collect()
}

pub fn seeds() -> Vec<Vec<u8>> {
    let originals = originals();
    let mut data = originals.iter().filter(|data| data.len() < 4000).cycle();
    let mut seeds = Vec::new();
    for method in 0..methods().len() as u8 {
        for level in 0..10 {
            seeds.push([&[method, level, 0, 0], &data.next().unwrap()[..]].concat());
        }
    }
    seeds
}
