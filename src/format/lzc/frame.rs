//! A frame's header, and the chain that ties its blocks together.
//!
//! Each block's check is folded into a running link, which the next record repeats. So a block that
//! is dropped, repeated, moved or taken from another file shows in the headers alone.

use super::record::{Contents, Place, Record};

/// The first byte is not ASCII, so text is never taken for a frame.
pub const MAGIC: [u8; 4] = *b"\x89LZC";
pub const VERSION: u8 = 1;
pub const HEADER_LENGTH: usize = MAGIC.len() + 2;

pub fn header(codec_id: u8) -> [u8; HEADER_LENGTH] {
    let [a, b, c, d] = MAGIC;
    [a, b, c, d, VERSION, codec_id]
}

/// The codec that `bytes` name, if they are a frame header.
pub fn codec_id(bytes: &[u8; HEADER_LENGTH]) -> Option<u8> {
    let [.., codec_id] = *bytes;
    (*bytes == header(codec_id)).then_some(codec_id)
}

/// What the next record of a frame must say. Writer and reader each keep one.
#[derive(Clone, Copy, Debug)]
pub struct Chain {
    pub offset: u64,
    frame_id: u16,
    link: u32,
}

impl Chain {
    /// The chain starts from the frame's header, which has no other check.
    pub fn new(codec_id: u8) -> Self {
        Self { offset: 0, frame_id: 0, link: crc32fast::hash(&header(codec_id)) }
    }

    pub fn next_place(&self) -> Place {
        let Self { offset, frame_id, link } = *self;
        if offset == 0 { Place::First } else { Place::Later { offset, frame_id, link } }
    }

    pub fn end(&self) -> Record {
        Record::End { total: self.offset, link: self.link }
    }

    pub fn expects(&self, record: &Record) -> bool {
        match record {
            Record::Block(place, _) => *place == self.next_place(),
            Record::End { .. } => *record == self.end(),
        }
    }

    pub fn add(&mut self, block: &Contents) {
        if self.offset == 0 {
            self.frame_id = frame_id(block);
        }
        self.offset = self.offset.saturating_add(block.size as u64);
        self.link = next_link(self.link, block);
    }

    /// Goes on after `block`, whatever came before it.
    pub fn resume(&mut self, place: Place, block: &Contents) {
        match place {
            Place::First => self.offset = 0,
            Place::Later { offset, frame_id, link } => *self = Self { offset, frame_id, link },
        }
        self.add(block);
    }

    /// Whether `record` could come next, were some blocks lost before it.
    pub fn leads_to(&self, record: &Record) -> bool {
        record.offset() >= self.offset
            && !matches!(record, Record::Block(place, block) if !self.is_frame_of(*place, block))
    }

    pub fn is_frame_of(&self, place: Place, block: &Contents) -> bool {
        match place {
            Place::First => self.frame_id == frame_id(block),
            Place::Later { frame_id, .. } => self.frame_id == frame_id,
        }
    }
}

/// Tells frames apart after damage. It comes from the data, so that output is reproducible.
fn frame_id(first_block: &Contents) -> u16 {
    first_block.check as u16
}

fn next_link(link: u32, block: &Contents) -> u32 {
    crc32fast::hash([link.to_le_bytes(), block.check.to_le_bytes()].as_flattened())
}
