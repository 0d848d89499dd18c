//! The LZW that `.Z`, GIF, TIFF and PDF share: the symbols, up to two control codes, and then one
//! new phrase for each code, in codes that widen as the dictionary grows.

use super::{Item, Kind, Outcome, Stop};

pub const CLEAR: Kind = Kind::Control("CLEAR");
pub const END: Kind = Kind::Control("END");

pub struct Rules {
    pub symbol_bits: usize,
    /// How many codes after the symbols are controls: CLEAR, and then END.
    pub controls: u32,
    pub max_bits: usize,
    /// Whether codes widen one code before they need to.
    pub early_change: bool,
}

impl Rules {
    /// GIF's and TIFF's dictionary holds 4,096 codes.
    pub fn image(symbol_bits: usize, early_change: bool) -> Self {
        Rules { symbol_bits, controls: 2, max_bits: 12, early_change }
    }
}

pub struct Decoder {
    rules: Rules,
    /// Each phrase is an earlier code and a byte.
    phrases: Vec<(u32, u8)>,
    previous: Option<u32>,
}

impl Decoder {
    pub fn new(rules: Rules) -> Self {
        Decoder { rules, phrases: Vec::new(), previous: None }
    }

    /// The width of the next code, which may name the entry that is being built.
    pub fn width(&self) -> usize {
        let reach = self.next_code() - u32::from(self.previous.is_none());
        let width = (reach + u32::from(self.rules.early_change)).ilog2() as usize + 1;
        width.clamp(self.rules.symbol_bits + 1, self.rules.max_bits)
    }

    pub fn is_full(&self) -> bool {
        self.next_code() == 1 << self.rules.max_bits
    }

    pub fn take(&mut self, code: u32) -> Outcome<Item> {
        let width = self.width();
        let mut item = match code.checked_sub(self.symbols()).filter(|&c| c < self.rules.controls) {
            None => self.phrase(code)?,
            Some(0) => {
                self.phrases.clear();
                self.previous = None;
                Item::coded(CLEAR, code, "the dictionary starts afresh")
            }
            Some(_) => Item::coded(END, code, "no codes follow"),
        };
        if self.width() != width {
            item.meaning += &format!("; the width becomes {} bits", self.width());
        }
        Ok(item)
    }

    fn phrase(&mut self, code: u32) -> Outcome<Item> {
        let next = self.next_code();
        let building = self.previous.filter(|_| !self.is_full());
        let last = next - u32::from(building.is_none());
        if code > last {
            return Err(Stop::bad_code(code, format!("the dictionary ends at {last}")));
        } else if (256..self.symbols()).contains(&code) {
            return Err(Stop::bad_code(code, "a symbol must fit in a byte"));
        }
        let mut item = Item::coded(Kind::Code, code, "");
        if let Some(previous) = building {
            // If the code names the entry being built, that entry starts as the previous phrase does.
            let first_byte = self.spell(if code == next { previous } else { code })[0];
            self.phrases.push((previous, first_byte));
            let early = if code == next { ", used at once" } else { "" };
            let full = if self.is_full() { "; the dictionary is full" } else { "" };
            item.meaning = format!("learns {next} = {previous} + {first_byte}{early}{full}");
            item.values.push(("entry", next as usize));
        }
        self.previous = Some(code);
        Ok(Item { text: self.spell(code), ..item })
    }

    fn spell(&self, mut code: u32) -> Vec<u8> {
        let mut text = Vec::new();
        while let Some(phrase) = code.checked_sub(self.symbols() + self.rules.controls) {
            let (earlier, byte) = self.phrases[phrase as usize];
            text.push(byte);
            code = earlier;
        }
        text.push(code as u8);
        text.reverse();
        text
    }

    fn symbols(&self) -> u32 {
        1 << self.rules.symbol_bits
    }

    fn next_code(&self) -> u32 {
        self.symbols() + self.rules.controls + self.phrases.len() as u32
    }
}
