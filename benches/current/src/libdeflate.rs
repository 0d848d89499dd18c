//! libdeflate, which takes a gzip file of one member whole.

use std::fs::File;
use std::io::Write;

use libdeflater::{CompressionLvl, Compressor, Decompressor};

use crate::{Result, memory};

pub fn compress(input: File, mut output: File, level: i32) -> Result {
    let level = CompressionLvl::new(level).map_err(|_| "libdeflate has no such level")?;
    let (mut compressor, original) = (Compressor::new(level), memory::contents(&input)?);
    let mut member = memory::room(compressor.gzip_compress_bound(original.len()))?;
    let length = compressor.gzip_compress(&original, &mut member)?;
    Ok(output.write_all(&member[..length])?)
}

/// The trailer gives the size, so the original must be under 4 GiB.
pub fn decompress(input: File, mut output: File) -> Result {
    let member = memory::contents(&input)?;
    let size_field = member.last_chunk().ok_or("not a gzip file")?;
    let mut original = memory::room(u32::from_le_bytes(*size_field) as usize)?;
    let length = Decompressor::new().gzip_decompress(&member, &mut original)?;
    Ok(output.write_all(&original[..length])?)
}
