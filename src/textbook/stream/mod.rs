//! Plain decoders of real streams, which tell of every field, code and token as they read it.
//!
//! They share nothing with the tuned decoders in `format/`, so they cost those no time, and each
//! can be tested against the other. They read bit by bit, and keep only their dictionaries.

mod codes;
mod cursor;
mod deflate;
pub mod gif;
pub mod gzip;
pub mod tiff;
pub mod unix_z;
pub mod v42bis;

pub use cursor::Cursor;

/// A stretch of a stream's bits, and what it means.
#[derive(Debug, Default)]
pub struct Item {
    /// The offset of its first bit from the start of the input.
    pub bit: usize,
    pub bits: usize,
    pub kind: Kind,
    pub code: Option<u32>,
    /// What it decodes to.
    pub text: Vec<u8>,
    /// It may hold bytes of the stream, such as a file's name.
    pub meaning: String,
    /// The numbers in `meaning` that a program would want, by name.
    pub values: Vec<(&'static str, usize)>,
    /// The codes that are complete with this item.
    pub tables: Vec<CodeTable>,
}

impl Item {
    pub fn new(kind: Kind, meaning: impl Into<String>) -> Self {
        Item { kind, meaning: meaning.into(), ..Item::default() }
    }

    fn coded(kind: Kind, code: u32, meaning: impl Into<String>) -> Self {
        Item { code: Some(code), ..Item::new(kind, meaning) }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Header,
    Trailer,
    /// Bits that mean nothing.
    Padding,
    /// The start of a DEFLATE block, a GIF sub-block or a strip.
    Block,
    /// A part of the description of DEFLATE's codes.
    Table,
    /// An LZW code that stands for a phrase.
    Code,
    Literal,
    Match,
    /// Bytes of a DEFLATE block that is not compressed.
    Stored,
    /// A code that steers the decoder, by its name in the format's specification.
    Control(&'static str),
}

#[derive(Debug)]
pub struct CodeTable {
    pub name: &'static str,
    /// Whether the symbols below 256 are bytes.
    pub has_literals: bool,
    /// Each symbol that has a word, from the shortest word up.
    pub words: Vec<(usize, String)>,
}

/// Why a decoder stopped short. The first three are found in the item that it was reading.
#[derive(Debug, PartialEq, Eq)]
pub enum Stop {
    Damage {
        code: Option<u32>,
        cause: String,
    },
    /// The input ends inside the item.
    Cut,
    /// Nothing is damaged, but the stream does not end as it should.
    Doubt(&'static str),
    /// Whoever takes the items wants no more.
    Enough,
}

impl Stop {
    pub fn damage(cause: impl Into<String>) -> Self {
        Stop::Damage { code: None, cause: cause.into() }
    }

    fn bad_code(code: u32, cause: impl Into<String>) -> Self {
        Stop::Damage { code: Some(code), cause: cause.into() }
    }
}

pub type Outcome<T = ()> = Result<T, Stop>;
