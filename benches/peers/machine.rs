//! The machine under the benchmark: its cores, the programs that it has, and a scratch folder.

use std::cell::Cell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fmt};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

pub struct Machine {
    pub cores: usize,
    /// The cores that this process may use, as `taskset` lists them. `None` where it cannot pin.
    allowed: Option<String>,
    /// Whether `time` is GNU's.
    pub measures_memory: bool,
    /// The programs that are not looked for on the `PATH`.
    own: HashMap<&'static str, Option<PathBuf>>,
    scratch: TempDir,
    scratch_files: Cell<usize>,
}

impl Machine {
    pub fn new(lzc: Option<&Path>, release_1: Option<&Path>) -> Result<Self> {
        let lzc = lzc.unwrap_or(env!("CARGO_BIN_EXE_lzc").as_ref());
        let whole = |path: &Path| {
            path.canonicalize().with_context(|| format!("cannot find {}", path.display()))
        };
        Ok(Self {
            cores: std::thread::available_parallelism()?.get(),
            allowed: proc_field("/proc/self/status", "Cpus_allowed_list")
                .filter(|_| succeeds("taskset", &["-V"])),
            measures_memory: succeeds("time", &["-f%M", "true"]),
            own: HashMap::from([
                ("lzc", Some(whole(lzc)?)),
                ("release-1", release_1.map(whole).transpose()?),
                ("current", build_current_peers()),
            ]),
            scratch: tempfile::tempdir()?,
            scratch_files: Cell::new(0),
        })
    }

    pub fn find(&self, program: &str) -> Option<PathBuf> {
        self.own.get(program).cloned().unwrap_or_else(|| {
            let file = format!("{program}{}", env::consts::EXE_SUFFIX);
            let folders = env::var_os("PATH")?;
            env::split_paths(&folders).map(|folder| folder.join(&file)).find(|path| path.is_file())
        })
    }

    /// A path that has not been given out before.
    pub fn scratch(&self) -> PathBuf {
        self.scratch
            .path()
            .join(self.scratch_files.replace(self.scratch_files.get() + 1).to_string())
    }

    /// Keeps every later command on one core if `threads` is 1, and frees it otherwise. Children
    /// inherit this, so no timed command pays for starting `taskset`.
    pub fn pin_for(&self, threads: usize) -> Result<()> {
        let Some(allowed) = &self.allowed else { return Ok(()) };
        let last = allowed.rsplit([',', '-']).next().context("no core is allowed")?;
        let cores = if threads == 1 { last } else { allowed };
        let pinned = succeeds("taskset", &["-cp", cores, &std::process::id().to_string()]);
        ensure!(pinned, "taskset cannot move this process to core {cores}");
        Ok(())
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let model = proc_field("/proc/cpuinfo", "model name");
        let model = model.as_deref().unwrap_or(env::consts::ARCH);
        let pinning = if self.allowed.is_some() { "" } else { ", not pinned for want of taskset" };
        let memory = if self.measures_memory { "" } else { ", no GNU time to measure memory" };
        write!(formatter, "{model}, {} cores{pinning}{memory}", self.cores)
    }
}

/// How to get a program that [`Machine::find`] does not find.
pub fn remedy(program: &str) -> String {
    let package = match program {
        "current" => return "benches/current did not build; it needs C and C++ compilers".into(),
        "release-1" => return "give `--release-1`".into(),
        "bgzip" => "tabix",
        "compress" => "ncompress",
        "igzip" => "isal",
        "tiffcp" => "libtiff-tools",
        "xz" => "xz-utils",
        same => same,
    };
    format!("`apt-get install {package}`")
}

/// lzc picks its instructions as it runs, so the peers are built for this processor.
fn build_current_peers() -> Option<PathBuf> {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("current");
    let status = Command::new(env!("CARGO"))
        .args(["build", "--release", "--locked", "--example", "current", "--target-dir"])
        .arg(&target)
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/current"))
        .env("CFLAGS", "-march=native")
        .status();
    status.ok()?.success().then(|| target.join("release/examples/current"))
}

fn succeeds(program: &str, arguments: &[&str]) -> bool {
    let output = Command::new(program).args(arguments).stdin(Stdio::null()).output();
    output.is_ok_and(|output| output.status.success())
}

fn proc_field(path: &str, name: &str) -> Option<String> {
    let text = std::fs::read_to_string(path).ok()?;
    let (_, value) = text.lines().find(|line| line.starts_with(name))?.split_once(':')?;
    Some(value.trim().to_owned())
}
