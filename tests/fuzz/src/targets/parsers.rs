//! Text as people type it. Any bytes give a value that makes sense, or a message.
//!
//! Input: which parser, and the bytes of a file.

use anyhow::Result;

use crate::size::{parse_range, parse_size};
use crate::text::tokens::{self, Bare};
use crate::text::{self, code_words, matrix, number, printable, probabilities, symbols};

type Parser = fn(&str) -> Result<()>;

/// Each parser, with texts that it accepts.
const PARSERS: &[(Parser, &[&str])] = &[
    (sizes, &["4MiB", "1,5G", "4,194,304", "512k:1.5M", "7:"]),
    (numbers, &["0.25", "1/3", "12,5%", "1e-3", "84, 82, 256", "0110"]),
    (distribution, &["0.5,0.25,1/4", "a=3 b=1", "symbol;p\nA;0,5\n\"B\";50%"]),
    (transitions, &["0.9 0.1; 0.5 0.5", ",a,b\na,1/2,1/2\nb,0,1", "[[1,0],[0,1]]"]),
    (code, &["0,10,110", "a=0 b=01 c=11", "symbol\tword\nA\t0\nB\t1"]),
    (triples, &["(0,0,w)(1,1,\\n)", "[[0,0,\"w\"]]"]),
    (pairs, &["a b (2,2) c", "(0,a)<1,b>"]),
    (shown, &["a b\t\\u{7}\u{202e}é"]),
];

pub fn check(input: &[u8]) {
    let Some((&which, bytes)) = input.split_first() else { return };
    assert!(!printable(bytes).contains(char::is_control));
    let (parser, _) = PARSERS[usize::from(which) % PARSERS.len()];
    if let Err(error) = text::decode(bytes).and_then(|text| parser(&text)) {
        assert!(!error.to_string().is_empty());
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for (which, (_, examples)) in (0..).zip(PARSERS) {
        for example in *examples {
            let utf16 = example.encode_utf16().flat_map(u16::to_le_bytes);
            seeds.push([&[which], example.as_bytes()].concat());
            seeds.push([which, 0xff, 0xfe].into_iter().chain(utf16).collect());
        }
    }
    seeds
}

fn sizes(text: &str) -> Result<()> {
    match (parse_size(text), parse_range(text)) {
        (Ok(size), _) => assert_eq!(parse_range(&format!("{text}:")).unwrap().start, size),
        (_, Ok(_)) => assert!(text.contains(':')),
        (Err(message), _) => anyhow::bail!(message),
    }
    Ok(())
}

fn numbers(text: &str) -> Result<()> {
    let [one, many] = [number::parse(text).map(drop), number::whole_numbers(text).map(drop)];
    one.or(many).or(number::digits(text, 2).map(drop))
}

fn distribution(text: &str) -> Result<()> {
    assert_sums_to_one(&probabilities::parse(text)?.probabilities);
    Ok(())
}

fn transitions(text: &str) -> Result<()> {
    let matrix = matrix::parse(text)?;
    for row in &matrix.rows {
        assert_eq!([row.len(), matrix.names.len()], [matrix.rows.len(); 2]);
        assert_sums_to_one(row);
    }
    Ok(())
}

fn assert_sums_to_one(shares: &[num_rational::BigRational]) {
    assert!(num_traits::One::is_one(&shares.iter().sum::<num_rational::BigRational>()));
}

fn code(text: &str) -> Result<()> {
    let code = code_words::parse(text, 3)?;
    assert_eq!(code.names.len(), code.words.len());
    assert!(code.words.iter().all(|word| !word.is_empty() && word.chars().all(|c| c.is_digit(3))));
    Ok(())
}

fn triples(text: &str) -> Result<()> {
    tokens::parse::<2>(text, Bare::Refused).map(drop)
}

fn pairs(text: &str) -> Result<()> {
    let lz78 = tokens::parse::<1>(text, Bare::Refused).map(drop);
    lz78.or(tokens::parse::<2>(text, Bare::Allowed).map(drop))
}

fn shown(text: &str) -> Result<()> {
    assert_eq!(symbols::from_visible(&symbols::visible(text)), text);
    Ok(())
}
