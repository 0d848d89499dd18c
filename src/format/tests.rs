//! The options that shape a gzip file, and passing through what is not compressed.

use std::io::Read;
use std::num::NonZeroUsize;

use super::*;
use crate::deflate::Blocks;
use crate::samples;

/// Compresses on three threads, and has flate2 check the result.
fn gzip(data: &[u8], deflate: DeflateOptions) -> Vec<u8> {
    let threads = NonZeroUsize::new(3).unwrap();
    let options = EncodeOptions { deflate, threads, ..EncodeOptions::new(GZIP) };
    options.check().unwrap();
    let (mut file, mut read) = (Vec::new(), Vec::new());
    compress(&mut &*data, &mut file, &options).unwrap();
    flate2::read::GzDecoder::new(&file[..]).read_to_end(&mut read).unwrap();
    assert!(read == data);
    file
}

#[test]
fn a_label_is_written_as_flate2_reads_it_and_comes_back() {
    let written = Label { name: Some(b"caf\xe9.txt".into()), time: 981_158_400 };
    let mut file = Vec::new();
    let options = EncodeOptions { label: written.clone(), ..EncodeOptions::new(GZIP) };
    compress(&mut &b"123456789"[..], &mut file, &options).unwrap();
    let header = flate2::read::GzDecoder::new(&file[..]).header().unwrap().clone();
    assert_eq!((header.filename(), header.mtime()), (written.name.as_deref(), written.time));
    assert_eq!(label(&mut &file[..]).unwrap().as_ref(), Some(&written));
    let member = list(&mut &file[..], &DecodeOptions::default()).unwrap().member.unwrap();
    assert_eq!((member.label, member.framing, member.crc), (written, 10 + 9 + 8, 0xcbf4_3926));
}

#[test]
fn stored_and_huffman_only_blocks_hold_no_matches() {
    let data = b"abcd".repeat(100_000);
    let size = |blocks| gzip(&data, DeflateOptions { blocks, ..Default::default() }).len();
    assert!((400_000..400_100).contains(&size(Blocks::Stored)));
    assert!((100_000..120_000).contains(&size(Blocks::HuffmanOnly)));
    for blocks in [Blocks::Stored, Blocks::HuffmanOnly] {
        gzip(b"", DeflateOptions { blocks, ..Default::default() });
    }
}

#[test]
fn independent_pieces_cannot_copy_from_one_another() {
    let (data, piece_size) = (samples::random(1, 16 << 10).repeat(8), Some(32 << 10));
    let size = |independent| {
        gzip(&data, DeflateOptions { piece_size, independent, ..Default::default() }).len()
    };
    assert_eq!([size(false) >> 14, size(true) >> 14], [1, 4]);
}

#[test]
fn rsyncable_output_changes_only_near_a_change_in_the_input() {
    let options = DeflateOptions { rsyncable: true, ..Default::default() };
    let data = samples::text(1, 1_500_000);
    let changed = [&data[..500_000], b"x", &data[500_000..]].concat();
    let (one, other) = (gzip(&data, options), gzip(&changed, options));
    let same = |pair: &(&u8, &u8)| pair.0 == pair.1;
    let before = one.iter().zip(&other).take_while(same).count();
    let after = one.iter().rev().zip(other.iter().rev()).skip(8).take_while(same).count();
    assert!(before + after > one.len() * 9 / 10, "{before} + {after} of {}", one.len());
    for data in [Vec::new(), vec![0; 3 << 20]] {
        gzip(&data, options);
    }
}

#[test]
fn only_what_is_not_compressed_passes_through() {
    let passed = |mut input: &[u8]| {
        let (mut output, options) =
            (Vec::new(), DecodeOptions { pass_through: true, ..Default::default() });
        let summary = decompress(&mut input, &mut output, &options).ok()?;
        assert_eq!(summary.warnings, []);
        Some(output)
    };
    let file = gzip(b"data", DeflateOptions::default());
    for plain in
        [&b""[..], b"\0\0", b"\0text", b"x^ like zlib", b"BZh9", &samples::text(1, 200_000)]
    {
        assert_eq!(passed(plain).as_deref(), Some(plain));
        assert_eq!(passed(&[&file, plain].concat()), Some([b"data", plain].concat()));
    }
    for damaged in [&file[..file.len() - 1], &[&file[..], b"\x1f\x8a\x08"].concat(), b"\x1f\xa0"] {
        assert_eq!(passed(damaged), None);
    }
}
