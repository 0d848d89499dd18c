//! A scratch folder to run the binary in.

use std::fs;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use super::{LZC, feed, lzc, stderr};

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, bytes: &[u8]) -> Self {
        let folder = Self::new();
        folder.write(name, bytes);
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: &[u8]) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Everything in it but folders, at any depth, sorted and joined by spaces.
    pub fn names(&self) -> String {
        let entries = walkdir::WalkDir::new(self.0.path()).sort_by_file_name().into_iter();
        let files = entries.flatten().filter(|entry| !entry.file_type().is_dir());
        let names = files.map(|file| file.path().strip_prefix(&self.0).unwrap().to_owned());
        Vec::from_iter(names.map(|name| name.to_string_lossy().replace(MAIN_SEPARATOR, "/")))
            .join(" ")
    }

    pub fn lzc(&self, arguments: &str) -> Command {
        let mut command = lzc(arguments);
        command.current_dir(&self.0);
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        feed(&mut self.lzc(arguments), b"")
    }

    /// The stdout of a run that must succeed, and say nothing on stderr.
    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Vec<u8> {
        let output = self.run(arguments);
        assert_eq!((output.status.code(), &*stderr(&output)), (Some(0), ""), "{arguments}");
        output.stdout
    }

    /// A bash script, in which `lzc` is the binary under test and any failure counts.
    pub fn script(&self, script: &str) -> Command {
        let (mut command, inherited) = (Command::new("bash"), std::env::var_os("PATH").unwrap());
        let own = Path::new(LZC).parent().map(Path::to_owned);
        let path = std::env::join_paths(own.into_iter().chain(std::env::split_paths(&inherited)));
        command.args(["-eo", "pipefail", "-c", script]).current_dir(&self.0);
        command.env("PATH", path.unwrap());
        command
    }

    pub fn shell(&self, script: &str) -> Output {
        feed(&mut self.script(script), b"")
    }

    /// Waits until an output is being written, and gives its temporary path.
    pub fn temporary(&self) -> PathBuf {
        wait_for(|| {
            let mut entries = fs::read_dir(&self.0).unwrap().flatten();
            entries.find(|entry| entry.file_name().to_string_lossy().starts_with(".lzc-"))
        })
        .path()
    }
}

/// Starts a command with pipes on all three streams.
pub fn start(command: &mut Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Polls until `probe` finds something. A minute without is taken for a hang.
#[track_caller]
pub fn wait_for<T>(mut probe: impl FnMut() -> Option<T>) -> T {
    for _ in 0..60_000 {
        match probe() {
            Some(found) => return found,
            None => std::thread::sleep(Duration::from_millis(1)),
        }
    }
    panic!("it never happened");
}
