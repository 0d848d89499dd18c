//! The description that each format gives of itself, and what its writer and reader work with.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use super::error::{Error, Warning};
use super::sink::{ByteRange, Sink};
use super::source::Source;
use crate::catalog;
use crate::codec::Settings;

#[derive(Debug)]
pub struct Format {
    /// As `--format` takes it.
    pub name: &'static str,
    /// Without their dots. Compressing adds the first. The container has those of its codecs.
    pub suffixes: &'static [&'static str],
    /// Short for `.tar` and a suffix.
    pub tar_suffix: Option<&'static str>,
    pub known: Known,
    /// The one codec whose idea it uses, or `None` if it carries any.
    pub codec: Option<&'static str>,
    /// The options that it takes, each with its values.
    pub takes: &'static [(&'static str, RangeInclusive<u64>)],
    /// Whether its files can be read back once they are joined.
    pub joins: bool,
    /// What to call it when saying that it has no checksum.
    pub unchecked: Option<&'static str>,
    /// `None` for a format that is only read.
    pub write: Option<Writer>,
    /// Reads at least one part, and stops after it. It lists too: the sink says which bytes are
    /// wanted, and a reader that can hop over the others does.
    pub read: Reader,
    pub resume: Resume,
}

pub type Writer = fn(&mut Source, &mut Sink, &EncodeOptions) -> Result<(), Error>;
pub type Reader = fn(&mut Reading) -> Result<(), Error>;

/// One input on its way to the output.
pub struct Reading<'a> {
    pub source: Source<'a>,
    pub sink: Sink<'a>,
    pub options: &'a DecodeOptions,
    pub summary: Summary,
}

/// How a reader comes to know that its input is in a format.
#[derive(Debug)]
pub enum Known {
    ByMagic(&'static [u8]),
    /// A bare stream, which the user must name. It may have been cut out of a larger file.
    ByName(Option<Envelope>),
}

/// A kind of file that holds bare streams.
#[derive(Debug)]
pub struct Envelope {
    pub kind: &'static str,
    pub magics: &'static [&'static [u8]],
    /// Which part of the file is the stream.
    pub stream: &'static str,
}

/// Where `--salvage` goes on after damage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resume {
    Never,
    AtGzipMember,
    AtLzcRecord,
}

impl Format {
    pub fn magic(&self) -> Option<&'static [u8]> {
        if let Known::ByMagic(magic) = self.known { Some(magic) } else { None }
    }

    /// Whether a reader must be told the format.
    pub fn is_bare(&self) -> bool {
        matches!(self.known, Known::ByName(_))
    }
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// Parameters that a bare stream does not carry, so that writer and reader must agree on them.
#[derive(Clone, Copy, Debug, Default)]
pub struct StreamOptions {
    /// `pdf`: whether codes widen one code early. Default: true.
    pub early_change: Option<bool>,
    /// `v42bis`: 512 to 65535. Default: 2048.
    pub codewords: Option<u16>,
    /// `v42bis`: 6 to 250. Default: 6.
    pub max_string: Option<u8>,
}

#[derive(Clone, Debug)]
pub struct EncodeOptions {
    pub format: &'static Format,
    pub codec: Option<&'static catalog::Entry>,
    pub settings: Settings,
    pub block_size: Option<usize>,
    /// `gif`: 2 to 8. Default: 8.
    pub symbol_bits: Option<u32>,
    pub stream: StreamOptions,
    pub threads: NonZeroUsize,
}

impl EncodeOptions {
    /// The format's defaults, on one thread.
    pub fn new(format: &'static Format) -> Self {
        Self {
            format,
            codec: None,
            settings: Settings::default(),
            block_size: None,
            symbol_bits: None,
            stream: StreamOptions::default(),
            threads: NonZeroUsize::MIN,
        }
    }
}

#[derive(Clone, Debug)]
pub struct DecodeOptions {
    /// `None` finds the format from the magic bytes.
    pub format: Option<&'static Format>,
    pub stream: StreamOptions,
    /// Bare streams: the known length.
    pub size: Option<u64>,
    pub range: Option<ByteRange>,
    pub salvage: bool,
    pub max_output: Option<u64>,
    pub threads: NonZeroUsize,
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self {
            format: None,
            stream: StreamOptions::default(),
            size: None,
            range: None,
            salvage: false,
            max_output: None,
            threads: NonZeroUsize::MIN,
        }
    }
}

/// What a decode or a listing found.
#[derive(Debug, Default)]
pub struct Summary {
    /// The formats met, in order, each once.
    pub formats: Vec<&'static Format>,
    /// The codecs met, in order, each once: catalog names, or `lzw` and `deflate` for other formats.
    pub codecs: Vec<&'static str>,
    /// The bytes written or, for a listing, counted.
    pub size: u64,
    pub compressed_size: u64,
    pub warnings: Vec<Warning>,
}

impl Summary {
    pub fn note_format(&mut self, format: &'static Format) {
        if !self.formats.contains(&format) {
            self.formats.push(format);
        }
    }

    pub fn note_codec(&mut self, codec: &'static str) {
        if !self.codecs.contains(&codec) {
            self.codecs.push(codec);
        }
    }
}
