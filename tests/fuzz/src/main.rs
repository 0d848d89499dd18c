//! Coverage-guided fuzzing of every decoder and text parser. `tests/fuzz/run` builds and starts it.
//!
//! lzc has no library, so its modules are included by path. All the targets are in one program,
//! which is built once; `LZC_FUZZ_TARGET` picks one. A target's input is a few bytes of choices and
//! then its data, and its seeds come from lzc's own encoders.
#![no_main]
#![allow(dead_code, unused_imports, reason = "the command line, which uses the rest, is left out")]

#[path = "../../../src"]
mod lzc {
    pub mod arithmetic;
    pub mod bits;
    pub mod catalog;
    pub mod classic;
    pub mod codec;
    pub mod cpu;
    pub mod deflate;
    pub mod explain;
    pub mod format;
    pub mod huffman;
    pub mod image;
    pub mod lz77;
    pub mod lzw;
    pub mod memory;
    pub mod pipeline;
    pub mod text;
    pub mod textbook;

    // The one part of the command line that parses text.
    #[path = "cli/size.rs"]
    pub mod size;
}
#[path = "../../common/samples.rs"]
mod samples;
mod targets;

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs, process};

// So that lzc's own `crate::` paths hold here.
use lzc::*;
use targets::{TARGETS, Target};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = env::var("LZC_FUZZ_TARGET").unwrap_or_default();
    TARGETS.iter().find(|target| target.name == name).unwrap_or_else(|| {
        let names: Vec<_> = TARGETS.iter().map(|target| target.name).collect();
        eprintln!("the targets are: {}", names.join(" "));
        process::exit(1)
    })
});

fn write_seeds(target: &Target) {
    let Some(folder) = env::var_os("LZC_FUZZ_SEEDS").map(PathBuf::from) else { return };
    fs::create_dir_all(&folder).unwrap();
    for (number, seed) in (target.seeds)().iter().enumerate() {
        fs::write(folder.join(format!("seed-{number}")), seed).unwrap();
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(&TARGET), |input: &[u8]| {
    (TARGET.check)(input);
});
