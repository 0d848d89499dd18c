//! Measuring each row: lzc against its peer on one core, then against itself on all of them.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::machine::Machine;
use crate::process::{Job, Stopwatch};
use crate::rows::{Peer, Row};

/// On a shared machine, all the cores are seldom undisturbed at once. So a quick command's gain from
/// them is the best of enough runs to take this long.
const SCALING_SECONDS: f64 = 2.5;

/// One program's work on one input, there and back.
#[derive(Clone)]
pub struct Trip {
    pub size: u64,
    pub compressed_size: u64,
    compressed: PathBuf,
    /// Compressing, then decompressing.
    pub jobs: [Job; 2],
}

impl Trip {
    /// Gives both commands their first run, which checks the round trip.
    fn new(machine: &Machine, commands: [&str; 2], input: &Path, name: &str) -> Result<Self> {
        let compressed = machine.scratch(name);
        let jobs = [
            Job::compress(machine, commands[0], input, &compressed)?,
            Job::check(machine, commands[1], &compressed, input)?,
        ];
        let (size, compressed_size) = (input.metadata()?.len(), compressed.metadata()?.len());
        Ok(Self { size, compressed_size, compressed, jobs })
    }

    pub fn of_lzc(machine: &Machine, row: &Row, input: &Path, threads: usize) -> Result<Self> {
        let name = format!("{}.ours", input.file_name().unwrap_or_default().display());
        Self::new(machine, [&row.compress(threads), &row.decompress(threads)], input, &name)
    }

    pub fn of_peer(machine: &Machine, peer: &Peer, input: &Path) -> Result<Self> {
        let name = format!("{}.{}", peer.name, peer.suffix);
        Self::new(machine, [peer.compress, peer.decompress], input, &name)
    }

    pub fn ratio(&self) -> f64 {
        self.size as f64 / self.compressed_size as f64
    }

    /// In MB of original data a second, compressing and decompressing.
    pub fn speeds(&self) -> [f64; 2] {
        self.jobs.each_ref().map(|job| self.size as f64 / 1e6 / job.seconds)
    }

    pub fn peak_mebibytes(&self) -> Option<f64> {
        Some(self.jobs[0].peak_mebibytes?.max(self.jobs[1].peak_mebibytes?))
    }
}

pub struct Outcome<'a> {
    pub row: &'a Row,
    pub one_core: Trip,
    /// `None` if the peer is not installed.
    pub peer: Option<Trip>,
    /// `None` if the machine has one core, or the format uses one.
    pub all_cores: Option<AllCores>,
}

pub struct AllCores {
    pub trip: Trip,
    /// Compressing and decompressing: the speed as a multiple of one thread's.
    pub gains: [f64; 2],
    /// The same for a one-thread process on each core, which share nothing. Cores that share a
    /// cache, or a physical core, show here. `None` for a command that is too slow to run again.
    pub unshared_gains: [Option<f64>; 2],
}

pub fn run<'a>(
    machine: &Machine,
    stopwatch: Stopwatch,
    file: &Path,
    rows: &[&'a Row],
) -> Result<Vec<Outcome<'a>>> {
    let mut outcomes: Vec<Outcome> = Vec::new();
    for &row in rows {
        eprintln!("{} of {}: {}", outcomes.len() + 1, rows.len(), row.label());
        let earlier = outcomes.iter().rfind(|outcome| outcome.row.peer == row.peer);
        let earlier = earlier.and_then(|outcome| outcome.peer.clone());
        outcomes.push(measure(machine, stopwatch, file, row, earlier)?);
    }
    Ok(outcomes)
}

/// `earlier` is the peer's trip from another row, whose file is still there.
fn measure<'a>(
    machine: &Machine,
    stopwatch: Stopwatch,
    file: &Path,
    row: &'a Row,
    earlier: Option<Trip>,
) -> Result<Outcome<'a>> {
    machine.pin_for(1)?;
    let times_peer = earlier.is_none() || !row.is_modest();
    let peer = match earlier {
        None if machine.has(row.peer) => Some(Trip::of_peer(machine, row.peer, file)?),
        earlier => earlier,
    };
    let mut outcome =
        Outcome { row, one_core: Trip::of_lzc(machine, row, file, 1)?, peer, all_cores: None };
    let Outcome { one_core, peer, .. } = &mut outcome;
    let mut to_decode = one_core.compressed.clone();
    if let Some(peer) = peer.as_ref().filter(|_| row.reads_peer_file()) {
        to_decode.clone_from(&peer.compressed);
        one_core.jobs[1] = Job::check(machine, &row.decompress(1), &to_decode, file)?;
    }
    let theirs = peer.iter_mut().filter(|_| times_peer).flat_map(|peer| &mut peer.jobs);
    stopwatch.time(one_core.jobs.iter_mut().chain(theirs))?;

    if machine.cores > 1 && row.uses_threads() {
        machine.pin_for(machine.cores)?;
        // The output must not depend on the number of threads.
        let mut jobs = [
            Job::check(machine, &row.compress(machine.cores), file, &one_core.compressed)?,
            Job::check(machine, &row.decompress(machine.cores), &to_decode, file)?,
        ];
        // One thread is timed again, in turn with the others, since the machine's speed drifts.
        let mut alone = one_core.jobs.clone();
        let mut copies = alone.each_ref().map(|job| job.side_by_side(machine.cores));
        let is_quick = alone.each_ref().map(|job| job.seconds <= stopwatch.slow_seconds);
        for way in 0..2 {
            let thorough = stopwatch.filling(SCALING_SECONDS, &alone[way]);
            thorough.time([&mut jobs[way], &mut alone[way], &mut copies[way]])?;
        }
        let gains = [0, 1].map(|way| alone[way].seconds / jobs[way].seconds);
        let unshared_gains = [0, 1].map(|way| {
            is_quick[way].then(|| machine.cores as f64 * alone[way].seconds / copies[way].seconds)
        });
        let trip = Trip { jobs, ..one_core.clone() };
        outcome.all_cores = Some(AllCores { trip, gains, unshared_gains });
    }
    Ok(outcome)
}
