//! What a single corpus cannot show: awkward inputs, much more input, and very little.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::machine::Machine;
use crate::markdown::{Table, at_most, memory, print_misses};
use crate::process::Stopwatch;
use crate::race::Trip;
use crate::rows::{GZIP, Row};
use crate::samples;

/// How many times slower, per byte, an awkward input may be.
const AWKWARD_CEILING: f64 = 10.0;
/// Large enough to fill any block, and small enough for the slowest levels.
const AWKWARD_SIZE: u64 = 16 << 20;
/// How many times longer ten times the input may take.
const TENFOLD_CEILING: f64 = 12.0;
/// How many times gzip's time a 1 KiB file may take.
const SMALL_CEILING: f64 = 3.0;
/// A run of a millisecond is noisy, and cheap to repeat.
const SMALL_RUNS_PER_RUN: usize = 20;

struct Notes<'a> {
    machine: &'a Machine,
    stopwatch: Stopwatch,
    awkward: Vec<(&'static str, PathBuf)>,
    tenth: PathBuf,
    tenfold: PathBuf,
    small: PathBuf,
}

pub fn print(machine: &Machine, stopwatch: Stopwatch, file: &Path, rows: &[&Row]) -> Result<()> {
    machine.pin_for(1)?;
    let notes = Notes::new(machine, stopwatch, file)?;
    let names = notes.awkward.iter().map(|&(name, _)| name);
    let mut awkward = Table::new(&["lzc"].into_iter().chain(names).collect::<Vec<_>>());
    let mut tenfold =
        Table::new(&["lzc", "from MB", "compress", "decompress", "peak MiB", "at ten times"]);
    let mut small = Table::new(&["lzc", "compress", "decompress"]);
    for row in rows {
        eprintln!("{}", row.label());
        let usual = notes.timed(row, file, stopwatch)?;
        let line = |cells| [vec![format!("`{}`", row.label())], cells].concat();
        awkward.add(line(notes.awkward(row, &usual)?));
        tenfold.add(line(notes.tenfold(row, usual)?));
        small.add(line(notes.small(row)?));
    }
    println!("Time per byte on one core, over that of the file: compress / decompress.\n");
    let mut misses = awkward.print();
    println!("Time for ten times the input, and memory before and after.\n");
    misses += tenfold.print();
    println!("Time for the first 1 KiB, over gzip's.\n");
    print_misses(misses + small.print());
    Ok(())
}

impl<'a> Notes<'a> {
    fn new(machine: &'a Machine, stopwatch: Stopwatch, file: &Path) -> Result<Self> {
        let size = file.metadata()?.len();
        let length = size.min(AWKWARD_SIZE) as usize;
        let mut awkward = Vec::new();
        for (name, data) in [
            ("one byte", vec![b'a'; length]),
            ("period 3", samples::periodic(3, length)),
            ("period 41", samples::periodic(41, length)),
            ("random", samples::random(1, length)),
            ("two letters", samples::two_letters(2, length)),
        ] {
            fs::write(machine.scratch(name), data)?;
            awkward.push((name, machine.scratch(name)));
        }
        let [tenth, tenfold, small] =
            ["tenth", "tenfold", "small"].map(|name| machine.scratch(name));
        let mut copies = File::create(&tenfold)?;
        for _ in 0..10 {
            io::copy(&mut File::open(file)?, &mut copies)?;
        }
        io::copy(&mut File::open(file)?.take(1 << 10), &mut File::create(&small)?)?;
        // Slices from all over the file, so that the tenth is of the same kinds of data.
        let data = fs::read(file)?;
        let slices: Vec<_> = data.chunks(data.len().div_ceil(100)).step_by(10).collect();
        fs::write(&tenth, slices.concat())?;
        Ok(Self { machine, stopwatch, awkward, tenth, tenfold, small })
    }

    fn timed(&self, row: &Row, input: &Path, stopwatch: Stopwatch) -> Result<Trip> {
        let mut trip = Trip::of_lzc(self.machine, row, input, 1)?;
        stopwatch.time(&mut trip.jobs)?;
        Ok(trip)
    }

    fn awkward(&self, row: &Row, usual: &Trip) -> Result<Vec<String>> {
        let cell = |(_, input): &(_, PathBuf)| {
            let trip = self.timed(row, input, self.stopwatch)?;
            let slowdowns = [0, 1].map(|way| usual.speeds()[way] / trip.speeds()[way]);
            Ok(slowdowns.map(|slowdown| at_most(slowdown, AWKWARD_CEILING)).join(" / "))
        };
        self.awkward.iter().map(cell).collect()
    }

    /// A row that is slow on the file goes from a tenth of it to the whole instead.
    fn tenfold(&self, row: &Row, usual: Trip) -> Result<Vec<String>> {
        let Stopwatch { slow_seconds, .. } = self.stopwatch;
        let (short, long) = if usual.jobs.iter().any(|job| job.seconds > slow_seconds) {
            (self.timed(row, &self.tenth, self.stopwatch)?, usual)
        } else {
            let mut short = usual;
            let mut long = Trip::of_lzc(self.machine, row, &self.tenfold, 1)?;
            // In turn, since the machine's speed drifts.
            let patient = Stopwatch { slow_seconds: 10.0 * slow_seconds, ..self.stopwatch };
            patient.time(short.jobs.iter_mut().chain(&mut long.jobs))?;
            (short, long)
        };
        let mut cells = vec![format!("{:.1}", short.size as f64 / 1e6)];
        cells.extend(times_over(&long, &short, TENFOLD_CEILING));
        let limit = row.mebibytes_per_thread();
        cells.extend([short, long].map(|trip| memory(trip.peak_mebibytes(), limit)));
        Ok(cells)
    }

    /// With as many threads as lzc takes by default, since small work must not start them.
    fn small(&self, row: &Row) -> Result<Vec<String>> {
        let Self { machine, small, .. } = self;
        if !machine.has(&GZIP) {
            return Ok(Vec::new());
        }
        let mut ours = Trip::of_lzc(machine, row, small, machine.cores)?;
        let mut gzip = Trip::of_peer(machine, &GZIP, small)?;
        let stopwatch = Stopwatch::new(self.stopwatch.runs * SMALL_RUNS_PER_RUN);
        stopwatch.time(ours.jobs.iter_mut().chain(&mut gzip.jobs))?;
        Ok(times_over(&ours, &gzip, SMALL_CEILING).into())
    }
}

fn times_over(trip: &Trip, base: &Trip, ceiling: f64) -> [String; 2] {
    [0, 1].map(|way| at_most(trip.jobs[way].seconds / base.jobs[way].seconds, ceiling))
}
