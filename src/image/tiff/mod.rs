//! TIFF and BigTIFF. From the bottom:
//!
//! - `tags`, `syntax` and `directories` read the directories, and `raster` and `table` what they say
//!   of the pixels. `structure` maps the whole file.
//! - `decode` and `encode` work on chunks, and `pieces` shares these out among the cores.
//! - `scan` reads a file. `recode` writes one, with `hidden`, `choose` and `layout`.
//!
//! The directories are read here because the `tiff` crate writes only the machine's own byte order,
//! and values of unknown meaning cannot be turned round.

mod choose;
mod decode;
mod directories;
mod encode;
mod hidden;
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

use super::base::{Error, Report, Stored};

pub fn list(file: &dyn Stored) -> Result<Report, Error> {
    structure::Tiff::read(file).map(|tiff| tiff.report())
}
