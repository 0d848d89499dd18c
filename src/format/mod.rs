//! File formats. From the top: `salvage` works around damage, `decode` follows an input from part to
//! part, `table` lists the formats, each has its own module, and all of them stand on `base`.

mod base;
mod codes;
mod decode;
mod gif;
mod gzip;
mod lzc;
mod salvage;
mod table;
mod tiff;
mod unix_z;
mod v42bis;

use std::io::Write;

pub use base::*;
pub use table::FORMATS;
#[allow(unused_imports, reason = "some formats are named only by tests")]
pub use {gif::GIF, gzip::GZIP, lzc::LZC, tiff::PDF, tiff::TIFF, unix_z::Z, v42bis::V42BIS};

/// Compresses all of `input`. The options must have passed [`EncodeOptions::check`].
pub fn compress(
    input: &mut dyn Input,
    output: &mut (dyn Write + Send),
    options: &EncodeOptions,
) -> Result<(), Error> {
    let write = options.format.write.ok_or(Error::OnlyRead { format: options.format.name })?;
    write(&mut Source::new(input), &mut Sink::new(output), options)
}

/// Decompresses all of `input`, joined files too.
pub fn decompress(
    input: &mut dyn Input,
    output: &mut (dyn Write + Send),
    options: &DecodeOptions,
) -> Result<Summary, Error> {
    let read = if options.salvage { salvage::read } else { decode::read };
    decode::run(read, Source::new(input), Sink::new(output), options)
}

/// Finds the sizes of `input`, without decoding where the format allows.
pub fn list(input: &mut dyn Input, options: &DecodeOptions) -> Result<Summary, Error> {
    decode::run(decode::read, Source::new(input), Sink::counting(&mut std::io::sink()), options)
}
