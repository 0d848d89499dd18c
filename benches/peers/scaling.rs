//! How time and memory change with the cores, and with the input's size and nature.

use std::fs;

use anyhow::{Result, ensure};

use crate::bench::{Bench, Trip, race};
use crate::data::Input;
use crate::markdown::{Table, Target, at_most, code, memory, speed};
use crate::process::Stopwatch;
use crate::tools::{self, Tool};
use crate::{rows, samples};

const MAIN_METHODS: [&str; 5] = ["lzw", "huffman", "lz77", "z", "gzip"];
const ALL_CORES: usize = 0;

fn chosen<'a>(bench: &Bench, methods: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    methods.into_iter().filter(|method| bench.is_chosen(method)).collect()
}

/// With the threads that lzc takes by default, since small work must not start them.
pub fn start_up(bench: &mut Bench, corpus: &Input) -> Result<()> {
    bench.machine.pin_for(ALL_CORES)?;
    let mut table = Table::new("Starting up", ["lzc", "1 KiB", "100 KiB"]).introduced(&format!(
        "Time over gzip's for the start of {}, compressing / decompressing. It may be 2 for 1 KiB, \
         and 1 for 100 KiB.",
        corpus.name
    ));
    let start = |size| corpus.start(&bench.machine, "a small file", size);
    let inputs = [(start(1 << 10)?, 2.0), (start(100 << 10)?, 1.0)];
    for method in chosen(bench, MAIN_METHODS) {
        if !bench.has(&tools::gzip()) {
            break;
        }
        bench.announce(method, "starting up");
        let mut cells = Vec::new();
        for (input, limit) in &inputs {
            let lzc = tools::lzc(method, ALL_CORES);
            let mut trips = [bench.trip(&lzc, input)?, bench.trip(&tools::gzip(), input)?];
            // A run of a millisecond is noisy, and cheap to repeat.
            race(Stopwatch { runs: 8 * bench.stopwatch.runs, ..bench.stopwatch }, &mut trips)?;
            cells.push(slowdowns(&trips[0], &trips[1], *limit));
        }
        table.add(code(method), cells);
    }
    bench.print(&table);
    Ok(())
}

pub fn two_cores(bench: &mut Bench, corpus: &Input) -> Result<()> {
    const FLOOR: Option<f64> = Some(1.6);
    if bench.machine.cores < 2 {
        println!("Left out: two cores, since there is one.\n");
        return Ok(());
    }
    let headings = ["program", "ratio", "compress", "gain", "decompress", "gain", "peak MiB"];
    let mut table = Table::new(&format!("Two cores: {corpus}"), headings)
        .introduced("Speeds on one core → on two. Each program reads its own file.");
    for method in chosen(bench, MAIN_METHODS.into_iter().chain(["bgzf"])) {
        bench.announce(method, "two cores");
        let trips = on_one_and_two(bench, corpus, &|threads| tools::lzc(method, threads))?;
        let is_same = fs::read(&trips[0].compressed)? == fs::read(&trips[1].compressed)?;
        ensure!(is_same, "what {method} writes depends on the number of threads");
        // A gzip member has no places at which a second reader could start.
        let floors = [FLOOR, FLOOR.filter(|_| method != "gzip")];
        table.add(code(method), gains(&trips, floors, 2.0 * rows::mebibytes_per_thread(method)));
        let peer = match method {
            "gzip" => tools::pigz,
            "bgzf" => tools::bgzip,
            _ => continue,
        };
        if bench.has(&peer(1)) {
            let trips = on_one_and_two(bench, corpus, &peer)?;
            table.add(peer(1).name, gains(&trips, [None; 2], f64::INFINITY));
        }
    }
    bench.print(&table);
    Ok(())
}

fn on_one_and_two(
    bench: &mut Bench,
    input: &Input,
    tool: &dyn Fn(usize) -> Tool,
) -> Result<[Trip; 2]> {
    let mut first_run = |threads| {
        bench.machine.pin_for(threads)?;
        bench.trip(&tool(threads), input)
    };
    let mut trips = [first_run(1)?, first_run(2)?];
    let Stopwatch { runs, seconds } = bench.stopwatch;
    // On a shared machine, two cores are seldom undisturbed at once.
    race(Stopwatch { runs: 2 * runs, seconds: 1.5 * seconds }, &mut trips)?;
    Ok(trips)
}

