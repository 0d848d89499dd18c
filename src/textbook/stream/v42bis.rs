//! ITU-T V.42 bis: plain bytes with escaped commands, or codewords, lowest bit first.
//!
//! The dictionary grows in both modes. It is never cleared: once it is full, the next leaf in turn
//! makes room for each new string.

use std::collections::HashMap;

use super::{Cursor, Item, Kind, Outcome, Stop};

/// Codewords 0 to 2 are controls, and the bytes come next.
const FIRST_BYTE: usize = 3;
const FIRST_STRING: usize = FIRST_BYTE + 256;
const FIRST_WIDTH: usize = 9;
/// The escape character moves on by this much whenever the data holds it.
const ESCAPE_STEP: u8 = 51;

/// What the two modems agreed on.
#[derive(Clone, Copy)]
pub struct Settings {
    /// At least 512.
    pub codewords: usize,
    /// At most 250.
    pub max_string: usize,
}

pub fn read(cursor: &mut Cursor, settings: Settings) -> Outcome {
    let mut decoder = Decoder::new(settings);
    while cursor.bits_left() > 0 {
        let item = match decoder.is_compressing {
            true => decoder.codeword(cursor.low_first(decoder.width)?)?,
            false => decoder.plain(cursor)?,
        };
        let aligns = matches!(item.kind, Kind::Control("ETM" | "FLUSH"));
        let item = decoder.move_escape(item);
        cursor.tell(item)?;
        if aligns {
            cursor.align()?;
        }
    }
    Ok(())
}

struct Decoder {
    dictionary: Dictionary,
    /// The last string, as far as it is known.
    string: Option<usize>,
    /// Whether it came as plain bytes, so that the next one may lengthen it.
    string_is_open: bool,
    escape: u8,
    width: usize,
    is_compressing: bool,
}

impl Decoder {
    fn new(settings: Settings) -> Self {
        Decoder {
            dictionary: Dictionary::new(settings),
            string: None,
            string_is_open: false,
            escape: 0,
            width: FIRST_WIDTH,
            is_compressing: false,
        }
    }

    fn plain(&mut self, cursor: &mut Cursor) -> Outcome<Item> {
        let byte = cursor.byte()?;
        if byte != self.escape {
            return Ok(self.take_byte(byte, Item::coded(Kind::Literal, byte.into(), "")));
        }
        let code = cursor.byte()?.into();
        let command = |name, meaning| Item::coded(Kind::Control(name), code, meaning);
        match code {
            0 => {
                self.is_compressing = true;
                Ok(command("ECM", "enter compressed mode"))
            }
            1 => Ok(self.take_byte(byte, command("EID", "the escape character is in the data"))),
            2 => {
                *self = Decoder::new(self.dictionary.settings);
                Ok(command("RESET", "dictionary, width and escape character start afresh"))
            }
            _ => Err(Stop::bad_code(code, "the commands after the escape character are 0 to 2")),
        }
    }

    /// Nothing says where plain strings end, so they are matched as the encoder matched them.
    fn take_byte(&mut self, byte: u8, mut item: Item) -> Item {
        let open = self.string.filter(|_| self.string_is_open);
        let longer = open.and_then(|string| self.dictionary.longer(string, byte));
        if longer.is_none() {
            self.learn(byte, &mut item);
        }
        self.string = longer.or(Some(FIRST_BYTE + usize::from(byte)));
        self.string_is_open = true;
        Item { text: vec![byte], ..item }
    }

    fn codeword(&mut self, code: u32) -> Outcome<Item> {
        let control = |name, meaning: &str| Ok(Item::coded(Kind::Control(name), code, meaning));
        match code {
            0 => {
                self.dictionary.newest = None;
                (self.is_compressing, self.string_is_open) = (false, false);
                control("ETM", "enter transparent mode")
            }
            1 => control("FLUSH", "go on at the next byte"),
            2 if 1 << self.width < self.dictionary.settings.codewords => {
                self.width += 1;
                control("STEPUP", &format!("the width becomes {} bits", self.width))
            }
            2 => Err(Stop::bad_code(code, "STEPUP past the dictionary's size; check --codewords")),
            _ => self.take_string(code),
        }
    }

