//! "The container".

use super::codecs;
use super::reader::Reader;

pub fn decode(file: &[u8]) -> Vec<u8> {
    let (mut reader, mut contents) = (Reader::new(file), Vec::new());
    while !reader.is_done() {
        contents.extend(frame(&mut reader));
    }
    contents
}

fn frame(reader: &mut Reader) -> Vec<u8> {
    let header = reader.take(6);
    assert_eq!(&header[..5], b"\x89LZC\x01");
    let (mut contents, mut chain, mut frame_id) = (Vec::new(), crc(header), 0);
    loop {
        let start = reader.offset();
        assert_eq!(reader.take(2), [0xc1, 0xf7]);
        let (method, masked, kind) = (reader.bits(5), reader.bits(1), reader.bits(2));
        assert_eq!(if kind == 1 { 0 } else { reader.varint() }, contents.len());
        if kind == 2 {
            assert_eq!(reader.bits(16), frame_id);
        }
        if kind != 1 {
            assert_eq!(reader.bits(32) as u32, chain);
        }
        let block = (kind != 3).then(|| {
            let size = reader.varint();
            let payload_size = if method == 0 { size } else { reader.varint() };
            (size, payload_size, reader.bits(32) as u32)
        });
        assert_eq!(crc(&reader.bytes[start..reader.offset()]), reader.bits(32) as u32);
        let Some((size, payload_size, check)) = block else { return contents };

        let mut payload = reader.take(payload_size).to_vec();
        if masked == 1 {
            unmask(&mut payload, check);
        }
        assert!(method == 0 || method == usize::from(header[5]));
        let (payload, original) = match method {
            0 => (Vec::new(), payload),
            _ => (payload.clone(), codecs::decode(method, &payload, size)),
        };
        assert_eq!(crc(&[&payload[..], &original].concat()), check);
        if kind == 1 {
            frame_id = check as usize % 65_536;
        }
        chain = crc(&[chain.to_le_bytes(), check.to_le_bytes()].concat());
        contents.extend(original);
    }
}

fn unmask(payload: &mut [u8], check: u32) {
    for (index, word) in (0..).zip(payload.chunks_mut(8)) {
        let mask = (u64::from(check) + index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        word.iter_mut().zip(mask.to_le_bytes()).for_each(|(byte, mask)| *byte ^= mask);
    }
}

fn crc(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}
