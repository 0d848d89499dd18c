//! Decoding Huffman-coded bytes.
//!
//! Each look-up must wait for the one before to say where its word ended. Two things hide that
//! wait: one look-up gives up to four bytes, and several streams are decoded in turn, so that the
//! processor always has other look-ups to get on with.
#![allow(unsafe_code)]

use super::{
    Code, Entry, Header, Kind, LookupBuilder, MAX_BYTE_BITS, MAX_STRETCH, STREAMS, stream_ranges,
};
use crate::bits::{BitReader, bits_at, fields};
use crate::codec::CodecError;
use crate::cpu;

const TABLE_SIZE: usize = 1 << MAX_BYTE_BITS;
const BYTES_PER_LOOKUP: usize = 4;
/// A round loads one word from each stream. Up to seven of its bits are stale, and one is a marker.
const LOOKUPS_PER_ROUND: usize = (64 - 7 - 1) / MAX_BYTE_BITS as usize;
const MOST_BYTES_PER_ROUND: usize = LOOKUPS_PER_ROUND * BYTES_PER_LOOKUP;

/// The bytes whose words fit in an index.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
struct Bytes {
    /// The first is lowest.
    bytes: u32,
    bits: u16,
    count: u16,
}

impl Entry for Bytes {
    const NONE: Self = Self { bytes: 0, bits: 0, count: 0 };

    #[inline(always)]
    fn has_room(self) -> bool {
        usize::from(self.count) < BYTES_PER_LOOKUP
    }

    #[inline(always)]
    fn then(self, next: Self) -> Self {
        Self {
            bytes: self.bytes | next.bytes << (8 * self.count),
            bits: self.bits + next.bits,
            count: self.count + 1,
        }
    }
}

/// How far one stream has got.
#[derive(Clone, Copy, Default)]
struct Stream {
    bit: usize,
    next: usize,
    end: usize,
}

/// Undoes [`Packing::pack`](super::Packing::pack).
pub struct Unpacker {
    builder: LookupBuilder<Bytes>,
    table: Box<[Bytes; TABLE_SIZE]>,
    lengths: [u8; 256],
}

impl Default for Unpacker {
    fn default() -> Self {
        Self {
            builder: LookupBuilder::default(),
            table: Box::new([Bytes::NONE; TABLE_SIZE]),
            lengths: [0; 256],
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
            match Kind::from_low_bits(opening)? {
                Kind::Stored => stretch.copy_from_slice(fields::bytes(packed, length)?),
                Kind::Run => stretch.fill(fields::byte(packed)?),
                Kind::Coded => {
                    self.read_table(packed)?;
                    self.read_streams(packed, stretch)?;
                }
            }
        }
        Ok(())
    }

    fn read_table(&mut self, packed: &mut &[u8]) -> Result<(), CodecError> {
        let mut reader = BitReader::new(packed);
        Header::read(&mut reader, &mut self.lengths)?;
        *packed = reader.rest()?;
        let longest = self.lengths.into_iter().max().unwrap_or(0);
        if u32::from(longest) > MAX_BYTE_BITS {
            return Err(CodecError::OutOfRange { field: "a code length", value: longest.into() });
        }
        let code = Code::complete(&self.lengths)?;
        cpu::tuned(
            #[inline(always)]
            || {
                code.for_each_word(|byte, word| {
                    self.builder.add(
                        word,
                        Bytes { bytes: byte as u32, bits: word.length.into(), count: 1 },
                    );
                });
                self.builder.build(&mut self.table);
            },
        );
        Ok(())
    }

    fn read_streams(&self, packed: &mut &[u8], bytes: &mut [u8]) -> Result<(), CodecError> {
        let sizes = fields::bytes(packed, 2 * STREAMS)?.as_chunks().0;
        let mut streams = [Stream::default(); STREAMS];
        let mut ends = [0; STREAMS];
        let mut total = 0;
        for (index, range) in stream_ranges(bytes.len()).into_iter().enumerate() {
            streams[index] = Stream { bit: total * 8, next: range.start, end: range.end };
            total += usize::from(u16::from_le_bytes(sizes[index]));
            ends[index] = total;
        }
        // A stream may be read past its end, into the next. That shows in where it stops.
        let input = *packed;
        fields::bytes(packed, total)?;
        self.decode_rounds(input, bytes, &mut streams);
        for (stream, end) in streams.iter_mut().zip(ends) {
            self.decode_rounds(input, bytes, std::array::from_mut(stream));
            for byte in &mut bytes[stream.next..stream.end] {
                *byte = self.table[bits_at(input, stream.bit, MAX_BYTE_BITS) as usize].bytes as u8;
                stream.bit += usize::from(self.lengths[usize::from(*byte)]);
            }
            if stream.bit.div_ceil(8) != end {
                return Err(CodecError::Malformed(
                    "a Huffman stream does not end where its size says",
                ));
            }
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
        let (input_size, input, output) = (input.len(), input.as_ptr(), bytes.as_mut_ptr());
        let safe_rounds = |stream: &Stream| {
            let loads = input_size.saturating_sub(stream.bit / 8) / 8;
            loads.min((stream.end - stream.next) / MOST_BYTES_PER_ROUND)
        };
        cpu::tuned(
            #[inline(always)]
            || {
                while let Some(rounds @ 1..) = streams.iter().map(safe_rounds).min() {
                    let mut next = streams.map(|stream| output.wrapping_add(stream.next));
                    for _ in 0..rounds {
                        let mut windows = [0; N];
                        for (window, stream) in windows.iter_mut().zip(&*streams) {
                            debug_assert!(stream.bit / 8 + 8 <= input_size);
                            // SAFETY: a round consumes under eight bytes, and `safe_rounds` found
                            // eight for each.
                            let word =
                                unsafe { input.add(stream.bit / 8).cast::<u64>().read_unaligned() };
                            // The marker is shifted with the bits, and so counts those consumed.
                            *window = u64::from_le(word) >> (stream.bit % 8) | 1 << 63;
                        }
                        for _ in 0..LOOKUPS_PER_ROUND {
                            for lane in 0..N {
                                let entry = &table[windows[lane] as usize % TABLE_SIZE];
                                debug_assert!(
                                    next[lane].addr() + 4 <= output.addr() + streams[lane].end
                                );
                                // SAFETY: a look-up stores four bytes and steps over at most four,
                                // and `safe_rounds` found that many before the stream's end.
                                unsafe {
                                    next[lane].cast::<u32>().write_unaligned(entry.bytes.to_le());
                                    next[lane] = next[lane].add(entry.count.into());
                                }
                                windows[lane] >>= entry.bits;
                            }
                        }
                        for (stream, window) in streams.iter_mut().zip(windows) {
                            stream.bit += window.leading_zeros() as usize;
                        }
                    }
                    for (stream, next) in streams.iter_mut().zip(next) {
                        stream.next = next.addr() - output.addr();
                    }
                }
            },
        );
    }
}
