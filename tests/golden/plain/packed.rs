//! "Packed bytes" and "A table of code lengths".

use std::collections::BTreeMap;

use super::reader::Reader;

pub fn packed_bytes(reader: &mut Reader, count: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while bytes.len() < count {
        let opening = reader.varint();
        let length = opening / 4 + 1;
        assert!(length <= 262_144);
        match opening % 4 {
            0 => bytes.extend(reader.take(length)),
            1 => bytes.extend(reader.take(1).repeat(length)),
            2 => bytes.extend(coded_stretch(reader, length)),
            _ => bytes.extend(switching_stretch(reader, length)),
        }
    }
    assert_eq!(bytes.len(), count);
    bytes
}

fn coded_stretch(reader: &mut Reader, length: usize) -> Vec<u8> {
    let code = byte_code(reader);
    six_streams(reader, length, &[code], &[0; 256])
}

fn switching_stretch(reader: &mut Reader, length: usize) -> Vec<u8> {
    let count = 1 + reader.bits(4);
    if count > 1 {
        let map = code_lengths(reader);
        assert!(map.iter().all(|&code| code < count));
        let codes = Vec::from_iter((0..count).map(|_| byte_code(reader)));
        return six_streams(reader, length, &codes, &map);
    }
    let code = byte_code(reader);
    let bytes = (0..length).map(|_| code.read(reader) as u8).collect();
    reader.end_bit_stream();
    bytes
}

fn byte_code(reader: &mut Reader) -> Code {
    let lengths = code_lengths(reader);
    assert!(lengths.iter().all(|&length| length <= 11));
    Code::new(&lengths)
}

fn six_streams(reader: &mut Reader, length: usize, codes: &[Code], map: &[usize]) -> Vec<u8> {
    reader.end_bit_stream();
    let (sizes, mut bytes) = ([(); 6].map(|()| reader.bits(16)), Vec::new());
    for (index, size) in sizes.into_iter().enumerate() {
        let (mut stream, mut before) = (Reader::new(reader.take(size)), 0);
        bytes.resize_with(length * (index + 1) / 6, || {
            before = codes[map[before]].read(&mut stream);
            before as u8
        });
        assert!(stream.is_done());
    }
    bytes
}

fn code_lengths(reader: &mut Reader) -> Vec<usize> {
    let order = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
    let mut small = [0; 19];
    for &symbol in &order[..4 + reader.bits(4)] {
        small[symbol] = reader.bits(3);
    }
    let (code, mut lengths) = (Code::new(&small), Vec::new());
    while lengths.len() < 256 {
        let (length, times) = match code.read(reader) {
            16 => (lengths[lengths.len() - 1], 3 + reader.bits(2)),
            17 => (0, 3 + reader.bits(3)),
            18 => (0, 11 + reader.bits(7)),
            length => (length, 1),
        };
        lengths.extend([length].repeat(times));
    }
    assert_eq!(lengths.len(), 256);
    lengths
}

/// The symbol of each length and word.
struct Code(BTreeMap<(usize, usize), usize>);

impl Code {
    fn new(lengths: &[usize]) -> Self {
        let (mut symbols, mut word) = (BTreeMap::new(), 0);
        for length in 1..=15 {
            word *= 2;
            for symbol in (0..lengths.len()).filter(|&symbol| lengths[symbol] == length) {
                symbols.insert((length, word), symbol);
                word += 1;
            }
        }
        assert_eq!(word, 1 << 15, "the code must be complete");
        Self(symbols)
    }

    fn read(&self, reader: &mut Reader) -> usize {
        let mut word = 0;
        let found = (1..=15).find_map(|length| {
            word = 2 * word + reader.bits(1);
            self.0.get(&(length, word))
        });
        *found.unwrap()
    }
}
