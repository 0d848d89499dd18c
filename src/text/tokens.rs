//! The tokens of the Lempel-Ziv codes: `(6,7,a)`, `<6, 7, 'a'>`, `(6,7,k(a))`, or the arrays that
//! `--json` prints.
//!
//! The symbol can be anything, a comma or a bracket too, so a token is read by its shape and not by
//! splitting.

use anyhow::{Context, Result};
use serde_json::Value;

use super::symbols::{quoted, split_first};

/// Some numbers, and perhaps a symbol.
pub type Token<const N: usize> = ([usize; N], Option<char>);

/// Stands for any number that does not fit, so that it is refused by the limit that it passes.
const TOO_LARGE: usize = usize::MAX;

/// Whether a symbol may stand outside brackets, as in LZSS. Its numbers are then zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bare {
    Allowed,
    Refused,
}

pub fn parse<const N: usize>(text: &str, bare: Bare) -> Result<Vec<Token<N>>> {
    if let Some(tokens) = from_json(text) {
        return Ok(tokens);
    }
    let mut tokens = Vec::new();
    let is_gap = |c: char| c.is_whitespace() || bare == Bare::Refused && ",;".contains(c);
    let mut rest = text.trim_start_matches(is_gap);
    while !rest.is_empty() {
        let literal = || {
            let opens_token =
                rest.strip_prefix('(').is_some_and(|r| r.starts_with(char::is_numeric));
            let (symbol, after) = split_first(rest)?;
            (bare == Bare::Allowed && !opens_token).then_some((([0; N], Some(symbol)), after))
        };
        let (token, after) = bracketed(rest).or_else(literal).with_context(|| {
            let example = if bare == Bare::Allowed {
                "(3,2)"
            } else if N == 1 {
                "(3,a)"
            } else {
                "(3,2,a)"
            };
            format!(
                "{} at position {} is not a token like {example}",
                quoted(rest),
                tokens.len() + 1
            )
        })?;
        tokens.push(token);
        rest = after.trim_start_matches(is_gap);
    }
    Ok(tokens)
}

fn bracketed<const N: usize>(text: &str) -> Option<(Token<N>, &str)> {
    let brackets = [('(', ')'), ('<', '>'), ('[', ']'), ('⟨', '⟩')];
    let (mut rest, close) =
        brackets.into_iter().find_map(|(open, close)| Some((text.strip_prefix(open)?, close)))?;
    let mut numbers = [0; N];
    for (place, number) in numbers.iter_mut().enumerate() {
        if place > 0 {
            rest = rest.strip_prefix([',', ';'])?;
        }
        rest = rest.trim_start();
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = Some(&rest[..rest.len() - after.len()]).filter(|digits| !digits.is_empty())?;
        *number = digits.parse().unwrap_or(TOO_LARGE);
        rest = after.trim_start();
    }
    if let Some(after) = rest.strip_prefix(close) {
        return Some(((numbers, None), after));
    }
    let field = rest.strip_prefix([',', ';'])?;
    // Books write the code of the symbol w as k(w) or C(w).
    let coded = || {
        let inside = field.trim_start().strip_prefix(char::is_alphabetic)?.strip_prefix('(')?;
        symbol_before(&[')', close], inside)
    };
    match symbol_before(&[close], field).or_else(coded) {
        Some((symbol, after)) => Some(((numbers, Some(symbol)), after)),
        None => Some(((numbers, None), field.strip_prefix(close)?)),
    }
}

/// One symbol, perhaps in quotes, and what follows the brackets after it.
fn symbol_before<'a>(brackets: &[char], field: &'a str) -> Option<(char, &'a str)> {
    let in_quotes = |quote| {
        let (symbol, after) = split_first(field.trim_start().strip_prefix(quote)?)?;
        Some((symbol, after.strip_prefix(quote)?))
    };
    let readings =
        [in_quotes('\''), in_quotes('"'), split_first(field.trim_start()), split_first(field)];
    let close = |rest: &'a str, &bracket: &char| rest.trim_start().strip_prefix(bracket);
    let closed = |(symbol, after)| Some((symbol, brackets.iter().try_fold(after, close)?));
    readings.into_iter().flatten().find_map(closed)
}

fn from_json<const N: usize>(text: &str) -> Option<Vec<Token<N>>> {
    let token = |fields: &Vec<Value>| {
        let (symbol, numbers) = fields.split_last()?;
        let numbers = numbers.iter().map(|n| Some(n.as_u64()?.try_into().unwrap_or(TOO_LARGE)));
        let numbers = numbers.collect::<Option<Vec<_>>>()?.try_into().ok()?;
        let mut symbols = symbol.as_str()?.chars();
        let token = (numbers, symbols.next());
        symbols.next().is_none().then_some(token)
    };
    serde_json::from_str::<Vec<Vec<Value>>>(text).ok()?.iter().map(token).collect()
}
