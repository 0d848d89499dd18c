//! ITU-T V.42 bis, the LZW of dial-up modems.
//!
//! A modem's stream never ends, so its dictionary is never cleared: once full, it gives up one old
//! leaf for each new string. And a modem must not slow down data that is already compressed, so the
//! stream moves between two modes:
//!
//! | mode | data | control |
//! |---|---|---|
//! | transparent, at the start | plain bytes | the escape character, then a [`command`] |
//! | compressed | codewords of 9 bits or more, low bit first | a [`control`] codeword |
//!
//! Both ends go on matching strings and growing the dictionary in either mode, so it is ready
//! whenever compression pays again. The stream has no header, end marker or checksum.

mod decode;
mod dictionary;
mod encode;
#[cfg(test)]
mod tests;

use super::base::{Format, KnownBy, Resume};

pub static V42BIS: &Format = &Format {
    name: "v42bis",
    suffixes: &["v42bis"],
    tar_suffix: None,
    known_by: KnownBy::Name(None),
    codec: Some("lzw"),
    takes: &[("--codewords", 512..=65535), ("--max-string", 6..=250)],
    joins: false,
    unchecked: Some("a v42bis stream"),
    write: Some(encode::compress),
    read: decode::decompress,
    resume: Resume::Never,
};

/// The width of a codeword until the first STEPUP.
const FIRST_WIDTH: u32 = 9;

/// How much input is worked on at a time. A codeword stands for at most 250 bytes, so this also
/// bounds the decoder's output buffer, at 7 MiB.
const CHUNK: usize = 32 << 10;

/// The codewords that stand for no string.
mod control {
    /// Enter transparent mode, at the next whole byte.
    pub const ETM: u16 = 0;
    /// Go on at the next whole byte.
    pub const FLUSH: u16 = 1;
    /// Codewords are one bit wider from here on.
    pub const STEPUP: u16 = 2;
}

/// What may follow the escape character.
mod command {
    /// Enter compressed mode.
    pub const ECM: u8 = 0;
    /// The escape character is in the data.
    pub const EID: u8 = 1;
    /// Start afresh: dictionary, codeword width and escape character.
    pub const RESET: u8 = 2;
}

/// The escape character. It starts as 0 and moves on whenever the data holds it, in either mode,
/// so that a run of one byte is escaped only once.
#[derive(Clone, Copy, Default)]
struct Escape(u8);

impl Escape {
    /// Odd, so the escape character takes all 256 values in turn.
    const STEP: u8 = 51;

    /// Moves on, and returns the value that the data held.
    fn advance(&mut self) -> u8 {
        let met = self.0;
        self.0 = met.wrapping_add(Self::STEP);
        met
    }

    /// Finds the escape character in `data`, and moves on if it is there.
    fn find(&mut self, data: &[u8]) -> Option<usize> {
        memchr::memchr(self.0, data).inspect(|_| _ = self.advance())
    }

    /// Notes data that travels as codewords, and so needs no escaping.
    fn pass(&mut self, mut data: &[u8]) {
        while let Some(at) = self.find(data) {
            data = &data[at + 1..];
        }
    }
}
