//! Bits, and what differs from book to book, forwards and backwards.

use serde_json::json;

use crate::common::{assert_exit, feed, lzc};
use crate::{assert_near, facts, facts_with, plain, result, run, shown, spaced};

const LETTERS: &str = "--alphabet abcdefghijklmnopqrstuvwxyz";

#[test]
fn lzw_goes_down_to_the_bits_of_each_packing_and_back() {
    for (flags, bits) in [
        (
            "--width escape",
            "01010100 01010010 01000001 01001100 11111111 100000010 100000100 100000011",
        ),
        ("", "01010100 001010010 001000001 001001100 100000010 100000100 100000011"),
        (
            "--width fixed",
            "000001010100 000001010010 000001000001 000001001100 000100000010 000100000100 \
             000100000011",
        ),
    ] {
        let (line, joined) = (format!("lzw TRALALALALA {flags}"), bits.replace(' ', ""));
        assert_eq!(result(&shown(&line), "bits"), bits);
        assert_eq!(facts(&line)["bits"], joined);
        assert_eq!(facts(&line)["total_bits"], joined.len());
        let filled = format!("{joined:0<0$}", joined.len().next_multiple_of(8));
        for typed in [bits, &joined, &filled] {
            assert_eq!(facts(&format!("lzw --decode-bits {typed} {flags}"))["text"], "TRALALALALA");
        }
        let piped = facts_with(&format!("lzw {flags} --decode-bits"), &[], bits.as_bytes());
        assert_eq!(piped["text"], "TRALALALALA");
    }
}

#[test]
fn a_list_of_codes_may_hold_the_escape() {
    let printed = result(&shown("lzw TRALALALALA --width escape"), "codes");
    assert_eq!(printed, "84 82 65 76 ESC 258 260 259");
    for name in ["ESC", "PZ", "pz"] {
        let codes = printed.replace("ESC", name);
        assert_eq!(facts(&format!("lzw --decode '{codes}'"))["text"], "TRALALALALA");
    }
}

#[test]
fn the_trace_has_a_row_for_each_symbol_in_both_directions() {
    let trace = &facts("lzw abab --alphabet ab --trace")["trace"];
    let rows = json!([
        {"phrase": "a", "symbol": "b", "code": 0, "entry": {"code": 2, "phrase": "ab"}},
        {"phrase": "b", "symbol": "a", "code": 1, "entry": {"code": 3, "phrase": "ba"}},
        {"phrase": "a", "symbol": "b", "code": null, "entry": null},
        {"phrase": "ab", "symbol": null, "code": 2, "entry": null},
    ]);
    assert_eq!(*trace, rows);
    assert_eq!(facts("lzw --decode '0 1 2' --alphabet ab --trace")["trace"], rows);
}

#[test]
fn a_code_runs_on_and_comes_back_in_every_spelling() {
    let coded = facts("lzw TRALALALALA --run-on");
    assert_eq!([spaced(&coded["codes"]), spaced(&coded["runs"])], ["84 82 65 76 258", "0 0 0 0 5"]);
    let bits = "01010100 001010010 001000001 001001100 100000010 00110";
    assert_eq!(coded["bits"], bits.replace(' ', ""));
    assert_eq!([&coded["total_bits"], &coded["plain_bits"]], [49, 62]);
    for code in [
        "--decode '84 82 65 76 258+5'",
        "--decode '84, 82, 65, 76, ESC, 258 + 5'",
        "--decode '(84,0) (82,0) (65,0) (76,0) (258, 5)'",
        "--decode '[[84,0],[82,0],[65,0],[76,0],[258,5]]'",
        "--decode '[84,82,65,76,258]' --runs '[0,0,0,0,5]'",
        &format!("--decode-bits '{bits}'"),
    ] {
        assert_eq!(facts(&format!("lzw --run-on {code}")), coded, "{code}");
    }
    assert_eq!(facts("lzw --run-on --decode '84 82 65 76 258 260 259'")["text"], "TRALALALALA");
    assert_eq!(facts("lzw --run-on --decode [84,82]")["text"], "TR");
}

#[test]
fn an_alphabet_may_be_a_list_unless_its_separator_is_needed() {
    for list in ["A,B", "A, B", "{A,B}", "A B", "A;B"] {
        assert_eq!(spaced(&facts(&format!("lzw ABBA --alphabet '{list}'"))["codes"]), "0 1 1 0");
        assert_eq!(facts(&format!("lzw --decode '0 1 1 0' --alphabet '{list}'"))["text"], "ABBA");
    }
    assert_exit(&run("lzw ABBA --alphabet A,B", b""), 0, "read as a list");
    for alphabet in ["A,B", "A,,,B"] {
        assert_eq!(spaced(&facts(&format!("lzw B,A --alphabet {alphabet}"))["codes"]), "2 1 0");
        assert_eq!(facts(&format!("lzw --decode '2 1 0' --alphabet {alphabet}"))["text"], "B,A");
    }
}

#[test]
fn a_token_may_name_the_code_of_its_symbol() {
    for line in [
        "lz77 --decode '(0,0,k(w)) (0,0,k(a)) (0,0,k(b)) (1,1,k(a))'",
        "lz77 --decode '<0, 0, C(w)> <0, 0, C(a)> <0, 0, C(b)> <1, 1, C(a)>'",
        "lz78 --decode '(0,k(w)) (0,k(a)) (0,k(b)) (3,k(a))'",
    ] {
        assert_eq!(facts(line)["text"], "wabba");
    }
    assert_eq!(facts("lz78 --decode '(0,k)(0,k( ))(0,k()))(0,k(k))'")["text"], "k )k");
}

