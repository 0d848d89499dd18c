//! `lzc explain`, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod classroom;
mod conventions;
mod input;
mod manual;
mod properties;
mod refusals;
mod streams;
mod tables;

use std::process::{Command, Output};

use serde_json::Value;

/// The words of a command line, of which those in single quotes may hold spaces.
fn words(line: &str) -> Vec<&str> {
    let split = |(place, part)| match place % 2 {
        0 => str::split_whitespace(part).collect(),
        _ => vec![part],
    };
    line.split('\'').enumerate().flat_map(split).collect()
}

fn run(line: &str, stdin: &[u8]) -> Output {
    common::feed(common::lzc("explain").args(words(line)), stdin)
}

#[track_caller]
fn stdout(command: &mut Command, stdin: &[u8]) -> String {
    String::from_utf8(common::filter(command, stdin)).unwrap()
}

#[track_caller]
fn shown(line: &str) -> String {
    stdout(common::lzc("explain").args(words(line)), b"")
}

#[track_caller]
fn facts(line: &str) -> Value {
    facts_with(line, &[], b"")
}

/// With more arguments, which are passed as they are.
#[track_caller]
fn facts_with(line: &str, more: &[&str], stdin: &[u8]) -> Value {
    let mut command = common::lzc("explain --json");
    serde_json::from_str(&stdout(command.args(words(line)).args(more), stdin)).unwrap()
}

/// A string as it is, and anything else as JSON.
fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

/// The items of an array, with spaces between them.
#[track_caller]
fn spaced(array: &Value) -> String {
    array.as_array().unwrap().iter().map(plain).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_near(value: &Value, expected: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() < 5.1e-5, "{value} is not {expected}");
}

/// A labelled result of the plain output, with its wrapped lines joined.
#[track_caller]
fn result(output: &str, label: &str) -> String {
    let last_block = output.rsplit("\n\n").next().unwrap().replace("\n ", " ");
    let line = last_block.lines().find_map(|line| line.strip_prefix(label)).unwrap();
    line.split_whitespace().collect::<Vec<_>>().join(" ")
}
