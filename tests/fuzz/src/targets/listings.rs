//! `lzc explain stream`: its plain decoders, against the tuned ones.
//!
//! Input: the format, and then a stream.

use serde_json::Value;

use super::{decode, encode, originals, reading};
use crate::explain::stream::{Ending, Layout, Request, explain};
use crate::format::{self, EncodeOptions, Format, StreamOptions};

/// An item may stand for as many bytes as came before it.
const LIMIT: usize = 1000;

static FORMATS: [&Format; 7] =
    [format::Z, format::GZIP, format::ZLIB, format::GIF, format::TIFF, format::PDF, format::V42BIS];

pub fn check(input: &[u8]) {
    let Some((&choice, bytes)) = input.split_first() else { return };
    let format = Some(FORMATS[usize::from(choice) % FORMATS.len()]);
    let request = Request { bytes, format, options: StreamOptions::default(), limit: LIMIT };
    let (mut table, mut json) = (Vec::new(), Vec::new());
    explain(&request, Layout::Table { width: choice.into() }, &mut table).unwrap();
    let table = String::from_utf8(table).unwrap();
    assert!(!table.contains(|symbol: char| symbol.is_control() && symbol != '\n'), "{table:?}");

    let ending = explain(&request, Layout::Json, &mut json).unwrap();
    let listing: Value = serde_json::from_slice(&json).unwrap();
    let items = listing["items"].as_array().unwrap().iter();
    let plain: String = items.map(|item| item["hex"].as_str().unwrap()).collect();
    if let (Ending::Complete, (tuned, Ok(_))) = (ending, decode(bytes, &reading(format))) {
        let tuned: String = tuned.iter().map(|byte| format!("{byte:02x}")).collect();
        assert!(tuned.starts_with(&plain));
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let seeds = |(choice, &format): (u8, &&'static Format)| {
        let seed = move |data: Vec<u8>| [vec![choice], encode(&data, &EncodeOptions::new(format))];
        originals().into_iter().map(move |data| seed(data).concat())
    };
    (0..).zip(&FORMATS).flat_map(seeds).collect()
}
