//! "lzw".

use super::packed::packed_bytes;
use super::reader::Reader;

enum Code {
    Byte(u8),
    Entry { index: usize, is_long: bool },
    Resume(usize),
}

pub fn decode(reader: &mut Reader, size: usize) -> Vec<u8> {
    // Each entry is a start and a length.
    let (mut block, mut entries) = (Vec::new(), Vec::<(usize, usize)>::new());
    let mut recent = [1, 2];
    while block.len() < size {
        let opening = reader.varint();
        let count = opening / 4 + 1;
        assert!(count <= 65_536 && opening % 4 != 3);
        if opening % 4 == 2 {
            block.extend(reader.take(count));
            continue;
        } else if opening % 4 == 1 {
            entries.clear();
        }
        for (code, more) in batch(reader, count, entries.len()) {
            let position = block.len();
            let (distance, length, run) = match code {
                Code::Byte(byte) => {
                    block.push(byte);
                    entries.push((position, 2));
                    continue;
                }
                Code::Entry { index, is_long } => {
                    let (start, length) = entries[index];
                    if is_long {
                        recent = [position - start, recent[0]];
                    }
                    (position - start, length, if is_long { 2 + more } else { 1 })
                }
                Code::Resume(index) => {
                    recent.swap(0, index);
                    (recent[0], 1, 2 + more)
                }
            };
            (0..length + run).for_each(|_| block.push(block[block.len() - distance]));
            entries.push((position, length + 1));
        }
        assert!(256 + entries.len() <= 1 << 20);
    }
    block
}

/// Each code, with what is added to its run.
fn batch(reader: &mut Reader, count: usize, entries: usize) -> Vec<(Code, usize)> {
    let symbols = packed_bytes(reader, count).into_iter().map(usize::from);
    let codes: Vec<_> =
        (entries..).zip(symbols).map(|(n, symbol)| code(symbol, n, reader)).collect();
    reader.end_bit_stream();
    let is_long = |code: &Code| matches!(code, Code::Entry { is_long: true, .. } | Code::Resume(_));
    let mut bytes =
        packed_bytes(reader, codes.iter().filter(|code| is_long(code)).count()).into_iter();
    let with_run = |code| match if is_long(&code) { bytes.next().unwrap() } else { 0 } {
        255 => (code, 255 + reader.varint()),
        byte => (code, byte.into()),
    };
    codes.into_iter().map(with_run).collect()
}

fn code(symbol: usize, entries: usize, reader: &mut Reader) -> Code {
    match symbol {
        0..64 => Code::Byte((4 * symbol + reader.bits(2)) as u8),
        64..224 => {
            let class = (symbol - 64) / 4;
            let low_bits = (class / 2).max(1) - 1;
            let number = ((class - 2 * low_bits) << low_bits) + reader.bits(low_bits);
            let index =
                if symbol & 2 == 0 { number } else { entries.checked_sub(number + 1).unwrap() };
            Code::Entry { index, is_long: symbol & 1 == 1 }
        }
        224..226 => Code::Resume(symbol - 224),
        _ => panic!("{symbol} is no symbol"),
    }
}
