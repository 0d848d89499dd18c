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

#[test]
fn inputs_of_every_small_size_come_back() {
    let data = [samples::periodic(5, 150), samples::text(1, 150)].concat();
    for level in Level::all() {
        let mut deflater = Deflater::new(Some(level));
        for data in (0..data.len()).flat_map(|size| [&data[..size], &data[size..]]) {
            let mut stream = Vec::new();
            deflater.compress(data, 0, true, &mut stream);
            assert_eq!(inflated(&stream).0, data, "{level:?}");
        }
    }
}

#[test]
fn a_piece_matches_the_bytes_before_it_whatever_was_compressed_earlier() {
    let history = samples::mixed(4, 3 * WINDOW);
    let data = [&history, &history[history.len() - 20_000..]].concat();
    for level in Level::all() {
        let (mut deflater, mut stream) = (Deflater::new(Some(level)), Vec::new());
        deflater.compress(&history, 0, false, &mut stream);
        let first = stream.len();
        deflater.compress(&data, history.len(), true, &mut stream);
        assert!(inflated_by_peer(&stream) == data, "{level:?}");
        assert!(stream[first..] == deflated(&data, history.len(), level), "{level:?}");
        assert!(stream.len() - first < 1500, "{level:?}: {}", stream.len() - first);
    }
}

#[test]
fn a_short_period_takes_a_few_bits_for_each_longest_match() {
    for (level, period) in Level::all().flat_map(|level| [1, 2, 7].map(|period| (level, period))) {
        let size = deflated(&samples::periodic(period, 1000 * MAX_LENGTH), 0, level).len();
        assert!(size < 1000 * 4 / 8, "{level:?}, {period}: {size}");
    }
}
