//! Stretches that switch among several codes, or have one code and one short stream.
//!
//! A look-up here gives one byte, and says which table the next look-up is in. Such tables are far
//! quicker to build than those that give several bytes, which is what a short stretch needs too.

use super::contexts::Contexts;
use super::decode::{read_lengths, read_sizes};
use super::encode::{ChooseLengths, write_streams};
use super::{
    CODE_COUNT_BITS, Code, Header, MAX_BYTE_BITS, MAX_CODES, STREAMS, stream_ranges, words,
};
use crate::bits::{BitReader, BitWriter, bits_at, word_at};
use crate::codec::CodecError;
use crate::cpu;

const TABLE_SIZE: usize = 1 << MAX_BYTE_BITS;
/// A round loads one word from each stream. Up to seven of its bits are stale.
const ROUND: usize = (64 - 7) / MAX_BYTE_BITS as usize;

/// Appends `bytes` as one code and its words, in one bit stream.
pub fn write_single(bytes: &[u8], header: &Header, lengths: &[u8; 256], packed: &mut Vec<u8>) {
    let (mut writer, words) = (BitWriter::new(packed), words::<256>(lengths));
    writer.write(0, CODE_COUNT_BITS);
    header.write(&mut writer);
    for &byte in bytes {
        let word = words[usize::from(byte)];
        writer.write(word.bits.into(), word.length.into());
    }
    writer.finish();
}

pub fn write(
    bytes: &[u8],
    contexts: &Contexts,
    choose_lengths: ChooseLengths,
    packed: &mut Vec<u8>,
) {
    let mut writer = BitWriter::new(packed);
    writer.write(contexts.counts.len() as u64 - 1, CODE_COUNT_BITS);
    Header::new(&contexts.map).write(&mut writer);
    let codes = Vec::from_iter(contexts.counts.iter().map(|counts| {
        let lengths = choose_lengths(counts);
        Header::new(&lengths).write(&mut writer);
        words::<256>(&lengths)
    }));
    writer.finish();
    write_streams(bytes, packed, |bytes, packed| {
        let (mut writer, mut before) = (BitWriter::new(packed), 0);
        for &byte in bytes {
            let word = codes[usize::from(contexts.map[before])][usize::from(byte)];
            writer.write(word.bits.into(), word.length.into());
            before = byte.into();
        }
        writer.finish();
    });
}

/// From the top: a byte, the code that follows it, and the length of its word.
#[derive(Clone, Copy, Default)]
struct Entry(u16);

impl Entry {
    fn new(byte: usize, code: u8, length: u8) -> Self {
        Self((byte as u16) << 8 | u16::from(code << 4 | length))
    }

    #[inline(always)]
    fn byte(self) -> u8 {
        (self.0 >> 8) as u8
    }

    #[inline(always)]
    fn code(self) -> usize {
        usize::from(self.0 >> 4) % MAX_CODES
    }

    #[inline(always)]
    fn length(self) -> u32 {
        u32::from(self.0 & 15)
    }
}

type Table = [Entry; TABLE_SIZE];

#[derive(Default)]
pub struct Reader {
    tables: Vec<Table>,
}

impl Reader {
    /// Fills `bytes` from the front of `packed`, and takes off what it used.
    pub fn read(&mut self, packed: &mut &[u8], bytes: &mut [u8]) -> Result<(), CodecError> {
        let mut reader = BitReader::new(packed);
        let (count, mut map) = (1 + reader.read(CODE_COUNT_BITS) as usize, [0; 256]);
        if count > 1 {
            Header::read(&mut reader, &mut map)?;
        }
        if let Some(&code) = map.iter().max().filter(|&&code| usize::from(code) >= count) {
            return Err(CodecError::OutOfRange { field: "a byte's code", value: code.into() });
        }
        let room = if count > 1 { MAX_CODES } else { 1 };
        self.tables.resize(self.tables.len().max(room), [Entry::default(); _]);
        for table in &mut self.tables[..count] {
            fill(table, &read_lengths(&mut reader, &mut [0; 256])?, &map);
        }
        let Some(tables) = self.tables.first_chunk().filter(|_| count > 1) else {
            read_single(&self.tables[0], &mut reader, bytes);
            return reader.rest().map(|rest| *packed = rest);
        };
        *packed = reader.rest()?;
        let (input, bounds) = read_sizes(packed)?;
        let ends = cpu::tuned(
            #[inline(always)]
            || read_streams(tables, map[0], input, &bounds, bytes),
        );
        (0..STREAMS)
            .try_for_each(|stream| super::decode::check_end(ends[stream], bounds[stream + 1]))
    }
}

/// The table for one bit more is this one twice over, but for the words of that length.
fn fill(table: &mut Table, code: &Code, map: &[u8; 256]) {
    let mut size = 1;
    let mut grow = |table: &mut Table, wanted: usize| {
        while size < wanted {
            table.copy_within(..size, size);
            size *= 2;
        }
    };
    code.for_each_word(|byte, word| {
        grow(table, 1 << word.length);
        table[usize::from(word.bits) % TABLE_SIZE] = Entry::new(byte, map[byte % 256], word.length);
    });
    grow(table, TABLE_SIZE);
}

fn read_single(table: &Table, reader: &mut BitReader, bytes: &mut [u8]) {
    for group in bytes.chunks_mut(ROUND) {
        reader.refill();
        for byte in group {
            let entry = table[reader.peek() as usize % TABLE_SIZE];
            reader.consume(entry.length());
            *byte = entry.byte();
        }
    }
}

/// Returns the bit at which each stream ended.
#[inline(always)]
fn read_streams(
    tables: &[Table; MAX_CODES],
    first_code: u8,
    input: &[u8],
    bounds: &[usize; STREAMS + 1],
    bytes: &mut [u8],
) -> [usize; STREAMS] {
    let ranges = stream_ranges(bytes.len());
    let mut bits: [usize; STREAMS] = std::array::from_fn(|stream| 8 * bounds[stream]);
    let mut lasts = [Entry::new(0, first_code, 0); STREAMS];
    let whole = bytes.len() / STREAMS / ROUND * ROUND;
    for done in (0..whole).step_by(ROUND) {
        // A round of one stream is short enough for the processor to overlap it with the next ones.
        for stream in 0..STREAMS {
            let (mut last, bit) = (lasts[stream], bits[stream]);
            // How far the set top bit has moved says how many bits were taken.
            let mut word = word_at(input, bit / 8) >> (bit % 8) | 1 << 63;
            for byte in &mut bytes[ranges[stream].start + done..][..ROUND] {
                last = tables[last.code()][word as usize % TABLE_SIZE];
                (word, *byte) = (word >> last.length(), last.byte());
            }
            (lasts[stream], bits[stream]) = (last, bit + word.leading_zeros() as usize);
        }
    }
    for ((range, bit), last) in ranges.into_iter().zip(&mut bits).zip(&mut lasts) {
        for byte in &mut bytes[range][whole..] {
            *last = tables[last.code()][bits_at(input, *bit, MAX_BYTE_BITS) as usize];
            (*bit, *byte) = (*bit + last.length() as usize, last.byte());
        }
    }
    bits
}
