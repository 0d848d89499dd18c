//! How names, magic bytes and flags choose a format.

use std::io::Write;

use crate::common::folder::Folder;
use crate::common::{assert_exit, feed, filter, lzc, samples};
use crate::{pack, text};

#[test]
fn each_format_has_its_suffix_and_magic() {
    let formats: [(_, _, &[u8]); 3] =
        [("lzc", "a.lzw", b"\x89LZC"), ("z", "a.Z", b"\x1f\x9d"), ("gzip", "a.gz", b"\x1f\x8b")];
    for (format, name, magic) in formats {
        let folder = Folder::with("a", &text());
        folder.ok(&format!("compress --format {format} a"));
        folder.ok(&format!("compress a -o out-{name}"));
        assert!(folder.read(name).starts_with(magic));
        assert!(folder.read(name) == folder.read(format!("out-{name}")));
    }
}

#[test]
fn a_named_format_outweighs_the_outputs_suffix() {
    let folder = Folder::with("a", &text());
    folder.ok("compress -F lzc a -o a.gz");
    assert!(folder.read("a.gz") == pack("", &text()));
}

#[test]
fn the_magic_bytes_choose_the_format_and_the_name_does_not() {
    for (flags, name) in [("", "a.gz"), ("-F gzip", "a.Z"), ("-F z", "a.huf")] {
        let folder = Folder::with(name, &pack(flags, &text()));
        folder.ok(&format!("decompress {name}"));
        assert!(folder.read("a") == text());
    }
    assert_exit(&feed(&mut lzc("-d -F gzip"), &pack("", b"a")), 1, "in lzc format, not gzip");
}

#[test]
fn an_unknown_suffix_needs_an_output() {
    let folder = Folder::with("a.bin", &pack("", &text()));
    assert_exit(&folder.run("decompress a.bin"), 1, "a.bin: unknown suffix");
    assert!(folder.ok("decompress -c a.bin") == text());
}

#[test]
fn tgz_and_taz_become_tar() {
    let folder = Folder::with("x.tgz", &pack("-F gzip", b"x"));
    folder.write("y.taz", &pack("-F z", b"y"));
    folder.ok("decompress x.tgz y.taz");
    assert_eq!([folder.read("x.tar"), folder.read("y.tar")], [b"x", b"y"]);
}

#[test]
fn a_stored_name_never_chooses_the_output_path() {
    let builder = flate2::GzBuilder::new().filename("../chosen");
    let mut encoder = builder.write(Vec::new(), flate2::Compression::fast());
    encoder.write_all(b"data").unwrap();
    let folder = Folder::with("in/a.gz", &encoder.finish().unwrap());
    folder.ok("decompress in/a.gz");
    assert_eq!(folder.names(), "in/a in/a.gz");
}

#[test]
fn test_says_that_z_has_no_checksum() {
    let output = feed(&mut lzc("test"), &pack("-F z", &text()));
    assert_exit(&output, 0, ".Z has no checksum, so a cut or damage cannot be ruled out");
}

#[test]
fn a_bare_stream_must_be_named_when_it_is_read() {
    for format in ["gif", "tiff", "pdf", "v42bis"] {
        let folder = Folder::with("a", &text());
        folder.ok(&format!("compress --rm -F {format} a"));
        let name = folder.names();
        assert_exit(&folder.run(&format!("-d {name}")), 1, &format!("suggests --format {format}"));
        folder.ok(&format!("-d -F {format} {name}"));
        assert!(folder.read("a") == text());
        assert_exit(&folder.run(&format!("-c -F {format} a a")), 1, "once they are joined");
    }
}

#[test]
fn stream_options_reach_the_writer_and_the_reader() {
    let options =
        [("pdf", "--early-change 0"), ("v42bis", "--codewords 512"), ("v42bis", "--max-string 32")];
    for (format, option) in options {
        let packed = pack(&format!("-F {format} {option}"), &text());
        assert!(packed != pack(&format!("-F {format}"), &text()), "{option}");
        assert!(filter(&mut lzc(&format!("-d -F {format} {option}")), &packed) == text());
    }
}

#[test]
fn symbol_bits_set_the_gif_code_size_and_refuse_larger_bytes() {
    let pixels: Vec<u8> = samples::random(1, 1000).iter().map(|byte| byte % 8).collect();
    assert_eq!(pack("-F gif --symbol-bits 3", &pixels)[0], 3);
    let output = feed(&mut lzc("-F gif --symbol-bits 3"), &[1, 2, 8]);
    assert_exit(&output, 1, "byte 8 at offset 2 does not fit in 3 bits");
}

#[test]
fn size_stops_a_bare_stream_and_less_is_an_error() {
    for format in ["gif", "tiff", "pdf", "v42bis"] {
        let packed = pack(&format!("-F {format}"), &text());
        let sized = |size: usize| lzc(&format!("-d -F {format} --size {size}"));
        for size in [0, 1234, 50_000] {
            assert!(filter(&mut sized(size), &packed) == text()[..size]);
        }
        assert_exit(&feed(&mut sized(50_001), &packed), 1, "holds only 50000 bytes");
    }
}
