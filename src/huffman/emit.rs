//! Replacing bytes by their words.
//!
//! Words are joined into groups apart from the writer, so that a group need not wait for the one
//! before it. With AVX-512, 64 bytes are looked up at once in tables that stay in registers.

use super::{MAX_BYTE_BITS, words};
use crate::bits::BitWriter;
use crate::cpu;

const GROUP: usize = (BitWriter::BITS_PER_FLUSH / MAX_BYTE_BITS) as usize;

pub struct Words {
    /// A word in the top bits, and its length in the lowest. So one load serves for the shift, the
    /// join and the count; the stray bits of each are dropped at the group's end.
    entries: [u64; 256],
    /// The low and the high bytes of a word with its length above it.
    #[cfg(target_arch = "x86_64")]
    halves: [[u8; 256]; 2],
}

impl Words {
    pub fn new(lengths: &[u8; 256]) -> Self {
        let words = words::<256>(lengths);
        Self {
            entries: words.map(|word| {
                u64::from(word.bits).rotate_right(word.length.into()) | u64::from(word.length)
            }),
            #[cfg(target_arch = "x86_64")]
            halves: [
                words.map(|word| word.bits as u8),
                words.map(|word| (word.bits >> 8) as u8 | word.length << 4),
            ],
        }
    }

    /// Appends one bit stream.
    pub fn write(&self, bytes: &[u8], packed: &mut Vec<u8>) {
        #[cfg_attr(not(target_arch = "x86_64"), allow(unused_mut))]
        let mut writer = BitWriter::new(packed);
        #[cfg(target_arch = "x86_64")]
        let bytes = super::emit_avx512::write(&self.halves, bytes, &mut writer);
        cpu::tuned(
            #[inline(always)]
            move || {
                let (mut writer, entries) = (writer, &self.entries);
                let (groups, rest) = bytes.as_chunks::<GROUP>();
                for group in groups {
                    write_group(group, entries, &mut writer);
                }
                if !rest.is_empty() {
                    write_group(rest, entries, &mut writer);
                }
                writer.finish();
            },
        );
    }
}

#[inline(always)]
fn write_group(group: &[u8], entries: &[u64; 256], writer: &mut BitWriter) {
    let (mut bits, mut sum) = (0_u64, 0_u32);
    for &byte in group {
        let entry = entries[usize::from(byte)];
        bits = bits.wrapping_shr(entry as u32) | entry;
        sum += entry as u32;
    }
    writer.write(bits >> (64 - sum), sum);
}
