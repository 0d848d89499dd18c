//! One input, compressed and decompressed by one method.
//!
//! The bytes go through the very functions that `lzc compress` and `lzc decompress` call. Each
//! direction is timed whole, and the time spent inside its reader and writer is taken off. What
//! remains is the codec and its framing, without the disk, MD5 or the progress bar.

use std::io::{self, Read, Seek, Write};
use std::time::{Duration, Instant};
use std::{panic, thread};

use anyhow::Result;

use super::relay::relay;
use super::subject::MEMORY_LIMIT;
use super::tally::Tally;
use super::{Method, OnProgress};
use crate::files::{Digest, Hashed};
use crate::format::{self, Input};

#[derive(Debug)]
pub struct RoundTrip {
    pub tally: Tally,
    pub md5: Digest,
    /// Of all that the decoder wrote, even if it then failed.
    pub round_trip_md5: Digest,
    /// Why the original did not come back, if it did not.
    pub failure: Option<String>,
}

/// `length` is that of `input`. An error means that nothing was measured.
pub fn measure(
    input: impl Read + Send,
    length: u64,
    method: &Method,
    on_progress: OnProgress,
) -> Result<RoundTrip> {
    let mut input = Hashed::new(Reported { input, on_progress });
    let mut output = Hashed::new(io::sink());
    let (encoded, decoded) = if length <= MEMORY_LIMIT {
        let mut packed = Vec::new();
        (encode(&mut input, &mut packed, method)?, decode(packed.as_slice(), &mut output, method))
    } else {
        in_turns(&mut input, &mut output, method)
            .unwrap_or_else(|| through_a_file(&mut input, &mut output, method))?
    };
    let (md5, round_trip_md5) = (input.digest(), output.digest());
    let mismatch = || format!("the data has MD5 {md5}, but came back as {round_trip_md5}");
    let failure = decoded.complaint.or_else(|| (md5 != round_trip_md5).then(mismatch));
    let tally =
        Tally { decompress_time: decoded.time, failures: failure.is_some().into(), ..encoded };
    Ok(RoundTrip { tally, md5, round_trip_md5, failure })
}

/// Decodes on a second thread what is encoded on this one. `None` if no thread can be had.
fn in_turns(
    input: impl Read + Send,
    output: impl Write + Send,
    method: &Method,
) -> Option<Result<(Tally, Decoded)>> {
    let (writer, reader) = relay();
    thread::scope(|scope| {
        let decoding = || decode(reader, output, method);
        let decoder = thread::Builder::new().spawn_scoped(scope, decoding).ok()?;
        let encoded = encode(input, writer, method);
        let decoded = decoder.join().unwrap_or_else(|bug| panic::resume_unwind(bug));
        Some(encoded.map(|encoded| (encoded, decoded)))
    })
}

fn through_a_file(
    input: impl Read + Send,
    output: impl Write + Send,
    method: &Method,
) -> Result<(Tally, Decoded)> {
    let mut packed = tempfile::tempfile()?;
    let encoded = encode(input, &packed, method)?;
    packed.rewind()?;
    Ok((encoded, decode(packed, output, method)))
}

pub fn encode(
    input: impl Read + Send,
    output: impl Write + Send,
    method: &Method,
) -> Result<Tally> {
    let (mut input, mut output) = (Metered::new(input), Metered::new(output));
    let started = Instant::now();
    format::compress(&mut input, &mut output, &method.encode)?;
    let compress_time = started.elapsed().saturating_sub(input.time + output.time);
    Ok(Tally {
        size: input.bytes,
        compressed_size: output.bytes,
        compress_time,
        ..Tally::default()
    })
}

pub struct Decoded {
    pub time: Duration,
    /// The decoder's error or warning.
    complaint: Option<String>,
}

pub fn decode(packed: impl Read + Send, output: impl Write + Send, method: &Method) -> Decoded {
    let (mut input, mut output) = (Metered::new(packed), Metered::new(output));
    let started = Instant::now();
    let outcome = format::decompress(&mut input, &mut output, &method.decode);
    let time = started.elapsed().saturating_sub(input.time + output.time);
    let complaint = match outcome {
        Ok(summary) => summary.warnings.first().map(ToString::to_string),
        Err(error) => Some(error.to_string()),
    };
    Decoded { time, complaint }
}

/// A reader or writer that counts its bytes, and the time that it takes over them.
struct Metered<T> {
    inner: T,
    bytes: u64,
    time: Duration,
}

impl<T> Metered<T> {
    fn new(inner: T) -> Self {
        Self { inner, bytes: 0, time: Duration::ZERO }
    }

    fn meter(&mut self, transfer: impl FnOnce(&mut T) -> io::Result<usize>) -> io::Result<usize> {
        let started = Instant::now();
        let outcome = transfer(&mut self.inner);
        self.time += started.elapsed();
        outcome.inspect(|&count| self.bytes += count as u64)
    }
}

impl<T: Read> Read for Metered<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.meter(|inner| inner.read(buffer))
    }
}

impl<T: Read + Send> Input for Metered<T> {}

impl<T: Write> Write for Metered<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.meter(|inner| inner.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

struct Reported<'a, T> {
    input: T,
    on_progress: OnProgress<'a>,
}

impl<T: Read> Read for Reported<'_, T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.input.read(buffer).inspect(|&count| (self.on_progress)(count as u64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog;
    use crate::format::ByteRange;

    #[test]
    fn a_decoder_that_fails_or_loses_bytes_is_caught_and_the_size_is_still_measured() {
        let sound = Method::codec(catalog::by_name("huffman").unwrap());
        let (mut failing, mut lossy) = (sound.clone(), sound.clone());
        failing.decode.format = Some(format::GZIP);
        lossy.decode.range = Some(ByteRange { start: 1, length: None });
        for length in [100, MEMORY_LIMIT + 1] {
            let trip = |method| measure(io::repeat(7).take(length), length, method, &drop).unwrap();
            let expected = trip(&sound);
            assert_eq!(expected.failure, None);
            for (method, cause) in [(&failing, "gzip"), (&lossy, "came back as")] {
                let RoundTrip { tally, failure, .. } = trip(method);
                assert!(failure.unwrap().contains(cause));
                assert_eq!(tally.failures, 1);
                assert_eq!(tally.compressed_size, expected.tally.compressed_size);
            }
        }
    }

    #[test]
    fn waiting_for_the_input_counts_in_neither_direction() {
        const WAIT: Duration = Duration::from_millis(20);
        let method = Method::codec(catalog::by_name("huffman").unwrap());
        for length in [100, MEMORY_LIMIT + 1] {
            let wait_at_the_end =
                |count| thread::sleep(if count == 0 { WAIT } else { Duration::ZERO });
            let started = Instant::now();
            let tally = measure(io::repeat(7).take(length), length, &method, &wait_at_the_end)
                .unwrap()
                .tally;
            let rest = started.elapsed() - WAIT;
            assert!(tally.compress_time <= rest && tally.decompress_time <= rest);
        }
    }
}
