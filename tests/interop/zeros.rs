//! Gigabytes of zeros, which the peers pack into very little, must unpack in bounded memory.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

use weezl::{BitOrder, encode::Encoder};

use crate::common::{LZC, filter, lzc, stderr};
use crate::gif::in_sub_blocks;
use crate::programs::program;

const GIB: u64 = 1 << 30;
const MEBIBYTES_PER_THREAD: u64 = 64;

fn zeros(size: u64) -> impl BufRead + Send {
    BufReader::with_capacity(1 << 20, io::repeat(0).take(size))
}

fn packed_by(mut command: Command, size: u64) -> Vec<u8> {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let feeder = std::thread::spawn(move || io::copy(&mut zeros(size), &mut stdin).unwrap());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && feeder.join().unwrap() == size);
    output.stdout
}

fn packed_by_weezl(mut encoder: Encoder, size: u64) -> Vec<u8> {
    let mut packed = Vec::new();
    encoder.into_stream(&mut packed).encode_all(zeros(size)).status.unwrap();
    packed
}

/// Counts what is written to it, which must be zeros.
struct OnlyZeros;

impl Write for OnlyZeros {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        assert_eq!(bytes.iter().fold(0, |any, byte| any | byte), 0);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[track_caller]
fn assert_unpacks_in_bounded_memory(flags: &str, threads: u64, packed: &[u8], size: u64) {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(packed).unwrap();
    let mut command = program("time -f %M");
    command.arg(LZC).args(format!("decompress -c -T{threads} {flags}").split_whitespace());
    command.arg(file.path()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdout = BufReader::with_capacity(1 << 20, child.stdout.take().unwrap());
    let count = io::copy(&mut stdout, &mut OnlyZeros).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && count == size, "{count} bytes: {}", stderr(&output));
    let mebibytes = stderr(&output).trim().parse::<u64>().unwrap() >> 10;
    assert!(mebibytes <= threads * MEBIBYTES_PER_THREAD, "{mebibytes} MiB on {threads} threads");
}

#[test]
#[ignore = "long; needs ncompress and GNU time"]
fn compress_fills_its_dictionary_with_zeros_and_goes_on() {
    // The dictionary is full after 2.13 GB.
    let size = 2 * GIB + GIB / 8;
    let file = packed_by(program("compress -c"), size);
    for threads in [1, 2] {
        assert_unpacks_in_bounded_memory("", threads, &file, size);
    }
}

#[test]
#[ignore = "long; needs isal and GNU time"]
fn one_gzip_member_may_hold_more_than_its_length_field_can_count() {
    let size = 4 * GIB + 12345;
    let file = packed_by(program("igzip -1 -c"), size);
    assert_unpacks_in_bounded_memory("", 1, &file, size);
    let listing = String::from_utf8(filter(&mut lzc("list --json"), &file)).unwrap();
    assert!(listing.contains(&size.to_string()), "{listing}");
}

#[test]
#[ignore = "long; needs GNU time"]
fn weezl_packs_zeros_as_gif_and_tiff() {
    let size = GIB;
    let gif = in_sub_blocks(8, &packed_by_weezl(Encoder::new(BitOrder::Lsb, 8), size), 255);
    assert_unpacks_in_bounded_memory("-F gif", 1, &gif, size);
    let tiff = packed_by_weezl(Encoder::with_tiff_size_switch(BitOrder::Msb, 8), size);
    assert_unpacks_in_bounded_memory("-F tiff", 1, &tiff, size);
}

/// spandsp would hold all of the input in memory, so this stream is our own.
#[test]
#[ignore = "long; needs GNU time"]
fn v42bis_unpacks_its_longest_strings_with_its_largest_dictionary() {
    let flags = "-F v42bis --codewords 65535 --max-string 250";
    let stream = packed_by(lzc(&format!("compress {flags}")), GIB / 2);
    assert_unpacks_in_bounded_memory(flags, 1, &stream, GIB / 2);
}
