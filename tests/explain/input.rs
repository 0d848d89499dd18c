//! Input as people type it, and as editors and spreadsheets save it.

use serde_json::json;

use crate::common::{assert_exit, stderr};
use crate::{assert_near, facts, facts_with, run, spaced};

/// A text with each byte-order mark, encoding and line end.
fn as_saved(text: &str) -> [Vec<u8>; 4] {
    let windows = format!("\u{feff}{}\r\n\r\n", text.replace('\n', "\r\n"));
    let utf16 = |unit: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(unit).collect();
    [text.into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), windows.as_bytes().into()]
}

#[test]
fn every_spelling_of_a_distribution_gives_the_same_code() {
    let expected = facts("huffman --probs 'A=1/2 B=1/4 C=1/4'");
    for typed in [
        "0.5 0.25 0.25",
        ".5,.25,.25",
        "0.5, 0.25, 0.25,",
        "0,5; 0,25; 0,25",
        "0,5 0,25 0,25",
        "0,5, 0,25, 0,25",
        "50% 25% 25%",
        "50 %; 25,0 %; 25 %",
        "1 / 2, 1/4, 0.25",
        "2,1,1",
        "[0.5, 0.25, 0.25]",
        "(0.5, 0.25, 0.25)",
        "A=0,5,B=0,25,C=0,25",
        "A = 2; B = 1; C = 1",
        "{\"A\": 0.5, \"B\": 0.25, \"C\": 0.25}",
        "A 0.5, B 0.25, C 0.25",
    ] {
        assert_eq!(facts_with("huffman --probs", &[typed], b""), expected, "{typed}");
    }
    for table in [
        "0,5\n0,25\n0,25",
        "symbol,count\nA,2\nB,1\n\nC,1",
        "Report 2024,,\n,,\nsymbol,count,\nA,2,\nB,1,\nC,1,\nTotal,4,",
        "A,2\nB,1\nC,1\nGrand total:,4",
        "A,2\nB,1\nC,1\n,4",
        "A=2\nB=1\nC=1\nΣ=4",
        "A;0,5\nB;0,25\nC;0,25\nYhteensä;1",
        "A,B,C,Total\n2,1,1,4",
        "symbol,count,remark\nA,2,\"seen, twice\"\nB,1,\"1, or 2\"\nC,1,\"3,a\"",
        "| A | 50% |\n| B | 25% |\n| C | 25% |\n| **Total** | **100%** |",
        "sep=;\nSymbol;p\nA;0,5\nB;0,25\nC;0,25",
        "\"A\",\"0,5\"\n\"B\",\"0,25\"\n\"C\",\"0,25\"",
        "A\tB\tC\n0,5\t0,25\t0,25",
        "| symbol | p |\n|---|---|\n| A | 50% |\n| B | 25% |\n| C | 25% |",
        "```csv\ncount,symbol,remark\n2,A,seen\n1,B,seen\n1,C,guessed\n```",
        "# a comment, 1\nA=0.5\nB=0.25\nC=0.25",
    ] {
        for bytes in as_saved(table) {
            assert_eq!(facts_with("huffman --probs-file -", &[], &bytes), expected, "{table}");
        }
    }
}

#[test]
fn any_symbol_can_be_named() {
    for (typed, names) in [
        ("␣=1 ,=1 ;=1 ==1", [" ", ",", ";", "="]),
        ("' '=1 \\n=1 \\u{301}=1 日=1", [" ", "\n", "\u{301}", "日"]),
        ("0=1,1=3,2=1,3=1", ["0", "1", "2", "3"]),
        ("x1=1 \"light rain\"=1 %=1 :=1", ["x1", "light rain", "%", ":"]),
    ] {
        let code = &facts_with("fixed --probs", &[typed], b"")["code"];
        assert_eq!(code.as_object().unwrap().keys().collect::<Vec<_>>(), names);
    }
    assert_eq!(facts("fixed --probs 'sun=1 rain=1' rain sun sun")["bits"], "100");
}

#[test]
fn quoted_cells_keep_their_commas_and_a_symbol_is_not_taken_for_a_total() {
    for (table, names) in [
        ("s,n\n\"1, 2\",5\n\"=, x\",3\n\",\",1", ["1, 2", "=, x", ","]),
        ("\"a; b, c\",5\n1,3\n2,4", ["a; b, c", "1", "2"]),
        ("s p\n\"rain,light\" 0,5\nb 0,25\nc 0,25", ["rain,light", "b", "c"]),
        ("a,5\nb,3\nc,8", ["a", "b", "c"]),
        ("α,5\nβ,3\nσ,8", ["α", "β", "σ"]),
    ] {
        let code = &facts_with("fixed --probs-file -", &[], table.as_bytes())["code"];
        assert_eq!(code.as_object().unwrap().keys().collect::<Vec<_>>(), names);
    }
    assert_exit(&run("fixed --probs-file -", b"a,5\nb,3\nsum,2"), 0, "'sum' was left out");
    let grouped = facts_with("fixed --probs-file -", &[], b"a,\"1,500\"\nb,500\nTotal,\"2,000\"");
    assert_eq!(grouped["entropy"], facts("fixed --probs '3 1'")["entropy"]);
    assert_eq!(grouped["notes"], json!(["'1,500' and its like were read as counts: 1500"]));
}

