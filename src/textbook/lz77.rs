//! LZ77 and LZSS: replace text by a pointer to where it last occurred.
//!
//! The window, the text just passed, is the dictionary. LZ77 sends a pointer and a symbol in every
//! token. LZSS spends a flag bit to send only one of the two.

use super::{Error, bits_for};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Lz77,
    Lzss { min_match: usize },
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub window: usize,
    pub lookahead: usize,
    pub variant: Variant,
}

/// Copy `length` symbols from `offset` back, then add `symbol`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<S> {
    pub offset: usize,
    pub length: usize,
    pub symbol: Option<S>,
}

impl Settings {
    /// The shortest and the longest match.
    fn lengths(&self) -> (usize, usize) {
        match self.variant {
            Variant::Lz77 => (1, self.lookahead - 1),
            Variant::Lzss { min_match } => (min_match, self.lookahead),
        }
    }

    /// The bits of an offset and of a length. LZ77 needs a zero in each, for "no match".
    pub fn field_bits(&self) -> (usize, usize) {
        let (shortest, longest) = self.lengths();
        let zero = usize::from(self.variant == Variant::Lz77);
        (bits_for(self.window + zero), bits_for(longest + 1 - shortest + zero))
    }
}

pub fn encode<S: Copy + Eq>(text: &[S], settings: &Settings) -> Vec<Token<S>> {
    let (shortest, longest) = settings.lengths();
    let symbol_follows = settings.variant == Variant::Lz77;
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let room = longest.min(text.len() - at - usize::from(symbol_follows));
        let (offset, length) = Some(longest_match(text, at, settings.window, room))
            .filter(|&(_, length)| length >= shortest)
            .unwrap_or((0, 0));
        let symbol = (symbol_follows || length == 0).then(|| text[at + length]);
        tokens.push(Token { offset, length, symbol });
        at += length + usize::from(symbol.is_some());
    }
    tokens
}

/// The nearest of the longest matches. It starts in the window, and may run on past its end.
fn longest_match<S: Eq>(text: &[S], at: usize, window: usize, room: usize) -> (usize, usize) {
    let mut best = (0, 0);
    for offset in 1..=window.min(at) {
        let length = (0..room).take_while(|i| text[at - offset + i] == text[at + i]).count();
        if length > best.1 {
            best = (offset, length);
        }
    }
    best
}

/// Decodes at most `limit` symbols.
pub fn decode<S: Copy>(
    tokens: &[Token<S>],
    settings: &Settings,
    limit: usize,
) -> Result<Vec<S>, Error> {
    let (shortest, longest) = settings.lengths();
    let mut text = Vec::new();
    for (position, &Token { offset, length, symbol }) in (1..).zip(tokens) {
        let held = text.len().min(settings.window);
        if offset > held || (offset == 0 && length > 0) {
            return Err(Error::OutsideWindow { position, offset, held });
        }
        if length.saturating_add(usize::from(symbol.is_some())) > limit - text.len() {
            return Err(Error::TooLong { limit });
        }
        if (length > 0 || symbol.is_none()) && !(shortest..=longest).contains(&length) {
            return Err(Error::MatchLength { position, length, shortest, longest });
        }
        // One at a time, so that a match can copy what it has just written.
        for _ in 0..length {
            text.push(text[text.len() - offset]);
        }
        text.extend(symbol);
    }
    Ok(text)
}
