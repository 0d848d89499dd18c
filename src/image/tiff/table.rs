//! The chunks of data that a pair of tags points to, and the pieces in which they are worked on.
//!
//! A chunk of a usual size is one piece. A larger one is taken a few rows at a time, which bounds
//! the memory. Its pieces become strips of their own where they can, and are otherwise joined again.

use super::directories::{Directory, Values};
use super::raster::{self, Page, Raster, Scheme};
use super::tags::{self, Pair};
use crate::image::base::{Error, Extent, Place};

/// A chunk that decodes to more than this is taken in pieces.
const LARGEST_WHOLE: u64 = 8 << 20;
/// Long enough that starting the compression afresh costs next to nothing.
const PIECE: u64 = 1 << 20;

pub struct Table {
    pub directory: usize,
    place: Place,
    pub pair: Pair,
    /// An empty one is a chunk that a sparse file leaves out.
    pub chunks: Vec<Extent>,
    /// `None` if the chunks are not a page's pixels.
    pub page: Option<Page>,
    cut: Cut,
}

#[derive(Clone, Copy)]
struct Cut {
    /// The most decoded bytes in a piece.
    size: u64,
    /// The rows of each new strip, if the pieces become strips.
    rows: Option<u64>,
}

/// Some whole rows of one chunk, or some bytes of a chunk that is only copied.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub chunk: usize,
    /// Which of the chunk's decoded bytes these are.
    pub span: Extent,
    pub ends_chunk: bool,
    /// The output's chunk that it goes to, and where in that it starts.
    pub target: usize,
    pub start_in_target: u64,
    pub ends_target: bool,
}

impl Piece {
    pub fn is_whole_target(&self) -> bool {
        self.start_in_target == 0 && self.ends_target
    }
}

impl Table {
    /// The tables of one directory.
    pub fn read_all(
        values: &mut Values,
        index: usize,
        directory: &Directory,
    ) -> Result<Vec<Self>, Error> {
        let has = |tag| directory.entry(tag).is_some();
        if directory.is_page && !tags::PAIRS.iter().any(|pair| has(pair.offsets)) {
            return Err(Error::damaged(directory.place, "it has neither strips nor tiles"));
        }
        // Its tables and its "thumbnail" overlap its strips.
        let is_old_jpeg = (has(tags::STRIP_OFFSETS) || has(tags::TILE_OFFSETS))
            && values.first(directory, tags::COMPRESSION)? == Some(raster::OLD_JPEG);
        let pairs = tags::PAIRS.into_iter().filter(|pair| has(pair.offsets));
        let pairs = pairs.filter(|&pair| !(is_old_jpeg && pair == tags::THUMBNAIL));
        pairs.map(|pair| Self::read(values, index, directory, pair)).collect()
    }

    fn read(
        values: &mut Values,
        index: usize,
        directory: &Directory,
        pair: Pair,
    ) -> Result<Self, Error> {
        let is_page = matches!(pair, tags::STRIPS | tags::TILES);
        let page = is_page.then(|| Page::read(values, directory)).transpose()?;
        let (place, cut) = (directory.place, Cut { size: PIECE, rows: None });
        let mut table = Self { directory: index, place, pair, chunks: Vec::new(), page, cut };
        let offsets = values.list(directory, pair.offsets)?;
        let lengths = values.list(directory, pair.lengths)?;
        table.check_counts(offsets.len(), lengths.len())?;
        for (chunk, &start) in offsets.iter().enumerate() {
            let length = lengths.get(chunk).copied().unwrap_or_else(|| table.size(chunk));
            let extent = values.check(table.place(chunk), Extent { start, length })?;
            table.chunks.push(table.check_size(chunk, extent)?);
        }
        if let Some(raster) = table.raster() {
            table.cut = Cut::new(raster, table.chunks.iter().any(|chunk| chunk.length == 0));
        }
        Ok(table)
    }

