//! The data of one GIF image: a code size, sub-blocks of LZW codes, and a terminator.

use weezl::BitOrder;

use crate::common::{assert_exit, feed, lzc, samples};
use crate::handmade::{Numbering, unrepeating};
use crate::{assert_damaged, assert_decodes, assert_same, compressed, decompress, inputs};

const GIF: &str = "-F gif";
const BYTES: Numbering = Numbering::with_end_code(8, 0);
const CLEAR: u32 = 256;
const END: u32 = 257;

pub fn in_sub_blocks(code_size: u8, packed: &[u8], block_length: usize) -> Vec<u8> {
    let mut stream = vec![code_size];
    for block in packed.chunks(block_length).chain([&[][..]]) {
        stream.push(block.len() as u8);
        stream.extend(block);
    }
    stream
}

/// The code size and the joined sub-blocks of a stream that ends at its terminator.
fn opened(stream: &[u8]) -> (u8, Vec<u8>) {
    let (mut packed, mut at) = (Vec::new(), 1);
    while let length @ 1.. = usize::from(stream[at]) {
        packed.extend(&stream[at + 1..][..length]);
        at += 1 + length;
    }
    assert_eq!(at + 1, stream.len());
    (stream[0], packed)
}

fn stream(codes: &[u32]) -> Vec<u8> {
    in_sub_blocks(8, &BYTES.pack_low_first(codes), 255)
}

fn narrowed(data: &[u8], bits: u8) -> Vec<u8> {
    data.iter().map(|byte| byte & u8::MAX >> (8 - bits.min(8))).collect()
}

#[test]
fn weezl_and_lzc_read_each_other_at_every_symbol_size() {
    for bits in 2..=8 {
        for data in inputs().iter().map(|data| narrowed(data, bits)) {
            let (code_size, ours) =
                opened(&compressed(&format!("{GIF} --symbol-bits {bits}"), &data));
            assert_eq!(code_size, bits);
            let read = weezl::decode::Decoder::new(BitOrder::Lsb, bits).decode(&ours).unwrap();
            assert_same(&read, &data, &format!("{bits} bits"));
            let theirs = weezl::encode::Encoder::new(BitOrder::Lsb, bits).encode(&data).unwrap();
            assert_decodes(GIF, &in_sub_blocks(bits, &theirs, 255), &data);
        }
    }
}

#[test]
fn the_gif_crate_and_lzc_read_each_other() {
    let (width, height) = (500, 300);
    let pixels = samples::mixed(1, usize::from(width) * usize::from(height));
    let mut encoder = gif::Encoder::new(Vec::new(), width, height, &[0; 768]).unwrap();
    encoder.write_frame(&gif::Frame::from_indexed_pixels(width, height, &*pixels, None)).unwrap();
    let file = encoder.into_inner().unwrap();
    // The screen, its palette, a control extension and the image's descriptor; at the end, a `;`.
    let (before, rest) = file.split_at(13 + 768 + 8 + 10);
    assert_decodes(GIF, &rest[..rest.len() - 1], &pixels);
    assert_exit(&decompress(GIF, &file), 1, "whole GIF file");

    let ours = [before, &compressed(GIF, &pixels), b";"].concat();
    let mut options = gif::DecodeOptions::new();
    options.check_lzw_end_code(true);
    let mut decoder = options.read_info(&ours[..]).unwrap();
    assert_same(&decoder.read_next_frame().unwrap().unwrap().buffer, &pixels, "the frame");
}

#[test]
fn our_end_code_has_the_right_width_wherever_it_falls() {
    for data in (252..=258).chain(764..=770).chain(1788..=1794).map(unrepeating) {
        let codes = [vec![CLEAR], BYTES.parse(&data), vec![END]].concat();
        assert_same(&compressed(GIF, &data), &stream(&codes), &format!("{} codes", data.len()));
    }
}

#[test]
fn code_sizes_1_to_11_are_read_with_the_clear_deferred_for_ever() {
    let data = [samples::random(1, 70_000), samples::mixed(2, 30_000)].concat();
    for code_size in 1..=11 {
        let (numbering, data) =
            (Numbering::with_end_code(code_size.into(), 0), narrowed(&data, code_size));
        let clear = 1 << code_size;
        let codes = [vec![clear], numbering.parse(&data), vec![clear + 1]].concat();
        assert!(codes.len() > 5000);
        assert_decodes(
            GIF,
            &in_sub_blocks(code_size, &numbering.pack_low_first(&codes), 255),
            &data,
        );
    }
}

#[test]
fn a_clear_may_come_before_at_or_after_the_dictionary_fills() {
    let pieces: Vec<_> = (3835..=3843).chain([9000, 1]).map(unrepeating).collect();
    let codes: Vec<_> = pieces.iter().map(|piece| BYTES.parse(piece)).collect();
    assert_decodes(GIF, &stream(&[codes.join(&CLEAR), vec![END]].concat()), &pieces.concat());
}

#[test]
fn clears_may_repeat_or_be_left_out() {
    assert_decodes(GIF, &stream(&[CLEAR, CLEAR, 97, CLEAR, CLEAR, 98, 258, CLEAR, END]), b"abbb");
    assert_decodes(GIF, &stream(&[97, 98, 258, END]), b"abab");
}

#[test]
fn the_terminator_stands_in_for_a_missing_end_code() {
    assert_decodes(GIF, &stream(&[CLEAR, 97, 98, 258]), b"abab");
}

#[test]
fn what_follows_the_end_code_is_not_data() {
    assert_decodes(GIF, &stream(&[vec![CLEAR, 97, END], vec![98; 1000]].concat()), b"a");
}

#[test]
fn codes_may_span_sub_blocks_of_any_length() {
    let data = samples::text(1, 200_000);
    let packed = BYTES.pack_low_first(&[BYTES.parse(&data), vec![END]].concat());
    for length in [1, 2, 7, 254] {
        assert_decodes(GIF, &in_sub_blocks(8, &packed, length), &data);
    }
}

#[test]
fn a_cut_stream_never_passes_for_whole() {
    let whole = stream(&[CLEAR, 97, 98, 99, 100, END]);
    for length in 1..whole.len() - 1 {
        let status = decompress(GIF, &whole[..length]).status.code();
        assert!(matches!(status, Some(1 | 2)), "{length} bytes: {status:?}");
    }
}

#[test]
fn a_code_size_outside_1_to_11_is_refused() {
    for code_size in [0, 12, 255] {
        assert_damaged(GIF, &[code_size, 1, 0, 0], &format!("is {code_size}"));
    }
}

#[test]
fn a_code_past_the_dictionary_is_refused() {
    assert_damaged(GIF, &stream(&[CLEAR, 258, END]), "code 258");
    assert_damaged(GIF, &stream(&[CLEAR, 97, 98, 99, CLEAR, 97, 259, END]), "code 259");
}

#[test]
fn a_symbol_that_is_no_byte_is_refused() {
    let packed = Numbering::with_end_code(9, 0).pack_low_first(&[512, 97, 300, 513]);
    assert_damaged(GIF, &in_sub_blocks(9, &packed, 255), "300");
}

#[test]
fn a_byte_too_large_for_the_symbol_size_is_refused_with_its_offset() {
    for offset in [0, 5, 3_000_000] {
        let data = [vec![15; offset], vec![16, 0]].concat();
        let output = feed(&mut lzc("compress -F gif --symbol-bits 4"), &data);
        assert_exit(&output, 1, &format!("byte 16 at offset {offset} "));
    }
}
