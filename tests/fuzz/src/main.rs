//! Coverage-guided fuzzing of every decoder and text parser. `tests/fuzz/run` builds and starts it.
//!
//! lzc has no library, so its modules are included by path. All the targets are in one program,
//! which is built once; `LZC_FUZZ_TARGET` picks one. A target's input is a few bytes of choices and
//! then its data, and its seeds come from lzc's own encoders.
#![no_main]
#![allow(dead_code, unused_imports, reason = "the command line, which uses the rest, is left out")]

#[path = "../../../src/bits/mod.rs"]
mod bits;
#[path = "../../../src/catalog.rs"]
mod catalog;
#[path = "../../../src/classic/mod.rs"]
mod classic;
#[path = "../../../src/codec.rs"]
mod codec;
#[path = "../../../src/cpu.rs"]
mod cpu;
#[path = "../../../src/deflate/mod.rs"]
mod deflate;
#[path = "../../../src/explain/mod.rs"]
mod explain;
#[path = "../../../src/format/mod.rs"]
mod format;
#[path = "../../../src/huffman/mod.rs"]
mod huffman;
#[path = "../../../src/lz77/mod.rs"]
mod lz77;
#[path = "../../../src/lzw/mod.rs"]
mod lzw;
#[path = "../../../src/pipeline.rs"]
mod pipeline;
#[path = "../../../src/format/lzc/record.rs"]
mod record;
#[path = "../../common/samples.rs"]
mod samples;
#[path = "../../../src/cli/size.rs"]
mod size;
#[path = "../../../src/text/mod.rs"]
mod text;
#[path = "../../../src/textbook/mod.rs"]
mod textbook;

mod targets;

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs, process};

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
