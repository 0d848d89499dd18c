//! Turning a block into its payload and back: the work that runs on every core.
//!
//! A payload never shows a record. One that would, because the data holds an lzc file, is masked.
//! So every record that a search finds after damage is real, and other data pays only for one
//! vectorised scan while it is compressed.

use std::collections::btree_map::{BTreeMap, Entry};

use std::num::NonZeroUsize;

use super::record::{self, Contents, STORED};
use crate::codec::Decoder;
use crate::format::base::{BlockFault, Error, Source};
use crate::{catalog, memory, pipeline};

/// No level's own block is larger.
const USUAL_BLOCK: usize = 16 << 20;

/// Refuses a block that is larger than the reader's `memory` allows.
pub fn admit(contents: &Contents, memory: u64) -> Result<(), Error> {
    let size = contents.size as u64;
    if size <= memory { Ok(()) } else { Err(Error::MemoryLimit { size, limit: memory }) }
}

/// A thread that has done a very large block waits for its turn to write, rather than hold another.
pub fn jobs_per_thread(block_size: usize) -> usize {
    if block_size > USUAL_BLOCK { 1 } else { pipeline::JOBS_PER_THREAD }
}

/// How many of `wanted` threads the memory allows for blocks of this size, in any codec.
pub fn threads_for(size: usize, wanted: NonZeroUsize) -> NonZeroUsize {
    /// Two jobs with two buffers each, and the tables that grow with a block.
    const TIMES_THE_BLOCK: u64 = 32;
    const FIXED_TABLES: u64 = 64 << 20;
    memory::threads_that_fit(wanted, FIXED_TABLES + TIMES_THE_BLOCK * size as u64)
}

/// Completes a block that codec `method` has packed. The payload is left in `packed` or, if the
/// result says [`STORED`], in `original`.
pub fn seal(method: u8, original: &mut [u8], packed: &mut [u8]) -> Contents {
    let size = original.len();
    // A packed block's header is longer by the payload's size, at most four bytes.
    let (method, check, payload) = if packed.len() + 4 <= size {
        (method, checksum(packed, original), packed)
    } else {
        (STORED, checksum(&[], original), original)
    };
    let masked = record::is_in(payload);
    if masked {
        toggle_mask(payload, check);
    }
    Contents { method, masked, size, payload_size: payload.len(), check }
}

/// A payload and the block that it decodes to. Both buffers only grow, so reuse zeroes nothing.
#[derive(Default)]
pub struct Buffers {
    contents: Contents,
    payload: Vec<u8>,
    original: Vec<u8>,
}

impl Buffers {
    /// Starts on a new block, and gives the room for its payload.
    pub fn payload_for(&mut self, contents: Contents) -> &mut [u8] {
        self.contents = contents;
        room(&mut self.payload, contents.payload_size)
    }

    /// Starts on a new block, and says whether all its payload was there. The room for a very large
    /// one grows as its bytes arrive, whatever its header says.
    pub fn read_payload(&mut self, contents: Contents, source: &mut Source) -> Result<bool, Error> {
        self.contents = contents;
        let size = contents.payload_size;
        let mut end = size.min(self.payload.len().max(USUAL_BLOCK));
        let mut filled = source.fill(room(&mut self.payload, end))?;
        while filled == end && end < size {
            end = size.min(4 * end);
            let arrived = std::mem::replace(&mut self.payload, vec![0; end]);
            self.payload[..filled].copy_from_slice(&arrived[..filled]);
            drop(arrived);
            filled += source.fill(&mut self.payload[filled..])?;
        }
        Ok(filled == size)
    }

    /// The block's bytes, once [`Unpacker::unpack`] has passed them.
    pub fn original(&self) -> &[u8] {
        let buffer = if self.contents.method == STORED { &self.payload } else { &self.original };
        &buffer[..self.contents.size]
    }
}

/// Decodes blocks of any method, and keeps each codec that it has needed.
#[derive(Default)]
pub struct Unpacker {
    decoders: BTreeMap<u8, Decoder>,
}

impl Unpacker {
    pub fn unpack(&mut self, buffers: &mut Buffers) -> Result<(), BlockFault> {
        let Contents { method, masked, size, payload_size, check } = buffers.contents;
        let payload = &mut buffers.payload[..payload_size];
        if masked {
            toggle_mask(payload, check);
        }
        let found = if method == STORED {
            checksum(&[], payload)
        } else {
            let decode = match self.decoders.entry(method) {
                Entry::Occupied(kept) => kept.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(catalog::decoder(method).ok_or(BlockFault::Method(method))?)
                }
            };
            let original = room(&mut buffers.original, size);
            decode(payload, original)?;
            checksum(payload, original)
        };
        if found == check { Ok(()) } else { Err(BlockFault::Checksum) }
    }
}

fn room(buffer: &mut Vec<u8>, size: usize) -> &mut [u8] {
    if buffer.len() < size {
        // Fresh zeroed pages cost nothing until they are touched, so rounding up is free, and
        // saves growing again for each slightly larger payload.
        *buffer = vec![0; size.next_power_of_two().min(size.next_multiple_of(USUAL_BLOCK))];
    }
    &mut buffer[..size]
}

/// The packed bytes count because a codec may ignore some bits, and the original ones because a
/// codec may be wrong.
fn checksum(packed: &[u8], original: &[u8]) -> u32 {
    let mut crc = crc32fast::Hasher::new();
    crc.update(packed);
    crc.update(original);
    crc.finalize()
}

/// XORs `payload` with a sequence that starts from the block's check. A fixed mask would not do:
/// it would uncover a file that is nested two deep.
fn toggle_mask(payload: &mut [u8], check: u32) {
    const STEP: u64 = 0x9e37_79b9_7f4a_7c15;
    let mut mask = u64::from(check).wrapping_mul(STEP);
    let mut next_mask = || {
        mask = mask.wrapping_add(STEP);
        mask
    };
    let (words, tail) = payload.as_chunks_mut();
    for word in words {
        *word = (u64::from_le_bytes(*word) ^ next_mask()).to_le_bytes();
    }
    for (byte, mask) in tail.iter_mut().zip(next_mask().to_le_bytes()) {
        *byte ^= mask;
    }
}
