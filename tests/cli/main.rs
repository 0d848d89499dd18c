//! The file commands, end to end: their flags, their messages and their care for files.
#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;

mod flags;
mod formats;
mod habits;
mod help;
mod inputs;
mod manual;
mod messages;
mod metadata;
mod names;
mod naming;
mod outputs;
mod removal;
mod reports;
mod terminal;

use common::{filter, lzc, samples};

fn text() -> Vec<u8> {
    samples::text(1, 50_000)
}

#[track_caller]
fn pack(flags: &str, data: &[u8]) -> Vec<u8> {
    filter(&mut lzc(&format!("compress {flags}")), data)
}

#[track_caller]
fn unpack(packed: &[u8]) -> Vec<u8> {
    filter(&mut lzc("decompress"), packed)
}

/// The text, compressed in five blocks, of which the last is damaged.
fn damaged() -> Vec<u8> {
    let mut packed = pack("--block-size 10000", &text());
    let in_last_block = packed.len() - 100;
    packed[in_last_block] ^= 1;
    packed
}

fn make_fifo(path: &std::path::Path) {
    assert!(std::process::Command::new("mkfifo").arg(path).status().unwrap().success());
}
