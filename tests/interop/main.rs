//! lzc against other people's formats and programs.
//!
//! Each format's module holds streams built by hand from its specification, and runs both ways
//! against a crate. `programs`, `manifest` and `zeros` need more than Rust, and are ignored tests.

mod bgzf;
#[path = "../common/mod.rs"]
mod common;
mod deflate;
mod gif;
mod golden;
mod gzip;
mod handmade;
mod images;
mod manifest;
mod pack;
mod programs;
mod tiff;
mod unix_z;
mod v42bis;
mod zeros;
mod zip;
mod zlib;

use common::{assert_exit, feed, filter, lzc, samples, stderr};

fn compressed(flags: &str, data: &[u8]) -> Vec<u8> {
    filter(&mut lzc(&format!("compress {flags}")), data)
}

fn decompress(flags: &str, stream: &[u8]) -> std::process::Output {
    feed(&mut lzc(&format!("decompress {flags}")), stream)
}

/// A bare DEFLATE stream, by flate2.
fn deflated(data: &[u8]) -> Vec<u8> {
    let mut encoder =
        flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, data).unwrap();
    encoder.finish().unwrap()
}

/// Says where two long strings of bytes part, without printing them.
#[track_caller]
fn assert_same(found: &[u8], expected: &[u8], case: &str) {
    let common = found.iter().zip(expected).take_while(|(a, b)| a == b).count();
    let (found, expected) = (found.len(), expected.len());
    assert!(
        found == expected && common == expected,
        "{case}: {found} bytes for {expected}, the same up to {common}"
    );
}

#[track_caller]
fn assert_decodes(flags: &str, stream: &[u8], data: &[u8]) {
    let output = decompress(flags, stream);
    let case = format!("{flags} on {:02x?}", &stream[..stream.len().min(24)]);
    assert!(output.status.success(), "{case}: {}: {}", output.status, stderr(&output));
    assert_same(&output.stdout, data, &case);
}

/// Asserts an error that names `cause`, and an offset inside the stream.
#[track_caller]
fn assert_damaged(flags: &str, stream: &[u8], cause: &str) {
    let output = decompress(flags, stream);
    assert_exit(&output, 1, cause);
    let message = stderr(&output);
    let after = message.split_once("at byte ").map_or("", |(_, after)| after);
    let digits = after.split(|letter: char| !letter.is_ascii_digit()).next();
    let offset = digits.and_then(|digits| digits.parse::<usize>().ok());
    assert!(offset.is_some_and(|offset| offset <= stream.len()), "no offset in {message:?}");
}

/// Inputs from none to several dictionaries' worth, each of another kind.
fn inputs() -> Vec<Vec<u8>> {
    vec![
        Vec::new(),
        b"a".to_vec(),
        b"abababababa".to_vec(),
        vec![0; 100_000],
        samples::random(1, 30_000),
        samples::two_letters(2, 80_000),
        samples::text(3, 100_000),
        samples::mixed(4, 400_000),
    ]
}
