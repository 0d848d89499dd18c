//! Running the real binary, and its peers.
#![allow(dead_code, reason = "each test crate uses its own part")]

pub mod folder;
pub mod samples;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use md5::{Digest, Md5};

/// `.ci/cross` puts another platform's binary in its place.
pub const LZC: &str = match option_env!("LZC_UNDER_TEST") {
    Some(other) => other,
    None => env!("CARGO_BIN_EXE_lzc"),
};

/// `lzc` with the given arguments, which are split at spaces.
pub fn lzc(arguments: &str) -> Command {
    let mut command = Command::new(LZC);
    command.args(arguments.split_whitespace());
    command
}

/// Runs a command with `input` on its stdin.
pub fn feed(command: &mut Command, input: &[u8]) -> Output {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // A command may rightly stop reading early.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    })
}

/// The stdout of a command that must succeed.
#[track_caller]
pub fn filter(command: &mut Command, input: &[u8]) -> Vec<u8> {
    let output = feed(command, input);
    assert!(output.status.success(), "{command:?}: {}: {}", output.status, stderr(&output));
    output.stdout
}

pub fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

/// Asserts the exit status, and that stderr holds `message`.
#[track_caller]
pub fn assert_exit(output: &Output, status: i32, message: &str) {
    assert_eq!(output.status.code(), Some(status), "{}", stderr(output));
    assert!(stderr(output).contains(message), "no {message:?} in {:?}", stderr(output));
}

pub fn md5(data: &[u8]) -> String {
    Md5::digest(data).iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn testdata(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("testdata").join(name)
}

/// A file of the corpora and foreign streams that lie beside the project. For ignored tests only.
pub fn shared(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(name);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

pub fn codecs() -> Vec<String> {
    choices("compress --codec ?")
}

/// The formats that lzc writes.
pub fn formats() -> Vec<String> {
    choices("stats --format ?")
}

/// The values of a flag, as the binary lists them when it is given a wrong one.
fn choices(arguments: &str) -> Vec<String> {
    let message = stderr(&feed(&mut lzc(arguments), b""));
    let list = message.split_once("[possible values:").and_then(|(_, rest)| rest.split_once(']'));
    list.expect(&message).0.split(',').map(|name| name.trim().into()).collect()
}
