//! The real binary against damaged files and a failing system. docs/guarantees.md is the map.
#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;

mod damage;
mod layout;
mod limits;
mod long;
mod max_output;
mod places;
mod range;
mod rights;
mod salvage;
mod salvage_streams;
mod scale;
mod signals;
mod streams;
mod system;

use common::{filter, lzc};

#[track_caller]
fn pack(flags: &str, data: &[u8]) -> Vec<u8> {
    filter(&mut lzc(&format!("compress {flags}")), data)
}
