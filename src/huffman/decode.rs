//! Decoding Huffman-coded bytes.
//!
//! Each look-up must wait for the one before to say where its word ended. Two things hide that
//! wait: one look-up gives up to four bytes, and several streams are decoded in turn, so that the
//! processor always has other look-ups to get on with.
#![allow(unsafe_code)]

use super::{
    Code, Entry, Header, Kind, LookupBuilder, MAX_BYTE_BITS, MAX_STRETCH, STREAMS, stream_ranges,
    switching,
};
use crate::bits::{BitReader, bits_at, fields};
use crate::codec::CodecError;
use crate::cpu;

const TABLE_SIZE: usize = 1 << MAX_BYTE_BITS;
const BYTES_PER_LOOKUP: usize = 4;
/// A round loads one word from each stream. Up to seven of its bits are stale.
const LOOKUPS_PER_ROUND: usize = (64 - 7) / MAX_BYTE_BITS as usize;
const MOST_BYTES_PER_ROUND: usize = LOOKUPS_PER_ROUND * BYTES_PER_LOOKUP;

/// The bytes whose words fit in an index.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
struct Bytes {
    /// The first is lowest.
    bytes: u32,
    /// Their number times 256, plus the bits of their words.
    advance: u32,
}

impl Entry for Bytes {
    const NONE: Self = Self { bytes: 0, advance: 0 };

    #[inline(always)]
    fn has_room(self) -> bool {
        ((self.advance >> 8) as usize) < BYTES_PER_LOOKUP
    }

    #[inline(always)]
    fn then(self, next: Self) -> Self {
        let bytes = self.bytes | next.bytes << (8 * (self.advance >> 8));
        Self { bytes, advance: self.advance + next.advance }
    }
}

/// How far one stream has got.
#[derive(Clone, Copy, Default)]
struct Stream {
    bit: usize,
    input_end: usize,
    next: usize,
    end: usize,
}

/// Undoes [`Packing::pack`](super::Packing::pack).
pub struct Unpacker {
    builder: LookupBuilder<Bytes>,
    table: Box<[Bytes; TABLE_SIZE]>,
    lengths: [u8; 256],
    switching: switching::Reader,
}

impl Default for Unpacker {
    fn default() -> Self {
        Self {
            builder: LookupBuilder::default(),
            table: Box::new([Bytes::NONE; TABLE_SIZE]),
            lengths: [0; 256],
            switching: switching::Reader::default(),
        }
    }
}

impl Unpacker {
    /// Fills `bytes` from the front of `packed`, and takes off what it used.
    pub fn unpack(&mut self, packed: &mut &[u8], mut bytes: &mut [u8]) -> Result<(), CodecError> {
        while !bytes.is_empty() {
            let opening = fields::varint(
                packed,
                "a stretch's length and kind",
                (MAX_STRETCH << Kind::BITS) - 1,
            )?;
            let (length, room) = ((opening >> Kind::BITS) + 1, bytes.len());
            let stretch =
                bytes.split_off_mut(..length).ok_or(CodecError::LengthPastEnd { length, room })?;
            match Kind::from_low_bits(opening) {
                Kind::Stored => stretch.copy_from_slice(fields::bytes(packed, length)?),
                Kind::Run => stretch.fill(fields::byte(packed)?),
                Kind::Coded => {
                    self.read_table(packed)?;
                    self.read_streams(packed, stretch)?;
                }
                Kind::Switching => self.switching.read(packed, stretch)?,
            }
        }
        Ok(())
    }

    fn read_table(&mut self, packed: &mut &[u8]) -> Result<(), CodecError> {
        let mut reader = BitReader::new(packed);
        let code = read_lengths(&mut reader, &mut self.lengths)?;
        *packed = reader.rest()?;
        cpu::tuned(
            #[inline(always)]
            || {
                code.for_each_word(|byte, word| {
                    self.builder.add(
                        word,
                        Bytes { bytes: byte as u32, advance: 256 + u32::from(word.length) },
                    );
                });
                self.builder.build(&mut self.table);
            },
        );
        Ok(())
    }

    fn read_streams(&self, packed: &mut &[u8], bytes: &mut [u8]) -> Result<(), CodecError> {
        let (input, bounds) = read_sizes(packed)?;
        let ranges = stream_ranges(bytes.len());
        let mut streams: [Stream; STREAMS] = std::array::from_fn(|index| Stream {
            bit: 8 * bounds[index],
            input_end: bounds[index + 1],
            next: ranges[index].start,
            end: ranges[index].end,
        });
        self.decode_rounds(input, bytes, &mut streams);
        // Streams get on at different rates. Those that are left behind keep each other company.
        streams.sort_unstable_by_key(|stream| stream.end - stream.next);
        if let Some(slowest) = streams.last_chunk_mut::<4>() {
            self.decode_rounds(input, bytes, slowest);
        }
        for pair in streams.as_chunks_mut::<2>().0 {
            self.decode_rounds(input, bytes, pair);
        }
        for stream in &mut streams {
            self.decode_rounds(input, bytes, std::array::from_mut(stream));
            for byte in &mut bytes[stream.next..stream.end] {
                *byte = self.table[bits_at(input, stream.bit, MAX_BYTE_BITS) as usize].bytes as u8;
                stream.bit += usize::from(self.lengths[usize::from(*byte)]);
            }
            check_end(stream.bit, stream.input_end)?;
        }
        Ok(())
    }

