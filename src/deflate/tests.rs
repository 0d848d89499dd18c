//! Both directions against another implementation, on the tuned path and on the portable one.

use std::io::{Read, Write};

use super::{Deflater, Inflater, MAX_LENGTH, Progress, WINDOW};
use crate::codec::{CodecError, Level};
use crate::cpu;
use crate::samples::{self, Rng};

/// All that can be decoded, and how it ended.
fn inflated(stream: &[u8]) -> (Vec<u8>, Result<usize, CodecError>) {
    let (mut inflater, mut position, mut data) = (Inflater::default(), 0, Vec::new());
    loop {
        let outcome = inflater.run(stream, &mut position, true);
        data.extend(inflater.output());
        if outcome != Ok(Progress::OutputFull) {
            return (data, outcome.map(|_| position));
        }
    }
}

fn deflated(data: &[u8], start: usize, level: Level) -> Vec<u8> {
    let mut stream = Vec::new();
    Deflater::new(Some(level)).compress(data, start, true, &mut stream);
    stream
}

fn deflated_by_peer(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

fn inflated_by_peer(stream: &[u8]) -> Vec<u8> {
    let mut data = Vec::new();
    flate2::read::DeflateDecoder::new(stream).read_to_end(&mut data).unwrap();
    data
}

/// A match of every length at each of many distances.
fn every_match() -> Vec<u8> {
    let (mut data, mut rng) = (Vec::new(), Rng(1));
    for distance in (1..10).chain([15, 16, 17, 31, 32, 33, 63, 64, 65]) {
        for length in 3..=MAX_LENGTH + 3 {
            let pattern = samples::random(rng.next(), distance);
            data.extend(pattern.iter().cycle().take(distance + length));
        }
    }
    data
}

#[test]
fn matches_of_every_length_are_copied() {
    let data = every_match();
    let stream = deflated_by_peer(&data);
    assert!(inflated(&stream).0 == data);
    assert!(cpu::portable(|| inflated(&stream)).0 == data);
}

#[test]
fn both_loops_stop_at_the_same_damage() {
    let (stream, mut rng) = (deflated_by_peer(&samples::mixed(1, 20_000)), Rng(2));
    for _ in 0..1000 {
        let mut damaged = stream.clone();
        damaged[rng.below(stream.len())] ^= 1 << rng.below(8);
        assert!(inflated(&damaged) == cpu::portable(|| inflated(&damaged)));
    }
}

#[test]
fn every_level_writes_the_same_readable_bytes_on_any_processor() {
    let far = samples::random(3, WINDOW).repeat(2);
    let data = [samples::mixed(2, 300_000), far, every_match()[..100_000].to_vec()].concat();
    for level in Level::all() {
        let stream = deflated(&data, 0, level);
        assert!(inflated_by_peer(&stream) == data, "{level:?}");
        assert!(cpu::portable(|| deflated(&data, 0, level)) == stream, "{level:?}");
    }
}
