//! A slow decoder for the container and the three main codecs, which follows docs/format.md line by
//! line and shares nothing with `src/`. It panics on anything that the page calls an error.

mod codecs;
mod container;
mod lz77;
mod packed;
mod reader;
mod run_on;

pub use container::decode;
