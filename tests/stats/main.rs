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

use serde_json::Value;

use common::folder::Folder;

impl Folder {
    fn holding(files: &[(&str, &[u8])]) -> Self {
        let folder = Self::new();
        files.iter().for_each(|(name, data)| folder.write(name, data));
        folder
    }

    /// What a run prints when nothing limits the width.
    #[track_caller]
    fn text(&self, arguments: &str) -> String {
        String::from_utf8(common::filter(self.lzc(arguments).env_remove("COLUMNS"), b"")).unwrap()
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Vec<Value> {
        rows(&self.ok(&format!("{arguments} --json")))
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
