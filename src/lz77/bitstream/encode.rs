//! Sorting sequences into streams, with no branch that depends on the usual values.

use std::hint::select_unpredictable;

use super::{FINE, LENGTH_BITS, LENGTH_ESCAPE, REST_ESCAPE, RUN_ESCAPE, Streams};
use crate::bits::classes::split;
use crate::bits::{BitWriter, fields};
use crate::cpu;
use crate::huffman::Packing;
use crate::lz77::sequence::{MIN_LENGTH, Repeats, Sequence};

/// Nearly every run of literals is copied in one step of this size.
const COPY: usize = 32;

#[derive(Default)]
pub struct Encoder {
    pub(super) streams: Streams,
    low_bits: Vec<u8>,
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
        self.split(bytes, sequences);
        for stream in self.streams.all() {
            fields::put_varint(packed, stream.length);
            packing.pack(stream.bytes(), packed);
        }
        packed.extend_from_slice(&self.low_bits);
    }

    pub(super) fn split(&mut self, bytes: &[u8], sequences: &[Sequence]) {
        cpu::tuned(
            #[inline(always)]
            || {
                self.gather_literals(bytes, sequences);
                self.split_lengths(sequences);
                self.split_distances(sequences);
            },
        );
    }

    #[inline(always)]
    fn gather_literals(&mut self, bytes: &[u8], sequences: &[Sequence]) {
        let literals = self.streams.literals.room(bytes.len());
        let (mut position, mut count) = (0, 0);
        for sequence in sequences {
            let run = sequence.run as usize;
            match bytes.get(position..position + COPY) {
                Some(step) if run <= COPY => literals[count..count + COPY].copy_from_slice(step),
                _ => literals[count..count + run].copy_from_slice(&bytes[position..][..run]),
            }
            count += run;
            position += run + sequence.length as usize;
        }
        let last = &bytes[position..];
        literals[count..][..last.len()].copy_from_slice(last);
        self.streams.literals.length = count + last.len();
    }

    #[inline(always)]
    fn split_lengths(&mut self, sequences: &[Sequence]) {
        let Streams { tokens, run_rests, length_rests, .. } = &mut self.streams;
        tokens.length = sequences.len();
        let (runs, lengths) =
            (run_rests.room(4 * sequences.len()), length_rests.room(4 * sequences.len()));
        let (mut run_count, mut length_count) = (0, 0);
        for (sequence, token) in sequences.iter().zip(tokens.room(sequences.len())) {
            let run = put_rest(sequence.run as usize, RUN_ESCAPE, runs, &mut run_count);
            let length = sequence.length as usize - MIN_LENGTH;
            *token =
                run << LENGTH_BITS | put_rest(length, LENGTH_ESCAPE, lengths, &mut length_count);
        }
        (run_rests.length, length_rests.length) = (run_count, length_count);
    }

    #[inline(always)]
    fn split_distances(&mut self, sequences: &[Sequence]) {
        self.low_bits.clear();
        self.streams.distances.length = sequences.len();
        let mut writer = BitWriter::new(&mut self.low_bits);
        let mut repeats = Repeats::default();
        for (sequence, symbol) in sequences.iter().zip(self.streams.distances.room(sequences.len()))
        {
            let rank = repeats.rank(sequence.distance);
            repeats.promote(rank, sequence.distance);
            // A repeat is split as 0, which has class 0 and no low bits.
            let new = split::<FINE>(select_unpredictable(
                rank < Repeats::COUNT,
                0,
                sequence.distance - 1,
            ));
            *symbol = rank as u8 + new.class as u8;
            writer.write(new.low.into(), new.low_bits);
        }
        writer.finish();
    }
}

/// Returns the token's part of `value`. The rest is always stored, and counted only if it is needed.
#[inline(always)]
fn put_rest(value: usize, escape: usize, rests: &mut [u8], count: &mut usize) -> u8 {
    let rest = value.wrapping_sub(escape);
    rests[*count] = rest as u8;
    if value >= escape + usize::from(REST_ESCAPE) {
        let escaped = (rest as u32) << 8 | u32::from(REST_ESCAPE);
        rests[*count..][..4].copy_from_slice(&escaped.to_le_bytes());
        *count += 3;
    }
    *count += usize::from(value >= escape);
    value.min(escape) as u8
}
