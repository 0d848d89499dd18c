//! The examples of the textbooks, with their known answers, forwards and backwards.

use serde_json::json;

use crate::{assert_near, facts, facts_with, plain, result, shown, spaced};

const WABBA: &str = "wabba-wabba-wabba-woo-woo-woo";

#[test]
fn lzw_gives_the_known_codes_and_reads_them_back() {
    for (text, flags, codes) in [
        ("TRALALALALA", "", "84 82 65 76 258 260 259"),
        (WABBA, "--alphabet abow-", "3 0 1 1 0 4 5 7 9 11 8 10 2 2 16 18 3 17"),
        ("ABBABABAC", "--alphabet ABC --first-code 1", "1 2 2 4 7 3"),
        ("BBCABCABABAAC", "--alphabet ABC --first-code 1", "2 2 3 1 5 7 9 1 3"),
        ("abababa", "--alphabet ab --first-code 1", "1 2 3 5"),
        ("abbaabbaabb", "--alphabet ab", "0 1 1 0 2 4 6"),
        ("aaaaaaaaa", "--alphabet a --max-codes 2", "0 1 1 1 1"),
        ("aaaaaaaaa", "--alphabet a --max-codes 2 --when-full reset", "0 1 0 1 0 1"),
    ] {
        assert_eq!(spaced(&facts(&format!("lzw {text} {flags}"))["codes"]), codes);
        assert_eq!(facts(&format!("lzw --decode '{codes}' {flags}"))["text"], text);
    }
}

#[test]
fn lzw_points_out_the_early_code_and_counts_bits_three_ways() {
    for lzw in [facts("lzw TRALALALALA"), facts("lzw --decode 84 82 65 76 258 260 259")] {
        let steps = lzw["steps"].as_array().unwrap().iter();
        let early = steps.filter(|step| step["not_yet_defined"] == true).map(|step| &step["code"]);
        assert_eq!(early.collect::<Vec<_>>(), [260]);
        assert_eq!(lzw["fixed_bits"], 7 * 12);
        assert_eq!(lzw["growing_bits"], 8 + 6 * 9);
        assert_eq!(lzw["escaped_bits"], 4 * 8 + 8 + 3 * 9);
        assert_eq!(lzw["escapes_before"], json!([258]));
    }
}

#[test]
fn the_other_lempel_ziv_codes_give_the_known_tokens_and_read_them_back() {
    for (topic, text, tokens) in [
        (
            "lz77 --window 7 --lookahead 8",
            WABBA,
            "(0,0,w) (0,0,a) (0,0,b) (1,1,a) (0,0,-) (6,7,a) (6,5,o) (1,1,-) (4,6,o)",
        ),
        (
            "lz77 --window 4 --lookahead 6",
            "aacaacabcabaaac*",
            "(0,0,a) (1,1,c) (3,4,b) (3,3,a) (1,2,c) (0,0,*)",
        ),
        ("lzss --window 7 --lookahead 8", WABBA, "w a b b a - (6,8) (6,5) o o (4,8)"),
        (
            "lz78",
            WABBA,
            "(0,w) (0,a) (0,b) (3,a) (0,-) (1,a) (3,b) (2,-) (6,b) (4,-) (1,o) (0,o) (5,w) (12,o) \
             (13,o) (0,o)",
        ),
        ("lz78", "1011010100010", "(0,1) (0,0) (1,1) (2,1) (4,0) (2,0) (1,0)"),
    ] {
        assert_eq!(result(&shown(&format!("{topic} {text}")), "tokens"), tokens);
        assert_eq!(facts(&format!("{topic} --decode '{tokens}'"))["text"], text);
    }
    let steps = &facts("lz78 1011010100010")["steps"];
    let phrases = steps.as_array().unwrap().iter().map(|step| plain(&step["phrase"]));
    assert_eq!(phrases.collect::<Vec<_>>(), ["1", "0", "11", "01", "010", "00", "10"]);
    assert_eq!(facts("lz77 aab")["tokens"], json!([[0, 0, "a"], [1, 1, "b"]]));
    assert_eq!(facts("lz78 aab")["tokens"], json!([[0, "a"], [1, "b"]]));
}

#[test]
fn digram_coding_takes_a_pair_when_it_can() {
    let (digram, bits) = ("digram --dictionary 'a b c d r ab ac ad'", "101100110111101100000");
    assert_eq!(facts(&format!("{digram} abracadabra"))["bits"], bits);
    assert_eq!(facts(&format!("{digram} --decode {bits}"))["text"], "abracadabra");
}

