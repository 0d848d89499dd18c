//! Round trips. Streams built by hand and by another coder are in tests/interop.

use crate::format::{self, DecodeOptions, EncodeOptions, Error, StreamOptions};
use crate::samples::{self, Rng};

use super::CHUNK;

fn parameters(codewords: u16, max_string: u8) -> StreamOptions {
    StreamOptions { codewords: Some(codewords), max_string: Some(max_string), early_change: None }
}

fn encode(mut data: &[u8], stream: StreamOptions) -> Vec<u8> {
    let mut packed = Vec::new();
    let options = EncodeOptions { stream, ..EncodeOptions::new(format::V42BIS) };
    format::compress(&mut data, &mut packed, &options).unwrap();
    packed
}

fn decode(mut packed: &[u8], stream: StreamOptions) -> Result<Vec<u8>, Error> {
    let mut data = Vec::new();
    let options = DecodeOptions { format: Some(format::V42BIS), stream, ..Default::default() };
    format::decompress(&mut packed, &mut data, &options).map(|_| data)
}

#[test]
fn every_kind_of_data_comes_back_at_the_edges_of_both_parameters() {
    for (codewords, max_string) in [(512, 6), (512, 250), (513, 9), (2048, 6), (65535, 250)] {
        let stream = parameters(codewords, max_string);
        for data in samples::assortment(300_000).iter().take(20) {
            assert!(decode(&encode(data, stream), stream).unwrap() == *data, "{stream:?}");
        }
    }
}

#[test]
fn data_that_ends_around_a_chunk_edge_comes_back() {
    let stream = StreamOptions::default();
    for data in [samples::text(1, CHUNK + 2), samples::random(1, CHUNK + 2)] {
        for length in (CHUNK - 300..=CHUNK + 2).chain([0]) {
            let data = &data[..length];
            assert!(decode(&encode(data, stream), stream).unwrap() == data, "{length}");
        }
    }
}

#[test]
fn random_bytes_between_texts_travel_as_they_are() {
    let (text, noise) = (samples::text(1, 50_000), samples::random(2, 50_000));
    let size = |data: &[u8]| encode(data, StreamOptions::default()).len();
    assert!(size(&text) < text.len() * 3 / 4);
    let apart = 2 * size(&text) + noise.len();
    assert!(size(&[&text[..], &noise, &text].concat()) < apart + noise.len() / 50);
}

#[test]
fn damaged_streams_are_decoded_or_refused() {
    let stream = parameters(600, 20);
    let (packed, mut rng) = (encode(&samples::mixed(3, 6000), stream), Rng(4));
    let outcomes = (0..2000).map(|_| decode(&samples::mutated(&mut rng, &packed), stream));
    let errors: Vec<Error> = outcomes.filter_map(Result::err).collect();
    assert!(errors.len() > 200);
    assert!(errors.iter().all(|error| matches!(error, Error::Damaged { .. } | Error::Cut { .. })));
}
