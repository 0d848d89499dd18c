//! The classic codecs, through the binary.

#[path = "../common/mod.rs"]
mod common;

use std::process::{Command, Output};

use common::{assert_exit, feed, filter, lzc, shared};

const LIST: &str = "café \nthé \n\nau lait\n";

fn text() -> String {
    "café au lait, thé au lait. ".repeat(100)
}

fn compress_with_list(list: &[u8]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("words.txt");
    std::fs::write(&path, list).unwrap();
    feed(lzc("compress --codec words --words").arg(path), text().as_bytes())
}

#[test]
fn the_word_list_travels_in_the_file() {
    let packed = compress_with_list(LIST.as_bytes()).stdout;
    assert!(packed.len() < text().len() / 3);
    assert_eq!(filter(&mut lzc("decompress"), &packed), text().as_bytes());
}

#[test]
fn a_word_list_gives_the_same_file_however_it_was_saved() {
    let windows = format!("\u{feff}{}", LIST.replace('\n', "\r\n"));
    let expected = compress_with_list(LIST.as_bytes()).stdout;
    for saved in [
        LIST.trim_end().into(),
        LIST.replace('\n', "\r").into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.into_bytes(),
    ] {
        let output = compress_with_list(&saved);
        assert_exit(&output, 0, "");
        assert!(output.stdout == expected, "{saved:x?}");
    }
}

#[test]
fn a_word_list_that_cannot_be_used_is_refused_with_the_cause() {
    assert_exit(&compress_with_list(b"tea\ncaf\xe9\n"), 1, "line 2 is not UTF-8");
    assert_exit(&compress_with_list(b"\r\n\r\n"), 1, "the word list is empty");
    assert_exit(&compress_with_list(&b"tea ".repeat(64)), 1, "word 1 has 256 bytes");
    assert_exit(&compress_with_list(&b"tea\n".repeat(700_000)), 1, "the limit is 2000000");
}

#[test]
#[ignore = "long; needs the corpus, tar and xz"]
fn arithmetic_9_is_15_percent_smaller_than_xz_on_silesia7() {
    const XZ_6_RATIO: f64 = 5.660;
    let corpus = filter(Command::new("tar").arg("-xOf").arg(shared("corpus/silesia7.tar.xz")), b"");
    let packed = filter(&mut lzc("compress --codec arithmetic -9"), &corpus);
    assert!(packed.len() as f64 <= 0.85 * corpus.len() as f64 / XZ_6_RATIO, "{}", packed.len());
    assert!(filter(&mut lzc("decompress"), &packed) == corpus);
}
