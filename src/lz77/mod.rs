//! Scaffolding: passes bytes through until the codec is written.

use crate::codec::{Codec, CodecError, Settings};

pub fn block_size(_: &Settings) -> usize {
    1 << 20
}
pub struct Lz77;
impl Lz77 {
    pub fn new(_: &Settings) -> Self {
        Self
    }
}
impl Codec for Lz77 {
    fn encode(&mut self, block: &[u8], packed: &mut Vec<u8>) {
        packed.extend_from_slice(block)
    }
    fn decode(&mut self, packed: &[u8], block: &mut [u8]) -> Result<(), CodecError> {
        block.copy_from_slice(packed.get(..block.len()).ok_or(CodecError::Truncated)?);
        Ok(())
    }
}
