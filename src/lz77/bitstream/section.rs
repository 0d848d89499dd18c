//! A section: its literals, and then its sequences.
#![allow(unsafe_code)]

use super::copying::Output;
use super::{Reader, SECTION, Stream, Writer};
use crate::bits::fields;
use crate::codec::CodecError;
use crate::cpu;
use crate::huffman::Packing;
use crate::lz77::sequence::Sequence;

/// Nearly every run of literals is copied in one step of this size.
const STEP: usize = 32;

#[derive(Default)]
pub struct Encoder {
    pub(super) literals: Stream,
    pub writer: Writer,
}

impl Encoder {
    /// Appends the section `bytes`, which `sequences` parse.
    pub fn encode(
        &mut self,
        bytes: &[u8],
        sequences: &[Sequence],
        packing: &Packing,
        packed: &mut Vec<u8>,
    ) {
        self.gather_literals(bytes, sequences);
        fields::put_varint(packed, self.literals.length);
        packing.pack(self.literals.bytes(), packed);
        self.writer.write(sequences, packing, packed);
    }

    pub(super) fn gather_literals(&mut self, bytes: &[u8], sequences: &[Sequence]) {
        let literals = self.literals.room(bytes.len());
        self.literals.length = cpu::tuned(
            #[inline(always)]
            move || {
                // With a step's room after every run that starts here, one check serves both sides.
                let roomy = bytes.len().saturating_sub(STEP);
                let (mut position, mut count) = (0, 0);
                for sequence in sequences {
                    let run = sequence.run as usize;
                    if run <= STEP && position < roomy {
                        debug_assert!(count <= position);
                        // SAFETY: `count` never passes `position`, and `literals` is no shorter.
                        unsafe {
                            let (from, to) =
                                (bytes.as_ptr().add(position), literals.as_mut_ptr().add(count));
                            std::ptr::copy_nonoverlapping(from, to, STEP);
                        }
                    } else {
                        literals[count..count + run].copy_from_slice(&bytes[position..][..run]);
                    }
                    count += run;
                    position += run + sequence.length as usize;
                }
                let last = &bytes[position..];
                literals[count..][..last.len()].copy_from_slice(last);
                count + last.len()
            },
        );
    }
}

#[derive(Default)]
pub struct Decoder {
    literals: Stream,
    pub reader: Reader,
}

impl Decoder {
    /// Fills `block` from `start` on, from the front of `packed`.
    pub fn decode(
        &mut self,
        packed: &mut &[u8],
        block: &mut [u8],
        start: usize,
    ) -> Result<(), CodecError> {
        let length = fields::varint(packed, "the number of literals", SECTION)?;
        self.literals.unpack(&mut self.reader.unpacker, packed, length)?;
        let mut output = Output::new(block, start, &self.literals);
        self.reader.read(
            packed,
            #[inline(always)]
            |batch| output.copy(batch),
        )?;
        output.finish()
    }
}
