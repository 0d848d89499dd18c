//! The tables, and CSV.

use unicode_width::UnicodeWidthStr;

use crate::common::{filter, md5, samples};
use crate::{Folder, number};

#[test]
fn the_table_shows_both_md5s_marks_the_best_and_ends_with_totals() {
    let (a, b) = (samples::text(1, 900), samples::text(2, 400));
    let folder = Folder::holding(&[("a", &a), ("b", &b)]);
    let (text, rows) = (folder.text("stats a b"), folder.json("stats a b"));
    let sections: Vec<Vec<&str>> = text.split("\n\n").map(|part| part.lines().collect()).collect();
    assert_eq!(sections[0][0], format!("a: 900 bytes, MD5 {}", md5(&a)));
    assert_eq!(sections[2][0], "total: 2 files, 1,300 bytes");
    for (codec, row) in rows[..3].iter().enumerate() {
        let line = sections[0][2 + codec];
        assert!(line.ends_with(&md5(&a)), "{line}");
        assert_eq!(row["best"], line.contains('*'), "{line}");
        let sum = number(row, "compressed_size") + number(&rows[3 + codec], "compressed_size");
        let total = sections[2][2 + codec].replace(['*', ','], "");
        assert_eq!(total.split_whitespace().nth(1), Some(&*sum.to_string()), "{total}");
    }
}

#[test]
fn a_folder_has_a_line_for_each_file_and_the_long_form_under_v() {
    let (a, b) = (samples::text(1, 900), samples::text(2, 400));
    let folder = Folder::holding(&[("in/a", &a), ("in/b", &b)]);
    let (text, rows) = (folder.text("stats in"), folder.json("stats in"));
    let lines: Vec<Vec<&str>> =
        text.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(lines[0], ["file", "size", "lzw", "huffman", "lz77", "MD5"]);
    for (line, rows) in lines[1..3].iter().zip(rows.chunks(3)) {
        assert_eq!(rows[0]["path"], line[0]);
        for (cell, row) in line[2..5].iter().zip(rows) {
            crate::assert_near(row, "ratio", cell.trim_end_matches('*').parse().unwrap(), 0.001);
            assert_eq!(row["best"], cell.ends_with('*'));
        }
    }
    assert_eq!(lines[4].join(" "), "total: 2 files, 1,300 bytes");
    assert!(!text.contains(&md5(&a)) && folder.text("stats -v in").contains(&md5(&a)));
}

#[test]
fn a_format_can_be_named_as_a_codec() {
    let folder = Folder::holding(&[("a", &samples::text(1, 900))]);
    let rows = folder.json("stats a --codec gzip,Z,lzw -F z");
    assert_eq!(crate::column(&rows, "codec"), ["gzip", "z", "lzw"]);
    assert_eq!(rows[0]["compressed_size"], folder.ok("compress -c -F gzip a").len());
}

#[test]
fn every_table_fits_the_terminal() {
    let name = format!("{}.txt", "日本語-and-a-long-name".repeat(5));
    let folder = Folder::holding(&[(&name, &samples::text(1, 20_000)), ("b", b"b")]);
    let narrow =
        ["stats", "stats -v", "stats --by-type", "stats --sweep"].map(|command| (command, 40));
    for (command, narrowest) in narrow.into_iter().chain([("entropy", 70)]) {
        for width in [narrowest, 80, 120] {
            let mut command = folder.lzc(&format!("{command} ."));
            let text = filter(command.env("COLUMNS", width.to_string()), b"");
            let text = String::from_utf8(text).unwrap();
            assert!(text.lines().all(|line| line.width() <= width), "at {width}:\n{text}");
        }
    }
}

#[test]
fn a_sweep_has_bars_and_says_where_compressing_pays() {
    let folder =
        Folder::holding(&[("text", &samples::text(1, 900)), ("noise", &samples::random(1, 900))]);
    let pays_from = &folder.json("stats text --sweep --codec huffman")[0]["pays_from"];
    let text = folder.text("stats text --sweep --codec huffman");
    assert!(text.starts_with(&format!("text: huffman pays from {pays_from} bytes\n")), "{text}");
    assert!(text.contains('░') && text.contains('█'), "{text}");
    let noise = folder.text("stats noise --sweep --codec huffman");
    assert!(noise.contains("does not pay") && !noise.contains('█'), "{noise}");
}

#[test]
fn csv_has_every_column_of_the_json() {
    let folder = Folder::holding(&[("a, b.txt", &samples::text(1, 100))]);
    for command in ["stats", "stats --sweep", "stats --by-type", "entropy"] {
        let json = folder.json(&format!("{command} ."));
        let text = folder.text(&format!("{command} . --csv"));
        let mut csv = csv::Reader::from_reader(text.as_bytes());
        let keys = csv.headers().unwrap().clone();
        assert!(keys.iter().eq(json[0].as_object().unwrap().keys()));
        let records: Vec<_> = csv.records().map(Result::unwrap).collect();
        assert_eq!(records.len(), json.len());
        for (record, row) in records.iter().zip(&json) {
            for (key, cell) in keys.iter().zip(record).filter(|(key, _)| !key.ends_with("mb_s")) {
                match &row[key] {
                    value if value.is_number() => {
                        crate::assert_near(row, key, cell.parse().unwrap(), 1e-9);
                    }
                    value if value.is_null() => assert_eq!(cell, ""),
                    value => assert_eq!(cell, value.as_str().unwrap_or(&value.to_string())),
                }
            }
        }
    }
}

#[test]
fn a_name_that_looks_like_a_formula_stays_text_in_csv() {
    let names = ["=1+1", "+1", "-1", "@x"];
    let folder = Folder::holding(&names.map(|name| (name, &b"data"[..])));
    for command in ["stats --codec huffman", "entropy"] {
        let text = folder.text(&format!("{command} --csv -- {}", names.join(" ")));
        let cells = text.lines().skip(1).map(|line| line.split(',').next().unwrap());
        assert_eq!(Vec::from_iter(cells), ["'=1+1", "'+1", "'-1", "'@x"]);
    }
}
