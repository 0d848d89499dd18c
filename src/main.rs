//! lzc, a command-line compressor. docs/architecture.md is the map of these modules.
#![cfg_attr(all(target_os = "linux", target_env = "gnu", not(test)), no_main)]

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
#[cfg(all(target_os = "linux", target_env = "gnu", not(test)))]
mod start;
mod stats;
mod text;
mod textbook;

use memory::allocator::Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator { when_exhausted: cli::out_of_memory };

#[cfg(not(all(target_os = "linux", target_env = "gnu", not(test))))]
fn main() -> std::process::ExitCode {
    std::process::ExitCode::from(cli::run() as u8)
}
