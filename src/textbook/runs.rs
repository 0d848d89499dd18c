//! Run-length coding and zero suppression: a flag and a count stand for a run.
//!
//! Two rules make any text come back. A flag in the text is doubled. And a count is closed by `;`
//! when what follows could be taken for more of it.

use super::Error;

pub const END_OF_COUNT: char = ';';

pub struct Settings {
    /// Neither a digit nor `END_OF_COUNT`.
    pub flag: char,
    pub min_run: usize,
    /// Zero suppression counts runs of this symbol alone, and so need not name it.
    pub only: Option<char>,
}

/// A stretch of text, and how it is written.
pub struct Piece {
    pub text: String,
    pub encoded: String,
    pub is_run: bool,
}

pub fn encode(text: &[char], settings: &Settings) -> Vec<Piece> {
    let flag = settings.flag;
    let literal = |symbol: char| symbol.to_string().repeat(if symbol == flag { 2 } else { 1 });
    let mut pieces = Vec::new();
    let mut runs = text.chunk_by(|a, b| a == b).peekable();
    while let Some(run) = runs.next() {
        let (symbol, count) = (run[0], run.len());
        let is_run = count >= settings.min_run && settings.only.is_none_or(|only| only == symbol);
        let mut encoded = match settings.only {
            _ if !is_run => literal(symbol).repeat(count),
            None => format!("{}{flag}{count}", literal(symbol)),
            Some(_) => format!("{flag}{count}"),
        };
        let continues_count = |next: &&[char]| matches!(next[0], '0'..='9' | END_OF_COUNT);
        if is_run && runs.peek().is_some_and(continues_count) {
            encoded.push(END_OF_COUNT);
        }
        append(&mut pieces, Piece { text: run.iter().collect(), encoded, is_run });
    }
    pieces
}

/// Decodes at most `limit` symbols.
pub fn decode(encoded: &[char], settings: &Settings, limit: usize) -> Result<Vec<Piece>, Error> {
    let mut pieces = Vec::new();
    let (mut at, mut length) = (0, 0);
    while at < encoded.len() {
        let start = at;
        let literal = read_literal(encoded, &mut at, settings.flag);
        let position = at + 1;
        let count = match (literal, settings.only) {
            (Some(_), Some(_)) => None,
            _ => read_count(encoded, &mut at, settings.flag)?,
        };
        let symbol = literal.or(settings.only).filter(|_| count != Some(0));
        let symbol = symbol.ok_or(Error::EmptyRun { position })?;
        let repeats = count.unwrap_or(1);
        if repeats > limit - length {
            return Err(Error::TooLong { limit });
        }
        length += repeats;
        let (text, encoded) = (symbol.to_string().repeat(repeats), encoded[start..at].iter());
        append(&mut pieces, Piece { text, encoded: encoded.collect(), is_run: count.is_some() });
    }
    Ok(pieces)
}

fn read_literal(encoded: &[char], at: &mut usize, flag: char) -> Option<char> {
    let symbol = encoded[*at];
    match encoded.get(*at + 1) {
        _ if symbol != flag => *at += 1,
        Some(&next) if next == flag => *at += 2,
        _ => return None,
    }
    Some(symbol)
}

fn read_count(encoded: &[char], at: &mut usize, flag: char) -> Result<Option<usize>, Error> {
    if encoded.get(*at) != Some(&flag) || encoded.get(*at + 1) == Some(&flag) {
        return Ok(None);
    }
    let digits: String = encoded[*at + 1..].iter().take_while(|c| c.is_ascii_digit()).collect();
    if digits.is_empty() {
        return Err(Error::BareFlag { position: *at + 1 });
    }
    *at += 1 + digits.len();
    *at += usize::from(encoded.get(*at) == Some(&END_OF_COUNT));
    Ok(Some(digits.parse().unwrap_or(usize::MAX)))
}

/// Text between runs makes one piece.
fn append(pieces: &mut Vec<Piece>, piece: Piece) {
    match pieces.last_mut() {
        Some(last) if !last.is_run && !piece.is_run => {
            last.text += &piece.text;
            last.encoded += &piece.encoded;
        }
        _ => pieces.push(piece),
    }
}
