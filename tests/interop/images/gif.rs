//! A GIF's frames are written again, and all else stays byte for byte.

use weezl::BitOrder::Lsb;

use super::recoded;
use crate::common::samples;
use crate::common::{assert_exit, feed, lzc};

const WIDTH: usize = 200;
const HEADER: &[u8] = b"GIF89a\xc8\0\xc8\0\xf7\0\0";
/// A comment, and the delay of the next frame.
const EXTENSIONS: &[u8] = b"!\xfe\x05hello\0!\xf9\x04\0\x07\0\0\0";

/// From the code size to the terminator.
fn data(codes: &[u8]) -> Vec<u8> {
    let sub_blocks = codes.chunks(100).flat_map(|it| [&[it.len() as u8], it].concat());
    [8].into_iter().chain(sub_blocks).chain([0]).collect()
}

fn codes(pixels: &[u8]) -> Vec<u8> {
    weezl::encode::Encoder::new(Lsb, 8).encode(pixels).unwrap()
}

/// Each frame is its count of pixels and its data.
fn file(frames: &[(usize, Vec<u8>)]) -> Vec<u8> {
    let mut file = [HEADER, &samples::random(1, 768)].concat();
    for (pixels, data) in frames {
        let height = ((pixels / WIDTH) as u16).to_le_bytes();
        file.extend([EXTENSIONS, b",\0\0\0\0\xc8\0", &height, b"\0", data].concat());
    }
    [&file[..], b";after the trailer"].concat()
}

pub fn animation(frames: &[Vec<u8>]) -> Vec<u8> {
    file(&Vec::from_iter(frames.iter().map(|pixels| (pixels.len(), data(&codes(pixels))))))
}

/// The frames' pixels, by the `gif` crate.
fn pixels(file: &[u8]) -> Vec<Vec<u8>> {
    let mut options = ::gif::DecodeOptions::new();
    options.set_color_output(::gif::ColorOutput::Indexed);
    options.read_info(file).unwrap().into_iter().map(|frame| frame.unwrap().buffer.into()).collect()
}

/// The file without its frames' data.
fn skeleton(file: &[u8]) -> Vec<u8> {
    let (mut kept, mut rest) = (Vec::new(), file);
    while let Some(at) = memchr::memmem::find(rest, EXTENSIONS) {
        let (before, data) = rest.split_at(at + EXTENSIONS.len() + 10);
        kept.extend_from_slice(before);
        rest = &data[1..];
        while let Some(&length @ 1..) = rest.split_off_first() {
            rest = &rest[length.into()..];
        }
    }
    [&kept, rest].concat()
}

#[test]
fn frames_keep_their_pixels_and_all_else_its_bytes() {
    let frames = [
        samples::text(1, 80_000),
        vec![0; 200],
        samples::random(2, 9000),
        samples::mixed(3, 60_000),
    ];
    let (file, mut sizes) = (animation(&frames), Vec::new());
    for level in ["-1", "-7", "-9"] {
        let found = recoded(level, &file);
        assert!(pixels(&found) == frames && skeleton(&found) == skeleton(&file), "{level}");
        sizes.push(found.len());
    }
    assert!(file.len() > sizes[0] && sizes[0] > sizes[1] && sizes[1] >= sizes[2], "{sizes:?}");
    assert!(recoded("-T1", &file) == recoded("-T3", &file));
}

#[test]
fn the_result_is_never_larger() {
    let best = recoded("-9", &animation(&[samples::text(1, 50_000)]));
    assert!(recoded("", &best) == best);
}

#[test]
fn a_frame_of_several_pieces_is_one_stream() {
    let frames = [samples::two_letters(1, 4_400_000), vec![1; 4_400_000]];
    assert!(pixels(&recoded("", &animation(&frames))) == frames);
}

#[test]
fn what_follows_the_last_pixel_is_kept() {
    let pixels = samples::text(1, 4000);
    for data in [data(&[&codes(&pixels)[..], b"hidden"].concat()), data(&codes(&pixels.repeat(2)))]
    {
        let file = file(&[(4000, data)]);
        assert!(recoded("", &file) == file);
        assert_exit(&feed(&mut lzc("test"), &file), 2, "frame 1 goes on after its last pixel");
    }
}

#[test]
fn the_damaged_frame_is_named() {
    let good = codes(&samples::text(1, 4000));
    let unknown_code = [&good[..9], &[255; 9], &good[18..]].concat();
    for (frame, cause) in [
        ((4000, data(&unknown_code)), "frame 2 is damaged: code"),
        ((4200, data(&good)), "frame 2 is damaged: it has 4000 of its 4200 pixels"),
        ((13_000_000, data(&good[..9])), "frame 2 is damaged: its 12 bytes cannot hold"),
    ] {
        let file = file(&[(4000, data(&good)), frame]);
        for command in ["test", "recode"] {
            let output = feed(&mut lzc(command), &file);
            assert_exit(&output, 1, cause);
            assert!(output.stdout.is_empty());
        }
    }
}

#[test]
fn every_cut_is_an_error() {
    let whole = animation(&[vec![5; 400]]);
    let trailer = whole.len() - ";after the trailer".len();
    for length in (6..16).chain(775..=trailer) {
        assert_exit(&feed(&mut lzc("test"), &whole[..length]), 1, "cut short");
    }
}
