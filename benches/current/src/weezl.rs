//! The weezl crate's LZW streams, of GIF and of TIFF. It has no levels.

use std::fs::File;
use std::io::BufReader;

use weezl::{BitOrder, decode::Decoder, encode::Encoder};

use crate::{BUFFER, Result};

pub fn compress(input: File, output: File, is_gif: bool) -> Result {
    let mut encoder = match is_gif {
        true => Encoder::new(BitOrder::Lsb, 8),
        false => Encoder::with_tiff_size_switch(BitOrder::Msb, 8),
    };
    let mut stream = encoder.into_stream(output);
    stream.set_buffer_size(BUFFER);
    Ok(stream.encode_all(BufReader::with_capacity(BUFFER, input)).status?)
}

pub fn decompress(input: File, output: File, is_gif: bool) -> Result {
    let mut decoder = match is_gif {
        true => Decoder::new(BitOrder::Lsb, 8),
        false => Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
    };
    let mut stream = decoder.into_stream(output);
    stream.set_buffer_size(BUFFER);
    Ok(stream.decode_all(BufReader::with_capacity(BUFFER, input)).status?)
}