#[test]
fn prefix_codes_have_the_known_entropy_and_average_length() {
    let skewed = "huffman --probs 'a=0.81 b=0.09 c=0.09 d=0.01'";
    let five = "huffman --probs 'A=0.16 B=0.51 C=0.09 D=0.13 E=0.11'";
    let dyadic = "shannon-fano --probs '1/4 1/4 1/8 1/8 1/16 1/16 1/16 1/16'";
    for (line, extend, entropy, average, text) in [
        (skewed, 1, 0.9380, 1.29, "abcd"),
        (skewed, 2, 0.9380, 0.9851, "aabcda"),
        (five, 1, 1.9640, 1.98, "BADCE"),
        ("huffman --probs '0.95 0.02 0.03'", 1, 0.3349, 1.05, "ABC"),
        ("huffman --probs '0.95 0.02 0.03'", 2, 0.3349, 0.6108, "AACB"),
        ("huffman --probs '1/3 1/3 1/3'", 1, 1.5850, 1.6667, "CAB"),
        (dyadic, 1, 2.75, 2.75, "HEADBFGC"),
    ] {
        let line = format!("{line} --extend {extend}");
        let code = facts(&line);
        assert_near(&code["entropy"], entropy);
        assert_near(&code["average_length"], average);
        let bits = plain(&facts_with(&line, &[text], b"")["bits"]);
        assert_eq!(facts_with(&line, &["--decode", &bits], b"")["text"], text);
    }
    assert_near(&facts(skewed)["efficiency"], 0.7271);
    assert_near(&facts(&format!("{skewed} --extend 2"))["efficiency"], 0.9522);
    let words = |line| Vec::from_iter(facts(line)["code"].as_object().unwrap().values().map(plain));
    assert_eq!(words(five).iter().map(String::len).collect::<Vec<_>>(), [3, 1, 3, 3, 3]);
    assert_eq!(words(dyadic).join(" "), "00 01 100 101 1100 1101 1110 1111");
}

#[test]
fn texts_take_the_known_bits_and_come_back() {
    for (topic, text, entropy, average, total_bits) in [
        ("huffman", "HELLO WORLD", 2.8454, 2.9091, 32),
        ("shannon-fano", "HELLO WORLD", 2.8454, 2.9091, 32),
        ("huffman", "ERRE_ARRA_MERRE_ARRA", 2.0842, 2.2, 44),
        ("fixed", "ERRE_ARRA_MERRE_ARRA", 2.0842, 3.0, 60),
    ] {
        let code = facts_with(topic, &[text], b"");
        assert_near(&code["entropy"], entropy);
        assert_near(&code["average_length"], average);
        assert_eq!(code["total_bits"], total_bits);
        // Twice over, so that the answer is not the text that the code was made from.
        let twice = plain(&code["bits"]).repeat(2);
        assert_eq!(facts_with(topic, &[text, "--decode", &twice], b"")["text"], text.repeat(2));
    }
    let in_order = json!({"E": "000", "R": "001", "_": "010", "A": "011", "M": "100"});
    assert_eq!(facts("fixed ERRE_ARRA_MERRE_ARRA")["code"], in_order);
}

#[test]
fn arithmetic_coding_gives_the_known_interval_and_digits() {
    let exact = facts("arithmetic 'BILL GATES'");
    assert_eq!([&exact["low"], &exact["high"]], [0.2572167752, 0.2572167756]);
    assert_eq!(plain(&exact["bits"]).len(), 33);
    let registers = facts("arithmetic 'BILL GATES' --digits 5");
    let steps = &registers["steps"].as_array().unwrap()[..4];
    assert_eq!([&steps[3]["low"], &steps[3]["high"]], [20000, 59999]);
    assert_eq!(steps.iter().map(|step| plain(&step["sent"])).collect::<String>(), "257");
    assert_eq!(registers["digits"], "25721677520");
    for code in [&plain(&exact["bits"]), "0.2572167752", "25721677520 --digits 5"] {
        let decoded = facts(&format!("arithmetic 'ABEGILLST ' --decode {code}"));
        assert_eq!(decoded["text"], "BILL GATES");
    }
    let model = "arithmetic --probs 'X=2/3 Y=1/3'";
    assert_eq!(facts(&format!("{model} --decode 1111 --length 3"))["text"], "YYX");
    let forwards = facts(&format!("{model} YYX"));
    assert_eq!([&forwards["low_exact"], &forwards["high_exact"]], ["8/9", "26/27"]);
}

