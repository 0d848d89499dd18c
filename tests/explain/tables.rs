//! What is drawn: snapshots of the tables, and the picture of the tree.

use std::fs;

use unicode_width::UnicodeWidthStr;

use crate::common::{assert_exit, feed, lzc, stderr};
use crate::shown;

const TEXT_TOPICS: [&str; 15] = [
    "lzw",
    "lzw --run-on",
    "lzw --trace --width escape",
    "adaptive-huffman --method vitter",
    "lz77 --window 99 --lookahead 99",
    "lzss",
    "lz78",
    "digram",
    "rle",
    "zeros",
    "huffman",
    "shannon-fano",
    "fixed",
    "arithmetic",
    "arithmetic --digits 18",
];

#[test]
fn the_tables_look_as_they_did() {
    for (name, line) in [
        ("lzw", "lzw TRALALALALA"),
        ("lzw_decoding", "lzw --decode '1 2 3 5 1' --alphabet 'é ' --first-code 1"),
        ("lzw_trace", "lzw TRALALALALA --trace --width escape"),
        ("lzw_run_on", "lzw wabba-wabba-wabba-woo-woo-woo --alphabet abow- --run-on"),
        ("adaptive_huffman", "adaptive-huffman aardv --alphabet abcdefghijklmnopqrstuvwxyz"),
        ("arithmetic_all", "arithmetic --probs 'X=2/3 Y=1/3' --all 2"),
        ("code_in_use", "code a=0 b=10 c=11 --probs '2 1 1' --encode cab"),
        ("lz77", "lz77 wabba-wabba-wabba-woo-woo-woo --window 7 --lookahead 8"),
        ("lz77_decoding", "lz77 --decode '(0,0,a) (1,1,c) (3,4,b)'"),
        ("lzss", "lzss '日本 café 日本 café'"),
        ("lz78", "lz78 'a b a b'"),
        ("digram", "digram abracadabra"),
        ("rle", "rle 'ABCCCCCCCC1 EFFF!'"),
        ("zeros", "zeros 8940000000005"),
        ("huffman", "huffman 'HELLO WORLD'"),
        ("huffman_extended", "huffman --probs 'a=0.9 b=0.1' --extend 2"),
        ("shannon_fano", "shannon-fano --probs '15 7 6 6 5'"),
        ("fixed", "fixed 'é日 é'"),
        ("arithmetic", "arithmetic 'BILL GATES'"),
        ("arithmetic_registers", "arithmetic BBBBAC --probs '1 1 1' --digits 4"),
        ("arithmetic_decoding", "arithmetic --decode 1111 --length 3 --probs 'X=2/3 Y=1/3'"),
        ("code", "code 0 10 110 1110 1011 1101"),
        ("markov", "markov '0 1 0; 0 0 1; 0.6 0.4 0' --start '1/3 1/3 1/3' --steps 2"),
        ("markov_not_ergodic", "markov '0 1 0; 1 0 0; 0 0 1'"),
    ] {
        insta::assert_snapshot!(name, shown(line), line);
    }
}

#[test]
fn every_topic_fits_80_columns_and_shows_its_spaces() {
    let text = format!("{}{}", "日本語 cafe\u{301} naïve ".repeat(5), "0".repeat(90));
    for topic in TEXT_TOPICS {
        let output = shown(&format!("{topic} '{text}'"));
        assert!(output.contains("日本語␣"), "{topic}");
        // The line to paste after --decode is never broken.
        for line in output.lines().filter(|line| !line.starts_with("encoded")) {
            assert!(line.width() <= 80, "{topic}: {line}");
        }
    }
}

#[test]
fn a_full_window_and_lookahead_stay_on_one_line() {
    let text = format!("{}日", "the quick brown fox ".repeat(9));
    let output = shown(&format!("lz77 '{text}' --window 999 --lookahead 999"));
    let drawing = output.split("\n\n").nth(1).unwrap();
    assert!(
        drawing.lines().all(|line| line.contains('│') && line.ends_with([')', 'n'])),
        "{drawing}"
    );
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let text = "a\x1b[2J\x07\u{202e}\r";
    let named = ["code \x1b\u{202e}=0 b=0", "markov '\x1b\u{202e} 1'", "lzw \x1b --alphabet a"];
    let lines = TEXT_TOPICS.map(|topic| format!("{topic} '{text}'"));
    for line in lines.iter().map(String::as_str).chain(named) {
        let output = crate::run(line, b"");
        let all = stderr(&output) + str::from_utf8(&output.stdout).unwrap();
        assert!(all.contains("\\u{1b}"), "{line}");
        assert!(!all.contains(['\x1b', '\x07', '\u{202e}', '\r']), "{line}");
    }
}

#[test]
fn the_svg_holds_the_tree_as_text_and_replaces_no_file_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let run = |flags: &str| {
        feed(lzc(&format!("explain huffman --svg tree.svg {flags}")).current_dir(&folder), b"")
    };
    let svg = || fs::read_to_string(folder.path().join("tree.svg")).unwrap();
    assert_exit(&run("<<&>"), 0, "");
    let first = svg();
    insta::assert_snapshot!("tree_svg", first);
    assert_exit(&run("ab"), 1, "tree.svg");
    assert_exit(&run("-f --file tree.svg"), 1, "input");
    assert_eq!(svg(), first);
    assert_exit(&run("ab -f"), 0, "");
    assert!(svg().contains("b (1) 1"));
}
