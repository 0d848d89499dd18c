//! DEFLATE's Huffman codes. They are canonical, so only the lengths of their words are sent, and
//! those in a third code that has symbols for runs.

use std::cmp::Ordering;
use std::collections::HashMap;

use super::END_OF_BLOCK;
use crate::textbook::code;
use crate::textbook::stream::{CodeTable, Cursor, Item, Kind, Outcome, Stop};

const LONGEST_WORD: usize = 15;
/// The order in which the third code's own lengths are sent: the least likely last.
const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

const LITERALS: &str = "literal/length";
const DISTANCES: &str = "distance";
const LENGTHS: &str = "code length";

pub struct Code {
    name: &'static str,
    symbols: HashMap<String, usize>,
}

impl Code {
    /// A length of 0 gives its symbol no word.
    fn new(name: &'static str, lengths: &[usize]) -> Outcome<Self> {
        let used = lengths.iter().copied().zip(0..).filter(|&(length, _)| length > 0);
        let (lengths, symbols): (Vec<usize>, Vec<usize>) = used.unzip();
        let kraft_sum: usize = lengths.iter().map(|length| 1 << (LONGEST_WORD - length)).sum();
        // As in zlib, a block with one distance or none may leave words unused.
        let may_have_room = name != LENGTHS && matches!(lengths[..], [] | [1]);
        match (kraft_sum.cmp(&(1 << LONGEST_WORD)), code::from_lengths(&lengths, 2)) {
            (Ordering::Less, _) if !may_have_room => Err(Stop::damage(format!(
                "the {name} code is incomplete: its Kraft sum is under 1"
            ))),
            (_, Some(words)) => {
                Ok(Code { name, symbols: words.into_iter().zip(symbols).collect() })
            }
            (_, None) => {
                Err(Stop::damage(format!("the {name} code is impossible: its Kraft sum is over 1")))
            }
        }
    }

    /// A symbol and its word, whose first bit comes first.
    pub fn read(&self, cursor: &mut Cursor) -> Outcome<(usize, String)> {
        let mut word = String::new();
        while word.len() < LONGEST_WORD {
            word.push(if cursor.low_first(1)? == 1 { '1' } else { '0' });
            if let Some(&symbol) = self.symbols.get(&word) {
                return Ok((symbol, word));
            }
        }
        Err(Stop::damage(format!("no word of the {} code starts {word}", self.name)))
    }

    fn table(&self) -> CodeTable {
        let mut words = Vec::from_iter(self.symbols.iter().map(|(word, &s)| (s, word.clone())));
        words.sort_by_key(|(symbol, word)| (word.len(), *symbol));
        CodeTable { name: self.name, has_literals: self.name == LITERALS, words }
    }
}

/// RFC 1951, 3.2.6.
pub fn fixed() -> Outcome<[Code; 2]> {
    let runs = [(144, 8), (112, 9), (24, 7), (8, 8)];
    let literals = runs.map(|(count, length)| vec![length; count]).concat();
    Ok([Code::new(LITERALS, &literals)?, Code::new(DISTANCES, &[5; 32])?])
}

/// The code of literals and lengths, and that of distances.
pub fn read(cursor: &mut Cursor) -> Outcome<[Code; 2]> {
    let literals = count(cursor, "HLIT", 5, 257..=286, LITERALS)?;
    let distances = count(cursor, "HDIST", 5, 1..=30, DISTANCES)?;
    let length_code = length_code(cursor)?;
    let mut lengths = Vec::new();
    loop {
        let item = more_lengths(cursor, &length_code, &mut lengths, literals)?;
        match lengths.len().cmp(&(literals + distances)) {
            Ordering::Less => cursor.tell(item)?,
            Ordering::Greater => return Err(Stop::damage("the run goes past the last symbol")),
            Ordering::Equal if lengths[END_OF_BLOCK] == 0 => {
                return Err(Stop::damage("symbol 256 has no word, so the block cannot end"));
            }
            Ordering::Equal => {
                let (first, second) = lengths.split_at(literals);
                let codes = [Code::new(LITERALS, first)?, Code::new(DISTANCES, second)?];
                cursor.tell(Item { tables: codes.iter().map(Code::table).collect(), ..item })?;
                return Ok(codes);
            }
        }
    }
}

fn count(
    cursor: &mut Cursor,
    field: &str,
    width: usize,
    allowed: std::ops::RangeInclusive<usize>,
    name: &str,
) -> Outcome<usize> {
    let count = allowed.start() + cursor.low_first(width)? as usize;
    if count > *allowed.end() {
        return Err(Stop::damage(format!("{field} is {count}, and at most {}", allowed.end())));
    }
    cursor.tell(Item::new(Kind::Table, format!("{field}: {count} {name} symbols")))?;
    Ok(count)
}

fn length_code(cursor: &mut Cursor) -> Outcome<Code> {
    let count = count(cursor, "HCLEN", 4, 4..=ORDER.len(), LENGTHS)?;
    let (mut lengths, mut meaning) = ([0; ORDER.len()], "their lengths:".to_owned());
    for &symbol in &ORDER[..count] {
        lengths[symbol] = cursor.low_first(3)? as usize;
        meaning += &format!(" {symbol}={}", lengths[symbol]);
    }
    let code = Code::new(LENGTHS, &lengths)?;
    cursor.tell(Item { tables: vec![code.table()], ..Item::new(Kind::Table, meaning) })?;
    Ok(code)
}

/// Reads one length, or a run of them. The distances' follow those of the `literals`.
fn more_lengths(
    cursor: &mut Cursor,
    code: &Code,
    lengths: &mut Vec<usize>,
    literals: usize,
) -> Outcome<Item> {
    let (symbol, _) = code.read(cursor)?;
    let (length, count) = match symbol {
        16 => {
            let last = lengths.last().ok_or_else(|| Stop::bad_code(16, "no length to repeat"))?;
            (*last, 3 + cursor.low_first(2)?)
        }
        17 => (0, 3 + cursor.low_first(3)?),
        18 => (0, 11 + cursor.low_first(7)?),
        length => (length, 1),
    };
    let name = |index: usize| match index.checked_sub(literals) {
        Some(distance) => format!("distance {distance}"),
        None => format!("symbol {index}"),
    };
    let mut whose = name(lengths.len());
    lengths.extend((0..count).map(|_| length));
    if count > 1 {
        whose += &format!(" to {}", name(lengths.len() - 1).trim_start_matches("symbol "));
    }
    let what = if length == 0 { "unused".into() } else { format!("length {length}") };
    Ok(Item::coded(Kind::Table, symbol as u32, format!("{whose}: {what}")))
}