#[test]
fn adaptive_huffman_gives_the_known_bits_and_reads_them_back() {
    for (text, flags, bits) in [
        ("aardva", format!("--method fgk {LETTERS}"), "00000 1 010001 0000011 0001011 0"),
        // The methods part at the second symbol: Vitter lifts the inner node above a.
        ("abb", "--method vitter".into(), "01100001 001100010 11"),
        ("abb", "--method fgk".into(), "01100001 001100010 01"),
        ("aaa", "--alphabet a".into(), "0 1 1"),
    ] {
        let line = format!("adaptive-huffman {text} {flags}");
        assert_eq!(result(&shown(&line), "bits"), bits);
        assert_eq!(facts(&line)["bits"], bits.replace(' ', ""));
        assert_eq!(facts(&format!("adaptive-huffman --decode '{bits}' {flags}")), facts(&line));
    }
}

#[test]
fn adaptive_huffman_has_a_tree_after_each_symbol() {
    let steps = &facts(&format!("adaptive-huffman aardv {LETTERS}"))["steps"];
    let leaves = json!([
        {"number": 49, "weight": 0, "symbol": null},
        {"number": 50, "weight": 2, "symbol": "a"},
    ]);
    assert_eq!(steps[1]["tree"], json!({"number": 51, "weight": 2, "children": leaves}));
    assert_eq!(steps[4]["moves"], json!([[47, 48], [49, 50]]));
    let folder = tempfile::tempdir().unwrap();
    let mut command = lzc("explain adaptive-huffman a<& --svg trees.svg");
    assert_exit(&feed(command.current_dir(&folder), b""), 0, "");
    let svg = std::fs::read_to_string(folder.path().join("trees.svg")).unwrap();
    assert_eq!(svg.matches("NYT (0)").count(), 3);
    assert!(svg.contains("2. &lt; is new"));
}

#[test]
fn huffman_follows_a_books_conventions() {
    let words = |flags: &str| -> Vec<String> {
        let code = facts(&format!("huffman {flags}"))["code"].clone();
        code.as_object().unwrap().values().map(plain).collect()
    };
    for (ties, lengths) in [("", [2, 2, 2, 3, 3]), ("--ties newest", [1, 2, 3, 4, 4])] {
        let flags = format!("--probs '0.4 0.2 0.2 0.1 0.1' {ties}");
        assert_eq!(Vec::from_iter(words(&flags).iter().map(String::len)), lengths);
        assert_near(&facts(&format!("huffman {flags}"))["average_length"], 2.2);
    }
    assert_eq!(words("--probs '0.6 0.4'"), ["1", "0"]);
    assert_eq!(words("--probs '0.6 0.4' --zero heavier"), ["0", "1"]);
    assert_eq!(words("--probs '1/2 1/4 1/8 1/8' --canonical"), ["0", "10", "110", "111"]);
    assert_eq!(words("--probs '1/8 1/2 1/8 1/4' --canonical"), ["110", "0", "111", "10"]);
    for flags in ["--ties newest", "--zero heavier", "--canonical"] {
        let line = format!("huffman --probs '0.4 0.2 0.2 0.1 0.1' {flags}");
        let bits = plain(&facts(&format!("{line} DECADE"))["bits"]);
        assert_eq!(facts(&format!("{line} --decode {bits}"))["text"], "DECADE");
    }
}

#[test]
fn named_symbols_are_measured_against_a_fixed_length() {
    let probs = "--probs 'sun=60% rain=30% snow=10%'";
    let coded = facts(&format!("huffman {probs} sun sun rain"));
    assert_eq!([&coded["total_bits"], &coded["original_bits"]], [4, 6]);
    assert_eq!(coded["ratio"], 1.5);
    assert_eq!(facts(&format!("huffman {probs} --decode {}", plain(&coded["bits"]))), coded);
    for topic in ["shannon-fano", "fixed", "arithmetic", "arithmetic --digits 5"] {
        assert_eq!(facts(&format!("{topic} {probs} sun sun rain"))["original_bits"], 6);
    }
}

#[test]
fn a_code_is_measured_and_encodes() {
    let code = "code x1=0 x2=10 x3=110 x4=111";
    for probs in ["0.81 0.09 0.09 0.01", "x4=1 x3=9 x2=9 x1=81"] {
        for symbols in ["x1 x4 x2", "x1,x4,x2", "x1x4x2"] {
            let used = facts(&format!("{code} --probs '{probs}' --encode '{symbols}'"));
            assert_eq!(used["bits"], "011110");
            assert_near(&used["entropy"], 0.9380);
            assert_near(&used["average_length"], 1.29);
            assert_near(&used["efficiency"], 0.7271);
        }
    }
    assert_eq!(spaced(&facts(&format!("{code} --decode 011110"))["symbols"]), "x1 x4 x2");
    assert_eq!(facts("code 0 10 11 --probs 'a=2 b=1 c=1' --encode cab")["bits"], "11010");
    assert_near(&facts("code 0 1 2 --radix 3 --probs '1 1 1'")["efficiency"], 1.0);
}

#[test]
fn every_message_of_a_length_is_listed_and_decodes() {
    let line = "arithmetic --probs 'X=2/3 Y=1/3'";
    let all = facts(&format!("{line} --all 3"));
    let messages = all["messages"].as_array().unwrap();
    let ends = |at: usize| ["text", "low_exact", "high_exact"].map(|key| plain(&messages[at][key]));
    assert_eq!(messages.len(), 8);
    assert_eq!([ends(0), ends(6)], [["XXX", "0", "8/27"], ["YYX", "8/9", "26/27"]]);
    assert_near(&messages[0]["high"], 8.0 / 27.0);
    for message in messages {
        let decoded = facts(&format!("{line} --length 3 --decode {}", plain(&message["bits"])));
        assert_eq!(decoded["text"], message["text"]);
    }
}
