//! The LZW streams of TIFF strips and PDF objects.

use std::io::Cursor;

use tiff::decoder::{Decoder, DecodingResult};
use tiff::encoder::{Compression, TiffEncoder, colortype::Gray8};
use tiff::tags::Tag;
use weezl::{BitOrder, decode, encode};

use crate::common::{assert_exit, samples};
use crate::handmade::{Numbering, unrepeating};
use crate::{assert_damaged, assert_decodes, assert_same, compressed, decompress, inputs};

const TIFF: &str = "-F tiff";
const EARLY: Numbering = Numbering::with_end_code(8, 1);
const LATE: Numbering = Numbering::with_end_code(8, 0);
const DIALECTS: [(&str, Numbering); 4] = [
    (TIFF, EARLY),
    ("-F pdf", EARLY),
    ("-F pdf --early-change 1", EARLY),
    ("-F pdf --early-change 0", LATE),
];
const CLEAR: u32 = 256;
const END: u32 = 257;

fn codes_of(data: &[u8]) -> Vec<u32> {
    [vec![CLEAR], EARLY.parse(data), vec![END]].concat()
}

/// A little-endian TIFF of one grey row, whose one strip is `strip`.
fn image_around(strip: &[u8], width: usize) -> Vec<u8> {
    const LONG: u16 = 4;
    let fields = [
        (Tag::ImageWidth, width),
        (Tag::ImageLength, 1),
        (Tag::BitsPerSample, 8),
        (Tag::Compression, 5),
        (Tag::PhotometricInterpretation, 1),
        (Tag::StripOffsets, 8),
        (Tag::StripByteCounts, strip.len()),
    ];
    let mut file = [b"II*\0", &(8 + strip.len() as u32).to_le_bytes(), strip].concat();
    file.extend((fields.len() as u16).to_le_bytes());
    for (tag, value) in fields {
        file.extend([tag.to_u16(), LONG].map(u16::to_le_bytes).concat());
        file.extend([1, value as u32].map(u32::to_le_bytes).concat());
    }
    [file, vec![0; 4]].concat()
}

#[test]
fn weezl_and_lzc_read_each_other_in_every_dialect() {
    for (flags, numbering) in DIALECTS {
        for data in inputs() {
            let (mut encoder, mut decoder) = match numbering.early {
                0 => {
                    (encode::Encoder::new(BitOrder::Msb, 8), decode::Decoder::new(BitOrder::Msb, 8))
                }
                _ => (
                    encode::Encoder::with_tiff_size_switch(BitOrder::Msb, 8),
                    decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
                ),
            };
            assert_same(&decoder.decode(&compressed(flags, &data)).unwrap(), &data, flags);
            assert_decodes(flags, &encoder.encode(&data).unwrap(), &data);
        }
    }
}

#[test]
fn the_tiff_crate_and_lzc_read_each_other() {
    let pixels = samples::mixed(1, 200_000);
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap().with_compression(Compression::Lzw);
    encoder.write_image::<Gray8>(pixels.len() as u32, 1, &pixels).unwrap();
    let file = file.into_inner();
    let mut image = Decoder::new(Cursor::new(&file)).unwrap();
    let [start, length] = [Tag::StripOffsets, Tag::StripByteCounts]
        .map(|tag| image.get_tag_u32(tag).unwrap() as usize);
    assert_decodes(TIFF, &file[start..][..length], &pixels);
    assert_exit(&decompress(TIFF, &file), 1, "whole TIFF file");

    let ours = image_around(&compressed(TIFF, &pixels), pixels.len());
    let image = Decoder::new(Cursor::new(ours)).unwrap().read_image().unwrap();
    assert!(matches!(image, DecodingResult::U8(read) if read == pixels));
}

#[test]
fn the_example_in_the_pdf_specification_goes_both_ways() {
    let data = [45, 45, 45, 45, 45, 65, 45, 45, 45, 66];
    let stream = [0x80, 0x0b, 0x60, 0x50, 0x22, 0x0c, 0x0c, 0x85, 0x01];
    assert_eq!(compressed("-F pdf", &data), stream);
    assert_decodes("-F pdf", &stream, &data);
}

#[test]
fn the_end_code_has_the_right_width_wherever_it_falls() {
    for (flags, numbering) in [DIALECTS[0], DIALECTS[3]] {
        for data in (252..=257).chain(764..=769).chain(1788..=1793).map(unrepeating) {
            let stream = numbering.pack_high_first(&codes_of(&data));
            assert_same(&compressed(flags, &data), &stream, &format!("{flags}, {}", data.len()));
            assert_decodes(flags, &stream, &data);
        }
    }
}

#[test]
fn old_tiff_is_recognised_by_its_low_first_clear() {
    for data in [b"a".to_vec(), samples::text(1, 9000)] {
        assert_decodes(TIFF, &LATE.pack_low_first(&codes_of(&data)), &data);
    }
    let data = samples::mixed(2, 300_000);
    assert_decodes(TIFF, &encode::Encoder::new(BitOrder::Lsb, 8).encode(&data).unwrap(), &data);
}

#[test]
fn clears_may_repeat_be_left_out_or_come_as_the_dictionary_fills() {
    for (flags, numbering) in DIALECTS {
        let stream = numbering.pack_high_first(&[97, 258, CLEAR, CLEAR, 98, 258, END]);
        assert_decodes(flags, &stream, b"aaabbb");
        let pieces: Vec<_> = (3834..=3839).map(unrepeating).collect();
        let codes: Vec<_> = pieces.iter().map(|piece| numbering.parse(piece)).collect();
        let codes = [vec![CLEAR], codes.join(&CLEAR), vec![END]].concat();
        assert_decodes(flags, &numbering.pack_high_first(&codes), &pieces.concat());
    }
}

#[test]
fn with_no_end_code_everything_is_written_and_only_a_size_stops_the_warning() {
    let stream = EARLY.pack_high_first(&[CLEAR, 97, 98, 258]);
    let output = decompress(TIFF, &stream);
    assert_exit(&output, 2, "no end code");
    assert_eq!(output.stdout, b"abab");
    assert_decodes("-F tiff --size 4", &stream, b"abab");
    assert_exit(&decompress("-F tiff --size 5", &stream), 1, "only 4 bytes");
}

#[test]
fn a_size_stops_inside_a_phrase_and_before_any_rubbish() {
    let stream = EARLY.pack_high_first(&[CLEAR, 97, 98, 258, 500]);
    assert_decodes("-F tiff --size 3", &stream, b"aba");
    assert_decodes("-F tiff --size 4", &stream, b"abab");
}

#[test]
fn the_line_end_before_endstream_is_not_data() {
    let stream = [&EARLY.pack_high_first(&codes_of(b"abab"))[..], b"\r\n"].concat();
    assert_decodes("-F pdf", &stream, b"abab");
}

#[test]
fn a_code_past_the_dictionary_is_refused() {
    assert_damaged(TIFF, &EARLY.pack_high_first(&[CLEAR, 258, END]), "code 258");
    assert_damaged("-F pdf", &EARLY.pack_high_first(&[CLEAR, 97, 98, 260, END]), "code 260");
}

#[test]
fn a_whole_pdf_file_is_refused_with_the_way_to_its_stream() {
    assert_exit(&decompress("-F pdf", b"%PDF-1.4\n1 0 obj\n"), 1, "endstream");
}
