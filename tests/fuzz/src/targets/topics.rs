//! Every topic of `lzc explain`, from the typed words to the rendered report.
//!
//! Input: the topic, a small number for its numeric options, and up to three texts with a zero byte
//! between them: the message, a code to decode, and the alphabet or probabilities.

use anyhow::{Context, Result};

use crate::explain::prefix::{self, Conventions, Method};
use crate::explain::{Model, Report, Task, symbols_of};
use crate::explain::{adaptive, arithmetic, code, digram, lz77, lz78, lzw, markov, runs};
use crate::text::{code_words, matrix, probabilities};
use crate::textbook::{adaptive_huffman, huffman::Ties, lzw_bits::Packing};
use crate::textbook::{lz77::Variant, lzw::WhenFull, runs::Settings};

/// Long texts take seconds in exact arithmetic under a sanitizer, and reach nothing new.
const MAX_LENGTH: usize = 400;

type Topic = fn(&Typed) -> Result<Report>;

/// Each topic, with texts that it accepts.
const TOPICS: &[(Topic, &[&str])] = &[
    (explain_lzw, &["TRALALALALA", "\x000 1 1 0 2 4 6\0ab", "\x000 2+3\0ab"]),
    (|typed| window(typed, Variant::Lz77), &["abracadabra", "\0(0,0,a)(1,3,b)"]),
    (|typed| window(typed, Variant::Lzss { min_match: 2 }), &["abababc", "\0a b (2,4)"]),
    (|typed| lz78::explain(&typed.task()?), &["wabba wabba", "\0(0,a)(1,b)"]),
    (explain_digram, &["abracadabra", "\x000110\0a,b,ab"]),
    (|typed| explain_runs(typed, None), &["aaaaab!111111", "\0!5a"]),
    (|typed| explain_runs(typed, Some('0')), &["1000002", "\x001!52"]),
    (explain_huffman, SOURCES),
    (explain_adaptive, &["aardvark", "\x00001011\0a,b"]),
    (|typed| prefix_code(typed, Method::ShannonFano), SOURCES),
    (|typed| prefix_code(typed, Method::Fixed), SOURCES),
    (explain_arithmetic, SOURCES),
    (explain_code, &["0 01 011\x00001", "\0\x001 2 3 3"]),
    (explain_markov, &["0.9 0.1; 0.5 0.5", "0 1; 1 0\0\x001 0"]),
];
const SOURCES: &[&str] = &["HELLO WORLD", "\0\x000.95 0.02 0.03", "\x000110\0a=1/2 b=1/4 c=1/4"];

struct Typed<'a> {
    number: Option<usize>,
    message: Option<&'a str>,
    code: Option<&'a str>,
    given: Option<&'a str>,
}

pub fn check(input: &[u8]) {
    let &[topic, number, ref texts @ ..] = input else { return };
    let texts = String::from_utf8_lossy(&texts[..texts.len().min(MAX_LENGTH)]);
    let mut texts = texts.split('\0');
    let [message, code, given] = [(); 3].map(|()| texts.next().filter(|text| !text.is_empty()));
    let typed = Typed { number: (number > 0).then_some(number.into()), message, code, given };
    if let Ok(report) = TOPICS[usize::from(topic) % TOPICS.len()].0(&typed) {
        let shown = report.render(40 + usize::from(number));
        assert!(!shown.contains(|symbol: char| symbol.is_control() && symbol != '\n'), "{shown:?}");
        assert!(
            serde_json::from_str::<serde_json::Value>(&report.into_json()).unwrap().is_object()
        );
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for (topic, (_, examples)) in (0..).zip(TOPICS) {
        for number in [0, 4] {
            seeds
                .extend(examples.iter().map(|texts| [&[topic, number], texts.as_bytes()].concat()));
        }
    }
    seeds
}

impl Typed<'_> {
    fn task(&self) -> Result<Task> {
        match self.code {
            Some(code) => Ok(Task::Decode(code.into())),
            None => symbols_of(self.message.unwrap_or("")).map(Task::Encode),
        }
    }

    /// As on the command line, a message is left out when a code and its model are both given.
    fn text(&self) -> Result<Option<Vec<char>>> {
        let message = self.message.filter(|_| self.code.is_none() || self.given.is_none());
        message.map(symbols_of).transpose()
    }

    fn model(&self) -> Result<Model> {
        match self.given {
            Some(given) => probabilities::parse(given).map(Model::given),
            None => Model::counted(&self.text()?.context("nothing to count")?),
        }
    }

    /// `--length`, which goes only with a code.
    fn length(&self) -> Option<usize> {
        self.code.and(self.number)
    }
}

