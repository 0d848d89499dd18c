//! What is measured against which peer, with the floor and the goal of each figure.

use std::ops::RangeInclusive;

use crate::data::SILESIA;
use crate::markdown::Target;
use crate::tools::{self, Tool, compress, libdeflate, weezl, xz, zstd};

pub struct Row {
    /// As [`tools::lzc`] takes it.
    pub method: String,
    pub rivals: Vec<Rival>,
    /// Multiplies the time allowed for repeating its commands.
    pub patience: f64,
    /// Whether lzc is timed decoding the first peer's file, and not its own.
    pub reads_peer_file: bool,
    /// The least multiple of its own compressing speed at which it decompresses.
    pub symmetry: Option<f64>,
}

pub struct Rival {
    pub peer: Peer,
    /// As multiples of the peer's: the size, and the speeds of compressing and decompressing.
    pub targets: [Target; 3],
}

pub enum Peer {
    Fixed(Tool),
    /// The highest level of zstd whose file is no smaller than lzc's.
    MatchingZstd,
}

const ANY: Target = Target { floor: None, goal: None };

fn aim(floor: f64, goal: f64) -> Target {
    Target { floor: Some(floor), goal: Some(goal) }
}

fn floor(floor: f64) -> Target {
    Target { floor: Some(floor), ..ANY }
}

fn goal(goal: f64) -> Target {
    Target { goal: Some(goal), ..ANY }
}

/// Data other than silesia7 has the floors of the everyday corpus.
pub fn main(corpus: &str) -> Vec<Row> {
    let (lzw_9_size, lz77_size) = if corpus == SILESIA { (0.91, 0.97) } else { (1.0, 0.985) };
    let stream = [floor(1.005), aim(1.7, 3.0), aim(1.5, 3.0)];
    vec![
        headline("lzw")
            .against(libdeflate(6), [floor(0.97), aim(1.3, 2.0), aim(1.1, 2.0)])
            .against(zstd(3), [goal(1.0), ANY, ANY]),
        row("lzw -1").against(libdeflate(1), [aim(1.0, 0.95), aim(0.8, 1.3), aim(1.2, 2.5)]),
        row("lzw -9")
            .against(zstd(3), [aim(lzw_9_size, 0.85), ANY, ANY])
            .against(tools::gzip(), [ANY, aim(1.0, 3.0), aim(2.5, 5.0)]),
        row("lzw --plain")
            .against(compress(), [ANY, aim(1.7, 3.0), aim(3.5, 6.0)])
            .against(tools::release_1(), [floor(1.0), ANY, ANY]),
        row("huffman").against(tools::pigz_huffman(), [floor(1.0), aim(7.0, 14.0), aim(4.0, 8.0)]),
        row("lz77 -1").against(zstd(1), [aim(0.99, 0.95), aim(1.15, 1.6), aim(1.2, 2.0)]),
        headline("lz77")
            .against(zstd(3), [aim(lz77_size, 0.93), aim(1.15, 1.5), aim(1.25, 2.0)])
            .against(tools::openzl(), [ANY, ANY, floor(1.0)]),
        row("z").against(compress(), [floor(1.01), aim(1.8, 4.0), aim(3.5, 10.0)]).on_peer_file(),
        row("gzip -1").against(libdeflate(1), [floor(1.0), aim(1.1, 1.5), ANY]).on_peer_file(),
        headline("gzip")
            .against(libdeflate(6), [floor(1.0), aim(1.1, 1.5), aim(1.05, 1.3)])
            .against(tools::igzip(), [ANY, ANY, floor(1.0)])
            .on_peer_file(),
        row("gif").against(weezl("gif"), stream),
        row("tiff").against(weezl("tiff"), stream),
    ]
}

pub fn long() -> Vec<Row> {
    let targets = [aim(1.0, 0.9), aim(1.0, 1.5), aim(1.0, 2.0)];
    vec![row("lz77 --long").against(tools::zstd_long(), targets)]
}

pub fn images() -> Vec<Row> {
    let targets = [floor(1.0), aim(2.0, 4.0), aim(1.5, 3.0)];
    vec![row("recode").against(tools::tiffcp(), targets).on_peer_file()]
}

pub fn strongest() -> Vec<Row> {
    vec![
        row("lz77 -9")
            .against(zstd(19), [floor(0.97), aim(1.0, 2.0), aim(1.1, 2.0)])
            .against(xz(6), [goal(1.0), ANY, ANY]),
        row("gzip -9").against(libdeflate(12), [floor(1.0), aim(1.0, 1.5), ANY]).on_peer_file(),
        // The fastest level that mixes contexts, and the other end of the line in the chart.
        hasty("arithmetic -4").against(xz(1), [ANY; 3]),
        Row { symmetry: Some(0.75), ..row("arithmetic -9") }
            .against(xz(6), [aim(0.85, 0.75), aim(1.0, 3.0), ANY]),
    ]
}

pub fn levels(levels: RangeInclusive<u8>) -> Vec<Row> {
    let targets = [ANY, aim(1.0, 1.5), aim(1.1, 2.0)];
    let level = |level| Row {
        rivals: vec![Rival { peer: Peer::MatchingZstd, targets }],
        ..row(&format!("lz77 -{level}"))
    };
    levels.map(level).collect()
}

/// The codecs and formats that are not tuned against a peer of their own.
pub fn minor() -> Vec<Row> {
    let methods =
        "arithmetic lz78 adaptive-huffman shannon-fano fixed digram words rle zeros pdf v42bis";
    let modest = |method| hasty(method).against(compress(), [ANY, floor(0.25), floor(0.1)]);
    methods.split(' ').map(modest).collect()
}

/// What `--only` takes.
pub fn names() -> Vec<String> {
    let tables = [main(SILESIA), long(), images(), strongest(), levels(2..=8), minor()];
    tables.iter().flatten().map(|row| name(&row.method)).chain(["bgzf".into()]).collect()
}

/// A method as one word: `lzw-9`, `lzw-plain`.
pub fn name(method: &str) -> String {
    method.replace(" --", "-").replace(' ', "")
}

/// The most memory that one thread may take.
pub fn mebibytes_per_thread(method: &str) -> f64 {
    const LONG_BLOCK: f64 = 256.0;
    match method.split_once(' ') {
        None | Some((_, "--plain")) => 64.0,
        Some((_, "--long")) => 3.0 * LONG_BLOCK,
        Some(_) => 512.0,
    }
}

fn row(method: &str) -> Row {
    let (method, rivals) = (method.into(), Vec::new());
    Row { method, rivals, patience: 1.0, reads_peer_file: false, symmetry: None }
}

fn headline(method: &str) -> Row {
    Row { patience: 3.0, ..row(method) }
}

fn hasty(method: &str) -> Row {
    Row { patience: 0.4, ..row(method) }
}

impl Row {
    fn against(mut self, peer: Tool, targets: [Target; 3]) -> Self {
        self.rivals.push(Rival { peer: Peer::Fixed(peer), targets });
        self
    }

    fn on_peer_file(self) -> Self {
        Self { reads_peer_file: true, ..self }
    }
}
