//! The tables of lzc against its peers, on one core.

use anyhow::Result;

use crate::bench::{Bench, Trip, race};
use crate::data::Input;
use crate::markdown::{ABSENT, Table, Target, code, memory, speed};
use crate::process::Stopwatch;
use crate::rows::{self, Peer, Row};
use crate::tools::{self, Tool};

const HEADINGS: [&str; 9] =
    ["lzc", "peer", "ratio", "size", "compress", "multiple", "decompress", "multiple", "peak MiB"];
/// The levels above it need `--ultra`, and far more memory.
const ZSTD_TOP: u8 = 19;

/// What one program reached at one setting.
pub struct Point {
    pub name: String,
    pub is_ours: bool,
    pub input: String,
    pub ratio: f64,
    pub speeds: [f64; 2],
}

pub fn table(bench: &mut Bench, title: &str, input: &Input, rows: Vec<Row>) -> Result<Vec<Point>> {
    bench.machine.pin_for(1)?;
    let mut table = Table::new(&format!("{title}: {input}"), HEADINGS);
    let mut points = Vec::new();
    for row in rows {
        if bench.is_chosen(&row.method) {
            bench.announce(&row.method, &input.name);
            points.extend(measure(bench, &row, input, &mut table)?);
        }
    }
    bench.print(&table);
    Ok(points)
}

/// Adds a line for each of the row's peers.
fn measure(bench: &mut Bench, row: &Row, input: &Input, table: &mut Table) -> Result<Vec<Point>> {
    let lzc = tools::lzc(&row.method, 1);
    let mut trips = vec![bench.trip(&lzc, input)?];
    let mut rivals = Vec::new();
    for rival in &row.rivals {
        if let Some(peer) = choose(bench, &rival.peer, input, trips[0].compressed_size)? {
            trips.push(bench.trip(&peer, input)?);
            rivals.push((peer.name, rival.targets));
        }
    }
    if let ([ours, theirs, ..], true) = (&mut trips[..], row.reads_peer_file) {
        ours.jobs[1] = bench.decode(&lzc, &theirs.compressed, input)?;
    }
    let seconds = bench.stopwatch.seconds * row.patience;
    race(Stopwatch { seconds, ..bench.stopwatch }, &mut trips)?;

    let ours = &trips[0];
    let peak = memory(ours.peak_mebibytes(), rows::mebibytes_per_thread(&row.method));
    let mut lines =
        Vec::from_iter(rivals.iter().zip(&trips[1..]).map(|((name, targets), theirs)| {
            [vec![name.clone()], compared(ours, theirs, targets)].concat()
        }));
    if lines.is_empty() {
        lines.push(alone(ours));
    }
    lines[0].push(peak);
    lines.extend(row.symmetry.map(|floor| against_itself(ours, floor)));
    for (index, mut cells) in lines.into_iter().enumerate() {
        cells.resize(HEADINGS.len() - 1, String::new());
        table.add(if index == 0 { code(&row.method) } else { String::new() }, cells);
    }

    let names = [lzc.name].into_iter().chain(rivals.into_iter().map(|(name, _)| name));
    let points = names.zip(&trips).enumerate().map(|(index, (name, trip))| {
        let (input, ratio, speeds) = (input.name.clone(), trip.ratio(), trip.speeds());
        Point { name, is_ours: index == 0, input, ratio, speeds }
    });
    Ok(points.collect())
}

/// `None` if the peer is not installed. `size` is that of lzc's file.
fn choose(bench: &mut Bench, peer: &Peer, input: &Input, size: u64) -> Result<Option<Tool>> {
    Ok(match peer {
        Peer::Fixed(tool) => bench.has(tool).then(|| tool.clone()),
        Peer::MatchingZstd if !bench.has(&tools::zstd(1)) => None,
        Peer::MatchingZstd => Some(tools::zstd(matching_level(bench, input, size)?)),
    })
}

/// Bisects, since the high levels are slow to try. Should a level beyond the one found also give no
/// smaller a file, that is a slower peer, so lzc is not flattered.
fn matching_level(bench: &mut Bench, input: &Input, size: u64) -> Result<u8> {
    let known = |level| Some(bench.known_size(&tools::zstd(level), input)? >= size);
    let mut no_smaller = (1..=ZSTD_TOP).rfind(|&level| known(level) == Some(true)).unwrap_or(1);
    let mut smaller =
        (no_smaller..=ZSTD_TOP).find(|&level| known(level) == Some(false)).unwrap_or(ZSTD_TOP + 1);
    while no_smaller + 1 < smaller {
        let level = no_smaller.midpoint(smaller);
        match bench.trip(&tools::zstd(level), input)?.compressed_size >= size {
            true => no_smaller = level,
            false => smaller = level,
        }
    }
    Ok(no_smaller)
}

fn compared(ours: &Trip, theirs: &Trip, [size, speeds @ ..]: &[Target; 3]) -> Vec<String> {
    let mut cells = vec![
        format!("{:.3} / {:.3}", ours.ratio(), theirs.ratio()),
        size.less(ours.compressed_size as f64 / theirs.compressed_size as f64),
    ];
    for (way, target) in speeds.iter().enumerate() {
        let (own, other) = (ours.speeds()[way], theirs.speeds()[way]);
        cells.extend([format!("{} / {}", speed(own), speed(other)), target.more(own / other)]);
    }
    cells
}

fn alone(ours: &Trip) -> Vec<String> {
    let [there, back] = ours.speeds().map(speed);
    let figures = [format!("{:.3}", ours.ratio()), there, back];
    let cells = figures.into_iter().flat_map(|figure| [figure, ABSENT.into()]);
    [ABSENT.into()].into_iter().chain(cells).collect()
}

fn against_itself(ours: &Trip, floor: f64) -> Vec<String> {
    let [there, back] = ours.speeds();
    let mut cells = vec!["its own compressing".into()];
    cells.resize(5, String::new());
    cells.push(format!("{} / {}", speed(back), speed(there)));
    cells.push(Target { floor: Some(floor), goal: None }.more(back / there));
    cells
}
