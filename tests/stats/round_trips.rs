//! The figures of `lzc stats`, against what `lzc compress` writes.

use serde_json::Value;

use crate::common::{assert_exit, filter, lzc, md5, samples};
use crate::{Folder, assert_near, column, number, rows};

/// Checks a row against `lzc compress` with the same `flags`, and against the formulas.
#[track_caller]
fn assert_measures(row: &Value, data: &[u8], flags: &str) {
    let choice = if row["format"] == "lzc" { "--codec" } else { "--format" };
    let mut compress =
        lzc(&format!("compress {choice} {} {flags}", row["codec"].as_str().unwrap()));
    let (size, compressed) = (data.len() as f64, filter(&mut compress, data).len() as f64);
    assert_eq!((number(row, "size"), number(row, "compressed_size")), (size, compressed), "{row}");
    assert_near(row, "ratio", size / compressed, 1e-9);
    assert_near(row, "saving", 1.0 - compressed / size, 1e-9);
    assert_near(row, "bits_per_byte", 8.0 * compressed / size, 1e-9);
    assert_eq!([&row["md5"], &row["round_trip_md5"]], [&md5(data); 2]);
    assert_eq!(row["round_trip_ok"], true);
    assert!(number(row, "compress_mb_s") > 0.0 && number(row, "decompress_mb_s") > 0.0);
}

#[test]
fn every_codec_and_format_measures_what_compress_writes() {
    let data = samples::mixed(1, 40_000);
    let folder = Folder::holding(&[("a", &data)]);
    for level in ["", "-1", "--level 9"] {
        let rows =
            folder.json(&format!("stats a --codec all -F z,gzip,gif,tiff,pdf,v42bis {level}"));
        assert!(rows.len() > 9, "`all` is more than the main codecs");
        rows.iter().for_each(|row| assert_measures(row, &data, level));
    }
}

#[test]
fn codecs_are_measured_once_each_in_the_order_given() {
    let folder = Folder::holding(&[("a", b"text")]);
    assert_eq!(column(&folder.json("stats a"), "codec"), ["lzw", "huffman", "lz77"]);
    let rows = folder.json("stats a --codec LZ77,lzw --codec lz77");
    assert_eq!(column(&rows, "codec"), ["lz77", "lzw"]);
    assert_exit(&folder.run("stats a --codec lzw,hufman"), 1, "huffman");
}

#[test]
fn an_option_goes_to_the_codecs_that_have_it() {
    let data = samples::text(2, 100_000);
    let folder = Folder::holding(&[("a", &data)]);
    let rows = folder.json("stats a --codec lzw,huffman --bits 12 --block-size 16k");
    assert_measures(&rows[0], &data, "--bits 12 --block-size 16k");
    assert_measures(&rows[1], &data, "--block-size 16k");
    assert_exit(&folder.run("stats a --codec huffman --bits 12"), 1, "applies to none");
    assert_exit(&folder.run("stats a --bits 99"), 1, "lzw: --bits must be from");
}

#[test]
fn input_too_long_for_memory_measures_the_same_from_a_file_and_a_pipe() {
    let data = samples::mixed(3, 5 << 20);
    let folder = Folder::holding(&[("a", &data)]);
    let rows = rows(&filter(&mut folder.lzc("stats a - --json --codec lzw,huffman -1"), &data));
    assert_eq!(column(&rows, "path"), ["a", "a", "-", "-"]);
    rows.iter().for_each(|row| assert_measures(row, &data, "-1"));
}

#[test]
fn a_sweep_measures_doubling_prefixes_and_finds_where_compressing_pays() {
    let data = samples::text(4, 3000);
    let folder = Folder::holding(&[("a", &data), ("even", &data[..32]), ("tiny", b"abc")]);
    let lengths =
        |rows: &[Value]| Vec::from_iter(rows.iter().map(|row| number(row, "size") as usize));
    let rows = folder.json("stats a --sweep --codec huffman");
    assert_eq!(lengths(&rows), [16, 32, 64, 128, 256, 512, 1024, 2048, 3000]);
    for (row, length) in rows.iter().zip(lengths(&rows)) {
        assert_measures(row, &data[..length], "");
        assert_eq!(number(row, "ratio") > 1.0, length as f64 >= number(row, "pays_from"));
    }
    let rows = folder.json("stats even tiny --sweep --codec huffman");
    assert_eq!(lengths(&rows), [16, 32, 3]);
    assert!(rows[2]["pays_from"].is_null());
}

#[test]
fn types_add_up_their_files_whatever_the_case() {
    let text = samples::text(5, 900);
    let folder =
        Folder::holding(&[("a.txt", &text), ("b/c.TXT", &text[..500]), ("Makefile", b"x")]);
    let files = folder.json("stats . --codec huffman");
    let types = folder.json("stats . --codec huffman --by-type");
    assert_eq!(column(&types, "path"), ["(no extension)", "*.txt"]);
    assert_eq!((number(&types[1], "files"), number(&types[1], "size")), (2.0, 1400.0));
    let compressed = number(&files[1], "compressed_size") + number(&files[2], "compressed_size");
    assert_near(&types[1], "ratio", 1400.0 / compressed, 1e-9);
}

#[test]
fn the_smallest_codec_of_each_file_is_the_best() {
    let folder = Folder::holding(&[
        ("a", &samples::periodic(300, 50_000)),
        ("b", &samples::two_letters(1, 50_000)),
    ]);
    let rows = folder.json("stats a b");
    for file in rows.chunks(3) {
        let sizes = Vec::from_iter(file.iter().map(|row| row["compressed_size"].as_u64().unwrap()));
        for (row, size) in file.iter().zip(&sizes) {
            assert_eq!(row["best"], Some(size) == sizes.iter().min());
        }
    }
}
