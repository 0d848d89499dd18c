//! The description that each format gives of itself, and what its writer and reader work with.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::error::{Result, Warning};
use super::sink::{ByteRange, Sink};
use super::source::Source;
use crate::catalog;
use crate::codec::Settings;
use crate::deflate::Blocks;

#[derive(Debug)]
pub struct Format {
    /// As `--format` takes it.
    pub name: &'static str,
    /// Without their dots. Compressing adds the first. The container has those of its codecs.
    pub suffixes: &'static [&'static str],
    /// Short for `.tar` and a suffix.
    pub tar_suffix: Option<&'static str>,
    pub known_by: KnownBy,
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

/// The row of [`Format::takes`] for a writer that can end a piece at any byte. It goes up to a day.
pub const FLUSH_TIMEOUT: (&str, RangeInclusive<u64>) = ("--flush-timeout", 0..=86_400_000);

pub type Writer = fn(&mut Source, &mut Sink, &EncodeOptions) -> Result<()>;
pub type Reader = fn(&mut Reading) -> Result<()>;

/// One input on its way to the output.
pub struct Reading<'a> {
    pub source: Source<'a>,
    pub sink: Sink<'a>,
    pub options: &'a DecodeOptions,
    pub summary: Summary,
}

/// How a reader comes to know that its input is in a format.
#[derive(Debug)]
pub enum KnownBy {
    Magic(&'static [u8]),
    /// It has another format's magic, and this test of its first bytes tells them apart.
    Header(&'static [u8], fn(&[u8]) -> bool),
    /// This test of its first bytes passes too often, so a suffix or the user must name it too.
    Suffix(fn(&[u8]) -> bool),
    /// A bare stream, which the user must name. It may have been cut out of a larger file.
    Name(Option<Envelope>),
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
        match self.known_by {
            KnownBy::Magic(magic) | KnownBy::Header(magic, _) => Some(magic),
            KnownBy::Suffix(_) | KnownBy::Name(_) => None,
        }
    }

    /// Whether an input that begins with `start` could be in this format.
    pub fn fits(&self, start: &[u8]) -> bool {
        match self.known_by {
            KnownBy::Magic(magic) => start.starts_with(magic),
            KnownBy::Header(_, test) | KnownBy::Suffix(test) => test(start),
            KnownBy::Name(_) => false,
        }
    }

    /// Whether a reader must be told the format.
    pub fn is_bare(&self) -> bool {
        matches!(self.known_by, KnownBy::Name(_))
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
    /// `v42bis`: 512 to 65535.
    pub codewords: Option<u16>,
    /// `v42bis`: 6 to 250.
    pub max_string: Option<u8>,
}

impl StreamOptions {
    pub const DEFAULT_CODEWORDS: u16 = 2048;
    pub const DEFAULT_MAX_STRING: u8 = 6;
}

/// How a DEFLATE stream is cut up and coded.
#[derive(Clone, Copy, Debug, Default)]
pub struct DeflateOptions {
    /// The most input in one piece. Default: 1 MiB.
    pub piece_size: Option<usize>,
    /// No piece refers to the one before it.
    pub independent: bool,
    /// Pieces end where the content says.
    pub rsyncable: bool,
    pub blocks: Blocks,
}

/// What a gzip header may say about the original file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label {
    /// When read, it may be any bytes but zero: a path that leads anywhere, too.
    pub name: Option<Vec<u8>>,
    /// When it was last changed, in seconds since 1970; 0 if unknown.
    pub time: u32,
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
    pub deflate: DeflateOptions,
    /// Only gzip has room for it.
    pub label: Label,
    /// `gzip`: the header tells the level and the system, as that of gzip on Unix does.
    pub signs_as_unix: bool,
    /// How long input may wait for more, before what there is gets written.
    pub flush_timeout: Option<Duration>,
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
            deflate: DeflateOptions::default(),
            label: Label::default(),
            signs_as_unix: false,
            flush_timeout: None,
            threads: NonZeroUsize::MIN,
        }
    }
}

#[derive(Clone, Debug)]
pub struct DecodeOptions {
    /// `None` finds the format from the magic bytes.
    pub format: Option<&'static Format>,
    /// The format that the file's name suggests. It counts only if it is known by its suffix.
    pub suggested: Option<&'static Format>,
    /// Copy what is in no format that lzc reads, at the start or after the compressed data.
    pub pass_through: bool,
    pub stream: StreamOptions,
    /// Bare streams: the known length.
    pub size: Option<u64>,
    pub range: Option<ByteRange>,
    pub salvage: bool,
    pub max_output: Option<u64>,
    /// The largest block of the container to accept.
    pub memory: u64,
    pub threads: NonZeroUsize,
}

impl DecodeOptions {
    /// For what this process has just written in `format`, whose blocks it had the memory for.
    pub fn for_own(format: &'static Format) -> Self {
        Self { format: Some(format), memory: u64::MAX, ..Self::default() }
    }
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self {
            format: None,
            suggested: None,
            pass_through: false,
            stream: StreamOptions::default(),
            size: None,
            range: None,
            salvage: false,
            max_output: None,
            memory: 256 << 20,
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
    /// Of the gzip members, zlib streams or zip file that were decoded: the first one, but with
    /// the CRC and length of the last.
    pub member: Option<Member>,
    pub members: u64,
}

/// What `gzip -l -v` tells of a member.
#[derive(Debug)]
pub struct Member {
    pub label: Label,
    /// The bytes of its header and trailer.
    pub framing: u64,
    pub crc: u32,
    /// Of its data.
    pub length: u64,
}

impl Summary {
    pub fn note_format(&mut self, format: &'static Format) {
        if !self.formats.contains(&format) {
            self.formats.push(format);
        }
    }

    pub fn note_member(&mut self, member: Member) {
        let Member { crc, length, .. } = member;
        let first = self.member.get_or_insert(member);
        (first.crc, first.length) = (crc, length);
        self.members += 1;
    }

    pub fn note_codec(&mut self, codec: &'static str) {
        if !self.codecs.contains(&codec) {
            self.codecs.push(codec);
        }
    }
}