#[test]
fn rounded_probabilities_are_normalised_with_a_note() {
    assert_exit(&run("huffman --probs '0.33 0.33 0.33'", b""), 0, "sum to 0.99");
    assert_near(&facts("huffman --probs '0.33 0.33 0.33'")["entropy"], 3f64.log2());
    assert_exit(&run("huffman --probs '12.5 37.5 50'", b""), 0, "percentages");
    assert_exit(&run("huffman --probs '0.5 0 0.5'", b""), 0, "probability of 0: 'B'");
    assert_eq!(stderr(&run("huffman --probs '3 1'", b"")), "");
}

#[test]
fn every_layout_of_a_matrix_gives_the_same_source() {
    for typed in [
        "0.9,0.1;0.5,0.5",
        "0,9 0,1; 0,5 0,5",
        "[[0.9, 0.1], [0.5, 0.5]]",
        "[90% 10%; 1/2 1/2]",
        "9,1;5,5",
        "0,9;0,1\n0,5;0,5",
        "0.9 0.1;\n0.5 0.5;",
        "sun rain\n0.9 0.1\n\n0.5 0.5",
        "sun: 0.9 0.1\nrain: 0.5 0.5",
        "Weather\n,sun,light rain\nsun,0.9,0.1\nlight rain,0.5,0.5",
        "from\train\tsun\nsun\t0,1\t0,9\nrain\t0,5\t0,5",
        "rain,sun,from,remark\n0.1,0.9,sun,seen\n0.5,0.5,rain,seen",
        "from,a,b\na,0.9,0.1\nb,0.5,0.5\nTotal,1.4,0.6",
        "from,a,b,Total\na,9,1,10\nb,5,5,10\nTotal,14,6,20",
        ",1,2,Sum\n1,9,1,10\n2,5,5,10\nSum,14,6,20",
        "from,a,b\na,\"9,000\",\"1,000\"\nb,5,5\n,\"9,005\",\"1,005\"",
        "from,\"22 C, dry\",\"5 C, wet\"\n\"22 C, dry\",0.9,0.1\n\"5 C, wet\",0.5,0.5",
        ",0,1\n0,0.9,0.1\n1,0.5,0.5",
        "state;1;2\n1;0,9;0,1\n2;0,5;0,5",
    ] {
        for bytes in as_saved(typed) {
            let source = facts_with("markov --file -", &[], &bytes);
            assert_eq!(spaced(&source["stationary_exact"]), "5/6 1/6", "{typed}");
        }
    }
    assert_eq!(facts("markov 0,1;1,0")["period"], 2);
    let named = facts_with("markov --start rain=1 --steps 0", &[], b"sun rain\n1 0\n0 1");
    assert_eq!(named["distribution"], json!([0.0, 1.0]));
}

#[test]
fn every_layout_of_a_code_gives_the_same_words() {
    for typed in [
        "0,10,11",
        "{0, 10, 11}",
        "word\n0\n10\n\n11",
        "symbol;word\nA;0\nB;10\nC;11",
        "A,0\nB,10\nC,11\nTotal,21",
        "A,0\nB,10\nC,11\nTotal,",
    ] {
        for bytes in as_saved(typed) {
            let code = &facts_with("code --file -", &[], &bytes)["code"];
            assert_eq!(*code, json!({"A": "0", "B": "10", "C": "11"}), "{typed}");
        }
    }
}

#[test]
fn a_text_is_read_from_a_file_without_its_last_line_end() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("text");
    for bytes in as_saved("café 日本\n\nend") {
        std::fs::write(&path, bytes).unwrap();
        let read = facts_with("lzw --file", &[path.to_str().unwrap()], b"");
        assert_eq!(read["text"], "café 日本\n\nend");
    }
    assert_eq!(facts_with("lzw --decode", &[], b"[84,\r\n 82]\r\n")["text"], "TR");
}

#[test]
fn tokens_are_read_as_other_books_write_them() {
    for typed in ["<0, 0, a>, <0, 0, >, <2, 2, b>", "(0;0;'a')(0;0;' ')(2;2;\"b\")"] {
        assert_eq!(facts_with("lz77 --decode", &[typed], b"")["text"], "a a b");
    }
    assert_eq!(facts("lz78 --decode '(0,a) (1,b) (2,)'")["text"], "aabab");
}

#[test]
fn a_source_of_one_symbol_works() {
    for topic in ["huffman", "shannon-fano", "fixed"] {
        let code = facts(&format!("{topic} aaa"));
        assert_eq!([&code["bits"], &code["code"]["a"]], ["000", "0"]);
        assert_eq!(code["entropy"].to_string(), "0.0");
        assert_eq!(facts(&format!("{topic} --probs a=1 --decode 00"))["text"], "aa");
    }
    assert_eq!(facts("arithmetic --probs a=1 --decode 1 --length 3")["text"], "aaa");
    assert_eq!(facts("arithmetic aaa")["total_bits"], 1);
}

#[test]
fn a_large_matrix_of_floating_point_numbers_is_solved() {
    // Every row is a rotation of the first, so the columns sum to 1 too and all states are alike.
    let entry = |n: usize| format!("{} ", (1 + n % 27) as f64 / 378.0);
    let matrix: String =
        (0..27).map(|row| String::from_iter((row..row + 27).map(entry)) + "\n").collect();
    let source = facts_with("markov", &[], matrix.as_bytes());
    assert_eq!(source["notes"], json!([]));
    (0..27).for_each(|state| assert_near(&source["stationary"][state], 1.0 / 27.0));
}
