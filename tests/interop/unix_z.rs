//! `.Z` files: every width, the padding, clears wherever they may fall, and the old mode.

use crate::common::{assert_exit, feed, lzc, samples, stderr};
use crate::handmade::{Bits, Numbering, unrepeating};
use crate::{assert_damaged, assert_decodes, assert_same, compressed, decompress, inputs};

const CLEAR: u32 = 256;
const BLOCK_MODE: u8 = 0x80;
/// Codes are written eight at a time, and a group is padded out when the width changes.
const GROUP: usize = 8;

fn block_mode(max_width: u32) -> Numbering {
    Numbering { clear: Some(CLEAR), first_entry: 257, max_width, early: 0 }
}

fn old_mode(max_width: u32) -> Numbering {
    Numbering { clear: None, first_entry: 256, max_width, early: 0 }
}

/// `padding` is what fills out a group: compress leaves there whatever was in its buffer.
fn padded_file(numbering: Numbering, codes: &[u32], padding: u32) -> Vec<u8> {
    let flags = numbering.max_width as u8 | numbering.clear.map_or(0, |_| BLOCK_MODE);
    let mut bits = Bits::default().bytes(&[0x1f, 0x9d, flags]);
    let (mut count, mut last) = (0usize, (0, 9));
    for (code, width) in numbering.widths(codes) {
        while (width != last.1 || Some(last.0) == numbering.clear) && !count.is_multiple_of(GROUP) {
            (bits, count) = (bits.low_first(padding, last.1), count + 1);
        }
        (bits, count, last) = (bits.low_first(code, width), count + 1, (code, width));
    }
    bits.pack()
}

fn file(numbering: Numbering, codes: &[u32]) -> Vec<u8> {
    padded_file(numbering, codes, 0)
}

/// A reader as plain as the format allows. With 9 bits it is of the dialect that never widens.
fn plainly_decoded(file: &[u8]) -> Vec<u8> {
    assert_eq!([file[0], file[1], file[2] & !0x1f], [0x1f, 0x9d, BLOCK_MODE]);
    let numbering = block_mode(u32::from(file[2] & 0x1f));
    let (mut data, mut starts) = (Vec::new(), Vec::new());
    let mut rest = &file[3..];
    while !rest.is_empty() {
        let width = numbering.width(starts.len() as u32) as usize;
        let mut group = [0; 16];
        let length = rest.len().min(width);
        group[..length].copy_from_slice(rest.split_off(..length).unwrap());
        for index in 0..length * GROUP / width {
            let code = (u128::from_le_bytes(group) >> (index * width)) as usize % (1 << width);
            if code == CLEAR as usize {
                starts.clear();
                break;
            }
            starts.push(data.len());
            match code.checked_sub(257) {
                None => data.push(code as u8),
                Some(entry) => {
                    (starts[entry]..=starts[entry + 1]).for_each(|at| data.push(data[at]))
                }
            }
        }
    }
    data
}

#[track_caller]
fn assert_decodes_on_any_threads(file: &[u8], data: &[u8]) {
    assert_decodes("-T1", file, data);
    assert_decodes("-T3", file, data);
}

#[test]
fn a_plain_reader_reads_what_we_write_at_every_width() {
    for width in 9..=16 {
        for data in inputs() {
            let file = compressed(&format!("-F z -b {width}"), &data);
            assert_eq!(file[2], BLOCK_MODE | width);
            assert_same(&plainly_decoded(&file), &data, &format!("{width} bits"));
        }
    }
}

#[test]
fn we_clear_when_the_ratio_falls() {
    let (noise, text) = (samples::random(1, 20_000), samples::text(2, 300_000));
    let size = |data: &[u8]| compressed("-F z -b 12", data).len();
    assert!(size(&[&noise[..], &text].concat()) < (size(&noise) + size(&text)) * 6 / 5);
}

#[test]
fn a_full_dictionary_stays_in_use_at_every_width_and_in_both_modes() {
    let data = [samples::random(1, 100_000), samples::mixed(2, 100_000)].concat().repeat(2);
    for numbering in (10..=16).flat_map(|width| [block_mode(width), old_mode(width)]) {
        assert_decodes_on_any_threads(&file(numbering, &numbering.parse(&data)), &data);
    }
}

