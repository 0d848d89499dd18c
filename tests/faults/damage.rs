//! Damage to the container is always refused, and no wrong byte is written.

use crate::common::folder::Folder;
use crate::common::samples::{self, Rng};
use crate::common::{assert_exit, codecs, feed, filter, lzc, stderr};
use crate::layout::{self, blocks, flipped, spliced};
use crate::pack;

/// One run takes all the files, since a process for each would take minutes.
#[track_caller]
fn assert_all_refused(files: impl Iterator<Item = Vec<u8>>, codec: &str) {
    let folder = Folder::new();
    let count = files.enumerate().map(|(n, file)| folder.write(format!("{n:05}"), &file)).count();
    let names = folder.names();
    let output = folder.run(&format!("test {names}"));
    let messages = stderr(&output);
    assert_eq!((output.status.code(), messages.lines().count()), (Some(1), count), "{codec}");
    for (message, name) in messages.lines().zip(names.split(' ')) {
        let is_refusal = !message.contains("warning") && !message.contains("a bug");
        assert!(is_refusal && message.starts_with(&format!("lzc: {name}: ")), "{codec}: {message}");
    }
}

#[test]
fn every_flipped_bit_and_every_cut_is_refused_in_every_codec() {
    // Each codec packs one of the first two blocks at least, and none the third.
    let data = [vec![0; 100], b"the ".repeat(25), vec![0x9c, 0xe3]].concat();
    for codec in codecs() {
        let file = pack(&format!("--codec {codec} --block-size 100"), &data);
        assert!(blocks(&file).iter().any(|it| it.payload.len() < it.original.len()), "{codec}");
        let flips = (0..8 * file.len()).map(|bit| flipped(&file, bit / 8, bit % 8));
        assert_all_refused(flips.chain((0..file.len()).map(|end| file[..end].into())), &codec);
    }
}

#[test]
fn damage_to_a_later_frame_is_an_error_and_not_trailing_garbage() {
    let (first, second) = (pack("", b"first"), pack("", b"second"));
    let flips = (0..8 * second.len()).map(|bit| flipped(&second, bit / 8, bit % 8));
    let cuts = (1..second.len()).map(|end| second[..end].into());
    assert_all_refused(flips.chain(cuts).map(|damaged| [first.clone(), damaged].concat()), "lzw");
}

#[test]
fn a_dropped_repeated_swapped_or_foreign_block_is_refused_before_it_is_written() {
    let data = samples::text(1, 4000);
    let file = pack("--block-size 1000", &data);
    let all = blocks(&file);
    let mut damaged = Vec::new();
    for (number, block) in all.iter().enumerate() {
        let (place, bytes) = (block.bytes.clone(), &file[block.bytes.clone()]);
        damaged.push(spliced(&file, place.clone(), b""));
        damaged.push(spliced(&file, place.clone(), &bytes.repeat(2)));
        if let Some(next) = all.get(number + 1) {
            let swapped = [&file[next.bytes.clone()], bytes].concat();
            damaged.push(spliced(&file, place.start..next.bytes.end, &swapped));
        }
        let twin = pack("--block-size 1000", &flipped(&data, block.original.start, 0));
        damaged.push(spliced(&file, place, &twin[blocks(&twin)[number].bytes.clone()]));
    }
    for damaged in damaged {
        let output = feed(&mut lzc("-d"), &damaged);
        assert_exit(&output, 1, "lzc: stdin: ");
        assert!(data.starts_with(&output.stdout));
    }
}

#[test]
fn a_mutated_file_gives_only_right_bytes() {
    let (data, mut rng) = (samples::mixed(1, 200_000), Rng(1));
    let file = pack("--block-size 16k", &data);
    for _ in 0..150 {
        let output = feed(&mut lzc("-d -T3"), &samples::mutated(&mut rng, &file));
        assert!(data.starts_with(&output.stdout));
        assert!(output.status.code() == Some(1) || output.stdout == data, "{}", stderr(&output));
    }
}

#[test]
fn a_header_that_claims_too_much_is_refused() {
    let header = &pack("", b"")[..layout::FRAME_HEADER];
    for size in [(64 << 20) + 1, 1 << 40, u64::MAX] {
        let file = [header, &layout::record(0x40, size, &[0; 4])].concat();
        assert_exit(&feed(&mut lzc("-d"), &file), 1, "but the limit is 67108864");
    }
}

#[test]
fn sizes_around_a_blocks_edge_come_back() {
    for size in [0, 1, 4095, 4096, 4097, 8192, 32_768, 32_769, 65_536] {
        let data = samples::mixed(size as u64, size);
        assert!(filter(&mut lzc("-d"), &pack("--block-size 4k", &data)) == data, "{size}");
    }
}

#[test]
fn tiny_and_incompressible_inputs_hardly_grow() {
    for codec in codecs() {
        for size in [0, 1, 100] {
            assert!(
                pack(&format!("--codec {codec}"), &samples::random(1, size)).len() <= size + 32
            );
        }
    }
    let size = 5_000_000;
    assert!(pack("", &samples::random(1, size)).len() < size + size / 10_000);
}
