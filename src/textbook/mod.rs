//! Plain algorithms over any alphabet that return their steps.

pub mod huffman;
pub mod lzw;
