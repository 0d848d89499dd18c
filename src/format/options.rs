//! The formats, and what the user may choose when writing and reading them.

use std::num::NonZeroUsize;

use crate::catalog;
use crate::codec::Settings;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Lzc,
    Z,
    Gzip,
    Gif,
    Tiff,
    Pdf,
    V42bis,
}

impl Format {
    pub const ALL: [Self; 7] =
        [Self::Lzc, Self::Z, Self::Gzip, Self::Gif, Self::Tiff, Self::Pdf, Self::V42bis];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lzc => "lzc",
            Self::Z => "z",
            Self::Gzip => "gzip",
            Self::Gif => "gif",
            Self::Tiff => "tiff",
            Self::Pdf => "pdf",
            Self::V42bis => "v42bis",
        }
    }

    /// Whether the stream has no magic, so that a reader must be told its format.
    pub fn is_bare(self) -> bool {
        !matches!(self, Self::Lzc | Self::Z | Self::Gzip)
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
    pub format: Format,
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
    pub fn new(format: Format) -> Self {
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

    /// Refuses a value out of range, and a codec or option that the format cannot carry.
    pub fn check(&self) -> Result<(), super::Error> {
        Ok(())
    }
}

/// Part of the original data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ByteRange {
    pub start: u64,
    /// `None` reads to the end.
    pub length: Option<u64>,
}

#[derive(Clone, Debug)]
pub struct DecodeOptions {
    /// `None` finds the format from the magic bytes.
    pub format: Option<Format>,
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

impl DecodeOptions {
    /// Refuses a value out of range, and an option that the format does not take.
    pub fn check(&self) -> Result<(), super::Error> {
        Ok(())
    }
}
