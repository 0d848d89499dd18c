//! Running and timing one command.
//!
//! A command's first run does the real job: it writes the compressed file, or has its output
//! compared with the original, and its peak memory is taken. The runs after it go to /dev/null, and
//! only those are timed, unless the first was so long that the difference is lost in it.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::machine::Machine;
use crate::weezl_filter;

/// A command that has had its first run.
#[derive(Clone)]
pub struct Job {
    command: String,
    input: PathBuf,
    /// How many processes run it at once.
    copies: usize,
    /// The best time so far.
    pub seconds: f64,
    pub peak_mebibytes: Option<f64>,
}

impl Job {
    /// Runs `command -c input > output`.
    pub fn compress(machine: &Machine, command: &str, input: &Path, output: &Path) -> Result<Self> {
        Self::first_run(machine, command, input, File::create(output)?.into(), |_| Ok(true))
    }

    /// Runs `command -c input`, which must write the bytes of the file `expected`.
    pub fn check(machine: &Machine, command: &str, input: &Path, expected: &Path) -> Result<Self> {
        Self::first_run(machine, command, input, Stdio::piped(), |child| {
            same_bytes(child.stdout.take().expect("stdout is piped"), File::open(expected)?)
        })
    }

    fn first_run(
        machine: &Machine,
        command: &str,
        input: &Path,
        stdout: Stdio,
        is_right: impl FnOnce(&mut Child) -> io::Result<bool>,
    ) -> Result<Self> {
        let mut job = Self {
            command: command.into(),
            input: input.into(),
            copies: 1,
            seconds: 0.0,
            peak_mebibytes: None,
        };
        let (mut words, report) = (job.words()?, machine.scratch("peak"));
        if machine.measures_memory() {
            words.splice(..0, ["time".into(), "-f%M".into(), "-o".into(), report.clone().into()]);
        }
        job.seconds = job.run(&words, stdout, is_right)?;
        if machine.measures_memory() {
            let kibibytes: f64 = std::fs::read_to_string(report)?.trim().parse()?;
            job.peak_mebibytes = Some(kibibytes / 1024.0);
        }
        Ok(job)
    }

    pub fn side_by_side(&self, copies: usize) -> Self {
        Self { copies, ..self.clone() }
    }

    /// The time until all the copies have ended.
    fn run_again(&self) -> Result<f64> {
        let words = self.words()?;
        let run = || self.run(&words, Stdio::null(), |_| Ok(true));
        std::thread::scope(|scope| {
            let others = Vec::from_iter((1..self.copies).map(|_| scope.spawn(run)));
            let first = run()?;
            let mut times = others.into_iter().map(|other| other.join().expect("no run panics"));
            times.try_fold(first, |longest, seconds| Ok(longest.max(seconds?)))
        })
    }

    fn words(&self) -> Result<Vec<OsString>> {
        let mut words: Vec<OsString> = self.command.split(' ').map(OsString::from).collect();
        if words[0] == "lzc" {
            words[0] = env!("CARGO_BIN_EXE_lzc").into();
        } else if words[0] == weezl_filter::NAME {
            words.insert(0, std::env::current_exe()?.into());
        }
        words.extend(["-c".into(), self.input.clone().into()]);
        Ok(words)
    }

    fn run(
        &self,
        words: &[OsString],
        stdout: Stdio,
        is_right: impl FnOnce(&mut Child) -> io::Result<bool>,
    ) -> Result<f64> {
        let name = format!("`{} -c {}`", self.command, self.input.display());
        let mut command = Command::new(&words[0]);
        // At a terminal, some of the programs would spend time on a progress bar.
        command.args(&words[1..]).stdin(Stdio::null()).stdout(stdout).stderr(Stdio::piped());
        let start = Instant::now();
        let mut child = command.spawn().with_context(|| format!("cannot start {name}"))?;
        let right = is_right(&mut child)?;
        let output = child.wait_with_output()?;
        let seconds = start.elapsed().as_secs_f64();
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(right, "{name} wrote the wrong bytes. {complaint}");
        ensure!(output.status.success(), "{name} failed with {}. {complaint}", output.status);
        Ok(seconds)
    }
}

#[derive(Clone, Copy)]
pub struct Stopwatch {
    pub runs: usize,
    /// A command that takes longer is not run again.
    pub slow_seconds: f64,
}

impl Stopwatch {
    pub fn new(runs: usize) -> Self {
        Self { runs, slow_seconds: 3.0 }
    }

    /// With more runs, if that is what `job` needs to last about `seconds` in all.
    pub fn filling(self, seconds: f64, job: &Job) -> Self {
        const MOST_RUNS: usize = 50;
        Self { runs: self.runs.max(((seconds / job.seconds) as usize).min(MOST_RUNS)), ..self }
    }

    /// Runs the jobs in turn, and keeps the best time of each.
    pub fn time<'a>(&self, jobs: impl IntoIterator<Item = &'a mut Job>) -> Result<()> {
        let mut quick: Vec<_> =
            jobs.into_iter().filter(|job| job.seconds <= self.slow_seconds).collect();
        for round in 0..self.runs {
            for job in &mut quick {
                let seconds = job.run_again()?;
                job.seconds = if round == 0 { seconds } else { seconds.min(job.seconds) };
            }
        }
        Ok(())
    }
}

fn same_bytes(found: impl Read, mut expected: impl Read) -> io::Result<bool> {
    let mut found = BufReader::with_capacity(1 << 20, found);
    let mut wanted = Vec::new();
    loop {
        let piece = found.fill_buf()?;
        wanted.clear();
        expected.by_ref().take(piece.len().max(1) as u64).read_to_end(&mut wanted)?;
        if piece != wanted || piece.is_empty() {
            return Ok(piece == wanted);
        }
        found.consume(wanted.len());
    }
}
