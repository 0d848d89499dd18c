//! LZ78: each phrase is the longest earlier phrase that fits, and one more byte.
//!
//! A token is that phrase's index, in as few bits as the dictionary's size allows, and the byte.
//! A full dictionary is emptied.

use super::bits_to_number;
use super::trie::{ROOT, Trie};
use crate::bits::{BitReader, BitWriter};
use crate::codec::{Codec, CodecError};

/// The empty phrase, which has index 0, counts too. The encoder's tables then fit the L2 cache.
const MAX_PHRASES: usize = 1 << 16;

#[derive(Default)]
pub struct Lz78 {
    trie: Trie,
    /// The index of each node's phrase.
    indices: Vec<u16>,
    /// Where each phrase starts in the decoded block. It ends where the next one starts.
    starts: Vec<u32>,
}

impl Codec for Lz78 {
    fn encode(&mut self, mut block: &[u8], packed: &mut Vec<u8>) {
        let mut writer = BitWriter::new(packed);
        while !block.is_empty() {
            self.trie.reset(MAX_PHRASES.min(block.len()));
            self.indices.resize(self.trie.slots(), 0);
            for phrases in 1..=MAX_PHRASES {
                let mut known = ROOT;
                // The block's last byte is always left to end a token.
                while let [byte, _, ..] = *block
                    && let Ok(longer) = self.trie.child(known, byte)
                {
                    (known, block) = (longer, &block[1..]);
                }
                let Some(&byte) = block.split_off_first() else { break };
                writer.put(self.indices[known].into(), bits_to_number(phrases));
                writer.write(byte.into(), 8);
                self.indices[self.trie.add(known, byte)] = phrases as u16;
            }
        }
        writer.finish();
    }

    fn decode(&mut self, packed: &[u8], block: &mut [u8]) -> Result<(), CodecError> {
        let mut reader = BitReader::new(packed);
        let mut filled = 0;
        while filled < block.len() {
            self.starts.clear();
            self.starts.extend([filled as u32; 2]);
            for phrases in 1..=MAX_PHRASES {
                let code = reader.read(bits_to_number(phrases));
                let Some(&[start, end, ..]) = self.starts.get(code as usize..) else {
                    return Err(CodecError::UnknownCode { code, last: phrases as u32 - 1 });
                };
                let (length, room) = ((end - start) as usize + 1, block.len() - filled);
                if length > room {
                    return Err(CodecError::LengthPastEnd { length, room });
                }
                block.copy_within(start as usize..end as usize, filled);
                filled += length;
                block[filled - 1] = reader.read(8) as u8;
                self.starts.push(filled as u32);
                if filled == block.len() {
                    break;
                }
            }
            reader.rest()?;
        }
        reader.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::testing::round_trip;
    use crate::samples;

    #[test]
    fn tokens_are_an_index_of_growing_width_and_a_byte() {
        let packed = round_trip(&mut Lz78::default(), b"wabba wabba");
        let mut reader = BitReader::new(&packed);
        let tokens =
            [0, 1, 2, 2, 3, 3, 3, 3].map(|width| (reader.read(width), reader.read(8) as u8));
        let (indices, bytes): (Vec<_>, Vec<_>) = tokens.into_iter().unzip();
        assert_eq!((&indices[..], &bytes[..]), (&[0, 0, 0, 3, 0, 1, 3, 0][..], &b"waba aba"[..]));
        assert_eq!(reader.finish(), Ok(()));
    }

    #[test]
    fn a_full_dictionary_starts_again() {
        let block = samples::random(1, 8 * MAX_PHRASES);
        let mut codec = Lz78::default();
        round_trip(&mut codec, &block);
        assert!(codec.starts[0] > 0);
    }

    #[test]
    fn an_index_that_is_not_yet_defined_is_an_error() {
        // The third token's two bits say 3.
        let error = Lz78::default().decode(&[0, 0, 0b110, 0], &mut [0; 9]);
        assert_eq!(error, Err(CodecError::UnknownCode { code: 3, last: 2 }));
    }
}
