//! zstd, streaming as its own program does.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};

use crate::{BUFFER, Result};

/// As `zstd --long=27`, which is also the most that a decoder accepts unasked.
const LONG_WINDOW_BITS: u32 = 27;

pub fn compress(input: File, output: File, level: i32, long: bool) -> Result {
    let mut encoder = zstd::Encoder::new(output, level)?;
    // zstd fits its tables to a size that it knows.
    encoder.set_pledged_src_size(Some(input.metadata()?.len()))?;
    encoder.include_checksum(true)?;
    if long {
        encoder.window_log(LONG_WINDOW_BITS)?;
        encoder.long_distance_matching(true)?;
    }
    pour(input, &mut encoder)?;
    Ok(encoder.do_finish()?)
}

pub fn decompress(input: File, output: File) -> Result {
    Ok(pour(zstd::Decoder::new(input)?, output)?)
}

/// `io::copy` does not promise pieces this large.
fn pour(source: impl Read, mut sink: impl Write) -> io::Result<()> {
    let mut source = BufReader::with_capacity(BUFFER, source);
    while let piece @ [_, ..] = source.fill_buf()? {
        sink.write_all(piece)?;
        let length = piece.len();
        source.consume(length);
    }
    Ok(())
}
