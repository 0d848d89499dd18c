//! Files that other programs made from one original. testdata/peers/README.md says how.

use std::fs;

use crate::assert_decodes;
use crate::common::testdata;

#[test]
fn every_file_that_a_peer_made_decodes_to_the_original() {
    let read = |name: &str| fs::read(testdata("peers").join(name)).unwrap();
    for (name, flags) in [
        ("compress-16.Z", "-T1"),
        ("compress-10.Z", "-T1"),
        ("compress-10.Z", "-T3"),
        ("gzip-9.gz", ""),
        ("pigz-huffman.gz", ""),
        ("libdeflate-12.gz", ""),
        ("igzip-0.gz", ""),
        ("bgzip.bgz", ""),
        ("pigz.zz", "-F zlib"),
        ("spandsp-2048-6.v42bis", "-F v42bis"),
        ("spandsp-512-250.v42bis", "-F v42bis --codewords 512 --max-string 250"),
    ] {
        assert_decodes(flags, &read(name), &read("original"));
    }
    for name in ["small-deflated.zip", "small-stored.zip", "small-zip64.zip"] {
        assert_decodes("", &read(name), &read("original")[..600]);
    }
}
