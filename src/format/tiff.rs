//! The LZW stream of a TIFF strip or tile, or of a PDF object: bare codes, highest bit first.

use super::base::{
    EncodeOptions, Envelope, Format, KnownBy, Reading, Result, Resume, Sink, Source, StreamOptions,
};
use super::codes::{self, BitOrder, Dialect};

pub static TIFF: &Format = &Format {
    name: "tiff",
    suffixes: &["tiff-lzw"],
    tar_suffix: None,
    known_by: KnownBy::Name(Some(Envelope {
        kind: "TIFF",
        magics: &[b"II*\0", b"II+\0", b"MM\0*", b"MM\0+"],
        stream: "one strip or tile, as StripOffsets and StripByteCounts give it",
    })),
    codec: Some("lzw"),
    takes: &[],
    joins: false,
    unchecked: Some("a tiff stream"),
    write: Some(compress),
    read: decompress,
    resume: Resume::Never,
};

pub static PDF: &Format = &Format {
    name: "pdf",
    suffixes: &["pdf-lzw"],
    known_by: KnownBy::Name(Some(Envelope {
        kind: "PDF",
        magics: &[b"%PDF-"],
        stream: "the bytes between `stream` and `endstream` of an LZWDecode object",
    })),
    takes: &[("--early-change", 0..=1)],
    unchecked: Some("a pdf stream"),
    ..*TIFF
};

fn dialect(stream: &StreamOptions) -> Dialect {
    Dialect::image(8, BitOrder::HighFirst, stream.early_change.unwrap_or(true))
}

/// The dialect of a strip that begins with `start`. Before TIFF 5.0 was settled, codes were packed
/// as in GIF, and the leading CLEAR shows it.
pub fn strip_dialect(start: &[u8]) -> Dialect {
    match start {
        [0, second, ..] if second & 1 == 1 => Dialect::image(8, BitOrder::LowFirst, false),
        _ => dialect(&StreamOptions::default()),
    }
}

fn compress(source: &mut Source, sink: &mut Sink, options: &EncodeOptions) -> Result<()> {
    codes::compress(source, &dialect(&options.stream), options.threads, |bytes| sink.write(bytes))
}

fn decompress(reading: &mut Reading) -> Result<()> {
    let Reading { source, sink, options, summary } = reading;
    summary.note_codec("lzw");
    let is_strip = options.format == Some(TIFF);
    let dialect = if is_strip { strip_dialect(source.peek(2)?) } else { dialect(&options.stream) };
    let has_end = codes::decompress(source, dialect, sink, options.threads)?;
    codes::finish(reading, has_end)
}
