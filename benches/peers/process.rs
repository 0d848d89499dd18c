//! Running and timing one command.
//!
//! A command's first run does the real job: its output is kept, and its peak memory is taken. The
//! runs after it go to /dev/null, unless the command can only write a named file.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::machine::Machine;

/// A command that has had its first run.
#[derive(Clone)]
pub struct Job {
    words: Vec<OsString>,
    /// What the later runs write, if not stdout.
    named_output: Option<PathBuf>,
    /// The best time so far.
    pub seconds: f64,
    pub peak_mebibytes: Option<f64>,
}

impl Job {
    /// Runs one of a [`Tool`](crate::tools::Tool)'s commands.
    pub fn first_run(
        machine: &Machine,
        command: &str,
        input: &Path,
        output: &Path,
    ) -> Result<Self> {
        let named_output = command.contains(" OUT").then(|| machine.scratch());
        let command = format!("{command}{}", if named_output.is_some() { "" } else { " -c IN" });
        let (program, arguments) = command.split_once(' ').expect("it has arguments");
        let program = machine.find(program).with_context(|| format!("cannot find {program}"))?;
        let arguments = arguments.split(' ').map(|word| match (word, &named_output) {
            ("IN", _) => input.into(),
            ("OUT", Some(path)) => path.into(),
            _ => word.into(),
        });
        let words: Vec<OsString> = [program.into()].into_iter().chain(arguments).collect();

        let (mut watched, report) = (words.clone(), machine.scratch());
        if machine.measures_memory {
            watched.splice(..0, ["time".into(), "-f%M".into(), "-o".into(), report.clone().into()]);
        }
        let seconds = run(&watched, File::create(output)?.into())?;
        if let Some(path) = &named_output {
            fs::rename(path, output)?;
        }
        let kibibytes = fs::read_to_string(report).ok().and_then(|text| text.trim().parse().ok());
        let peak_mebibytes = kibibytes.map(|kibibytes: f64| kibibytes / 1024.0);
        Ok(Self { words, named_output, seconds, peak_mebibytes })
    }

    fn run_again(&self) -> Result<f64> {
        let seconds = run(&self.words, Stdio::null())?;
        self.named_output.as_ref().map(fs::remove_file).transpose()?;
        Ok(seconds)
    }
}

fn run(words: &[OsString], stdout: Stdio) -> Result<f64> {
    let name = words.join(" ".as_ref() as &std::ffi::OsStr).display().to_string();
    let mut command = Command::new(&words[0]);
    // At a terminal, some of the programs would spend time on a progress bar.
    command.args(&words[1..]).stdin(Stdio::null()).stdout(stdout).stderr(Stdio::piped());
    // Cargo's folders there would slow every program's start.
    command.env_remove("LD_LIBRARY_PATH");
    let start = Instant::now();
    let output = command.output().with_context(|| format!("cannot start `{name}`"))?;
    let seconds = start.elapsed().as_secs_f64();
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "`{name}` failed with {}. {complaint}", output.status);
    Ok(seconds)
}

#[derive(Clone, Copy)]
pub struct Stopwatch {
    pub runs: usize,
    /// The time for all of a command's later runs. One that takes longer is not run again.
    pub seconds: f64,
}

impl Stopwatch {
    /// Runs the jobs in turn, equally often, and keeps the best time of each.
    pub fn time<'a>(self, jobs: impl IntoIterator<Item = &'a mut Job>) -> Result<()> {
        let mut quick: Vec<_> =
            jobs.into_iter().filter(|job| job.seconds <= self.seconds).collect();
        for round in 1..=self.runs {
            if quick.iter().any(|job| job.seconds * round as f64 > self.seconds) {
                break;
            }
            // Two peers may share a command.
            let mut times = HashMap::new();
            for job in &mut quick {
                if !times.contains_key(&job.words) {
                    times.insert(job.words.clone(), job.run_again()?);
                }
                // The first run wrote a file, and may have been minutes ago.
                let best = if round == 1 { f64::MAX } else { job.seconds };
                job.seconds = best.min(times[&job.words]);
            }
        }
        Ok(())
    }
}
