//! What both kinds of image are built on: options, reports, errors, and files with random access.

mod error;
mod fingerprint;
mod options;
mod storage;

pub use error::{Error, Place};
pub use fingerprint::Fingerprint;
pub use options::{Compression, Options, Predictor, Report};
pub use storage::{Destination, Extent, Part, Stored, Writer};
