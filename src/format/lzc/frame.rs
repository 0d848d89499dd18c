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
        self.offset += block.size as u64;
        self.link = next_link(self.link, block);
    }
}

/// Tells frames apart after damage. It comes from the data, so that output is reproducible.
pub fn frame_id(first_block: &Contents) -> u16 {
    first_block.check as u16
}

pub fn next_link(link: u32, block: &Contents) -> u32 {
    crc32fast::hash([link.to_le_bytes(), block.check.to_le_bytes()].as_flattened())
}
