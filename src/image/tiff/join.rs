//! Writing compressed pieces out as chunks.

use super::encode::Packed;
use super::pieces::Item;
use super::structure::{FRAME, Tiff};
use crate::format::codes::{BitOrder, Bits};
use crate::format::deflated::{Adler, Checksum};
use crate::image::base::{Compression, Error, Extent, Writer};

/// Writes pieces in order, and notes where each chunk comes to lie.
pub struct Joiner<'a, 'output> {
    tiff: &'a Tiff<'a>,
    compression: Compression,
    chunk: Chunk<'a, 'output>,
    codes: Bits,
    adler: Adler,
}

/// The chunk that is being written.
struct Chunk<'a, 'output> {
    writer: &'a mut Writer<'output>,
    start: u64,
    is_reversed: bool,
    last_bytes: [u8; FRAME as usize],
}

impl<'a, 'output> Joiner<'a, 'output> {
    pub fn new(tiff: &'a Tiff, compression: Compression, writer: &'a mut Writer<'output>) -> Self {
        let chunk = Chunk { writer, start: 0, is_reversed: false, last_bytes: [0; _] };
        Self { tiff, compression, chunk, codes: Bits::default(), adler: Adler::default() }
    }

    /// Empties `packed`, and returns the position in the output. `placed` has a list for each table.
    pub fn write(
        &mut self,
        items: &[Item],
        packed: &mut Packed,
        placed: &mut [Vec<Extent>],
    ) -> Result<u64, Error> {
        let mut start = 0;
        for (index, &Item { index: table_index, table, piece }) in items.iter().enumerate() {
            let is_framed = self.tiff.has_frames(table);
            let bytes = &packed.bytes[start..packed.ends[index]];
            let stated_length = if piece.is_whole_target() { bytes.len() as u32 } else { 0 };
            if piece.start_in_target == 0 {
                self.chunk.begin(is_framed.then_some(stated_length))?;
                self.chunk.is_reversed = table.raster().is_some_and(|raster| raster.is_reversed);
            }
            self.chunk.write(bytes)?;
            if table.raster().is_some() && !piece.is_whole_target() {
                self.join(packed, piece.ends_target)?;
            }
            if piece.ends_target {
                placed[table_index][piece.target] =
                    self.chunk.end(is_framed.then_some(stated_length))?;
            }
            start = packed.ends[index];
        }
        packed.bytes.clear();
        packed.ends.clear();
        Ok(self.chunk.writer.position())
    }

    fn join(&mut self, packed: &mut Packed, is_last: bool) -> Result<(), Error> {
        match self.compression {
            Compression::Lzw => {
                self.codes.append(BitOrder::HighFirst, &mut packed.codes);
                packed.codes.clear();
                if is_last {
                    self.codes.align();
                }
                self.codes.drain(|bytes| self.chunk.write(bytes))
            }
            Compression::Deflate => {
                self.adler.join(&packed.adler);
                let whole = is_last.then(|| std::mem::take(&mut self.adler));
                whole.map_or(Ok(()), |adler| self.chunk.write(&adler.value().to_be_bytes()))
            }
            Compression::None => Ok(()),
        }
    }
}

impl Chunk<'_, '_> {
    /// A framed chunk comes after its length.
    fn begin(&mut self, stated_length: Option<u32>) -> Result<(), Error> {
        stated_length.map_or(Ok(()), |length| self.writer.write(&length.to_le_bytes()))?;
        self.start = self.writer.position();
        Ok(())
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let reversed =
            self.is_reversed.then(|| Vec::from_iter(bytes.iter().map(|byte| byte.reverse_bits())));
        let bytes = reversed.as_deref().unwrap_or(bytes);
        for &byte in &bytes[bytes.len().saturating_sub(self.last_bytes.len())..] {
            let [_, second, third, fourth] = self.last_bytes;
            self.last_bytes = [second, third, fourth, byte];
        }
        self.writer.write(bytes)
    }

    fn end(&mut self, stated_length: Option<u32>) -> Result<Extent, Error> {
        let extent = Extent::between(self.start, self.writer.position());
        if let Some(stated) = stated_length {
            if stated != extent.length as u32 {
                self.writer.move_to(extent.start - FRAME)?;
                self.writer.write(&(extent.length as u32).to_le_bytes())?;
                self.writer.move_to(extent.end())?;
            }
            self.writer.write(&self.last_bytes)?;
        }
        Ok(extent)
    }
}
