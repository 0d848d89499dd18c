//! `lzc explain stream`: its plain decoders against other programs' streams and the tuned decoders.

use std::fs;
use std::io::Write;

use serde_json::{Value, json};

use crate::common::samples::{self, Rng};
use crate::common::{assert_exit, feed, filter, lzc, md5, shared, testdata};
use crate::{facts_with, run, stdout};

/// What `printf TRALALALALA | compress -cf` writes.
const TRALALA: &[u8] = b"\x1f\x9d\x90\x54\xa4\x04\x61\x32\xb0\x20\x41";

fn items(flags: &str, stream: &[u8]) -> Vec<Value> {
    facts_with(&format!("stream --limit 0 {flags}"), &[], stream)["items"]
        .as_array()
        .unwrap()
        .clone()
}

fn decoded(items: &[Value]) -> Vec<u8> {
    let hex: String = items.iter().map(|item| item["hex"].as_str().unwrap()).collect();
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

fn packed(flags: &str, data: &[u8]) -> Vec<u8> {
    filter(&mut lzc(&format!("compress {flags}")), data)
}

fn has(items: &[Value], kind: &str) -> bool {
    items.iter().any(|item| item["kind"] == kind)
}

#[test]
fn compress_sends_the_known_codes() {
    let listing = facts_with("stream", &[], TRALALA);
    assert_eq!(listing["format"], "z");
    let codes = listing["items"].as_array().unwrap().iter().filter(|item| item["kind"] != "header");
    let row = |item: &Value| json!([item["bit"], item["bits"], item["code"], item["text"]]);
    let expected = json!([
        [24, 9, 84, "T"],
        [33, 9, 82, "R"],
        [42, 9, 65, "A"],
        [51, 9, 76, "L"],
        [60, 9, 259, "AL"],
        [69, 9, 261, "ALA"],
        [78, 9, 260, "LA"],
    ]);
    assert_eq!(Value::from_iter(codes.map(row)), expected);
}

#[test]
fn the_listings_look_as_they_did() {
    insta::assert_snapshot!("z", stdout(&mut lzc("explain stream"), TRALALA));
    // gzip -9n, on "abaabbbabaababbaababaaaabaaabbbbbaa".
    let dynamic =
        b"\x1f\x8b\x08\0\0\0\0\0\x02\x03\x1d\xc6\x49\x01\0\0\x10\x40\xc0\xac\xa3\x7f\x88\x3d\
                    \x3c\x20\x2a\x97\x9d\x37\x5e\x1d\x0c\x6e\x29\x34\x94\x23\0\0\0";
    insta::assert_snapshot!("gzip", stdout(&mut lzc("explain stream"), dynamic));
}

#[test]
fn other_programs_streams_decode_item_by_item_with_no_bit_left_out() {
    let original = fs::read(testdata("peers/original")).unwrap();
    for (name, flags) in [
        ("compress-10.Z", ""),
        ("compress-16.Z", ""),
        ("gzip-9.gz", ""),
        ("igzip-0.gz", ""),
        ("libdeflate-12.gz", ""),
        ("spandsp-2048-6.v42bis", "-F v42bis"),
        ("spandsp-512-250.v42bis", "-F v42bis --codewords 512 --max-string 250"),
    ] {
        let stream = fs::read(testdata("peers").join(name)).unwrap();
        let items = items(flags, &stream);
        assert!(decoded(&items) == original, "{name}");
        let end = items.iter().fold(0, |end, item| {
            assert_eq!(item["bit"], end, "{name}: {item}");
            end + item["bits"].as_u64().unwrap()
        });
        assert_eq!(end.div_ceil(8), stream.len() as u64, "{name}");
    }
}

#[test]
fn what_lzc_writes_decodes_and_shows_its_control_codes() {
    let data = [samples::text(1, 6000), samples::random(1, 6000), samples::text(2, 6000)].concat();
    for (writing, reading, kinds) in [
        ("-F z -b 9", "", &["clear", "code"][..]),
        ("-F gzip", "", &["table", "literal", "match", "end", "trailer"]),
        ("-F bgzf", "", &["match"]),
        ("-F zlib", "-F zlib", &["trailer"]),
        ("-F gif", "-F gif", &["block", "clear", "end"]),
        ("-F tiff", "-F tiff", &["clear", "end"]),
        ("-F pdf --early-change 0", "-F pdf --early-change 0", &["clear", "end"]),
        ("-F v42bis", "-F v42bis", &["literal", "ecm", "stepup", "etm", "eid"]),
    ] {
        let items = items(reading, &packed(writing, &data));
        assert!(decoded(&items) == data, "{writing}");
        kinds.iter().for_each(|kind| assert!(has(&items, kind), "{writing}: no {kind}"));
        assert!(items.is_sorted_by_key(|item| item["bit"].as_u64()), "{writing}");
    }
}

#[test]
fn gzips_optional_fields_stored_blocks_and_members_are_shown() {
    let builder = flate2::GzBuilder::new().filename("a\x1b[2J").comment("hello").extra([1, 2]);
    let mut member = builder.write(Vec::new(), flate2::Compression::none());
    member.write_all(b"stored").unwrap();
    let stream = [member.finish().unwrap(), packed("-F gzip", b" too"), vec![0; 9]].concat();
    assert_eq!(decoded(&items("", &stream)), b"stored too");
    let text = stdout(&mut lzc("explain stream"), &stream);
    assert!(text.contains("name: a\\u{1b}[2J") && text.contains("comment: hello"), "{text}");
    assert_exit(&run("stream", &[&stream[..], b"junk"].concat()), 2, "is not gzip");
}

#[test]
fn the_streams_of_whole_files_are_found() {
    let pixels = samples::text(1, 3000);
    let mut gif = Vec::new();
    let mut encoder = gif::Encoder::new(&mut gif, 60, 50, &[7; 768]).unwrap();
    for _ in 0..2 {
        encoder.write_frame(&gif::Frame::from_indexed_pixels(60, 50, &*pixels, None)).unwrap();
    }
    drop(encoder);
    assert!(decoded(&items("", &gif)) == pixels.repeat(2));

    let mut tiff = std::io::Cursor::new(Vec::new());
    let encoder = tiff::encoder::TiffEncoder::new(&mut tiff).unwrap();
    let mut encoder = encoder.with_compression(tiff::encoder::Compression::Lzw);
    let mut image = encoder.new_image::<tiff::encoder::colortype::Gray8>(60, 50).unwrap();
    image.rows_per_strip(20).unwrap();
    image.write_data(&pixels).unwrap();
    let strips = items("", tiff.get_ref());
    assert!(decoded(&strips) == pixels);
    assert_eq!(strips.iter().filter(|item| item["kind"] == "block").count(), 3);

    let object = |filter: &str, stream: &[u8]| {
        let start = format!("1 0 obj\n<< /Filter {filter} >>\nstream\r\n");
        [start.as_bytes(), stream, b"\nendstream\nendobj\n"].concat()
    };
    let pdf = [
        b"%PDF-1.2\n".to_vec(),
        object("/LZWDecode", &packed("-F pdf", &pixels)),
        object("[/ASCII85Decode /LZWDecode]", b"passed over~>"),
        object(
            "[ /LZWDecode ] /DecodeParms <</EarlyChange 0>>",
            &packed("-F pdf --early-change 0", &pixels),
        ),
    ];
    assert!(decoded(&items("", &pdf.concat())) == pixels.repeat(2));
    assert_exit(&run("stream", b"%PDF-1.7\n"), 2, "no stream of this PDF file");
}

#[test]
fn a_long_listing_is_cut_with_a_line_that_says_so() {
    let stream = packed("-F z", &samples::random(1, 5000));
    let text = stdout(&mut lzc("explain stream --limit 5"), &stream);
    assert_eq!(text.lines().filter(|line| line.contains("  code  ")).count(), 1 + 3);
    assert!(text.contains("cut after 5 items"), "{text}");
    let listing = facts_with("stream", &[], &stream);
    assert_eq!(listing["items"].as_array().unwrap().len(), 1000);
    assert_eq!(listing["cut"], true);
    assert_eq!(facts_with("stream --limit 9", &[], TRALALA)["cut"], false);
}

#[test]
fn damage_comes_after_all_that_is_good_and_is_named() {
    let mut stream = TRALALA.to_vec();
    stream[9] |= 0x10;
    assert_exit(
        &run("stream", &stream),
        1,
        "bit 69 (byte 8): code 389: the dictionary ends at 261",
    );
    let listing: Value = serde_json::from_slice(&run("stream --json", &stream).stdout).unwrap();
    assert_eq!(decoded(listing["items"].as_array().unwrap()), b"TRALAL");
    assert_eq!([&listing["error"]["bit"], &listing["error"]["code"]], [69, 389]);

    let gzip = |blocks: &[u8]| [b"\x1f\x8b\x08\0\0\0\0\0\0\x03", blocks].concat();
    for (stream, message) in [
        (gzip(b"\x07"), "no block of type 3"),
        (gzip(b"\x01\x01\0\0\0"), "not the complement"),
        (gzip(b"\x03\x02\0"), "the distance is 1, but the text so far has 0"),
        (gzip(b"\x05\0\x92\x04"), "Kraft sum is over 1"),
        (gzip(b"\x03\0\x01\0\0\0\0\0\0\0"), "CRC-32 is given as 00000001"),
        (gzip(b"\x03\0\0\0"), "cut short"),
        (b"\x1f\x9d\x91".to_vec(), "17 bits"),
        (b"plain text".to_vec(), "--format"),
        (packed("", b"text"), "the lzc format is not one"),
    ] {
        assert_exit(&run("stream", &stream), 1, message);
    }
    assert_exit(&run("stream", b"\x1f\x9d\xd0"), 2, "reserved bits");
    assert_exit(&run("stream -F tiff", &packed("-F tiff", b"abcdef")[..4]), 2, "no END code");
}

#[test]
fn the_plain_and_the_tuned_decoders_agree_on_damaged_streams() {
    let (mut rng, data) = (Rng(1), samples::text(1, 700));
    for format in ["z", "gzip", "gif", "tiff", "v42bis"] {
        let sound = packed(&format!("-F {format}"), &data);
        for round in 0..24 {
            let mut stream = sound.clone();
            match (round % 4, 2 + rng.below(sound.len() - 2)) {
                (0, at) => stream.truncate(at),
                (_, at) => stream[at] ^= 1 << rng.below(8),
            }
            let plain = run(&format!("stream --json --limit 0 -F {format}"), &stream);
            let tuned = feed(&mut lzc(&format!("decompress -F {format}")), &stream);
            assert_eq!(plain.status.code(), tuned.status.code(), "{format}, round {round}");
            let listing: Value = serde_json::from_slice(&plain.stdout).unwrap();
            let text = decoded(listing["items"].as_array().unwrap());
            assert!(!tuned.status.success() || text == tuned.stdout, "{format}, round {round}");
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_foreign_stream_gives_its_known_md5() {
    for line in fs::read_to_string(shared("interop/manifest.tsv")).unwrap().lines().skip(1) {
        let cells: Vec<&str> = line.split('\t').collect();
        let format = cells[1].split(' ').nth(1).map_or(String::new(), |name| format!("-F {name}"));
        let stream = fs::read(shared("interop").join(cells[0])).unwrap();
        let output = run(&format!("stream --json --limit 0 {format}"), &stream);
        let listing: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(listing["error"], Value::Null, "{line}");
        assert_eq!(md5(&decoded(listing["items"].as_array().unwrap())), cells[3], "{line}");
    }
}
