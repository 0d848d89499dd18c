//! lzc, a command-line compressor. docs/architecture.md is the map of these modules.

mod arithmetic;
mod bits;
mod catalog;
mod classic;
mod cli;
mod codec;
mod cpu;
mod deflate;
mod explain;
mod files;
mod format;
mod huffman;
mod image;
mod lz77;
mod lzw;
mod memory;
mod pipeline;
#[cfg(test)]
#[path = "../tests/common/samples.rs"]
mod samples;
mod stats;
mod text;
mod textbook;

use std::process::ExitCode;

use memory::allocator::Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator { when_exhausted: cli::out_of_memory };

fn main() -> ExitCode {
    ExitCode::from(cli::run() as u8)
}
