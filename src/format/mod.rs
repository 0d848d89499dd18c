//! File formats: finding out which one a stream is in, and passing it to that format's module.

mod codes;
mod decode;
mod detect;
mod error;
mod gif;
mod gzip;
mod lzc;
mod options;
mod salvage;
mod sink;
mod source;
mod tiff;
mod unix_z;
mod v42bis;

pub use error::{Error, Warning};
pub use options::{ByteRange, DecodeOptions, EncodeOptions, Format, StreamOptions};
use sink::Sink;
pub use source::Input;
use source::Source;

use std::io::Write;

/// What a decode or a listing found.
#[derive(Debug, Default)]
pub struct Summary {
    /// The formats met, in order, each once.
    pub formats: Vec<Format>,
    /// The codecs met, in order, each once: catalog names, or `lzw` and `deflate` for other formats.
    pub codecs: Vec<&'static str>,
    /// The bytes written or, for a listing, counted.
    pub size: u64,
    pub compressed_size: u64,
    pub warnings: Vec<Warning>,
}

impl Summary {
    fn note(&mut self, format: Format, codec: &'static str) {
        if !self.formats.contains(&format) {
            self.formats.push(format);
        }
        if !self.codecs.contains(&codec) {
            self.codecs.push(codec);
        }
    }
}

/// Compresses all of `input`. The options must have passed [`EncodeOptions::check`].
pub fn compress(
    input: &mut dyn Input,
    output: &mut (dyn Write + Send),
    options: &EncodeOptions,
) -> Result<(), Error> {
    let (source, sink) = (&mut Source::new(input), &mut Sink::new(output));
    match options.format {
        Format::Lzc => lzc::compress(source, sink, options),
        Format::Z => unix_z::compress(source, sink, options),
        Format::Gzip => gzip::compress(source, sink, options),
        Format::Gif => gif::compress(source, sink, options),
        Format::Tiff | Format::Pdf => tiff::compress(source, sink, options),
        Format::V42bis => v42bis::compress(source, sink, options),
    }
}

/// Decompresses all of `input`, joined files too.
pub fn decompress(
    input: &mut dyn Input,
    output: &mut (dyn Write + Send),
    options: &DecodeOptions,
) -> Result<Summary, Error> {
    decode::run(Source::new(input), Sink::limited(output, options), options)
}

/// Finds the sizes of `input`, without decoding where the format allows.
pub fn list(input: &mut dyn Input, options: &DecodeOptions) -> Result<Summary, Error> {
    decode::run(Source::new(input), Sink::counting(&mut std::io::sink(), options), options)
}

/// How a bare LZW stream ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ending {
    /// At its end code, or at GIF's terminator.
    Marked,
    /// The input ran out first, so it may have been cut.
    Unmarked,
}
