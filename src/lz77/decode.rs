//! Unpacking a block: decode the remainder at its end, undo the filters, put the far matches back.

use super::bitstream::{self, SECTION};
use super::{far, filter};
use crate::bits::fields;
use crate::codec::CodecError;

#[derive(Default)]
pub struct Decoder {
    sections: bitstream::Decoder,
    scratch: Vec<u8>,
}

impl Decoder {
    pub fn decode(&mut self, mut packed: &[u8], block: &mut [u8]) -> Result<(), CodecError> {
        let covered = fields::varint(&mut packed, "the size of the far matches", block.len())?;
        let (remainder, mut filters) = (&mut block[covered..], Vec::new());
        for start in (0..remainder.len()).step_by(SECTION) {
            let end = remainder.len().min(start + SECTION);
            filters.push(filter::read(&mut packed)?);
            self.sections.decode(&mut packed, &mut remainder[..end], start)?;
        }
        filter::undo_all(&filters, remainder, &mut self.scratch);
        far::restore(&mut self.sections.reader, &mut packed, block, covered)?;
        fields::end(packed)
    }
}
