//! Compressing pieces.

use crate::codec::Level;
use crate::deflate::Deflater;
use crate::format::codes::{self, Bits, LANES, Piece};
use crate::format::deflated::{Adler, Checksum};
use crate::format::tiff::strip_dialect;
use crate::format::zlib;
use crate::image::base::Compression;

/// A piece, which may be the first and the last of its chunk.
pub struct Rows<'a> {
    pub bytes: &'a [u8],
    pub is_first: bool,
    pub is_last: bool,
    /// It is in a compression that lzc does not read.
    pub is_copied: bool,
}

/// The compressed pieces of one job.
#[derive(Default)]
pub struct Packed {
    pub bytes: Vec<u8>,
    /// Where each piece ends in `bytes`.
    pub ends: Vec<usize>,
    /// What joining the last piece to the others of its chunk takes: its codes, which need not end
    /// on a byte, or its checksum.
    pub codes: Bits,
    pub adler: Adler,
}

pub enum Encoder {
    Lzw(Box<Lzw>),
    Deflate(Box<Deflater>, [u8; 2]),
    None,
}

pub struct Lzw {
    encoder: codes::Encoder,
    streams: [Bits; LANES],
}

impl Encoder {
    pub fn new(compression: Compression, level: Option<Level>) -> Self {
        match compression {
            Compression::Lzw => {
                let encoder = codes::Encoder::for_images(level);
                Self::Lzw(Lzw { encoder, streams: Default::default() }.into())
            }
            Compression::Deflate => Self::Deflate(Deflater::new(level).into(), zlib::header(level)),
            Compression::None => Self::None,
        }
    }

    pub fn encode(&mut self, pieces: &[Rows], packed: &mut Packed) {
        for alike in pieces.chunk_by(|a, b| a.is_copied == b.is_copied) {
            match self {
                Self::Lzw(lzw) if !alike[0].is_copied => {
                    alike.chunks(LANES).for_each(|group| lzw.encode(group, packed));
                }
                Self::Deflate(deflater, header) if !alike[0].is_copied => {
                    alike.iter().for_each(|rows| deflate(deflater, *header, rows, packed));
                }
                _ => alike.iter().for_each(|rows| packed.end_piece(rows.bytes)),
            }
        }
    }
}

impl Packed {
    fn end_piece(&mut self, last_bytes: &[u8]) {
        self.bytes.extend_from_slice(last_bytes);
        self.ends.push(self.bytes.len());
    }
}

impl Lzw {
    fn encode(&mut self, group: &[Rows], packed: &mut Packed) {
        let dialect = &strip_dialect(&[]);
        let pieces = group.iter().zip(&mut self.streams).map(|(rows, bits)| {
            bits.clear();
            if rows.is_first {
                bits.put_clear(dialect, 0);
            }
            Piece { input: rows.bytes, is_last: rows.is_last, bits }
        });
        self.encoder.encode_strips(&mut Vec::from_iter(pieces), dialect);
        for (rows, bits) in group.iter().zip(&mut self.streams) {
            if rows.is_first && rows.is_last {
                bits.align();
                bits.drain(|bytes| packed.end_piece(bytes));
            } else {
                std::mem::swap(bits, &mut packed.codes);
                packed.end_piece(&[]);
            }
        }
    }
}

fn deflate(deflater: &mut Deflater, header: [u8; 2], rows: &Rows, packed: &mut Packed) {
    if rows.is_first {
        packed.bytes.extend(header);
    }
    deflater.compress(rows.bytes, 0, rows.is_last, &mut packed.bytes);
    packed.adler = Adler::of(rows.bytes);
    let trailer = packed.adler.value().to_be_bytes();
    packed.end_piece(if rows.is_first && rows.is_last { &trailer } else { &[] });
}
