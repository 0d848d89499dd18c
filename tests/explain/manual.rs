//! The commands in the manual and the help work as they are written.

use crate::common::{filter, lzc};
use crate::{shown, words};

#[test]
fn every_documented_command_runs_and_prints_what_is_shown() {
    let pages = include_str!("../../docs/explain.md").replace("\r\n", "\n") + &shown("--help");
    let mut commands = 0;
    let mut lines = pages.lines();
    while let Some(line) = lines.next() {
        // The examples of `stream` need files, and have tests of their own.
        if line.contains("explain stream") {
            continue;
        }
        let Some(command) = line.trim_start_matches([' ', '$']).strip_prefix("lzc explain ") else {
            continue;
        };
        let folder = tempfile::tempdir().unwrap();
        let output = filter(lzc("explain").args(words(command)).current_dir(&folder), b"");
        if line.starts_with('$') {
            let expected: Vec<&str> = lines.by_ref().take_while(|&line| line != "```").collect();
            assert_eq!(String::from_utf8(output).unwrap(), expected.join("\n") + "\n");
        }
        commands += 1;
    }
    assert!(commands > 20);
}
