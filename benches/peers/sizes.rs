//! The sizes of the two main codecs on each kind of data, and on small files.

use anyhow::Result;

use crate::bench::Bench;
use crate::data::Input;
use crate::markdown::{ABSENT, Table, at_most};
use crate::tools::{self, Tool};

/// What the container may add to a small file, beyond a zstd frame.
const CONTAINER_BYTES: u64 = 20;

struct Column {
    method: &'static str,
    peer: Tool,
    /// The largest multiple of the peer's size, for any one file.
    limit: f64,
    /// Bytes of each file that do not count toward that limit.
    allowance: u64,
}

fn columns(limits: [f64; 2], lz77_allowance: u64) -> [Column; 2] {
    [
        Column { method: "lzw", peer: tools::gzip(), limit: limits[0], allowance: 0 },
        Column {
            method: "lz77",
            peer: tools::zstd(3),
            limit: limits[1],
            allowance: lz77_allowance,
        },
    ]
}

const HEADINGS: [&str; 4] = ["file", "bytes", "`lzw` over gzip -6", "`lz77` over zstd -3"];

pub fn kinds(bench: &mut Bench, inputs: &[Input]) -> Result<()> {
    let mut table = Table::new("Each kind of everyday data", HEADINGS).introduced(
        "Sizes. `lzw` may be 1.1 times its peer's, and `lz77` no larger than its peer's.",
    );
    add_files(bench, &mut table, inputs, &columns([1.1, 1.0], 0))?;
    bench.print(&table);
    Ok(())
}

pub fn small_files(bench: &mut Bench, inputs: &[Input]) -> Result<()> {
    let mut table = Table::new("Small files", HEADINGS).introduced(
        "Sizes. For one file, `lzw` may be 1.15 times its peer's, and `lz77` 1.02 times, once 20 \
         bytes are taken off for the container. Neither sum may be larger than its peer's.",
    );
    let sums = add_files(bench, &mut table, inputs, &columns([1.15, 1.02], CONTAINER_BYTES))?;
    if sums.iter().any(Option::is_some) {
        let total = inputs.iter().map(|input| input.size).sum::<u64>().to_string();
        let cells = sums.map(|sum| sum.map_or(ABSENT.into(), |sum| at_most(sum, 1.0, 3)));
        table.add("in sum".into(), [total].into_iter().chain(cells));
    }
    bench.print(&table);
    Ok(())
}

/// Returns each column's multiple for all the files together, if it was measured.
fn add_files(
    bench: &mut Bench,
    table: &mut Table,
    inputs: &[Input],
    columns: &[Column; 2],
) -> Result<[Option<f64>; 2]> {
    let mut sums = [[0, 0]; 2];
    for input in inputs {
        let mut cells = [ABSENT; 2].map(String::from);
        for (index, Column { method, peer, limit, allowance }) in columns.iter().enumerate() {
            if bench.is_chosen(method) && bench.has(peer) {
                let ours = bench.trip(&tools::lzc(method, 1), input)?.compressed_size;
                let theirs = bench.trip(peer, input)?.compressed_size;
                sums[index] = [sums[index][0] + ours, sums[index][1] + theirs];
                let multiple = ours.saturating_sub(*allowance) as f64 / theirs as f64;
                cells[index] = at_most(multiple, *limit, 3);
            }
        }
        if cells != [ABSENT; 2] {
            table.add(input.name.clone(), [input.size.to_string()].into_iter().chain(cells));
        }
    }
    Ok(sums.map(|[ours, theirs]| (theirs > 0).then(|| ours as f64 / theirs as f64)))
}