    fn check_counts(&self, offsets: usize, lengths: usize) -> Result<(), Error> {
        let (noun, raster) = (self.pair.noun, self.raster());
        let needed = raster.map(|raster| raster.chunks_in_plane().saturating_mul(raster.planes));
        // Early writers left out the lengths where they follow from the size.
        let are_implied =
            lengths == 0 && raster.is_some_and(|raster| raster.scheme == Scheme::None);
        let fault = match needed {
            Some(needed) if needed != offsets as u64 => {
                format!("its size takes {needed} {noun}s, but it has {offsets}")
            }
            _ if offsets != lengths && !are_implied => {
                format!("it has {offsets} {noun} offsets, but {lengths} lengths")
            }
            _ => return Ok(()),
        };
        Err(Error::damaged(self.place, fault))
    }

    /// The part of a chunk that holds its data, if it can hold what it should.
    fn check_size(&self, chunk: usize, extent: Extent) -> Result<Extent, Error> {
        let Some(raster) = self.raster().filter(|_| extent != Extent::default()) else {
            return Ok(extent);
        };
        let (Extent { start, length }, size) = (extent, self.size(chunk));
        if length.saturating_mul(raster.scheme.greatest_ratio()) < size {
            let fault = format_args!("its {length} bytes cannot hold {size} bytes of pixels");
            return Err(Error::damaged(self.place(chunk), fault));
        }
        Ok(if raster.scheme == Scheme::None { Extent { start, length: size } } else { extent })
    }

    pub fn place(&self, chunk: usize) -> Place {
        self.place.part(self.pair.noun, chunk as u64 + 1)
    }

    pub fn page_place(&self) -> Place {
        self.place
    }

    /// `None` if the chunks are only copied.
    pub fn raster(&self) -> Option<&Raster> {
        self.page.as_ref()?.raster.as_ref().ok()
    }

    pub fn scheme(&self) -> Scheme {
        self.raster().map_or(Scheme::None, |raster| raster.scheme)
    }

    /// The bytes in a chunk once it is decoded.
    pub fn size(&self, chunk: usize) -> u64 {
        let copied = || self.chunks[chunk].length;
        self.raster().map_or_else(copied, |raster| raster.chunk_size(chunk as u64))
    }

    /// The new value of RowsPerStrip, if the strips are cut.
    pub fn new_rows_per_strip(&self) -> Option<u64> {
        Some(self.cut.rows? * self.raster()?.lines_in_row)
    }

    /// How many chunks the output has.
    pub fn targets(&self) -> usize {
        let cut = self.raster().zip(self.cut.rows);
        cut.map_or(self.chunks.len(), |(raster, rows)| {
            (raster.rows.div_ceil(rows) * raster.planes) as usize
        })
    }

    pub fn pieces(&self, chunk: usize) -> impl Iterator<Item = Piece> {
        let (size, step) = (self.size(chunk), self.cut.size);
        let first_strip = self.raster().zip(self.cut.rows).map(|(raster, rows)| {
            let plane = chunk as u64 / raster.chunks_in_plane();
            plane * raster.rows.div_ceil(rows) + raster.first_row(chunk as u64) / rows
        });
        (0..size.div_ceil(step)).map(move |number| {
            let span = Extent::between(number * step, size.min((number + 1) * step));
            let ends_chunk = span.end() == size;
            let (target, start_in_target, ends_target) = match first_strip {
                Some(first) => ((first + number) as usize, 0, true),
                None => (chunk, span.start, ends_chunk),
            };
            Piece { chunk, span, ends_chunk, target, start_in_target, ends_target }
        })
    }
}

impl Cut {
    fn new(raster: &Raster, is_sparse: bool) -> Self {
        let whole = raster.chunk_size(0);
        if whole <= LARGEST_WHOLE {
            return Self { size: whole, rows: None };
        }
        // All strips but the last have the same height, so the new one must divide the old.
        let most = (PIECE / raster.row_size).max(1);
        let fits = |&rows: &u64| {
            raster.chunks_in_plane() == 1 || raster.rows_in_chunk.is_multiple_of(rows)
        };
        let rows =
            (most.div_ceil(16)..=most).rfind(fits).filter(|_| !raster.is_tiled && !is_sparse);
        Self { size: rows.unwrap_or(most) * raster.row_size, rows }
    }
}
