//! `--range` gives the same bytes from any source, and reads little of a file.

use crate::common::folder::Folder;
use crate::common::samples::{self, Rng};
use crate::common::{assert_exit, feed, filter, lzc};
use crate::layout::{blocks, flipped};
use crate::pack;

#[test]
fn a_range_is_the_same_slice_from_a_file_or_a_pipe_in_every_format() {
    let (data, mut rng) = (samples::mixed(1, 300_000), Rng(1));
    let joined = |flags: [&str; 3]| -> Vec<u8> {
        data.chunks(100_000).zip(flags).flat_map(|(part, flags)| pack(flags, part)).collect()
    };
    let files = [
        pack("--block-size 10000", &data),
        joined(["--block-size 10000", "--codec huffman --block-size 7k", "--codec lz77"]),
        pack("-F z", &data),
        joined(["-F gzip", "--block-size 10000", "-F gzip"]),
    ];
    let mut ranges = vec![(0, 0), (0, 1), (9_999, 2), (10_000, 10_000), (99_999, 2), (300_000, 5)];
    ranges.extend((0..8).map(|_| (rng.below(300_000), rng.below(150_000))));
    for file in files {
        let folder = Folder::with("a", &file);
        for (start, length) in &ranges {
            let expected = &data[*start..data.len().min(start + length)];
            let flags = format!("-dc --range {start}:{length}");
            assert!(folder.ok(&format!("{flags} a")) == expected, "{flags}");
            assert!(filter(&mut lzc(&flags), &file) == expected, "{flags}");
        }
        assert!(folder.ok("-dc --range 123456: a") == data[123_456..]);
        assert_exit(&folder.run("-dc --range 300001: a"), 1, "the data has only 300000 bytes");
    }
}

#[test]
fn only_the_blocks_in_the_range_are_decoded() {
    let data = samples::text(1, 5000);
    let file = pack("--block-size 1000", &data);
    let all = blocks(&file);
    let damaged = flipped(&flipped(&file, all[1].payload.start, 0), all[3].payload.start, 0);
    assert!(filter(&mut lzc("-d --range 2000:1000"), &damaged) == data[2000..3000]);
    assert_exit(&feed(&mut lzc("-d --range 2000:1001"), &damaged), 1, "block 3");
}

#[test]
fn a_cut_before_the_end_of_the_range_is_an_error() {
    let file = pack("--block-size 1000", &samples::random(1, 5000));
    let folder = Folder::with("a", &file[..2500]);
    for range in ["2000:1000", "4000:1", "0:"] {
        assert_exit(&folder.run(&format!("-dc --range {range} a")), 1, "cut short");
    }
}

#[test]
fn the_end_of_a_file_is_reached_by_reading_under_a_hundredth_of_it() {
    let frame = pack("--codec huffman --block-size 256k", &samples::random(1, 4 << 20));
    let output = Folder::with("a", &frame.repeat(10)).run("-dcv --range 39.9M: a");
    assert!(bytes_read(&output) < frame.len() as u64 * 10 / 100);
    assert!(output.stdout.len() > 100_000 && samples::random(1, 4 << 20).ends_with(&output.stdout));
}

/// From the line that `-v` prints.
pub fn bytes_read(output: &std::process::Output) -> u64 {
    let report = crate::common::stderr(output);
    report.split(' ').nth(2).and_then(|count| count.parse().ok()).expect(&report)
}
