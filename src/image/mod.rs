//! Whole TIFF and GIF files: compressing their pixels anew, and leaving all else as it is.
//!
//! `format` knows the streams. What is here is the files around them, which are read and written at
//! any offset, since a TIFF's parts stand in any order and point at each other.

mod base;
mod gif;
mod tiff;

pub use base::{Compression, Destination, Error, Options, Predictor, Report, Stored};
pub use tiff::{Chunk, chunks as tiff_chunks};

use crate::format::{self, Format};
use base::{Fingerprint, Writer};

/// A kind of image file.
pub struct Kind {
    /// The format of its streams, whose description has the file's magic.
    pub format: &'static Format,
    list: fn(&dyn Stored) -> Result<Report, Error>,
    /// Decodes everything.
    scan: fn(&dyn Stored, &Options, &mut Fingerprint) -> Result<Report, Error>,
    recode: fn(&dyn Stored, &mut Writer, &Options) -> Result<Report, Error>,
}

static KINDS: [Kind; 2] = [
    Kind { format: format::TIFF, list: tiff::list, scan: tiff::scan, recode: tiff::recode },
    Kind { format: format::GIF, list: gif::list, scan: gif::scan, recode: gif::recode },
];

impl Kind {
    /// The kind of the file that begins with `start`.
    pub fn of(start: &[u8]) -> Option<&'static Self> {
        let (format, _) = format::envelope(start)?;
        KINDS.iter().find(|kind| kind.format == format)
    }

    /// Finds the codecs and sizes, without decoding.
    pub fn list(&self, file: &dyn Stored) -> Result<Report, Error> {
        (self.list)(file)
    }

    /// Decodes every strip, tile or frame.
    pub fn test(&self, file: &dyn Stored, options: &Options) -> Result<Report, Error> {
        (self.scan)(file, options, &mut Fingerprint::default())
    }

    /// Writes the image again, to an empty `output`. The report is of `file`.
    pub fn recode(
        &self,
        file: &dyn Stored,
        output: &mut dyn Destination,
        options: &Options,
    ) -> Result<Report, Error> {
        let mut writer = Writer::new(output);
        let report = (self.recode)(file, &mut writer, options)?;
        writer.finish().map(|()| report)
    }

    /// Proves that `copy` has the pixels and the metadata of `original`, by reading both afresh.
    pub fn verify(
        &self,
        original: &dyn Stored,
        copy: &dyn Stored,
        options: &Options,
    ) -> Result<(), Error> {
        let fingerprint = |file| {
            let mut fingerprint = Fingerprint::default();
            (self.scan)(file, options, &mut fingerprint).map(|_| fingerprint)
        };
        fingerprint(original)?.compare(&fingerprint(copy)?)
    }
}
