//! A digest of all that recoding must keep, and of nothing that it may change.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::Error;

/// Each item names its own place and the items are summed, so their order in the file plays no part.
#[derive(Default)]
pub struct Fingerprint {
    pixels: u64,
    metadata: u64,
}

impl Fingerprint {
    pub fn add_pixels(&mut self, item: impl Hash) {
        self.pixels = self.pixels.wrapping_add(hash(item));
    }

    pub fn add_metadata(&mut self, item: impl Hash) {
        self.metadata = self.metadata.wrapping_add(hash(item));
    }

    pub fn compare(&self, other: &Self) -> Result<(), Error> {
        if self.pixels != other.pixels {
            Err(Error::Differs("pixels"))
        } else if self.metadata != other.metadata {
            Err(Error::Differs("metadata"))
        } else {
            Ok(())
        }
    }
}

fn hash(item: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    item.hash(&mut hasher);
    hasher.finish()
}