#[test]
fn both_dialects_of_nine_bits_are_read_whatever_follows_the_full_dictionary() {
    let filling = Vec::from_iter((1..=255).chain([7]));
    let zeros_then_text = [&[0; 100][..], &samples::text(1, 300)].concat();
    for (rest, widths) in [
        (samples::text(1, 3000), 9..=10),
        (samples::random(2, 30), 9..=10),
        (zeros_then_text, 9..=10),
        (vec![0; 1000], 9..=9),
    ] {
        let data = [&filling[..], &rest].concat();
        for width in widths {
            let mut file = file(block_mode(width), &block_mode(9).parse(&data));
            file[2] = BLOCK_MODE | 9;
            assert_decodes("", &file, &data);
        }
    }
}

#[test]
fn entries_are_still_known_after_megabytes_of_other_data() {
    let (numbering, text) = (block_mode(10), samples::text(1, 500));
    let start = [&text[..], &[0; 150_000]].concat();
    let mut codes = numbering.parse(&start);
    // The last code may stand for any number of zeros, but the one before it is the longest run.
    let longest = codes[codes.len() - 2];
    codes.extend([longest; 100_000]);
    codes.extend(numbering.first_entry..numbering.first_entry + 200);
    let file = file(numbering, &codes);
    let data = plainly_decoded(&file);
    assert!(data.len() > 30_000_000 && data.starts_with(&start));
    assert_decodes_on_any_threads(&file, &data);
}

#[test]
fn in_the_old_mode_code_256_is_an_entry() {
    assert_decodes_on_any_threads(&file(old_mode(16), &[97, 98, 256, 258]), b"abababa");
}

#[test]
fn a_clear_may_fall_anywhere_in_a_group_and_around_a_change_of_width() {
    let numbering = block_mode(11);
    let lengths = (1..=17).chain(247..=265).chain(760..=776).chain(1785..=1800);
    let pieces: Vec<_> = lengths.map(unrepeating).collect();
    let codes: Vec<_> = pieces.iter().map(|piece| numbering.parse(piece)).collect();
    for padding in [0, CLEAR, u32::MAX] {
        let file = padded_file(numbering, &codes.join(&CLEAR), padding);
        assert_decodes_on_any_threads(&file, &pieces.concat());
    }
}

#[test]
fn clears_may_repeat_and_may_end_the_file() {
    let codes = [97, CLEAR, CLEAR, 98, 257, CLEAR];
    assert_decodes_on_any_threads(&file(block_mode(16), &codes), b"abbb");
}

#[test]
fn a_file_may_end_at_any_code_around_a_change_of_width() {
    for numbering in [block_mode(16), old_mode(16)] {
        for data in (0..10).chain(252..=262).map(unrepeating) {
            assert_decodes("", &file(numbering, &numbering.parse(&data)), &data);
        }
    }
}

#[test]
fn a_width_outside_9_to_16_is_refused_both_ways() {
    for width in [0, 8, 17, 31] {
        assert_damaged("", &[0x1f, 0x9d, BLOCK_MODE | width, b'a', 0], &format!("is {width}"));
        let output = feed(&mut lzc(&format!("compress -F z -b {width}")), b"a");
        assert_exit(&output, 1, "from 9 to 16");
    }
}

#[test]
fn a_code_past_the_dictionary_is_refused() {
    for threads in ["-T1", "-T3"] {
        let refuse = |codes: &[u32]| {
            let cause = format!("code {}", codes[codes.len() - 1]);
            assert_damaged(threads, &file(block_mode(16), codes), &cause);
        };
        refuse(&[257]);
        refuse(&[97, 258]);
        refuse(&[97, 98, 99, CLEAR, 257]);
        refuse(&[97, 98, 99, 100, CLEAR, 97, 259]);
    }
}

#[test]
fn a_cut_header_is_refused() {
    assert_damaged("", &[0x1f, 0x9d], "cut short");
}

#[test]
fn test_says_that_a_cut_cannot_be_ruled_out() {
    let output = feed(&mut lzc("test"), &file(block_mode(16), &[97]));
    let said = stderr(&output) + &String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && said.contains("no checksum"), "{said}");
}

#[test]
fn a_z_file_is_not_read_as_another_format() {
    assert_exit(&decompress("-F gzip", &file(block_mode(16), &[97])), 1, "in z format");
}

#[test]
fn a_reserved_bit_in_the_header_is_a_warning() {
    for bits in [0x20, 0x40, 0x60] {
        let mut file = compressed("-F z", b"data");
        file[2] |= bits;
        let output = decompress("", &file);
        crate::common::assert_exit(&output, 2, &format!("reserved bits {bits:#x}"));
        assert_eq!(output.stdout, b"data");
    }
}
