//! `lzc stats` and `lzc entropy`, through the real binary.

#[path = "../common/mod.rs"]
mod common;
mod entropy;
mod inputs;
#[cfg(target_os = "linux")]
mod memory;
mod report;
mod round_trips;
mod tables;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

/// A temporary folder of files, in which `lzc` is run.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, data)| folder.add(name, data));
        folder
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn add(&self, name: impl AsRef<Path>, data: &[u8]) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, data).unwrap();
    }

    fn lzc(&self, arguments: &str) -> Command {
        let mut command = common::lzc(arguments);
        command.current_dir(&self.0).env_remove("COLUMNS");
        command
    }

    fn run(&self, arguments: &str) -> Output {
        common::feed(&mut self.lzc(arguments), b"")
    }

    #[track_caller]
    fn text(&self, arguments: &str) -> String {
        String::from_utf8(common::filter(&mut self.lzc(arguments), b"")).unwrap()
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Vec<Value> {
        rows(self.text(&format!("{arguments} --json")).as_bytes())
    }
}

fn rows(json: &[u8]) -> Vec<Value> {
    serde_json::from_slice(json).unwrap()
}

fn column<'a>(rows: &'a [Value], key: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[key].as_str().unwrap()).collect()
}

#[track_caller]
fn number(row: &Value, key: &str) -> f64 {
    row[key].as_f64().unwrap_or_else(|| panic!("{key} is no number in {row}"))
}

#[track_caller]
fn assert_near(row: &Value, key: &str, expected: f64, tolerance: f64) {
    assert!((number(row, key) - expected).abs() <= tolerance, "{key} is not {expected} in {row}");
}
