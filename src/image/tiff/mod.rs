//! TIFF and BigTIFF. From the bottom:
//!
//! - `tags`, `syntax` and `directories` read the directories, and `raster` and `table` what they say
//!   of the pixels. `structure` maps the whole file.
//! - `decode` and `encode` work on chunks, and `pieces` shares these out among the cores.
//! - `scan` reads a file. `recode` writes one, with `hidden`, `choose`, `join` and `layout`.
//!
//! The directories are read here because the `tiff` crate writes only the machine's own byte order,
//! and values of unknown meaning cannot be turned round.

mod choose;
mod decode;
mod directories;
mod encode;
mod hidden;
mod join;
mod layout;
mod packbits;
mod pieces;
mod predictor;
mod raster;
mod recode;
mod scan;
mod structure;
mod syntax;
mod table;
mod tags;
mod zlib;

pub use recode::recode;
pub use scan::scan;

use std::ops::Range;

use super::base::{Error, Report, Stored};
use crate::format::{self, Format};
use raster::Scheme;

/// A strip or a tile.
pub struct Chunk {
    pub name: String,
    pub codec: &'static str,
    pub bytes: Range<u64>,
    /// The format of those bytes, if they are a stream of one as they stand.
    pub format: Option<&'static Format>,
}

pub fn list(file: &dyn Stored) -> Result<Report, Error> {
    structure::Tiff::read(file).map(|tiff| tiff.report())
}

/// The chunks of pixels, page by page.
pub fn chunks(file: &dyn Stored) -> Result<Vec<Chunk>, Error> {
    let mut chunks = Vec::new();
    for table in structure::Tiff::read(file)?.tables {
        let Some(page) = &table.page else { continue };
        let format = match table.raster().map(|raster| (raster.scheme, raster.is_reversed)) {
            Some((Scheme::Lzw, false)) => Some(format::TIFF),
            Some((Scheme::Deflate, false)) => Some(format::ZLIB),
            _ => None,
        };
        for (index, extent) in table.chunks.iter().enumerate().filter(|(_, it)| it.length > 0) {
            let (name, bytes) = (table.place(index).to_string(), extent.start..extent.end());
            chunks.push(Chunk { name, codec: page.codec, bytes, format });
        }
    }
    Ok(chunks)
}
