//! The inputs: those that `benches/corpora` made, and those derived from them.

use std::fmt;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::machine::Machine;

pub const SILESIA: &str = "silesia7";
pub const KINDS: [&str; 5] = ["programs", "html", "source", "records", "logs"];

pub struct Input {
    pub name: String,
    pub path: PathBuf,
    pub size: u64,
}

impl Input {
    fn open(path: PathBuf) -> Result<Self> {
        let about = path.metadata().with_context(|| format!("cannot read {}", path.display()))?;
        ensure!(about.is_file() && about.len() > 0, "{} is not a file with data", path.display());
        let name = path.file_name().unwrap_or_default().display().to_string();
        Ok(Self { name, path, size: about.len() })
    }

    pub fn write(machine: &Machine, name: &str, bytes: &[u8]) -> Result<Self> {
        let path = machine.scratch();
        fs::write(&path, bytes)?;
        Ok(Self { name: name.into(), path, size: bytes.len() as u64 })
    }

    pub fn repeated(&self, machine: &Machine, times: u64) -> Result<Self> {
        let path = machine.scratch();
        let mut copies = File::create(&path)?;
        for _ in 0..times {
            io::copy(&mut File::open(&self.path)?, &mut copies)?;
        }
        Ok(Self {
            name: format!("{} {times} times over", self.name),
            path,
            size: self.size * times,
        })
    }

    /// The first `size` bytes, or all.
    pub fn start(&self, machine: &Machine, name: &str, size: usize) -> Result<Self> {
        let bytes = fs::read(&self.path)?;
        Self::write(machine, name, &bytes[..size.min(bytes.len())])
    }
}

impl fmt::Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} ({:.1} MB)", self.name, self.size as f64 / 1e6)
    }
}

pub struct Data {
    /// `None` if a single file was given.
    folder: Option<PathBuf>,
    /// Never empty.
    pub corpora: Vec<Input>,
}

impl Data {
    pub fn new(path: &Path) -> Result<Self> {
        if !path.is_dir() {
            return Ok(Self { folder: None, corpora: vec![Input::open(path.into())?] });
        }
        let mut data = Self { folder: Some(path.into()), corpora: Vec::new() };
        data.corpora = data.named(&[SILESIA, "everyday"]);
        ensure!(!data.corpora.is_empty(), "benches/corpora did not make {}", path.display());
        Ok(data)
    }

    /// The corpus for all that is measured only once.
    pub fn first(&self) -> &Input {
        &self.corpora[0]
    }

    pub fn named(&self, names: &[&str]) -> Vec<Input> {
        let Some(folder) = &self.folder else { return Vec::new() };
        let open = |name| Input::open(folder.join(name));
        let report = |error: &anyhow::Error| println!("Left out: {error:#}.\n");
        names.iter().filter_map(|name| open(name).inspect_err(report).ok()).collect()
    }

    pub fn small_files(&self) -> Result<Vec<Input>> {
        let Some(folder) = &self.folder else { return Ok(Vec::new()) };
        let Ok(entries) = folder.join("canterbury").read_dir() else {
            println!("Left out: there is no folder named canterbury.\n");
            return Ok(Vec::new());
        };
        let mut files =
            entries.map(|entry| Input::open(entry?.path())).collect::<Result<Vec<_>>>()?;
        files.sort_by_key(|file| file.size);
        Ok(files)
    }
}