#[test]
fn runs_are_written_as_known_and_come_back() {
    for (topic, text, encoded) in [
        ("rle", "ABCCCCCCCCDEFFFABC", "ABC!8DEFFFABC"),
        ("rle", "AAAA1!!!!!;!", "A!4;1!!!5;;!!"),
        ("zeros", &format!("894{}", "0".repeat(32)), "894f32"),
        ("zeros", "f0007f00", "fff3;7ff00"),
    ] {
        assert_eq!(facts_with(topic, &[text], b"")["encoded"], encoded);
        assert_eq!(facts_with(topic, &["--decode", encoded], b"")["text"], text);
    }
}

#[test]
fn codes_fall_into_their_known_classes() {
    for (words, classes, kraft_sum) in [
        ("000 001 010 011 100 101", [true, true, true], 0.75),
        ("0 01 011 0111 01111 011111", [true, true, false], 0.984375),
        ("0 10 110 1110 11110 111110", [true, true, true], 0.984375),
        ("0 10 110 1110 1011 1101", [true, false, false], 1.0625),
        ("0 10 1100 1101 1110 1111", [true, true, true], 1.0),
        ("0 0 0 0", [false, false, false], 2.0),
        ("0 010 01 10", [true, false, false], 1.125),
        ("10 00 11 110", [true, true, false], 0.875),
    ] {
        let code = facts(&format!("code {words} --decode '{words}'"));
        let found = ["nonsingular", "uniquely_decodable", "prefix_free"].map(|key| &code[key]);
        assert_eq!(found, classes, "{words}");
        assert_eq!(code["kraft_sum"], kraft_sum);
        assert_eq!(code["ambiguous"].is_null(), classes[1]);
        assert_eq!(code["other_symbols"].is_null(), classes[1]);
        assert!(!classes[1] || "A B C D E F".starts_with(&spaced(&code["symbols"])));
    }
    let code = facts("code 0 10 110 1110 1011 1101");
    let sets = json!([["1", "11"], ["0", "01", "10", "011", "101", "110"]]);
    assert_eq!(code["dangling_suffixes"], sets);
    assert_eq!(code["ambiguous"], "10110");
}

#[test]
fn a_code_decodes_a_string_and_is_made_from_lengths() {
    let decoded = facts("code x1=0 x2=10 x3=110 x4=111 --decode 011100100111010100");
    assert_eq!(spaced(&decoded["symbols"]), "x1 x4 x1 x1 x2 x1 x4 x1 x2 x2 x1");
    assert_eq!(facts("code --lengths '1 2 2'")["code"], json!({"A": "0", "B": "10", "C": "11"}));
    let ternary = facts("code --lengths '2 1 1' --radix 3");
    assert_eq!(ternary["code"], json!({"A": "20", "B": "0", "C": "1"}));
    assert_eq!(ternary["kraft_sum_exact"], "7/9");
}

#[test]
fn markov_sources_settle_where_they_are_known_to() {
    for (matrix, stationary, rate, period) in [
        ("0.25 0.5 0.25; 0.5 0 0.5; 0 0.25 0.75", "2/13 3/13 8/13", 0.9608, 1),
        ("0 1 0; 0 0 1; 0.6 0.4 0", "3/13 5/13 5/13", 0.3734, 1),
        ("0 1; 1 0", "1/2 1/2", 0.0, 2),
        ("0 1 0; 0 0 1; 1 0 0", "1/3 1/3 1/3", 0.0, 3),
        ("1", "1", 0.0, 1),
    ] {
        let source = facts_with("markov", &[matrix], b"");
        assert_eq!(spaced(&source["stationary_exact"]), stationary);
        assert_near(&source["entropy_rate"], rate);
        assert_eq!([&source["period"], &source["regular"]], [&json!(period), &json!(period == 1)]);
    }
    let walk = facts("markov '0 1 0; 0 0 1; 0.6 0.4 0' --start '1/3 1/3 1/3' --steps 2");
    assert_eq!(spaced(&walk["distribution_exact"]), "1/5 1/3 7/15");
    assert_near(&walk["distribution"][2], 7.0 / 15.0);
    let split = facts("markov '0 1 0; 1 0 0; 0 0 1'");
    assert_eq!(split["closed_classes"], json!([["S1", "S2"], ["S3"]]));
    assert!(split["stationary"].is_null() && split["ergodic"] == false);
    let absorbing = facts("markov '0.5 0.5; 0 1'");
    assert_eq!(absorbing["stationary"], json!([0.0, 1.0]));
    assert!(absorbing["regular"] == false && absorbing["transient"] == json!(["S1"]));
}
