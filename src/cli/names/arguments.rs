//! Reads a command line as `getopt_long` does: flags act in their order, and may follow files.

use std::env;
use std::ffi::OsString;
use std::fmt::Write;

use anyhow::{Context, Result, anyhow, bail, ensure};
use lexopt::{Arg, Parser};

use super::program::{Action, Flag, Program};
use super::request::Request;
use crate::text::printable;

/// Where some words come from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Variable,
    CommandLine,
}

/// The flags in the program's environment variables come first.
pub fn read(program: &Program, arguments: impl Iterator<Item = OsString>) -> Result<Request> {
    let mut request = Request::new(program.writes);
    for &variable in program.variables {
        let text = env::var_os(variable).unwrap_or_default();
        let words = Vec::from_iter(text.to_string_lossy().split_whitespace().map(OsString::from));
        read_words(program, &mut request, words, Place::Variable)
            .with_context(|| format!("the {variable} environment variable"))?;
    }
    read_words(program, &mut request, arguments.collect(), Place::CommandLine)?;
    if request.compresses() {
        request.encode.check()?;
    }
    Ok(request)
}

fn read_words(
    program: &Program,
    request: &mut Request,
    words: Vec<OsString>,
    place: Place,
) -> Result<()> {
    let mut parser = Parser::from_args(words);
    parser.set_short_equals(false);
    let mut number = 0_u32;
    while request.page.is_none() {
        if let Some(mut rest) = parser.try_raw_args() {
            number = 0;
            let ends_flags = rest.next_if(|word| word == "--").is_some();
            if ends_flags || !request.files.is_empty() && env::var_os("POSIXLY_CORRECT").is_some() {
                ensure!(place == Place::CommandLine, "it may hold only flags");
                let is_file = |word: &OsString| word == "-" && !program.dash_is_always_stdin;
                let files = rest.map(|word| if is_file(&word) { "./-".into() } else { word });
                request.files.extend(files.map(Into::into));
                break;
            }
        }
        let (flag, typed) = match parser.next()? {
            None => break,
            Some(Arg::Value(file)) => {
                ensure!(place == Place::CommandLine, "it may hold only flags");
                request.files.push(file.into());
                continue;
            }
            Some(Arg::Short(letter)) if let Some(digit) = letter.to_digit(10) => {
                number = number.saturating_mul(10).saturating_add(digit);
                (program.level)(request, number)?;
                continue;
            }
            Some(Arg::Short(letter)) => (by_letter(program, letter)?, format!("-{letter}")),
            Some(Arg::Long(word)) => (by_word(program, word)?, format!("--{word}")),
        };
        number = 0;
        let allowed = program.flags_in_variables.filter(|_| place == Place::Variable);
        ensure!(
            allowed.is_none_or(|allowed| flag.words.iter().any(|word| allowed.contains(word))),
            "{typed} is not allowed there"
        );
        match flag.action {
            Action::Set(set) => set(request),
            Action::Take(_, take) => take(request, parser.value()?)?,
            Action::Refuse(reason) => bail!("{typed} is not supported: {reason}"),
        }
    }
    Ok(())
}

pub fn unknown(flag: impl AsRef<[u8]>) -> anyhow::Error {
    anyhow!("there is no flag {}; --help lists them", printable(flag))
}

fn by_letter(program: &Program, letter: char) -> Result<&'static Flag> {
    let found = program.flags.iter().find(|flag| flag.letters.contains(letter));
    found.ok_or_else(|| unknown(format!("-{letter}")))
}

fn by_word(program: &Program, word: &str) -> Result<&'static Flag> {
    if let Some(flag) = program.flags.iter().find(|flag| flag.words.contains(&word)) {
        return Ok(flag);
    }
    let completed = |flag: &Flag| flag.words.iter().copied().find(|full| full.starts_with(word));
    match &Vec::from_iter(program.flags.iter().filter(|flag| completed(flag).is_some()))[..] {
        [] => Err(unknown(format!("--{word}"))),
        [flag] => Ok(flag),
        flags => {
            let choices = Vec::from_iter(flags.iter().filter_map(|flag| completed(flag)));
            bail!("--{word} is ambiguous: it may be --{}", choices.join(" or --"))
        }
    }
}

/// A line for each flag.
pub fn help(program: &Program) -> String {
    let mut text = String::new();
    for flag in program.flags.iter().filter(|flag| !flag.help.is_empty()) {
        let letter = flag.letters.chars().next().map(|letter| format!("-{letter}"));
        let word = flag.words.first().map(|word| format!("--{word}"));
        let mut typed = match (letter, word) {
            (Some(letter), Some(word)) => format!("{letter}, {word}"),
            (None, Some(word)) => format!("    {word}"),
            (letter, None) => letter.unwrap_or_default(),
        };
        if let Action::Take(value, _) = flag.action {
            typed = format!("{typed} {value}");
        }
        // Writing to a `String` cannot fail.
        _ = writeln!(text, "  {typed:<22}{}", flag.help);
    }
    text
}
