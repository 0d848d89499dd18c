//! What can go wrong with an image. The command line adds the file's name.

use std::fmt;

use crate::format;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A failure to read or write, or a cut.
    #[error(transparent)]
    File(#[from] format::Error),
    #[error("{place} is damaged: {fault}")]
    Damaged { place: Place, fault: String },
    #[error("{place} ends at byte {end}, but the file is only {length} bytes long")]
    PastEnd { place: Place, end: u64, length: u64 },
    #[error("the file is damaged: {first} and {second} overlap at byte {offset}")]
    Overlap { first: Place, second: Place, offset: u64 },
    #[error("the file is damaged: its directories point at each other in a loop")]
    Loop,
    #[error("the file has more than {limit} {what}, which is the limit")]
    Limit { what: &'static str, limit: u64 },
    #[error("it cannot be rewritten without loss: {0}")]
    Immovable(String),
    #[error("GIF has only LZW, and no predictor; leave out --compression and --predictor")]
    OnlyLzw,
    #[error("the {0} did not come back the same")]
    Differs(&'static str),
    /// Makes the writer start again as BigTIFF.
    #[error("an offset does not fit in its field")]
    Outgrown,
}

impl Error {
    pub fn damaged(place: Place, fault: impl fmt::Display) -> Self {
        Self::Damaged { place, fault: fault.to_string() }
    }

    /// Says whose stream a decoder has failed on.
    pub fn in_stream(place: Place, error: format::Error) -> Self {
        match error {
            format::Error::Damaged { offset, cause } => {
                Self::damaged(place, format_args!("{cause}, at byte {offset}"))
            }
            other => other.into(),
        }
    }
}

/// A part of a file, as a message names it: "strip 3 of page 2". Pages, strips, tiles and frames
/// are counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    part: Option<(&'static str, u64)>,
    whole: (&'static str, u64),
}

impl Place {
    pub fn new(noun: &'static str, number: u64) -> Self {
        Self { part: None, whole: (noun, number) }
    }

    pub fn part(self, noun: &'static str, number: u64) -> Self {
        Self { part: Some((noun, number)), ..self }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some((noun, number)) = self.part {
            write!(formatter, "{noun} {number} of ")?;
        }
        write!(formatter, "{} {}", self.whole.0, self.whole.1)
    }
}