fn explain_lzw(typed: &Typed) -> Result<Report> {
    let (alphabet, max_codes) = (typed.given, typed.number);
    let number = max_codes.unwrap_or(0);
    let when_full = if number % 2 == 0 { WhenFull::Freeze } else { WhenFull::Reset };
    let packing = [Packing::Growing, Packing::Fixed, Packing::Escape][number / 3 % 3];
    let (first_code, reads_bits, trace) = (number % 3, number % 5 == 1, number % 7 == 4);
    let options = lzw::Options {
        alphabet,
        first_code,
        max_codes,
        when_full,
        packing,
        reads_bits,
        trace,
        run_on: number % 8 >= 4,
        runs: None,
    };
    lzw::explain(&typed.task()?, &options)
}

fn explain_huffman(typed: &Typed) -> Result<Report> {
    let [heavier_gets_zero, newest, canonical] =
        [4, 8, 16].map(|bit| typed.number.unwrap_or(0) & bit != 0);
    let ties = if newest { Ties::Newest } else { Ties::Oldest };
    prefix_code(typed, Method::Huffman(Conventions { heavier_gets_zero, ties, canonical }))
}

fn explain_adaptive(typed: &Typed) -> Result<Report> {
    use adaptive_huffman::Method::{Fgk, Vitter};
    adaptive::explain(
        &typed.task()?,
        if typed.number.is_some() { Vitter } else { Fgk },
        typed.given,
    )
}

fn window(typed: &Typed, variant: Variant) -> Result<Report> {
    let (window, lookahead) = (typed.number, typed.number.map(|number| 1 + number % 7));
    lz77::explain(&typed.task()?, &lz77::Options { window, lookahead, variant })
}

fn explain_digram(typed: &Typed) -> Result<Report> {
    let text = if typed.code.is_some() {
        typed.text()?
    } else {
        Some(symbols_of(typed.message.unwrap_or(""))?)
    };
    let (text, size) = (text.as_deref(), typed.number.filter(|_| typed.given.is_none()));
    digram::explain(&digram::Request { text, code: typed.code, dictionary: typed.given, size })
}

fn explain_runs(typed: &Typed, only: Option<char>) -> Result<Report> {
    let flag = typed.given.and_then(|given| given.chars().next()).unwrap_or('!');
    runs::explain(&typed.task()?, &Settings { flag, min_run: typed.number.unwrap_or(4), only })
}

fn prefix_code(typed: &Typed, method: Method) -> Result<Report> {
    let (model, text, code, length) = (typed.model()?, typed.text()?, typed.code, typed.length());
    let extend = 1 + typed.number.unwrap_or(0) % 3;
    prefix::explain(&prefix::Request { method, model, extend, text: text.as_deref(), code, length })
}

fn explain_arithmetic(typed: &Typed) -> Result<Report> {
    let all = typed.message.or(typed.code).is_none().then(|| 1 + typed.number.unwrap_or(0) % 2);
    let (model, text, code, length) = (typed.model()?, typed.text()?, typed.code, typed.length());
    let digits = typed.number.map(|number| number as u32 % 19).filter(|&digits| digits >= 2);
    arithmetic::explain(arithmetic::Request {
        model,
        text: text.as_deref(),
        code,
        length,
        digits,
        all,
    })
}

fn explain_code(typed: &Typed) -> Result<Report> {
    let radix = 2 + typed.number.unwrap_or(0) as u32 % 35;
    let words = match typed.given {
        Some(lengths) => code::from_lengths(lengths, radix)?,
        None => code_words::parse(typed.message.unwrap_or(""), radix)?,
    };
    // The one text serves as what each flag takes, wherever it can be read as that.
    let probabilities = typed.code.and_then(|text| probabilities::parse(text).ok());
    let (to_decode, to_encode) = match typed.code {
        Some(text) if text.starts_with(char::is_numeric) => (Some(text), None),
        text => (None, text),
    };
    code::explain(code::Request { code: words, radix, probabilities, to_encode, to_decode })
}

fn explain_markov(typed: &Typed) -> Result<Report> {
    let matrix = matrix::parse(typed.message.unwrap_or(""))?;
    markov::explain(matrix, typed.given, typed.number.unwrap_or(0))
}
