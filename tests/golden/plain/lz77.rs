//! "lz77": sequences, filters and far matches.

use super::packed::packed_bytes;
use super::reader::Reader;

pub fn decode(reader: &mut Reader, size: usize) -> Vec<u8> {
    let covered = reader.varint();
    let remainder = remainder(reader, size - covered);
    let (mut block, mut literals) = (Vec::new(), Reader::new(&remainder));
    while block.len() - literals.offset() < covered {
        assert!(sequences(reader, &mut literals, &mut block) > 0);
    }
    block.extend(&remainder[literals.offset()..]);
    block
}

fn remainder(reader: &mut Reader, size: usize) -> Vec<u8> {
    let (mut bytes, mut filters) = (Vec::new(), Vec::new());
    while bytes.len() < size {
        let end = size.min(bytes.len() + 262_144);
        let filter = reader.varint();
        filters.push((filter, if filter >= 6 { reader.varint() } else { 0 }));
        let count = reader.varint();
        let literals = packed_bytes(reader, count);
        let mut literals = Reader::new(&literals);
        sequences(reader, &mut literals, &mut bytes);
        bytes.extend(literals.take(end - bytes.len()));
        assert!(literals.is_done());
    }
    for (index, section) in bytes.chunks_mut(262_144).enumerate() {
        match filters[index] {
            (0, _) => {}
            (1, _) => x86(section, 262_144 * index),
            (filter @ 2..6, _) => arm64(section, 262_144 * index, filter - 2),
            (filter @ 6..38, differences) => planes(section, filter - 5, differences),
            _ => panic!("no such filter"),
        }
    }
    bytes
}

/// Carries out a list of sequences, and returns their number.
fn sequences(reader: &mut Reader, literals: &mut Reader, output: &mut Vec<u8>) -> usize {
    let count = reader.varint();
    assert!(count <= 87_381);
    let (tokens, symbols) = (packed_bytes(reader, count), packed_bytes(reader, count));
    let runs = with_rests(reader, tokens.iter().map(|token| token / 32).collect(), 7);
    let lengths = with_rests(reader, tokens.iter().map(|token| token % 32).collect(), 31);
    let mut distances = vec![1; 8];
    for index in 0..count {
        let distance = match usize::from(symbols[index]) {
            symbol @ 0..8 => distances[distances.len() - 1 - symbol],
            symbol @ 8..232 => {
                let width = symbol / 8 - 1;
                ((8 + (symbol & 4)) << width) + 4 * reader.bits(width) + symbol % 4 - 7
            }
            _ => panic!("no such symbol"),
        };
        distances.push(distance);
        output.extend(literals.take(runs[index]));
        for _ in 0..3 + lengths[index] {
            output.push(output[output.len() - distance]);
        }
    }
    reader.end_bit_stream();
    count
}

fn with_rests(reader: &mut Reader, parts: Vec<u8>, escape: u8) -> Vec<usize> {
    let count = parts.iter().filter(|&&part| part == escape).count();
    let mut rests = packed_bytes(reader, count).into_iter();
    let whole = |part: u8| {
        let rest = if part == escape { rests.next().unwrap() } else { 0 };
        usize::from(part) + usize::from(rest) + if rest == 255 { reader.varint() } else { 0 }
    };
    parts.into_iter().map(whole).collect()
}

fn x86(section: &mut [u8], start: usize) {
    let (mut i, mut free) = (1, 0);
    while i + 4 < section.len() {
        let is_address = [0x8b, 0x8d, 0xff].contains(&section[i - 1]) && section[i] & 0xc7 == 5;
        if section[i] == 0xe8 || is_address && i > free {
            let operand = section[i + 1..].first_chunk_mut().unwrap();
            let value = i64::from(i32::from_le_bytes(*operand));
            if (-1 << 24..1 << 24).contains(&value) {
                let relative = (value - (start + i + 5) as i64 + (1 << 24)).rem_euclid(1 << 25);
                *operand = (relative as i32 - (1 << 24)).to_le_bytes();
            }
            free = i + 5;
        }
        i = free.max(i + 1);
    }
}

fn arm64(section: &mut [u8], start: usize, skip: usize) {
    for (index, bytes) in
        section.get_mut(skip..).unwrap_or_default().as_chunks_mut().0.iter_mut().enumerate()
    {
        let word = u32::from_le_bytes(*bytes);
        if word >> 26 == 37 {
            *bytes = ((37 << 26) + word.wrapping_sub((start / 4 + index) as u32) % (1 << 26))
                .to_le_bytes();
        }
    }
}

fn planes(section: &mut [u8], width: usize, differences: usize) {
    let (planes, count) = (section.to_vec(), section.len() / width);
    for plane in 0..width {
        let mut before = 0_u8;
        for record in 0..count {
            let added = if differences >> plane & 1 == 1 { before } else { 0 };
            before = planes[plane * count + record].wrapping_add(added);
            section[record * width + plane] = before;
        }
    }
}
