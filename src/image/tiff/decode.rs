//! Decoding one chunk, as many rows at a time as are asked for.

use super::packbits;
use super::raster::Scheme;
use super::table::Table;
use super::zlib::Zlib;
use crate::format;
use crate::format::codes::{self, Bytes, Ending};
use crate::format::tiff::strip_dialect;
use crate::image::base::{Error, Extent, Part, Stored};

const READ_SIZE: usize = 64 << 10;

/// Keeps its buffers from one chunk to the next.
pub struct Decoder<'a> {
    file: &'a dyn Stored,
    input: Packed<'a>,
    lzw: codes::Decoder,
    zlib: Zlib,
    /// Read, but not yet decoded. LZW has a buffer of its own.
    waiting: Vec<u8>,
    /// Decoded, but not yet asked for.
    ahead: Vec<u8>,
    ending: Option<Ending>,
}

impl<'a> Decoder<'a> {
    pub fn new(file: &'a dyn Stored) -> Self {
        Self {
            file,
            input: Packed { part: Part::new(file, Extent::default()), is_reversed: false },
            lzw: codes::Decoder::default(),
            zlib: Zlib::default(),
            waiting: Vec::new(),
            ahead: Vec::new(),
            ending: None,
        }
    }

    /// Appends to `rows` the bytes at `span` of a chunk, with its predictor still applied. Within a
    /// compressed chunk, spans must follow each other from its start.
    pub fn read(
        &mut self,
        table: &Table,
        chunk: usize,
        span: Extent,
        rows: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let place = table.place(chunk);
        let named = |error| Error::in_stream(place, error);
        if span.start == 0 || table.scheme() == Scheme::None {
            self.start(table, chunk, span.start)?;
        }
        let (before, wanted) = (rows.len(), rows.len() + span.length as usize);
        let ready = self.ahead.len().min(wanted - before);
        rows.extend(self.ahead.drain(..ready));
        while rows.len() < wanted && self.ending.is_none() {
            self.step(table.scheme(), wanted - rows.len(), rows).map_err(named)?;
        }
        if rows.len() < wanted {
            let (found, size) = (span.start + (rows.len() - before) as u64, table.size(chunk));
            return Err(Error::damaged(
                place,
                format_args!("it decodes to {found} bytes, not {size}"),
            ));
        }
        self.ahead.extend(rows.drain(wanted..));
        if span.end() == table.size(chunk) { self.finish(table, chunk) } else { Ok(()) }
    }

    fn start(&mut self, table: &Table, chunk: usize, skipped: u64) -> Result<(), Error> {
        let extent =
            Extent::between(table.chunks[chunk].start + skipped, table.chunks[chunk].end());
        let is_reversed = table.raster().is_some_and(|raster| raster.is_reversed);
        self.input = Packed { part: Part::new(self.file, extent), is_reversed };
        self.waiting.clear();
        self.ahead.clear();
        self.ending = None;
        match table.scheme() {
            Scheme::Lzw => {
                self.input.read(&mut self.waiting, READ_SIZE)?;
                self.lzw.start(strip_dialect(&self.waiting), &self.waiting);
            }
            Scheme::Deflate => self.zlib.restart(),
            Scheme::None | Scheme::PackBits => {}
        }
        Ok(())
    }

    /// Appends a bounded amount, which may be more or less than is `wanted`.
    fn step(
        &mut self,
        scheme: Scheme,
        wanted: usize,
        rows: &mut Vec<u8>,
    ) -> Result<(), format::Error> {
        let input = &mut self.input;
        self.ending = match scheme {
            Scheme::None => {
                input.read(rows, wanted)?;
                (input.part.left() == 0).then_some(Ending::Marked)
            }
            Scheme::Lzw => self.lzw.decode(input, rows)?,
            Scheme::Deflate => self.zlib.decode(input, &mut self.waiting, rows)?,
            Scheme::PackBits => {
                input.read(&mut self.waiting, READ_SIZE / 16)?;
                let used = packbits::decode(&self.waiting, rows);
                self.waiting.drain(..used);
                (input.part.left() == 0).then_some(Ending::Unmarked)
            }
        };
        Ok(())
    }

    /// Looks at what follows the last row. Some writers fill the last strip to its full height, and
    /// a stream with no sound end may decode a little padding. More than that is damage, or else
    /// data that would be lost.
    fn finish(&mut self, table: &Table, chunk: usize) -> Result<(), Error> {
        const PADDING: u64 = 16;
        let (scheme, place) = (table.scheme(), table.place(chunk));
        let Some(raster) = table.raster().filter(|_| scheme != Scheme::None) else { return Ok(()) };
        let allowed = raster.stated_rows.saturating_mul(raster.row_size) - table.size(chunk);
        let (mut rest, mut surplus) = (Vec::new(), self.ahead.len() as u64);
        while self.ending.is_none() && surplus <= allowed.saturating_add(PADDING) {
            rest.clear();
            match self.step(scheme, 0, &mut rest) {
                Err(format::Error::Damaged { .. }) if scheme == Scheme::Lzw => break,
                outcome => outcome.map_err(|error| Error::in_stream(place, error))?,
            }
            surplus += rest.len() as u64;
        }
        let padding = surplus - (surplus - surplus % raster.row_size).min(allowed);
        if padding > if self.ending == Some(Ending::Marked) { 0 } else { PADDING } {
            let size = table.size(chunk);
            return Err(Error::damaged(
                place,
                format_args!("it decodes to more than its {size} bytes"),
            ));
        }
        Ok(())
    }
}

/// A chunk's stored bytes, with their bits in the usual order.
struct Packed<'a> {
    part: Part<'a>,
    is_reversed: bool,
}

impl Bytes for Packed<'_> {
    fn read(&mut self, buffer: &mut Vec<u8>, count: usize) -> Result<(), format::Error> {
        let start = buffer.len();
        self.part.read(buffer, count)?;
        if self.is_reversed {
            buffer[start..].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        Ok(())
    }

    fn offset_of(&self, index: u64) -> u64 {
        self.part.offset_of(index)
    }

    fn count(&self) -> u64 {
        self.part.count()
    }
}
