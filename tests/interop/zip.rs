//! Zip archives of one file: built by hand in every shape that APPNOTE allows, and by real programs.

use crate::common::folder::Folder;
use crate::common::{assert_exit, samples};
use crate::{assert_damaged, assert_decodes, decompress, deflated};

const FLAGS: usize = 6;
const METHOD: usize = 8;

#[derive(Clone, Copy, Default)]
struct Shape {
    is_deflated: bool,
    is_zip64: bool,
    /// The signature of the descriptor, if there is one.
    descriptor: Option<&'static [u8]>,
}

/// The local header, the data and the descriptor.
fn entry(shape: Shape, data: &[u8]) -> Vec<u8> {
    let stream = if shape.is_deflated { deflated(data) } else { data.into() };
    let facts = [crc32fast::hash(data).into(), stream.len() as u64, data.len() as u64];
    let [crc, packed_size, size] = if shape.descriptor.is_some() { [0; 3] } else { facts };
    let number = |value: u64, width: usize| value.to_le_bytes()[..width].to_vec();
    let (sizes, extra) = if shape.is_zip64 {
        (
            vec![255; 8],
            [b"xy\x01\0z\x01\0\x10\0".into(), number(size, 8), number(packed_size, 8)].concat(),
        )
    } else {
        ([number(packed_size, 4), number(size, 4)].concat(), Vec::new())
    };
    let [flags, method] =
        [shape.descriptor.is_some(), shape.is_deflated].map(|it| number(8 * u64::from(it), 2));
    let lengths = [number(1, 2), number(extra.len() as u64, 2)].concat();
    let header =
        [b"PK\x03\x04\x14\0".into(), flags, method, vec![0; 4], number(crc, 4), sizes, lengths];
    let width = if shape.is_zip64 { 8 } else { 4 };
    let descriptor = shape.descriptor.map(|signature| {
        [signature.into(), number(facts[0], 4), number(facts[1], width), number(facts[2], width)]
            .concat()
    });
    [header.concat(), b"a".into(), extra, stream, descriptor.unwrap_or_default()].concat()
}

/// Of the directory, only the lengths are filled in.
fn archive(entries: &[Vec<u8>]) -> Vec<u8> {
    let listed = [&b"PK\x01\x02"[..], &[0; 24], &[1], &[0; 17], b"a"].concat();
    let end = [&b"PK\x05\x06"[..], &[0; 16], b"\x02\0hi"].concat();
    [entries.concat(), listed.repeat(entries.len()), end].concat()
}

fn shapes() -> Vec<Shape> {
    let mut shapes = Vec::new();
    for (is_deflated, is_zip64) in [(false, false), (false, true), (true, false), (true, true)] {
        // With neither a size nor a signature, nothing shows where stored data ends.
        let descriptors = [None, Some(&b"PK\x07\x08"[..]), is_deflated.then_some(&[][..])];
        shapes.extend(descriptors.map(|descriptor| Shape { is_deflated, is_zip64, descriptor }));
    }
    shapes
}

#[test]
fn every_shape_is_read_even_with_an_archive_inside() {
    for shape in shapes() {
        let nested = archive(&[entry(shape, b"inner")]);
        for data in [Vec::new(), nested, samples::mixed(1, 131_070), samples::mixed(2, 300_000)] {
            assert_decodes("", &archive(&[entry(shape, &data)]), &data);
        }
    }
}

#[test]
fn a_second_file_is_refused() {
    for shape in shapes() {
        let output = decompress("", &archive(&[entry(shape, b"one"), entry(shape, b"two")]));
        assert_exit(&output, 1, "multi-file zip data, which lzc does not read; use `unzip`");
        assert!(shape.descriptor.is_some() || output.stdout.is_empty());
    }
}

#[test]
fn encryption_and_other_methods_are_refused() {
    for (at, value, cause) in [(FLAGS, 1, "encrypted"), (METHOD, 12, "neither stored nor deflated")]
    {
        let mut file = archive(&[entry(Shape::default(), b"data")]);
        file[at] = value;
        assert_exit(&decompress("", &file), 1, cause);
    }
}

#[test]
fn changed_data_and_a_cut_are_errors() {
    for shape in shapes() {
        // DEFLATE stores this too.
        let data = samples::random(1, 300);
        let mut file = archive(&[entry(shape, &data)]);
        for length in (30..file.len()).rev().step_by(19) {
            assert_damaged("", &file[..length], "cut short");
        }
        file[200] ^= 1;
        assert_damaged("", &file, "the CRC is recorded as");
    }
}

#[test]
fn in_folders_zip_files_are_taken_only_when_the_format_is_named() {
    let folder = Folder::with("in/a.zip", &archive(&[entry(Shape::default(), b"data")]));
    assert_eq!(folder.ok("decompress -rc in"), b"");
    assert_eq!(folder.ok("decompress -rc -F zip in"), b"data");
    folder.ok("decompress in/a.zip");
    assert_eq!(folder.read("in/a"), b"data");
}

#[test]
#[ignore = "needs zip and pigz"]
fn we_read_what_zip_and_pigz_write_to_files_and_to_pipes() {
    let script = "for flags in -0 -1 -9 '-0 -fz' -fz; do
            zip -q $flags a.zip a
            lzc -dc a.zip | cmp - a
            rm a.zip
        done
        zip -q0 - a | lzc -d | cmp - a
        zip -q - a | lzc -d | cmp - a
        cat a | zip -q | lzc -d | cmp - a
        pigz -K <a | lzc -d | cmp - a";
    for data in [Vec::new(), samples::mixed(1, 3 << 20)] {
        assert_exit(&Folder::with("a", &data).shell(script), 0, "");
    }
}
