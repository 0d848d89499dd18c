//! `--long` keeps what the container promises, and `--memory` bounds what a reader takes on.

use crate::common::folder::Folder;
use crate::common::{assert_exit, feed, filter, lzc, samples};
use crate::layout::{blocks, flipped, record};
use crate::pack;

const MIB: usize = 1 << 20;

/// Noise that comes again after more than a usual block.
fn far_apart() -> Vec<u8> {
    let noise = samples::random(1, 200_000);
    [&noise[..], &vec![0; 5 * MIB], &noise].concat()
}

#[test]
fn long_finds_a_repeat_that_is_blocks_away() {
    let data = far_apart();
    let [usual, long] = ["", "--long"].map(|flag| pack(&format!("--codec lz77 {flag}"), &data));
    assert!(usual.len() > 400_000 && long.len() < 201_000, "{} {}", usual.len(), long.len());
    assert!(filter(&mut lzc("-d"), &long) == data);
}

#[test]
fn long_blocks_keep_threads_ranges_and_salvage() {
    let data = samples::mixed(2, 130_000).repeat(8);
    let flags = "--codec lz77 --long --block-size 300k";
    let file = pack(&format!("{flags} -T1"), &data);
    assert!(pack(&format!("{flags} -T3"), &data) == file);
    assert!(filter(&mut lzc("-d --range 500000:200000"), &file) == data[500_000..700_000]);
    let lost = &blocks(&file)[1];
    let salvaged = feed(&mut lzc("-d --salvage"), &flipped(&file, lost.payload.start + 99, 0));
    let mut expected = data.clone();
    expected[lost.original.clone()].fill(0);
    assert!(salvaged.stdout == expected);
}

#[test]
fn only_long_allows_blocks_over_64_mib() {
    let run = |flags: &str| feed(&mut lzc(&format!("compress {flags}")), b"abc");
    assert_exit(&run("--codec lz77 --long --block-size 1G"), 0, "");
    assert_exit(&run("--codec lz77 --long --block-size 1025M"), 1, "1073741824");
    assert_exit(&run("--codec lz77 --block-size 65M"), 1, "67108864");
    assert_exit(&run("--codec huffman --long"), 1, "--long");
    assert_exit(&run("--format gzip --filter x86"), 1, "--filter");
}

#[test]
fn a_block_over_the_memory_limit_is_refused_with_the_value_that_it_needs() {
    let data = far_apart();
    let folder = Folder::with("a", &pack("--codec lz77 --long", &data));
    for command in ["-dc", "-dc --salvage", "-dc --range 0:1", "test"] {
        let refused = folder.run(&format!("{command} --memory 5M a"));
        assert_exit(&refused, 1, "--memory 6M");
        assert!(refused.stdout.is_empty());
    }
    assert!(folder.ok(&format!("-dc --memory {} a", data.len())) == data);
}

#[test]
fn a_header_alone_gets_no_memory() {
    let header = &pack("--codec lz77", b"")[..6];
    let stored = record(0x40, 1 << 30, &[0; 4]);
    let folder = Folder::with("a", &[header, &stored, &[7; 1000]].concat());
    assert_exit(&folder.run("-dc a"), 1, "--memory 1024M");
    assert_exit(&folder.shell("ulimit -d 65536; exec lzc -dc -T1 --memory 1G a"), 1, "cut short");
}

#[test]
#[ignore = "long"]
fn very_large_blocks_come_back_within_three_times_their_size() {
    let block = [samples::random(3, 40 * MIB), samples::text(4, MIB).repeat(30)].concat();
    let folder = Folder::with("a", &block.repeat(3));
    let script = format!(
        "ulimit -d {}; lzc compress -T1 --codec lz77 --long --block-size 70M -c a | lzc -d -T1 | cmp - a",
        3 * 70 * 1024
    );
    assert_exit(&folder.shell(&script), 0, "");
}
