//! What the user may choose, and what is reported back.

use std::num::NonZeroUsize;

use crate::codec::Level;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Compression {
    #[default]
    Lzw,
    Deflate,
    None,
}

/// What is done to each row before it is compressed. The numbers are TIFF's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Predictor {
    #[default]
    None = 1,
    Horizontal = 2,
    Float = 3,
}

#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub compression: Compression,
    /// `None` tries a sample of each page.
    pub predictor: Option<Predictor>,
    pub level: Option<Level>,
    pub threads: NonZeroUsize,
    /// Is told of each further count of the input's bytes that is dealt with.
    pub progress: &'a (dyn Fn(u64) + Sync),
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            compression: Compression::default(),
            predictor: None,
            level: None,
            threads: NonZeroUsize::MIN,
            progress: &drop,
        }
    }
}

/// What an image holds.
#[derive(Debug, Default)]
pub struct Report {
    /// In order, each once.
    pub codecs: Vec<&'static str>,
    /// Of all the pixels, decoded.
    pub size: u64,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    unlisted_notes: usize,
}

impl Report {
    /// A fax of a thousand pages need not say the same a thousand times.
    const MOST_NOTES: usize = 10;

    pub fn count(&mut self, codec: &'static str, size: u64) {
        self.size = self.size.saturating_add(size);
        if !self.codecs.contains(&codec) {
            self.codecs.push(codec);
        }
    }

    pub fn note(&mut self, note: String) {
        if self.notes.len() < Self::MOST_NOTES {
            return self.notes.push(note);
        }
        self.unlisted_notes += 1;
        self.notes.truncate(Self::MOST_NOTES);
        self.notes.push(format!("and {} more such notices", self.unlisted_notes));
    }
}