fn gains([one, two]: &[Trip; 2], floors: [Option<f64>; 2], mebibytes: f64) -> Vec<String> {
    let mut cells = vec![format!("{:.3}", two.ratio())];
    for (way, floor) in floors.into_iter().enumerate() {
        let (before, after) = (one.speeds()[way], two.speeds()[way]);
        cells.push(format!("{} → {}", speed(before), speed(after)));
        cells.push(Target { floor, goal: None }.more(after / before));
    }
    cells.push(memory(two.peak_mebibytes(), mebibytes));
    cells
}

pub fn awkward(bench: &mut Bench, corpus: &Input) -> Result<()> {
    /// Enough to fill any default block.
    const SIZE: u64 = 16 << 20;
    bench.machine.pin_for(1)?;
    let size = corpus.size.min(SIZE) as usize;
    let write = |name, bytes: Vec<u8>| Input::write(&bench.machine, name, &bytes);
    let inputs = [
        write("one byte", vec![b'a'; size])?,
        write("period 3", samples::periodic(3, size))?,
        write("period 41", samples::periodic(41, size))?,
        write("random", samples::random(1, size))?,
        write("two letters", samples::two_letters(2, size))?,
    ];
    let headings = ["lzc"].into_iter().chain(inputs.iter().map(|input| &input.name[..]));
    let mut table = Table::new("Awkward inputs", headings).introduced(&format!(
        "Time per byte over that of {}, compressing / decompressing. It may be 10.",
        corpus.name
    ));
    for method in chosen(bench, MAIN_METHODS) {
        bench.announce(method, "awkward inputs");
        let lzc = tools::lzc(method, 1);
        let trips = [corpus].into_iter().chain(&inputs).map(|input| bench.trip(&lzc, input));
        let mut trips = trips.collect::<Result<Vec<_>>>()?;
        race(Stopwatch { runs: 1, ..bench.stopwatch }, &mut trips)?;
        table.add(code(method), trips[1..].iter().map(|trip| slowdowns(trip, &trips[0], 10.0)));
    }
    bench.print(&table);
    Ok(())
}

pub fn tenfold(bench: &mut Bench, corpus: &Input) -> Result<()> {
    /// Two of the largest default block, by when memory is at its peak.
    const SIZE: usize = 32 << 20;
    bench.machine.pin_for(1)?;
    let short = corpus.start(&bench.machine, &corpus.name, SIZE)?;
    let long = short.repeated(&bench.machine, 10)?;
    let headings = ["lzc", "compress", "peak MiB", "decompress", "peak MiB"];
    let mut table = Table::new("Ten times the input", headings).introduced(&format!(
        "The start of {short}, then ten copies of it. The time may be 12 times as long. Memory may \
         grow by a tenth and 2 MiB."
    ));
    for method in chosen(bench, MAIN_METHODS.into_iter().chain(["bgzf", "gif", "tiff"])) {
        bench.announce(method, "ten times the input");
        let lzc = tools::lzc(method, 1);
        let mut trips = [bench.trip(&lzc, &short)?, bench.trip(&lzc, &long)?];
        race(Stopwatch { runs: 2, ..bench.stopwatch }, &mut trips)?;
        let cells = [0, 1].map(|way| {
            let [short, long] = trips.each_ref().map(|trip| &trip.jobs[way]);
            let limit = short.peak_mebibytes.map_or(0.0, |peak| (1.1 * peak + 2.0).ceil());
            let before = memory(short.peak_mebibytes, rows::mebibytes_per_thread(method));
            let peaks = format!("{before} → {}", memory(long.peak_mebibytes, limit));
            [at_most(long.seconds / short.seconds, 12.0, 1), peaks]
        });
        table.add(code(method), cells.concat());
    }
    bench.print(&table);
    Ok(())
}

/// Time per byte over that of `base`, both ways.
fn slowdowns(trip: &Trip, base: &Trip, limit: f64) -> String {
    [0, 1].map(|way| at_most(base.speeds()[way] / trip.speeds()[way], limit, 2)).join(" / ")
}