    /// Decodes the streams in turn, until one is too near the end of its bytes or of the input.
    fn decode_rounds<const N: usize>(
        &self,
        input: &[u8],
        bytes: &mut [u8],
        streams: &mut [Stream; N],
    ) {
        let table = &*self.table;
        assert!(streams.iter().all(|stream| stream.end <= bytes.len()));
        let safe_rounds = |stream: &Stream| {
            let loads = input.len().saturating_sub(stream.bit / 8) / 8;
            loads.min((stream.end - stream.next) / MOST_BYTES_PER_ROUND)
        };
        while let Some(rounds @ 1..) = streams.iter().map(safe_rounds).min() {
            // SAFETY: `safe_rounds` found room for these rounds in every stream.
            cpu::tuned(
                #[inline(always)]
                || unsafe { run_rounds(table, input, bytes, streams, rounds) },
            );
        }
    }
}

/// Fills `lengths` from a table, and gives their code.
pub fn read_lengths(reader: &mut BitReader, lengths: &mut [u8; 256]) -> Result<Code, CodecError> {
    Header::read(reader, lengths)?;
    let longest = lengths.iter().fold(0, |longest, &length| length.max(longest));
    if u32::from(longest) > MAX_BYTE_BITS {
        return Err(CodecError::OutOfRange { field: "a code length", value: longest.into() });
    }
    Code::complete(lengths)
}

/// Takes the streams off `packed`, and gives where they start and end. The bytes that it gives go on
/// after them: a stream may be read past its end, which shows in where it stops.
pub fn read_sizes<'a>(
    packed: &mut &'a [u8],
) -> Result<(&'a [u8], [usize; STREAMS + 1]), CodecError> {
    let mut bounds = [0; STREAMS + 1];
    for (index, &size) in fields::bytes(packed, 2 * STREAMS)?.as_chunks().0.iter().enumerate() {
        bounds[index + 1] = bounds[index] + usize::from(u16::from_le_bytes(size));
    }
    let input = *packed;
    fields::bytes(packed, bounds[STREAMS]).map(|_| (input, bounds))
}

pub fn check_end(bit: usize, end: usize) -> Result<(), CodecError> {
    let error = CodecError::Malformed("a Huffman stream does not end where its size says");
    if bit.div_ceil(8) == end { Ok(()) } else { Err(error) }
}

/// # Safety
/// For each round, every stream has eight bytes of `input` and [`MOST_BYTES_PER_ROUND`] of `bytes`.
#[inline(always)]
unsafe fn run_rounds<const N: usize>(
    table: &[Bytes; TABLE_SIZE],
    input: &[u8],
    bytes: &mut [u8],
    streams: &mut [Stream; N],
    rounds: usize,
) {
    // A place is the next byte's offset times 256, plus the bits taken from the stream's word. So one
    // addition moves both on, and a shift by the whole place finds the next bits.
    let (mut places, mut words_at) = ([0_u32; N], [0; N]);
    for lane in 0..N {
        places[lane] = (streams[lane].next * 256 + streams[lane].bit % 8) as u32;
        words_at[lane] = streams[lane].bit / 8;
    }
    for _ in 0..rounds {
        let mut words = [0; N];
        for lane in 0..N {
            debug_assert!(words_at[lane] + 8 <= input.len());
            // SAFETY: a round takes under eight bytes.
            words[lane] = u64::from_le(unsafe {
                input.as_ptr().add(words_at[lane]).cast::<u64>().read_unaligned()
            });
        }
        // Kept in memory, where a shift can read them, to leave the registers to the places.
        let words = std::hint::black_box(&words);
        for _ in 0..LOOKUPS_PER_ROUND {
            for lane in 0..N {
                let entry = &table[words[lane].wrapping_shr(places[lane]) as usize % TABLE_SIZE];
                let next = (places[lane] >> 8) as usize;
                debug_assert!(next + BYTES_PER_LOOKUP <= streams[lane].end);
                // SAFETY: a look-up stores four bytes and steps over at most four.
                unsafe {
                    bytes.as_mut_ptr().add(next).cast::<u32>().write_unaligned(entry.bytes.to_le())
                };
                places[lane] += entry.advance;
            }
        }
        for lane in 0..N {
            words_at[lane] += (places[lane] as usize & 0xff) / 8;
            places[lane] &= !0xf8;
        }
    }
    for lane in 0..N {
        streams[lane].next = (places[lane] >> 8) as usize;
        streams[lane].bit = words_at[lane] * 8 + places[lane] as usize % 8;
    }
}
