//! The weezl crate as a program, so that it can be timed like the other peers.
//!
//! The benchmark starts itself again as `weezl gif|tiff [-d] -c FILE`.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufReader, Write};

use anyhow::{Result, bail};
use weezl::{BitOrder, decode::Decoder, encode::Encoder};

pub const NAME: &str = "weezl";

/// Large enough to make system calls rare, and small enough to stay in the cache.
const BUFFER: usize = 256 << 10;

pub fn run(words: &[OsString]) -> Result<()> {
    let [format, flags @ .., path] = words else { bail!("usage: {NAME} gif|tiff [-d] -c FILE") };
    let input = BufReader::with_capacity(BUFFER, File::open(path)?);
    let mut output = unbuffered_stdout()?;
    let is_gif = format == "gif";
    if flags.iter().any(|flag| flag == "-d") {
        let mut decoder = match is_gif {
            true => Decoder::new(BitOrder::Lsb, 8),
            false => Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
        };
        let mut stream = decoder.into_stream(&mut output);
        stream.set_buffer_size(BUFFER);
        stream.decode_all(input).status?;
    } else {
        let mut encoder = match is_gif {
            true => Encoder::new(BitOrder::Lsb, 8),
            false => Encoder::with_tiff_size_switch(BitOrder::Msb, 8),
        };
        let mut stream = encoder.into_stream(&mut output);
        stream.set_buffer_size(BUFFER);
        stream.encode_all(input).status?;
    }
    Ok(output.flush()?)
}

/// Rust's stdout searches all that it writes for line ends, which would be charged to weezl.
fn unbuffered_stdout() -> io::Result<impl Write> {
    #[cfg(unix)]
    return std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().map(File::from);
    #[cfg(not(unix))]
    Ok(io::stdout())
}
