//! The machine under the benchmark: its cores, the programs that it has, and a scratch folder.

use std::fmt;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::rows::{GZIP, Peer, Row};

pub struct Machine {
    pub cores: usize,
    /// The cores that this process may use, as `taskset` lists them. `None` where it cannot pin.
    allowed: Option<String>,
    missing: Vec<&'static str>,
    scratch: TempDir,
}

impl Machine {
    pub fn new(rows: &[&Row]) -> Result<Self> {
        let peers = rows.iter().map(|row| row.peer).chain([&GZIP]);
        let mut missing: Vec<_> = peers.flat_map(Peer::programs).chain(["taskset"]).collect();
        missing.sort_unstable();
        missing.dedup();
        missing.retain(|program| run_quietly(program, &["-V"]).is_none());
        if run_quietly("time", &["-f%M", "true"]) != Some(true) {
            missing.push("time");
        }
        Ok(Self {
            cores: std::thread::available_parallelism()?.get(),
            allowed: proc_field("/proc/self/status", "Cpus_allowed_list")
                .filter(|_| !missing.contains(&"taskset")),
            missing,
            scratch: tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?,
        })
    }

    pub fn has(&self, peer: &Peer) -> bool {
        peer.programs().all(|program| !self.missing.contains(&program))
    }

    pub fn measures_memory(&self) -> bool {
        !self.missing.contains(&"time")
    }

    pub fn scratch(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// Keeps every later command on one core if `threads` is 1, and frees it otherwise. Children
    /// inherit this, so no timed command pays for starting `taskset`.
    pub fn pin_for(&self, threads: usize) -> Result<()> {
        let Some(allowed) = &self.allowed else { return Ok(()) };
        let last = allowed.rsplit([',', '-']).next().context("no core is allowed")?;
        let cores = if threads == 1 { last } else { allowed };
        let pinned = run_quietly("taskset", &["-cp", cores, &std::process::id().to_string()]);
        ensure!(pinned == Some(true), "taskset cannot move this process to core {cores}");
        Ok(())
    }

    pub fn print_missing(&self) {
        if self.missing.is_empty() {
            return;
        }
        let packages: Vec<_> = self.missing.iter().map(|program| debian_package(program)).collect();
        println!(
            "\nNot installed, so not used: {}. On Debian or Ubuntu: `sudo apt-get install {}`.",
            self.missing.join(", "),
            packages.join(" ")
        );
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let model = proc_field("/proc/cpuinfo", "model name");
        let model = model.as_deref().unwrap_or(std::env::consts::ARCH);
        let pinning = if self.allowed.is_some() { "" } else { ", not pinned" };
        write!(formatter, "{model}, {} cores{pinning}", self.cores)
    }
}

fn debian_package(program: &str) -> &str {
    match program {
        "compress" => "ncompress",
        "igzip" => "isal",
        "libdeflate-gzip" => "libdeflate-tools",
        "taskset" => "util-linux",
        "xz" => "xz-utils",
        same => same,
    }
}

/// Whether the program succeeded, or `None` if it could not be started.
fn run_quietly(program: &str, arguments: &[&str]) -> Option<bool> {
    let output = Command::new(program).args(arguments).stdin(Stdio::null()).output();
    output.ok().map(|output| output.status.success())
}

fn proc_field(path: &str, name: &str) -> Option<String> {
    let text = std::fs::read_to_string(path).ok()?;
    let (_, value) = text.lines().find(|line| line.starts_with(name))?.split_once(':')?;
    Some(value.trim().to_owned())
}
