//! Plain algorithms over any alphabet that return their steps.
//!
//! They are written to be read, with exact fractions where a blackboard would have them. `lzc
//! explain` shows their steps, and the tuned codecs are tested against them.

pub mod adaptive_huffman;
pub mod arithmetic;
pub mod code;
pub mod decodable;
pub mod digram;
mod error;
pub mod huffman;
pub mod lz77;
pub mod lz78;
pub mod lzw;
pub mod lzw_bits;
pub mod markov;
pub mod registers;
pub mod run_on;
pub mod runs;
pub mod shannon_fano;
pub mod source;
pub mod stream;

pub use error::Error;
pub use num_rational::BigRational as Fraction;

/// The bits that tell `count` things apart: ceil(log2 count).
pub fn bits_for(count: usize) -> usize {
    count.next_power_of_two().ilog2() as usize
}
