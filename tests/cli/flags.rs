//! Each flag of `compress` and `decompress`, and gzip's form of them.

use crate::common::folder::Folder;
use crate::common::{assert_exit, codecs, feed, filter, formats, lzc, samples};
use crate::{pack, text, unpack};

#[test]
fn every_codec_has_its_suffix_and_comes_back() {
    for codec in codecs() {
        let folder = Folder::with("a.txt", &text());
        folder.ok(&format!("compress --rm --codec {codec} a.txt"));
        let suffix = match &*codec {
            "lzw" | "lz77" => &*codec,
            "huffman" => "huf",
            _ => "lzc",
        };
        folder.ok(&format!("decompress --rm a.txt.{suffix}"));
        assert!(folder.names() == "a.txt" && folder.read("a.txt") == text(), "{codec}");
    }
}

#[test]
fn levels_go_by_digit_or_by_name_and_the_last_counts() {
    let data = samples::text(2, 300_000);
    let at = |level: &str| pack(&format!("--codec lz77 {level}"), &data);
    for level in 1..=9 {
        let packed = at(&format!("-{level}"));
        assert!(packed == at(&format!("--level {level}")) && unpack(&packed) == data);
    }
    assert!(at("-9").len() < at("-1").len());
    assert!(at("-9 --fast") == at("-1") && at("--level 1 --best") == at("-9"));
    assert!(at("-9 --level 1") == at("-1"));
}

#[test]
fn the_output_never_depends_on_the_threads() {
    let data = samples::mixed(1, 1_500_000);
    for flags in ["--block-size 64k", "--codec lz77 --block-size 100000", "-F gzip", "-F z"] {
        let packed = pack(&format!("{flags} -T1"), &data);
        for threads in ["-T 0", "--threads 5"] {
            assert!(pack(&format!("{flags} {threads}"), &data) == packed, "{flags} {threads}");
            assert!(filter(&mut lzc(&format!("-d {threads}")), &packed) == data);
        }
    }
}

#[test]
fn outputs_go_where_the_flags_say() {
    let folder = Folder::with("in/a", b"a");
    folder.write("in/deep/b", b"b");
    assert_eq!(unpack(&folder.ok("compress -c in/a in/deep/b")), b"ab");
    folder.ok("compress in/a -o named");
    folder.ok("compress in/deep/b --output-dir flat");
    folder.ok("compress -r in --output-dir tree");
    assert_exit(&folder.run("compress -r in -o both"), 1, "-o names one file, but there are 2");
    assert_eq!(folder.names(), "flat/b.lzw in/a in/deep/b named tree/in/a.lzw tree/in/deep/b.lzw");
    folder.ok("decompress -r tree/in --output-dir back");
    assert_eq!(folder.read("back/in/deep/b"), b"b");
}

#[test]
fn verify_changes_no_byte_in_any_format_for_files_or_pipes() {
    let folder = Folder::with("a", &text());
    for format in formats() {
        let packed = pack(&format!("-F {format}"), &text());
        assert!(folder.ok(&format!("compress -F {format} --verify -c a")) == packed);
        folder.ok(&format!("compress -F {format} --verify a -fo out"));
        folder.ok(&format!("decompress -F {format} --verify out -fo back"));
        assert!(folder.read("out") == packed && folder.read("back") == text());
    }
}

#[test]
fn bits_limit_the_dictionary() {
    for format in ["lzc", "z"] {
        let narrow = pack(&format!("-F {format} -b 9"), &text());
        assert!(narrow.len() > pack(&format!("-F {format} --bits 16"), &text()).len());
        assert!(unpack(&narrow) == text());
    }
}

#[test]
fn a_block_size_reads_the_same_in_every_spelling() {
    let packed = pack("--block-size 4096", &text());
    assert!(packed != pack("", &text()));
    for size in ["4k", "4K", "4KiB", "4,096"] {
        assert!(pack(&format!("--block-size {size}"), &text()) == packed);
    }
}

#[test]
fn a_word_list_reads_the_same_however_it_was_saved_and_is_not_needed_to_decode() {
    let data = "quokka wombat ".repeat(500).into_bytes();
    let utf16 = "\u{feff}quokka \r\nwombat \r\n".encode_utf16().flat_map(u16::to_le_bytes);
    let folder = Folder::with("plain", b"quokka \nwombat \n");
    folder.write("utf16", &utf16.collect::<Vec<_>>());
    folder.write("empty", b"\n");
    folder.write("a", &data);
    let packed = folder.ok("compress -c --codec words --words plain a");
    assert!(packed.len() < data.len() / 2 && unpack(&packed) == data);
    assert!(packed == folder.ok("compress -c --codec words --words utf16 a"));
    assert_exit(&folder.run("compress --codec words --words empty a"), 1, "empty: the word list");
    assert_exit(&folder.run("compress --words plain a"), 1, "--words does not apply to the lzw");
}

#[test]
fn an_option_that_does_not_fit_is_refused_with_the_cause() {
    let refusals = [
        ("compress -F z --codec huffman", "--codec huffman does not apply to the z format"),
        ("compress -F gzip -b 12", "--bits does not apply to the gzip format"),
        ("compress --codec huffman -b 12", "--bits does not apply to the huffman codec"),
        ("compress -F z -b 17", "--bits must be from 9 to 16, not 17"),
        ("compress -F z -b 8", "--bits must be from 9 to 16, not 8"),
        ("compress -F gzip --block-size 1M", "--block-size does not apply"),
        ("compress --block-size 65M", "--block-size must be from 1 to 67108864"),
        ("compress --block-size 0", "--block-size must be from 1"),
        ("compress --block-size lots", "expected a size"),
        ("compress --level 10", "10 is not in 1..=9"),
        ("compress -T 1025", "1025 is not in"),
        ("compress -F gif --symbol-bits 9", "--symbol-bits must be from 2 to 8"),
        ("compress --symbol-bits 4", "--symbol-bits does not apply"),
        ("compress -F tiff --early-change 0", "--early-change does not apply"),
        ("compress -F v42bis --codewords 511", "511 is not in"),
        ("compress -F v42bis --max-string 251", "251 is not in"),
        ("compress -c -o a", "cannot be used with"),
        ("decompress --size 4", "--size does not apply"),
        ("decompress --range 4", "expected START:LENGTH"),
        ("--salvage", "add -d"),
        ("--md5", "--md5 goes with -t"),
        ("--json", "--json goes with -l"),
    ];
    for (arguments, message) in refusals {
        assert_exit(&feed(&mut lzc(arguments), b"data"), 1, message);
    }
}

#[test]
fn gzips_form_runs_the_same_commands() {
    let folder = Folder::with("a", &text());
    folder.ok("-9 --rm a");
    assert!(folder.read("a.lzw") == pack("-9", &text()));
    assert_eq!(folder.ok("-l a.lzw"), folder.ok("list a.lzw"));
    assert_eq!(folder.ok("-t --md5 a.lzw"), folder.ok("test --md5 a.lzw"));
    folder.ok("-9 -d a.lzw");
    assert!(folder.read("a") == text());
}

#[test]
#[ignore = "needs GNU tar"]
fn tar_can_use_it_both_ways() {
    for program in ["lzc", "lzc --format gzip -9", "lzc -F z -b 12", "lzc --codec lz77 -T2"] {
        let folder = Folder::with("in/a", &text());
        let script = format!("tar -I '{program}' -cf t in; rm -r in; tar -I '{program}' -xf t");
        assert_exit(&folder.shell(&script), 0, "");
        assert!(folder.read("t").len() < text().len() && folder.read("in/a") == text());
    }
}
