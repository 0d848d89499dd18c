//! The libraries that lzc is measured against, as a program: distributions ship them years late,
//! or not at all. Each runs on one thread, with its checksum on if it has one.

mod libdeflate;
mod memory;
mod openzl;
mod weezl;
mod zstd;

use std::fs::File;
use std::io;
use std::os::fd::AsFd;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "usage: current zstd|zstd-long|libdeflate|openzl|gif|tiff -LEVEL|-d -c FILE";

/// Large enough to make system calls rare, and small enough to stay in the cache.
const BUFFER: usize = 128 << 10;

fn main() -> Result {
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    let [library, mode, _, path] = &words[..] else { return Err(USAGE.into()) };
    let level = match mode.to_str().and_then(|mode| mode.strip_prefix('-')).ok_or(USAGE)? {
        "d" => None,
        digits => Some(digits.parse()?),
    };
    let input = File::open(path)?;
    // Rust's stdout searches all that it writes for line ends, which would be charged to the peer.
    let output = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    match (library.to_str().ok_or(USAGE)?, level) {
        ("zstd", Some(level)) => zstd::compress(input, output, level, false),
        ("zstd-long", Some(level)) => zstd::compress(input, output, level, true),
        ("zstd" | "zstd-long", None) => zstd::decompress(input, output),
        ("libdeflate", Some(level)) => libdeflate::compress(input, output, level),
        ("libdeflate", None) => libdeflate::decompress(input, output),
        ("openzl", Some(level)) => openzl::compress(input, output, level),
        ("openzl", None) => openzl::decompress(input, output),
        (format @ ("gif" | "tiff"), Some(_)) => weezl::compress(input, output, format == "gif"),
        (format @ ("gif" | "tiff"), None) => weezl::decompress(input, output, format == "gif"),
        _ => Err(USAGE.into()),
    }
}
