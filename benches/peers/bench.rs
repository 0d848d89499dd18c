//! Checked round trips, each made once however many tables need it.

use std::collections::{BTreeSet, HashMap};
use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, bail, ensure};
use tiff::decoder::{Decoder, DecodingResult};

use crate::data::Input;
use crate::machine::{self, Machine};
use crate::markdown::Table;
use crate::process::{Job, Stopwatch};
use crate::rows;
use crate::tools::Tool;

/// One program's work on one input, there and back.
#[derive(Clone)]
pub struct Trip {
    pub size: u64,
    pub compressed_size: u64,
    pub compressed: PathBuf,
    /// Compressing, then decompressing.
    pub jobs: [Job; 2],
}

impl Trip {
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

/// Times the trips in turn: first compressing, then decompressing.
pub fn race(stopwatch: Stopwatch, trips: &mut [Trip]) -> Result<()> {
    (0..2).try_for_each(|way| stopwatch.time(trips.iter_mut().map(|trip| &mut trip.jobs[way])))
}

pub struct Bench {
    pub machine: Machine,
    pub stopwatch: Stopwatch,
    only: Vec<String>,
    /// By command and the file that it read: the first run, and the file that it wrote.
    done: HashMap<(String, PathBuf), (Job, PathBuf)>,
    missing: BTreeSet<String>,
    misses: usize,
    start: Instant,
}

impl Bench {
    pub fn new(machine: Machine, stopwatch: Stopwatch, only: Vec<String>) -> Self {
        let (done, missing) = Default::default();
        Self { machine, stopwatch, only, done, missing, misses: 0, start: Instant::now() }
    }

    pub fn is_chosen(&self, method: &str) -> bool {
        self.only.is_empty() || self.only.contains(&rows::name(method))
    }

    /// Whether the tool can be run. The summary names what cannot.
    pub fn has(&mut self, tool: &Tool) -> bool {
        let absent = tool.programs().find(|program| self.machine.find(program).is_none());
        self.missing.extend(absent.map(|name| format!("{name} ({})", machine::remedy(name))));
        absent.is_none()
    }

    /// The size that `tool` gave, if it has been run on `input`.
    pub fn known_size(&self, tool: &Tool, input: &Input) -> Option<u64> {
        let (_, compressed) = self.done.get(&(tool.commands[0].clone(), input.path.clone()))?;
        Some(compressed.metadata().ok()?.len())
    }

    pub fn trip(&mut self, tool: &Tool, input: &Input) -> Result<Trip> {
        let (there, compressed) = self.once(&tool.commands[0], &input.path, |_| Ok(()))?;
        let back = self.decode(tool, &compressed, input)?;
        let compressed_size = compressed.metadata()?.len();
        Ok(Trip { size: input.size, compressed_size, compressed, jobs: [there, back] })
    }

    pub fn decode(&mut self, tool: &Tool, compressed: &Path, original: &Input) -> Result<Job> {
        let command = &tool.commands[1];
        let check = |restored: &Path| {
            // A whole image keeps its pixels, but not its layout.
            let content = if command.contains(" OUT") { pixels } else { bytes };
            let is_same = content(restored)? == content(&original.path)?;
            ensure!(is_same, "`{command}` did not restore {original}");
            Ok(fs::remove_file(restored)?)
        };
        Ok(self.once(command, compressed, check)?.0)
    }

    fn once(
        &mut self,
        command: &str,
        input: &Path,
        check: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<(Job, PathBuf)> {
        let key = (command.to_owned(), input.to_owned());
        if let Some(done) = self.done.get(&key) {
            return Ok(done.clone());
        }
        // Without its suffix, some readers refuse a file.
        let suffix = if command.starts_with("compress") { "Z" } else { "gz" };
        let output = self.machine.scratch().with_extension(suffix);
        let job = Job::first_run(&self.machine, command, input, &output)?;
        check(&output)?;
        Ok(self.done.entry(key).or_insert((job, output)).clone())
    }

    pub fn announce(&self, method: &str, subject: &str) {
        eprintln!("{:4} s  {method}: {subject}", self.start.elapsed().as_secs());
    }

    pub fn print(&mut self, table: &Table) {
        self.misses += table.print();
    }

    pub fn print_summary(&self) {
        println!("Figures that miss their floor: {}.", self.misses);
        if !self.missing.is_empty() {
            let missing = Vec::from_iter(self.missing.iter().cloned());
            println!("\nNot found, so not compared: {}.", missing.join(", "));
        }
    }
}

fn bytes(path: &Path) -> Result<Vec<u8>> {
    Ok(fs::read(path)?)
}

fn pixels(path: &Path) -> Result<Vec<u8>> {
    match Decoder::new(BufReader::new(File::open(path)?))?.read_image()? {
        DecodingResult::U8(samples) => Ok(samples),
        _ => bail!("the image's samples are not of 8 bits"),
    }
}
