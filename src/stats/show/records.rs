//! Measurements for programs. JSON and CSV are written from the same records, so they have the
//! same columns, and a record at a time, so a long run needs no second copy of its results.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Map, Value, json};

use crate::files::Origin;
use crate::stats::Method;
use crate::stats::entropy::Entropy;
use crate::stats::group::Group;
use crate::stats::round_trip::RoundTrip;
use crate::stats::survey::Measured;
use crate::stats::tally::Tally;
use crate::text::{printable, printable_json, printable_path};

/// Values by column name, in the order of the columns.
pub type Record = Map<String, Value>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Json,
    Csv,
}

pub fn by_file(files: &[Measured], methods: &[Method]) -> impl Iterator<Item = Record> {
    files.iter().flat_map(move |file| {
        let tallies = file.tallies();
        methods.iter().zip(file.whole()).map(move |(method, trip)| {
            let more = json!({ "best": trip.tally.is_best_of(&tallies) });
            record(path(file.origin.path()), method, &trip.tally, Some(trip), more)
        })
    })
}

pub fn by_type(files: &[Measured], methods: &[Method]) -> impl Iterator<Item = Record> {
    Group::by_type(files).into_iter().flat_map(move |group| {
        methods.iter().zip(group.tallies.clone()).map(move |(method, tally)| {
            let more = json!({ "best": tally.is_best_of(&group.tallies), "files": group.files });
            record(group.name.clone(), method, &tally, None, more)
        })
    })
}

pub fn sweeps(files: &[Measured], methods: &[Method]) -> impl Iterator<Item = Record> {
    files.iter().flat_map(move |file| {
        methods.iter().zip(&file.sweeps).flat_map(move |(method, sweep)| {
            let more = json!({ "file_size": file.size(), "pays_from": sweep.pays_from() });
            sweep.trips.iter().map(move |trip| {
                record(path(file.origin.path()), method, &trip.tally, Some(trip), more.clone())
            })
        })
    })
}

pub fn entropies(files: &[(&Origin, Entropy)]) -> impl Iterator<Item = Record> {
    files.iter().map(|(origin, entropy)| {
        fields(json!({
            "path": path(origin.path()),
            "size": entropy.size,
            "h0": entropy.by_order[0],
            "h1": entropy.by_order[1],
            "h2": entropy.by_order[2],
            "huffman_rate": entropy.huffman_rate,
            "lzw_rate": entropy.lzw_rate,
            "huffman_efficiency": entropy.huffman_efficiency(),
            "too_short_for_h2": entropy.too_short[2],
            "too_short_for_h1": entropy.too_short[1],
        }))
    })
}

fn record(
    path: String,
    method: &Method,
    tally: &Tally,
    trip: Option<&RoundTrip>,
    more: Value,
) -> Record {
    let mut record = fields(json!({
        "path": path,
        "codec": method.name,
        "size": tally.size,
        "compressed_size": tally.compressed_size,
        "ratio": tally.ratio(),
        "saving": tally.saving(),
        "bits_per_byte": tally.bits_per_byte(),
        "md5": trip.map(|trip| trip.md5.to_string()),
        "round_trip_md5": trip.map(|trip| trip.round_trip_md5.to_string()),
        "round_trip_ok": tally.failures == 0,
        "compress_mb_s": tally.compress_mb_s(),
        "decompress_mb_s": tally.decompress_mb_s(),
        "format": method.encode.format.name,
    }));
    record.extend(fields(more));
    record
}

fn fields(object: Value) -> Record {
    if let Value::Object(fields) = object { fields } else { Record::new() }
}

/// Exact where it can be. Otherwise bytes are spelled out, so that different names stay different.
fn path(path: &Path) -> String {
    path.to_str().map_or_else(|| printable_path(path), String::from)
}

pub fn write(
    records: impl Iterator<Item = Record>,
    notation: Notation,
    output: &mut impl Write,
) -> io::Result<()> {
    match notation {
        Notation::Json => write_json(records, output),
        Notation::Csv => write_csv(records, output),
    }
}

/// An array with one record on each line.
fn write_json(records: impl Iterator<Item = Record>, output: &mut impl Write) -> io::Result<()> {
    write!(output, "[")?;
    for (index, record) in records.enumerate() {
        let separator = if index == 0 { "" } else { "," };
        write!(output, "{separator}\n  {}", printable_json(&Value::Object(record).to_string()))?;
    }
    writeln!(output, "\n]")
}

fn write_csv(records: impl Iterator<Item = Record>, output: &mut impl Write) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(output);
    for (index, record) in records.enumerate() {
        if index == 0 {
            csv.write_record(record.keys()).map_err(io_error)?;
        }
        csv.write_record(record.values().map(csv_cell)).map_err(io_error)?;
    }
    csv.flush()
}

/// Unwraps the system's own error, so that a closed pipe is still known for one.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// A spreadsheet runs text that looks like a formula, unless an apostrophe comes first.
fn csv_cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => {
            let text = printable(text);
            let is_formula = text != "-" && text.trim_start().starts_with(['=', '+', '-', '@']);
            if is_formula { format!("'{text}") } else { text }
        }
        other => other.to_string(),
    }
}
