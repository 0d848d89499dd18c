//! Pages for the model, packed and unpacked by other people's crates and by plain loops.

use std::io::{Read, Write};

use weezl::BitOrder::{Lsb, Msb};

use super::model::{Directory, Shape, Value, long, short};
use crate::samples::Rng;

pub const COMPRESSION: u16 = 259;
pub const FILL_ORDER: u16 = 266;
pub const STRIPS: u16 = 273;
pub const ROWS_PER_STRIP: u16 = 278;
pub const PREDICTOR: u16 = 317;
pub const TILES: u16 = 324;

#[derive(Clone, Copy, Debug)]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub bits: usize,
    pub samples: usize,
    pub is_float: bool,
    pub is_planar: bool,
    pub is_tiled: bool,
    /// The height of a strip, or both sides of a tile.
    pub step: usize,
}

pub const PHOTO: Picture = Picture {
    width: 70,
    height: 45,
    bits: 8,
    samples: 3,
    is_float: false,
    is_planar: false,
    is_tiled: false,
    step: 16,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Packing {
    None,
    Lzw,
    OldLzw,
    Deflate,
    PackBits,
}

impl Picture {
    /// Uncompressed. Its samples wander, so that a predictor pays.
    pub fn page(self, shape: Shape) -> Directory {
        let Self { width, height, bits, samples, step, .. } = self;
        let mut page = Directory::from([
            (256, long(width)),
            (257, long(height)),
            (258, Value::Shorts(vec![bits as u64; samples])),
            (COMPRESSION, short(1)),
            (262, short(if samples == 3 { 2 } else { 1 })),
            (277, short(samples)),
            (284, short(1 + usize::from(self.is_planar))),
            (339, Value::Shorts(vec![if self.is_float { 3 } else { 1 }; samples])),
        ]);
        let (tag, heights) = if self.is_tiled {
            page.extend([(322, long(step)), (323, long(step))]);
            (TILES, vec![step; width.div_ceil(step) * height.div_ceil(step)])
        } else {
            page.insert(ROWS_PER_STRIP, long(step));
            (STRIPS, (0..height).step_by(step).map(|top| step.min(height - top)).collect())
        };
        let (mut rng, mut level, size) = (Rng(1), 0_u64, bits.div_ceil(8));
        let mut chunk = |&rows: &usize| {
            let mut bytes = Vec::new();
            while bytes.len() < rows * row_size(&page) {
                level += rng.below(3) as u64;
                bytes.extend(shape.bytes(level & u64::MAX >> (64 - 8 * size), size));
            }
            bytes[..rows * row_size(&page)].to_vec()
        };
        let chunks = heights
            .repeat(if self.is_planar { samples } else { 1 })
            .iter()
            .map(&mut chunk)
            .collect();
        page.insert(tag, Value::Chunks(chunks));
        page
    }
}

pub fn number(page: &Directory, tag: u16) -> Option<usize> {
    let (Value::Shorts(list) | Value::Longs(list)) = page.get(&tag)? else { return None };
    Some(list[0] as usize)
}

pub fn chunks(page: &mut Directory) -> &mut Vec<Vec<u8>> {
    let tag = if page.contains_key(&TILES) { TILES } else { STRIPS };
    let Some(Value::Chunks(chunks)) = page.get_mut(&tag) else { panic!("it has no chunks") };
    chunks
}

fn stride(page: &Directory) -> usize {
    if number(page, 284) == Some(2) { 1 } else { number(page, 277).unwrap() }
}

fn row_size(page: &Directory) -> usize {
    let width = number(page, 322).or(number(page, 256)).unwrap();
    (width * stride(page) * number(page, 258).unwrap()).div_ceil(8)
}

/// Compresses an uncompressed page, as its FillOrder and Predictor tags say.
pub fn packed(mut page: Directory, shape: Shape, packing: Packing) -> Directory {
    let mut list = std::mem::take(chunks(&mut page));
    for chunk in list.iter_mut().filter(|chunk| !chunk.is_empty()) {
        chunk.chunks_mut(row_size(&page)).for_each(|row| predict(&page, shape, row, false));
        *chunk = match packing {
            Packing::None => chunk.clone(),
            Packing::Lzw => {
                weezl::encode::Encoder::with_tiff_size_switch(Msb, 8).encode(chunk).unwrap()
            }
            Packing::OldLzw => weezl::encode::Encoder::new(Lsb, 8).encode(chunk).unwrap(),
            Packing::Deflate => {
                let mut encoder =
                    flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
                encoder.write_all(chunk).unwrap();
                encoder.finish().unwrap()
            }
            Packing::PackBits => chunk.chunks(2).flat_map(pack_pair).collect(),
        };
        apply_fill_order(&page, chunk);
    }
    *chunks(&mut page) = list;
    page.insert(COMPRESSION, short([1, 5, 5, 8, 32773][packing as usize]));
    page
}

fn pack_pair(pair: &[u8]) -> Vec<u8> {
    match *pair {
        [a, b] if a == b => vec![0xff, a],
        _ => [&[pair.len() as u8 - 1], pair].concat(),
    }
}

/// The other way, for what lzc writes, in sub-images too. Other compressions stay as they are.
pub fn unpacked(mut page: Directory, shape: Shape) -> Directory {
    if let Some(Value::Directories(list)) = page.get_mut(&330) {
        *list = list.iter().map(|it| unpacked(it.clone(), shape)).collect();
    }
    let Some(compression @ (1 | 5 | 8)) = number(&page, COMPRESSION) else { return page };
    let mut list = std::mem::take(chunks(&mut page));
    for chunk in list.iter_mut().filter(|chunk| !chunk.is_empty()) {
        apply_fill_order(&page, chunk);
        if compression == 5 {
            *chunk = weezl::decode::Decoder::with_tiff_size_switch(Msb, 8).decode(chunk).unwrap();
        } else if compression == 8 {
            let packed = std::mem::take(chunk);
            flate2::read::ZlibDecoder::new(&packed[..]).read_to_end(chunk).unwrap();
        }
        chunk.chunks_mut(row_size(&page)).for_each(|row| predict(&page, shape, row, true));
    }
    *chunks(&mut page) = list;
    page.insert(COMPRESSION, short(1));
    page.remove(&PREDICTOR);
    page
}

fn apply_fill_order(page: &Directory, chunk: &mut [u8]) {
    if number(page, FILL_ORDER) == Some(2) {
        chunk.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
    }
}

fn predict(page: &Directory, shape: Shape, row: &mut [u8], undo: bool) {
    let (size, stride) = (number(page, 258).unwrap() / 8, stride(page));
    match number(page, PREDICTOR) {
        Some(2) => differences(shape, row, size, stride, undo),
        Some(3) => {
            let (count, copy) = (row.len() / size, &mut row.to_vec());
            let rank = |byte| if shape.big_endian { byte } else { size - 1 - byte };
            let sorted = |at: usize| rank(at % size) * count + at / size;
            if undo {
                differences(shape, copy, 1, stride, true);
                (0..row.len()).for_each(|at| row[at] = copy[sorted(at)]);
            } else {
                (0..row.len()).for_each(|at| row[sorted(at)] = copy[at]);
                differences(shape, row, 1, stride, false);
            }
        }
        _ => {}
    }
}

fn differences(shape: Shape, row: &mut [u8], size: usize, stride: usize, undo: bool) {
    let (first, end) = (stride, row.len() / size);
    for step in first..end {
        let at = size * if undo { step } else { end - 1 - (step - first) };
        let [left, own] = [at - size * stride, at].map(|at| shape.number(&row[at..][..size]));
        let value = if undo { own.wrapping_add(left) } else { own.wrapping_sub(left) };
        let bytes = if shape.big_endian { value.to_be_bytes() } else { value.to_le_bytes() };
        row[at..][..size].copy_from_slice(if shape.big_endian {
            &bytes[8 - size..]
        } else {
            &bytes[..size]
        });
    }
}
