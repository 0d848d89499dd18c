//! File formats. From the top: `salvage` works around damage, `decode` follows an input from part to
//! part, `table` lists the formats, each has its own module, and all of them stand on `base`.

mod base;
mod bgzf;
pub mod codes;
mod decode;
pub mod deflated;
pub mod gif;
mod gzip;
pub mod lzc;
mod pack;
mod salvage;
mod table;
#[cfg(test)]
mod tests;
pub mod tiff;
mod unix_z;
mod v42bis;
mod zip;
pub mod zlib;

use std::io::Write;

pub use base::*;
pub use gzip::member::framing as gzip_framing;
pub use table::{FORMATS, envelope};
pub use {
    bgzf::BGZF, gif::GIF, gzip::GZIP, lzc::LZC, pack::PACK, tiff::PDF, tiff::TIFF, unix_z::Z,
    v42bis::V42BIS, zip::ZIP, zlib::ZLIB,
};

/// Compresses all of `input`. The options must have passed [`EncodeOptions::check`].
pub fn compress(
    input: &mut dyn Input,
    output: &mut (dyn Write + Send),
    options: &EncodeOptions,
) -> Result<()> {
    let write = options.format.write.ok_or(Error::OnlyRead { format: options.format.name })?;
    write(&mut Source::new(input), &mut Sink::new(output), options)
}

/// Decompresses all of `input`, joined files too.
pub fn decompress(
    input: &mut dyn Input,
    output: &mut (dyn Write + Send),
    options: &DecodeOptions,
) -> Result<Summary> {
    let read = if options.salvage { salvage::read } else { decode::read };
    decode::run(read, Source::new(input), Sink::new(output), options)
}

/// The label of a gzip file, or `None` for another format. It may read beyond the header.
pub fn label(input: &mut dyn Input) -> Result<Option<Label>> {
    let source = &mut Source::new(input);
    let is_gzip = GZIP.fits(table::signature(source)?);
    is_gzip.then(|| gzip::header::read(source)).transpose()
}

/// Finds the sizes of `input`, without decoding where the format allows.
pub fn list(input: &mut dyn Input, options: &DecodeOptions) -> Result<Summary> {
    decode::run(decode::read, Source::new(input), Sink::counting(&mut std::io::sink()), options)
}
