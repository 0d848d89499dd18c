//! OpenZL's general LZ graph. It does not stream, so the input is cut into frames that stay in the
//! cache, as lzc's blocks do. Each frame is written after its length.

use std::fs::File;
use std::io::Write;

use openzl_sys as zl;

use crate::{Result, memory};

const FRAME_INPUT: usize = 4 << 20;

pub fn compress(input: File, mut output: File, level: i32) -> Result {
    let encoder = Encoder::new(level)?;
    let mut frame = memory::room(3 * FRAME_INPUT)?;
    for piece in memory::contents(&input)?.chunks(FRAME_INPUT) {
        let length = encoder.encode(piece, &mut frame)?;
        output.write_all(&u32::try_from(length)?.to_le_bytes())?;
        output.write_all(&frame[..length])?;
    }
    Ok(())
}

pub fn decompress(input: File, mut output: File) -> Result {
    let (decoder, frames) = (Decoder::new(), memory::contents(&input)?);
    let mut piece = memory::room(FRAME_INPUT)?;
    let mut rest = &frames[..];
    while let Some(field) = rest.split_off(..size_of::<u32>()) {
        let frame_length = u32::from_le_bytes(field.try_into()?) as usize;
        let frame = rest.split_off(..frame_length).ok_or("a frame is cut short")?;
        let length = decoder.decode(frame, &mut piece)?;
        output.write_all(&piece[..length])?;
    }
    Ok(())
}

/// Neither context is ever freed: the process ends with the file.
struct Encoder(*mut zl::ZL_CCtx);
struct Decoder(*mut zl::ZL_DCtx);

impl Encoder {
    fn new(level: i32) -> Result<Self> {
        let lz = zl::ZL_GraphID { gid: zl::ZL_StandardGraphID_lz };
        // SAFETY: both pointers come from OpenZL, and stay valid.
        unsafe {
            let context = zl::ZL_CCtx_create();
            let set = |parameter, to| value(zl::ZL_CCtx_setParameter(context, parameter, to));
            // Or the others would be forgotten after the first frame.
            set(zl::ZL_CParam_stickyParameters, 1)?;
            set(zl::ZL_CParam_compressionLevel, level)?;
            set(zl::ZL_CParam_formatVersion, zl::ZL_getDefaultEncodingVersion().try_into()?)?;
            let compressor = zl::ZL_Compressor_create();
            value(zl::ZL_Compressor_selectStartingGraphID(compressor, lz))?;
            value(zl::ZL_CCtx_refCompressor(context, compressor))?;
            Ok(Self(context))
        }
    }

    fn encode(&self, piece: &[u8], frame: &mut [u8]) -> Result<usize> {
        let (from, to) = (piece.as_ptr().cast(), frame.as_mut_ptr().cast());
        // SAFETY: the context is valid, and the lengths are those of the slices.
        value(unsafe { zl::ZL_CCtx_compress(self.0, to, frame.len(), from, piece.len()) })
    }
}

impl Decoder {
    fn new() -> Self {
        // SAFETY: it has no preconditions.
        Self(unsafe { zl::ZL_DCtx_create() })
    }

    fn decode(&self, frame: &[u8], piece: &mut [u8]) -> Result<usize> {
        let (from, to) = (frame.as_ptr().cast(), piece.as_mut_ptr().cast());
        // SAFETY: the context is valid, and the lengths are those of the slices.
        value(unsafe { zl::ZL_DCtx_decompress(self.0, to, piece.len(), from, frame.len()) })
    }
}

fn value(report: zl::ZL_Report) -> Result<usize> {
    // SAFETY: the report is OpenZL's own, and its value is taken only if it has one.
    let value = unsafe { (zl::ZL_isError(report) == 0).then(|| zl::ZL_validResult(report)) };
    value.ok_or_else(|| "OpenZL reports an error".into())
}
