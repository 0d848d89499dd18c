//! `--verify`: the MD5 of what went in must be the MD5 of what comes back out.
//!
//! A file is read back. A pipe or a device cannot be, so a second thread decodes a copy of the
//! bytes as they are written. If no thread can be had, the copy goes to a nameless file. In no case
//! does memory grow with the input.

use std::fs::File;
use std::io::{self, BufReader, PipeReader, Seek, Write};
use std::{panic, thread};

use anyhow::{Context, Result, anyhow, ensure};

use super::convert::name_output;
use crate::files::{Digest, Hashed, Output};
use crate::format::{self, DecodeOptions, EncodeOptions, Input};

const FAILED: &str = "verification failed";

impl Input for &File {}
impl Input for PipeReader {}

/// Compresses, and proves that the output decodes to the input.
pub fn compress(input: &mut dyn Input, output: &mut Output, options: &EncodeOptions) -> Result<()> {
    let mut input = Hashed::new(input);
    let decoded = if output.target().is_some() {
        format::compress(&mut input, output, options)
            .map_err(|error| name_output(error, output))?;
        decode(&mut output.read_back().context(FAILED)?, options)?
    } else {
        compress_and_decode(&mut input, output, options)?
    };
    compare(input.digest(), decoded)
}

/// Proves that a decompressed file holds the bytes that were decoded.
pub fn written(output: &mut Output, expected: Digest) -> Result<()> {
    let mut found = Hashed::new(io::sink());
    let mut file = BufReader::with_capacity(128 << 10, output.read_back().context(FAILED)?);
    io::copy(&mut file, &mut found).context(FAILED)?;
    compare(expected, found.digest())
}

fn compress_and_decode(
    input: &mut dyn Input,
    output: &mut Output,
    options: &EncodeOptions,
) -> Result<Digest> {
    let (mut reader, copy) = io::pipe().context(FAILED)?;
    thread::scope(|scope| {
        let decoder =
            thread::Builder::new().spawn_scoped(scope, move || decode(&mut reader, options));
        let Ok(decoder) = decoder else { return compress_then_decode(input, output, options) };
        let compressed = format::compress(input, &mut Tee { output, copy }, options);
        let decoded = decoder.join().unwrap_or_else(|bug| panic::resume_unwind(bug));
        compressed.map_err(|error| name_output(error, output))?;
        decoded
    })
}

fn compress_then_decode(
    input: &mut dyn Input,
    output: &mut Output,
    options: &EncodeOptions,
) -> Result<Digest> {
    let mut copy = &tempfile::tempfile().context(FAILED)?;
    format::compress(input, &mut Tee { output, copy }, options)
        .map_err(|error| name_output(error, output))?;
    copy.rewind().context(FAILED)?;
    decode(&mut copy, options)
}

fn decode(packed: &mut dyn Input, written_with: &EncodeOptions) -> Result<Digest> {
    let EncodeOptions { format, stream, threads, .. } = *written_with;
    let options = DecodeOptions { stream, threads, ..DecodeOptions::for_own(format) };
    let mut decoded = Hashed::new(io::sink());
    let summary = format::decompress(packed, &mut decoded, &options)
        .map_err(|error| anyhow!("{FAILED}: {error}"))?;
    match summary.warnings.first() {
        Some(warning) => Err(anyhow!("{FAILED}: {warning}")),
        None => Ok(decoded.digest()),
    }
}

fn compare(expected: Digest, found: Digest) -> Result<()> {
    ensure!(expected == found, "{FAILED}: the data has MD5 {expected}, but came back as {found}");
    Ok(())
}

struct Tee<'a, W> {
    output: &'a mut Output,
    copy: W,
}

impl<W: Write> Write for Tee<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.output.write(bytes)?;
        // If this fails, the decoder has given up or will find the copy cut, and will say so.
        drop(self.copy.write_all(&bytes[..count]));
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::Existing;

    /// An output that holds `bytes` which nobody meant to write.
    fn spoiled_output(folder: &tempfile::TempDir, bytes: &[u8]) -> Output {
        let mut output = Output::create(&folder.path().join("a"), Existing::Refuse, None).unwrap();
        output.write_all(bytes).unwrap();
        output
    }

    #[test]
    fn an_output_that_does_not_decode_to_the_input_fails() {
        let (folder, options) = (tempfile::tempdir().unwrap(), EncodeOptions::new(format::LZC));
        let mut valid_frame = Vec::new();
        format::compress(&mut &b"extra"[..], &mut valid_frame, &options).unwrap();
        for (stray, cause) in [(&b"junk"[..], FAILED), (&valid_frame, "came back as")] {
            let mut output = spoiled_output(&folder, stray);
            let error = compress(&mut &b"data"[..], &mut output, &options).unwrap_err();
            assert!(error.to_string().contains(cause), "{error}");
        }
    }

    #[test]
    fn a_file_that_differs_from_what_was_decoded_fails() {
        let folder = tempfile::tempdir().unwrap();
        let mut decoded = Hashed::new(io::sink());
        decoded.write_all(b"data").unwrap();
        let expected = decoded.digest();
        assert!(written(&mut spoiled_output(&folder, b"data"), expected).is_ok());
        assert!(written(&mut spoiled_output(&folder, b"date"), expected).is_err());
    }
}
