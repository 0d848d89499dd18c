//! What a parser finds and a bitstream sends: literal bytes, then a match.

pub const MIN_LENGTH: usize = 3;
/// About what a byte of match saves, and what a literal costs, in bits of distance.
pub const BYTE_WORTH: i32 = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Match {
    pub length: u32,
    pub distance: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sequence {
    /// How many literals come before the match.
    pub run: u32,
    pub length: u32,
    pub distance: u32,
}
