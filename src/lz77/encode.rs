//! Packing a block: take out the far matches, filter what is left, parse it and send it.

use super::bitstream::{self, SECTION};
use super::effort::{CLOSE, Effort, SAMPLED};
use super::parse::{Parser, Strategy};
use super::remainder::{Piece, Remainder};
use super::{far, filter};
use crate::bits::fields;
use crate::codec::{Filter, MAX_BLOCK_SIZE, Settings};

/// A long block's remainder is filtered and parsed this much at a time, which bounds the memory.
const LONG_WINDOW: usize = 16 << 20;

pub struct Encoder {
    effort: Effort,
    is_long: bool,
    /// `None` lets each section have what suits it.
    filter: Option<Filter>,
    block_size: Option<usize>,
    parser: Parser,
    sections: bitstream::Encoder,
    /// For a window that has holes, or is to be filtered.
    copy: Vec<u8>,
}

impl Encoder {
    pub fn new(effort: Effort, settings: &Settings) -> Self {
        let Settings { long: is_long, filter, block_size, .. } = *settings;
        let (parser, sections) = (Parser::default(), bitstream::Encoder::default());
        Self { effort, is_long, filter, block_size, parser, sections, copy: Vec::new() }
    }

    pub fn encode(&mut self, block: &[u8], packed: &mut Vec<u8>) {
        packed.reserve(block.len() + block.len() / 1024);
        let matches = if self.is_long { far::find(block) } else { Vec::new() };
        let covered = far::covered(&matches);
        fields::put_varint(packed, covered);
        // A small block that is full says nothing of how large the input is.
        let is_full = self.block_size == Some(block.len()) && !self.is_long;
        let effort = if is_full {
            self.effort
        } else {
            self.effort.suited(block.len(), block.len() - covered)
        };
        let (mut remainder, mut copy) =
            (Remainder::new(block, &matches), std::mem::take(&mut self.copy));
        let size = if self.is_long { LONG_WINDOW } else { MAX_BLOCK_SIZE };
        for start in (0..block.len() - covered).step_by(size) {
            let window = remainder.take(size, &mut copy);
            self.write_window(window, start, effort, packed);
        }
        far::write(&matches, &CLOSE, packed);
        self.copy = copy;
    }

    /// Appends the sections of the `window` that is at `start` in the remainder.
    fn write_window(
        &mut self,
        mut window: Piece,
        start: usize,
        effort: Effort,
        packed: &mut Vec<u8>,
    ) {
        let (filters, before) = (self.filters(window.bytes()), packed.len());
        let is_filtered = filters.iter().any(|&filter| filter != Filter::None);
        // One section is cheap to pack both ways, and its sample says least.
        if !is_filtered || self.filter.is_none() && filters.len() == 1 {
            self.write_sections(window.bytes(), &[], effort, packed);
        }
        if is_filtered {
            let plain = before..packed.len();
            filter::apply_all(&filters, window.bytes_mut(), start);
            self.write_sections(window.bytes(), &filters, effort, packed);
            let pays = plain.is_empty() || packed.len() - plain.end < plain.len();
            packed.drain(if pays { plain } else { plain.end..packed.len() });
        }
    }

    fn filters(&mut self, bytes: &[u8]) -> Vec<Filter> {
        if let Some(filter) = self.filter {
            return vec![filter; bytes.len().div_ceil(SECTION)];
        }
        let mut packed = Vec::new();
        filter::choose(bytes, self.effort.least_gain, |sample| {
            packed.clear();
            self.parser.reset(Strategy::Probe { hash_bits: 13 }, sample.len());
            let sequences = self.parser.parse(sample, 0..sample.len());
            self.sections.encode(sample, sequences, &SAMPLED, &mut packed);
            packed.len()
        })
    }

    /// `bytes` have been through `filters`, of which there may be none.
    fn write_sections(
        &mut self,
        bytes: &[u8],
        filters: &[Filter],
        effort: Effort,
        packed: &mut Vec<u8>,
    ) {
        self.parser.reset(effort.strategy, bytes.len());
        for (index, start) in (0..bytes.len()).step_by(SECTION).enumerate() {
            let section = start..bytes.len().min(start + SECTION);
            let sequences = self.parser.parse(bytes, section.clone());
            let (filter, mut packing) =
                (*filters.get(index).unwrap_or(&Filter::None), effort.packing);
            if let Filter::Planes { width, .. } = filter {
                // Each plane wants a code of its own.
                packing.step = packing.step.min(SECTION / 16 / width).max(CLOSE.step);
            }
            filter::write(filter, packed);
            self.sections.encode(&bytes[section], sequences, &packing, packed);
        }
    }
}