    fn take_string(&mut self, code: u32) -> Outcome<Item> {
        let unknown =
            || Stop::bad_code(code, "it names no string; check --codewords and --max-string");
        let mut item = Item::coded(Kind::Code, code, "");
        self.learn(self.dictionary.spell(code as usize).ok_or_else(unknown)?[0], &mut item);
        // Learning gives up a leaf. The encoder did that first, so it cannot have sent that one.
        item.text = self.dictionary.spell(code as usize).ok_or_else(unknown)?;
        self.string = Some(code as usize);
        Ok(item)
    }

    fn learn(&mut self, byte: u8, item: &mut Item) {
        if let Some(string) = self.string
            && let Some(entry) = self.dictionary.learn(string, byte)
        {
            add_remark(
                item,
                format!("learns {entry} = {string} + {}", FIRST_BYTE + usize::from(byte)),
            );
            item.values.push(("entry", entry));
        }
    }

    fn move_escape(&mut self, mut item: Item) -> Item {
        let before = self.escape;
        for &byte in &item.text {
            if byte == self.escape {
                self.escape = byte.wrapping_add(ESCAPE_STEP);
            }
        }
        if self.escape != before {
            add_remark(&mut item, format!("the escape character becomes {}", self.escape));
        }
        item
    }
}

fn add_remark(item: &mut Item, remark: String) {
    let separator = if item.meaning.is_empty() { "" } else { "; " };
    item.meaning.extend([separator, &remark]);
}

struct Dictionary {
    settings: Settings,
    /// Each string is a shorter one and a byte. Both maps hold the same.
    strings: HashMap<usize, (usize, u8)>,
    codes: HashMap<(usize, u8), usize>,
    /// How many longer strings each one has.
    children: HashMap<usize, usize>,
    /// The codeword that the next string gets. It is never in use.
    vacant: usize,
    /// The entry just made, which may not be matched yet: a decoder is one entry behind.
    newest: Option<usize>,
}

impl Dictionary {
    fn new(settings: Settings) -> Self {
        let (strings, codes, children) = Default::default();
        Dictionary { settings, strings, codes, children, vacant: FIRST_STRING, newest: None }
    }

    fn spell(&self, code: usize) -> Option<Vec<u8>> {
        if code < FIRST_STRING {
            return Some(vec![(code - FIRST_BYTE) as u8]);
        }
        let &(shorter, byte) = self.strings.get(&code)?;
        let mut text = self.spell(shorter)?;
        text.push(byte);
        Some(text)
    }

    fn longer(&self, string: usize, byte: u8) -> Option<usize> {
        self.codes.get(&(string, byte)).copied().filter(|&code| Some(code) != self.newest)
    }

    /// The new entry, unless the string is as long as any may be, or the longer one is known.
    fn learn(&mut self, string: usize, byte: u8) -> Option<usize> {
        if self.spell(string)?.len() == self.settings.max_string {
            return None;
        } else if let Some(known) = self.codes.get(&(string, byte)) {
            self.newest.take_if(|newest| newest == known);
            return None;
        }
        let code = self.vacant;
        self.strings.insert(code, (string, byte));
        self.codes.insert((string, byte), code);
        *self.children.entry(string).or_default() += 1;
        self.newest = Some(code);
        let mut in_turn = (code + 1..self.settings.codewords).chain(FIRST_STRING..code);
        self.vacant =
            in_turn.find(|code| self.children.get(code).is_none_or(|&count| count == 0))?;
        if let Some(leaf @ (parent, _)) = self.strings.remove(&self.vacant) {
            self.codes.remove(&leaf);
            self.children.entry(parent).and_modify(|count| *count -= 1);
        }
        Some(code)
    }
}
