//! "Plain lzw", "huffman" and "The first lz77".

use super::packed::packed_bytes;
use super::reader::Reader;

pub fn decode(id: usize, payload: &[u8], size: usize) -> Vec<u8> {
    let reader = &mut Reader::new(payload);
    let block = match id {
        1 => plain_lzw(reader, size),
        2 => packed_bytes(reader, size),
        3 => first_lz77(reader, size),
        13 => super::run_on::decode(reader, size),
        14 => super::lz77::decode(reader, size),
        _ => panic!("codec {id} is not one of the main three"),
    };
    assert!(reader.is_done() && block.len() == size);
    block
}

fn number(class: usize, reader: &mut Reader) -> usize {
    let low_bits = (class / 4).max(1) - 1;
    ((class - 4 * low_bits) << low_bits) + reader.bits(low_bits)
}

fn plain_lzw(reader: &mut Reader, size: usize) -> Vec<u8> {
    let mut dictionary: Vec<Vec<u8>> = (0..=255).map(|byte| vec![byte]).collect();
    let mut block = Vec::new();
    while block.len() < size {
        let opening = reader.varint();
        if opening % 2 == 1 {
            dictionary.truncate(256);
        }
        for symbol in packed_bytes(reader, opening / 2 + 1) {
            let (newest, number) =
                (dictionary.len() - 1, number(usize::from(symbol % 128), reader));
            let code = if symbol >= 128 { newest.checked_sub(number).unwrap() } else { number };
            if newest > 255 {
                let first = dictionary[code][0];
                dictionary[newest].push(first);
            }
            block.extend(&dictionary[code]);
            dictionary.push(dictionary[code].clone());
        }
        reader.end_bit_stream();
        assert!(dictionary.len() <= 1 << 20);
    }
    block
}

fn first_lz77(reader: &mut Reader, size: usize) -> Vec<u8> {
    let mut block = Vec::new();
    while block.len() < size {
        let end = size.min(block.len() + 262_144);
        let streams = [(); 5].map(|()| {
            let length = reader.varint();
            packed_bytes(reader, length)
        });
        let [mut literals, mut tokens, mut symbols, mut run_rests, mut length_rests] =
            streams.each_ref().map(|stream| Reader::new(stream));
        let mut recent = vec![1, 2, 4];
        while !tokens.is_done() {
            let (l, r) = (tokens.bits(5), tokens.bits(3));
            block.extend(literals.take(r + if r == 7 { rest(&mut run_rests) } else { 0 }));
            let distance = match symbols.bits(8) {
                index @ 0..3 => recent.remove(index),
                symbol => number(symbol - 3, reader) + 1,
            };
            recent.insert(0, distance);
            recent.truncate(3);
            for _ in 0..3 + l + if l == 31 { rest(&mut length_rests) } else { 0 } {
                block.push(block[block.len() - distance]);
            }
        }
        block.extend(literals.take(end - block.len()));
        reader.end_bit_stream();
        assert!([literals, symbols, run_rests, length_rests].iter().all(Reader::is_done));
    }
    block
}

fn rest(stream: &mut Reader) -> usize {
    match stream.bits(8) {
        255 => stream.bits(24),
        byte => byte,
    }
}
