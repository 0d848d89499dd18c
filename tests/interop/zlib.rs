//! zlib streams (RFC 1950), both ways against flate2 and pigz.

use std::io::{Read, Write};

use crate::common::folder::Folder;
use crate::common::{assert_exit, filter, samples};
use crate::programs::program;
use crate::{assert_damaged, assert_decodes, assert_same, compressed, decompress, inputs};

fn written_by_flate2(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn flate2_and_lzc_read_each_other() {
    for (data, level) in
        [inputs(), vec![samples::mixed(5, 2_500_000)]].concat().iter().zip((1..=9).rev())
    {
        let (stream, mut read) = (compressed(&format!("-F zlib -{level}"), data), Vec::new());
        flate2::read::ZlibDecoder::new(&stream[..]).read_to_end(&mut read).unwrap();
        assert_same(&read, data, "flate2");
        assert_decodes("-F zlib -T2", &written_by_flate2(data), data);
    }
    assert_decodes("-F zlib", &[written_by_flate2(b"a"), written_by_flate2(b"b")].concat(), b"ab");
}

#[test]
fn it_is_known_by_its_suffix_but_a_magic_outweighs_that() {
    let folder = Folder::with("in/a.zz", &written_by_flate2(b"a"));
    folder.write("in/b.zz", &compressed("", b"b"));
    assert_eq!(folder.ok("decompress -rc in"), b"ab");
    assert_exit(&decompress("", &folder.read("in/a.zz")), 1, "try --format zlib");
    assert_exit(&decompress("-F zlib", b"plain text"), 1, "not in zlib format");
}

#[test]
fn damage_cuts_and_a_preset_dictionary_are_errors() {
    let mut stream = written_by_flate2(&samples::text(1, 100));
    for length in 2..stream.len() {
        assert_damaged("-F zlib", &stream[..length], "cut short");
    }
    assert_exit(&decompress("-F zlib", &[&stream, &b"junk"[..]].concat()), 2, "trailing garbage");
    *stream.last_mut().unwrap() ^= 1;
    assert_damaged("-F zlib", &stream, "Adler-32");
    assert_exit(&decompress("-F zlib", b"\x78\xbb\0\0\0\x01\x03\0"), 1, "preset dictionary");
}

#[test]
#[ignore = "needs pigz"]
fn pigz_and_lzc_read_each_other() {
    for data in [inputs(), vec![samples::mixed(5, 3 << 20)]].concat() {
        assert_decodes("-F zlib", &filter(&mut program("pigz -z"), &data), &data);
        assert_same(
            &filter(&mut program("pigz -dz"), &compressed("-F zlib", &data)),
            &data,
            "pigz",
        );
    }
}
