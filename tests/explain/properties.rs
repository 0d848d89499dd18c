//! What holds for any input, on seeded random ones.

use std::collections::HashSet;

use crate::common::samples::Rng;
use crate::{assert_near, facts, facts_with, plain, result, stdout};

/// Flags, digits, brackets, separators, escapes, and wide and combining characters.
const AWKWARD: &str = "ab0019f!;,() '\"\\n␣é日\u{301}\t-";
const ROUNDS: usize = 12;

fn texts(seed: u64) -> impl Iterator<Item = String> {
    let symbols: Vec<char> = AWKWARD.chars().collect();
    let mut rng = Rng(seed);
    (0..ROUNDS).map(move |_| {
        let few: Vec<char> =
            (0..=rng.below(6)).map(|_| symbols[rng.below(symbols.len())]).collect();
        let mut run = |_| few[rng.below(few.len())].to_string().repeat(1 + rng.below(3).pow(2));
        (0..14).map(&mut run).collect()
    })
}

fn decoding(code: &str) -> String {
    format!("--decode={code}")
}

#[test]
fn dictionary_and_run_codes_come_back_from_their_json() {
    for (seed, (topic, key)) in (1..).zip([
        ("lzw", "codes"),
        ("lzw --max-codes 259 --when-full reset", "codes"),
        ("adaptive-huffman", "bits"),
        ("adaptive-huffman --method vitter", "bits"),
        ("lz77 --window 5 --lookahead 4", "tokens"),
        ("lzss --min-match 3", "tokens"),
        ("lz78", "tokens"),
        ("rle", "encoded"),
        ("rle --min-run 1 --flag a", "encoded"),
        ("zeros", "encoded"),
    ]) {
        for text in texts(seed) {
            let code = plain(&facts_with(topic, &["--", &text], b"")[key]);
            assert_eq!(facts_with(topic, &[&decoding(&code)], b"")["text"], text, "{topic}");
        }
    }
}

#[test]
fn run_on_codes_come_back_from_their_json_and_their_bits() {
    for text in texts(9) {
        let topic = "lzw --run-on --width escape --max-codes 262 --when-full reset";
        let coded = facts_with(topic, &["--", &text], b"");
        let [codes, runs, bits] = ["codes", "runs", "bits"].map(|key| plain(&coded[key]));
        assert_eq!(facts_with(topic, &["--decode", &codes, "--runs", &runs], b""), coded);
        assert_eq!(facts_with(topic, &["--decode-bits", &bits], b"")["text"], text);
    }
}

#[test]
fn tokens_can_be_pasted_back_as_they_were_printed() {
    for (seed, topic) in (10..).zip(["lz77", "lzss", "lz78"]) {
        for text in texts(seed).chain([AWKWARD.into()]) {
            let output = stdout(crate::common::lzc("explain").args([topic, "--", &text]), b"");
            let tokens = result(&output, "tokens");
            assert_eq!(facts_with(topic, &[&decoding(&tokens)], b"")["text"], text, "{tokens}");
        }
    }
}

#[test]
fn modelled_codes_come_back_from_their_bits() {
    for (seed, (topic, key)) in (20..).zip([
        ("huffman", "bits"),
        ("huffman --extend 3", "bits"),
        ("shannon-fano", "bits"),
        ("fixed", "bits"),
        ("arithmetic", "bits"),
        ("arithmetic --digits 4", "digits"),
        ("arithmetic --digits 18", "digits"),
    ]) {
        for text in texts(seed) {
            let code = plain(&facts_with(topic, &["--", &text], b"")[key]);
            let length = format!("--length={}", text.chars().count());
            let back = facts_with(topic, &[&decoding(&code), &length, "--", &text], b"");
            assert_eq!(back["text"], text, "{topic}");
        }
    }
    for text in texts(30) {
        let bits = plain(&facts_with("digram", &["--", &text], b"")["bits"]);
        assert_eq!(facts_with("digram", &[&decoding(&bits), "--", &text], b"")["text"], text);
    }
}

#[test]
fn digits_held_back_at_a_boundary_are_sent_in_the_end() {
    let model = "arithmetic --probs '1 1 1' --digits 8";
    for text in ["BBBBBBBBBA", "BBBBBBBBBC", "BBBBBBBBBB"] {
        let coded = facts(&format!("{model} {text}"));
        assert!(coded["steps"][5]["held"].as_u64().unwrap() > 0);
        let digits = plain(&coded["digits"]);
        assert_eq!(facts(&format!("{model} --decode {digits} --length 10"))["text"], text);
    }
}

#[test]
fn huffman_lies_between_the_entropy_and_shannon_fano() {
    for text in texts(40) {
        let [huffman, fano] =
            ["huffman", "shannon-fano"].map(|t| facts_with(t, &["--", &text], b""));
        let [entropy, average] =
            ["entropy", "average_length"].map(|k| huffman[k].as_f64().unwrap());
        assert!(entropy <= average + 1e-12 && average <= entropy + 1.0);
        assert!(average <= fano["average_length"].as_f64().unwrap());
    }
}

/// The first string that is made twice, when all strings of words are made, shortest first.
fn ambiguous_by_search(words: &[String], longest: usize) -> Option<String> {
    let mut by_length = vec![vec![String::new()]];
    for length in 1..=longest {
        let mut made = Vec::new();
        for word in words.iter().filter(|word| word.len() <= length) {
            made.extend(
                by_length[length - word.len()].iter().map(|start| format!("{start}{word}")),
            );
        }
        let mut seen = HashSet::new();
        if let Some(twice) = made.iter().find(|&string| !seen.insert(string)) {
            return Some(twice.clone());
        }
        by_length.push(made);
    }
    None
}

#[test]
fn sardinas_patterson_agrees_with_an_exhaustive_search() {
    let mut rng = Rng(50);
    for _ in 0..60 {
        let word = |_| (0..=rng.below(4)).map(|_| ['0', '1'][rng.below(2)]).collect();
        let words: Vec<String> = (0..4).map(word).collect();
        let code = facts(&format!("code {}", words.join(" ")));
        let shortest = ambiguous_by_search(&words, 16).map(|string| string.len());
        assert_eq!(code["ambiguous"].as_str().map(str::len), shortest, "{words:?}");
        let suffixes = code["dangling_suffixes"].to_string();
        let word_dangles = words.iter().any(|word| suffixes.contains(&format!("\"{word}\"")));
        assert_eq!(word_dangles || code["nonsingular"] == false, shortest.is_some(), "{words:?}");
    }
}

#[test]
fn a_long_walk_ends_at_the_stationary_distribution() {
    let mut rng = Rng(60);
    for states in 2..8 {
        let row = |_| (0..states).map(|_| format!("{} ", 1 + rng.below(9))).collect::<String>();
        let matrix = (0..states).map(row).collect::<Vec<_>>().join(";");
        let source = facts_with("markov --start S1 --steps 60", &[&matrix], b"");
        for state in 0..states {
            assert_near(
                &source["distribution"][state],
                source["stationary"][state].as_f64().unwrap(),
            );
        }
    }
}
