//! `lzc test` and `lzc list`.

use serde_json::{Value, json};

use crate::common::folder::Folder;
use crate::common::{assert_exit, md5};
use crate::{damaged, pack, text};

#[test]
fn test_writes_nothing_and_finds_damage() {
    let folder = Folder::with("a.lzw", &pack("", &text()));
    folder.write("b.lzw", &damaged());
    assert_eq!(folder.ok("test a.lzw"), b"");
    assert_exit(&folder.run("test -r ."), 1, "b.lzw: block 4");
    assert_eq!(folder.names(), "a.lzw b.lzw");
}

#[test]
fn md5_prints_md5sums_lines_for_the_content() {
    let folder = Folder::with("a.txt.lzw", &pack("", &text()));
    folder.write("b\\c.huf", &pack("--codec huffman", b"b"));
    let lines = format!("{}  a.txt\n\\{}  b\\\\c\n", md5(&text()), md5(b"b"));
    assert_eq!(folder.ok("test --md5 a.txt.lzw b\\c.huf"), lines.as_bytes());
}

#[test]
fn list_gives_the_fixed_json_keys_in_every_format() {
    let kinds = [
        ("--codec huffman", "lzc", "huffman"),
        ("-F z", "z", "lzw"),
        ("-F gzip", "gzip", "deflate"),
    ];
    for (flags, format, codec) in kinds {
        let packed = pack(flags, &text());
        let listing = Folder::with("a", &packed).ok("list --json a");
        let mut listing: Value = serde_json::from_slice(&listing).unwrap();
        let ratio = listing[0]["ratio"].take().as_f64().unwrap();
        assert!((ratio - 50_000.0 / packed.len() as f64).abs() < 1e-9);
        let expected = json!([{"path": "a", "format": format, "codec": codec, "size": 50_000,
            "compressed_size": packed.len(), "ratio": null}]);
        assert_eq!(listing, expected);
    }
}

#[test]
fn list_adds_up_joined_parts_and_files() {
    let parts = ["-F gzip", "-F gzip", "--codec huffman"].map(|flags| pack(flags, &text()));
    let table = String::from_utf8(Folder::with("a", &parts.concat()).ok("list a a")).unwrap();
    let rows: Vec<Vec<_>> = table.lines().map(|row| row.split_whitespace().collect()).collect();
    assert_eq!(rows[0], ["format", "codec", "size", "compressed", "ratio", "name"]);
    assert_eq!(rows[1][..3], ["gzip+lzc", "deflate+huffman", "150000"]);
    assert_eq!((rows[3][0], rows[3][3]), ("300000", "(total)"));
}

#[test]
fn list_reads_headers_only_yet_notices_a_cut() {
    let folder = Folder::with("damaged", &damaged());
    folder.write("cut", &damaged()[..5000]);
    let output = folder.run("list --json cut damaged");
    assert_exit(&output, 1, "is cut short");
    let listing: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((&listing[0]["path"], &listing[0]["size"]), (&json!("damaged"), &json!(50_000)));
}
