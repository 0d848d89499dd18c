//! The LZW stream of a TIFF strip or tile, or of a PDF object: bare codes, highest bit first.

use super::codes::{self, BitOrder, Dialect};
use super::{DecodeOptions, EncodeOptions, Ending, Error, Format, Sink, Source, StreamOptions};

fn dialect(stream: &StreamOptions) -> Dialect {
    Dialect::image(8, BitOrder::HighFirst, stream.early_change.unwrap_or(true))
}

pub fn compress(
    source: &mut Source,
    sink: &mut Sink,
    options: &EncodeOptions,
) -> Result<(), Error> {
    codes::compress(source, &dialect(&options.stream), options.threads, |bytes| sink.write(bytes))
}

pub fn decompress(
    source: &mut Source,
    sink: &mut Sink,
    options: &DecodeOptions,
) -> Result<Ending, Error> {
    // Before TIFF 5.0 was settled, codes were packed as in GIF. The leading CLEAR shows it.
    let starts_low_first = matches!(source.peek(2)?, [0, second] if second & 1 == 1);
    let dialect = if options.format == Some(Format::Tiff) && starts_low_first {
        Dialect::image(8, BitOrder::LowFirst, false)
    } else {
        dialect(&options.stream)
    };
    let ending = codes::decompress(source, dialect, sink, options.threads)?;
    // Writers pad strips as they like.
    source.skip(u64::MAX)?;
    Ok(ending)
}
