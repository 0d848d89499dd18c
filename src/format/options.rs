//! The formats, and what the user may choose when writing and reading them.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use super::Error;
use crate::catalog;
use crate::codec::{MAX_BLOCK_SIZE, Settings};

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

    /// Whether this format's algorithm is the one that `codec` names.
    fn carries(self, codec: &catalog::Entry) -> bool {
        match self {
            Self::Lzc => true,
            Self::Gzip => codec.name == "lz77",
            Self::Z | Self::Gif | Self::Tiff | Self::Pdf | Self::V42bis => codec.name == "lzw",
        }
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

impl StreamOptions {
    fn check(&self, format: Option<Format>, target: &Target) -> Result<(), Error> {
        let (pdf, v42bis) = (format == Some(Format::Pdf), format == Some(Format::V42bis));
        target.flag("--early-change", self.early_change.is_some(), pdf)?;
        target.number("--codewords", self.codewords, v42bis.then_some(512..=u16::MAX))?;
        target.number("--max-string", self.max_string, v42bis.then_some(6..=250))
    }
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
    pub fn check(&self) -> Result<(), Error> {
        let format = self.format;
        let target = Target::format(Some(format));
        if let Some(codec) = self.codec {
            target.flag(&format!("--codec {}", codec.name), true, format.carries(codec))?;
        }
        let block_sizes = (format == Format::Lzc).then_some(1..=MAX_BLOCK_SIZE as u64);
        target.number("--block-size", self.block_size.map(|size| size as u64), block_sizes)?;
        target.number(
            "--symbol-bits",
            self.symbol_bits,
            (format == Format::Gif).then_some(2..=8),
        )?;
        self.stream.check(Some(format), &target)?;

        let codec = self.codec.unwrap_or_else(catalog::default_codec);
        let (target, code_bits, takes_words) = match format {
            Format::Lzc => (Target::codec(codec), codec.code_bits.clone(), codec.takes_words),
            Format::Z => (target, Some(9..=16), false),
            _ => (target, None, false),
        };
        target.number("--bits", self.settings.code_bits, code_bits)?;
        target.flag("--words", self.settings.words.is_some(), takes_words)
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
    pub fn check(&self) -> Result<(), Error> {
        let target = Target::format(self.format);
        target.flag("--size", self.size.is_some(), self.format.is_some_and(Format::is_bare))?;
        self.stream.check(self.format, &target)
    }
}

/// The format or codec that options are checked against, as a message names it.
struct Target(String);

impl Target {
    fn format(format: Option<Format>) -> Self {
        Self(match format {
            Some(format) => format!("the {} format", format.name()),
            None => "lzc, .Z or gzip files; name a bare stream's format with --format".into(),
        })
    }

    fn codec(codec: &catalog::Entry) -> Self {
        Self(format!("the {} codec", codec.name))
    }

    fn flag(&self, option: &str, given: bool, applies: bool) -> Result<(), Error> {
        if given && !applies {
            return Err(Error::Inapplicable { option: option.into(), target: self.0.clone() });
        }
        Ok(())
    }

    /// `allowed` is `None` where the option does not apply.
    fn number<T: Copy + Into<u64>>(
        &self,
        option: &'static str,
        value: Option<T>,
        allowed: Option<RangeInclusive<T>>,
    ) -> Result<(), Error> {
        self.flag(option, value.is_some(), allowed.is_some())?;
        let (Some(value), Some(allowed)) = (value, allowed) else { return Ok(()) };
        let [value, min, max] = [value, *allowed.start(), *allowed.end()].map(T::into);
        if !(min..=max).contains(&value) {
            return Err(Error::OptionOutOfRange { option, value, min, max });
        }
        Ok(())
    }
}
