//! `--salvage` on the container: damage costs the blocks that it touches, and no others.

use std::ops::Range;
use std::process::Output;

use crate::common::folder::Folder;
use crate::common::samples::{self, Rng};
use crate::common::{assert_exit, codecs, feed, lzc, stderr};
use crate::layout::{self, Block, blocks, flipped, spliced};
use crate::pack;

fn salvage(file: &[u8]) -> Output {
    feed(&mut lzc("decompress --salvage -T3"), file)
}

/// Data in ten blocks of 2000 bytes, and its file.
fn sample(seed: u64) -> (Vec<u8>, Vec<u8>) {
    let data = [samples::text(seed, 14_000), samples::random(seed, 6000)].concat();
    let file = pack("--block-size 2000", &data);
    (data, file)
}

/// Asserts that all of `data` is at its place but the `lost` range, which is zeros and is named.
#[track_caller]
fn assert_loses(damaged: &[u8], data: &[u8], lost: Range<usize>) {
    let output = salvage(damaged);
    assert_exit(
        &output,
        2,
        &if lost.is_empty() { String::new() } else { format!("bytes {lost:?};") },
    );
    assert_eq!(stderr(&output).matches("lost bytes").count(), usize::from(!lost.is_empty()));
    let expected = spliced(data, lost.clone(), &vec![0; lost.len()]);
    assert!(output.stdout == expected, "{}", stderr(&output));
}

/// The original bytes of the blocks that overlap `damage`.
fn touched(blocks: &[Block], damage: &Range<usize>) -> Range<usize> {
    let hit = blocks.iter().filter(|it| it.bytes.start < damage.end && damage.start < it.bytes.end);
    hit.map(|block| block.original.clone()).reduce(|a, b| a.start..b.end).unwrap_or(0..0)
}

#[test]
fn a_sound_file_comes_back_with_no_warning() {
    let (data, file) = sample(1);
    let folder = Folder::with("a", &[&file[..], &pack("", b""), &file, &[0; 100]].concat());
    assert!(folder.ok("-dc --salvage a") == data.repeat(2));
    assert_eq!(salvage(&pack("", b"")).status.code(), Some(0));
}

#[test]
fn a_flipped_bit_anywhere_in_joined_frames_costs_one_block_at_most() {
    let data = samples::text(1, 90);
    let file: Vec<u8> = data.chunks(45).flat_map(|part| pack("--block-size 15", part)).collect();
    let all = blocks(&file);
    for at in 0..file.len() {
        assert_loses(&flipped(&file, at, at % 8), &data, touched(&all, &(at..at + 1)));
    }
}

#[test]
fn every_codec_is_salvaged() {
    let data = [&b"the the the "[..], &[0; 20]].concat().repeat(300);
    for codec in codecs() {
        let file = pack(&format!("--codec {codec} --block-size 3200"), &data);
        assert_loses(&flipped(&file, blocks(&file)[1].payload.start + 3, 2), &data, 3200..6400);
    }
}

#[test]
fn overwritten_and_missing_stretches_cost_the_blocks_that_they_touch() {
    let ((data, file), mut rng) = (sample(1), Rng(1));
    let all = blocks(&file);
    for round in 0..150 {
        let length = [1, 2, 7, 40, 512, 4096][rng.below(6)];
        let start = rng.below(all[9].bytes.end - length);
        let damage = start..start + length;
        let filler = match round % 3 {
            0 => Vec::new(),
            1 => vec![0; length],
            _ => samples::random(round, length),
        };
        // By chance, the bytes at an edge of the damage may be the ones that were there.
        let damaged = spliced(&file, damage.clone(), &filler);
        let is_whole = |block: &&Block| memchr::memmem::find(&damaged, &file[block.bytes.clone()]);
        let broken = all.iter().filter(|block| is_whole(block).is_none());
        let bytes = broken.map(|block| block.bytes.clone()).reduce(|a, b| a.start..b.end);
        if damaged != file {
            assert_loses(&damaged, &data, touched(&all, &bytes.unwrap_or(0..0)));
        }
    }
}

#[test]
fn a_payload_that_is_a_few_bytes_short_spares_the_header_after_it() {
    let (data, file) = sample(1);
    let payload = blocks(&file)[4].payload.clone();
    for missing in 1..60 {
        let damaged = spliced(&file, payload.start + 5..payload.start + 5 + missing, b"");
        assert_loses(&damaged, &data, 8000..10_000);
    }
}

#[test]
fn inserted_bytes_cost_a_block_only_if_they_are_inside_it() {
    let (data, file) = sample(1);
    let block = &blocks(&file)[3];
    for extra in [vec![7], vec![0; 512], samples::random(1, 65_530), samples::random(2, 200_000)] {
        let inserted = |at| spliced(&file, at..at, &extra);
        for at in [0, block.bytes.start, block.bytes.end] {
            assert_loses(&inserted(at), &data, 0..0);
        }
        for at in [block.bytes.start + 4, block.payload.start + 100] {
            assert_loses(&inserted(at), &data, 6000..8000);
        }
    }
}

#[test]
fn a_lost_start_becomes_zeros() {
    let (data, file) = sample(1);
    let all = blocks(&file);
    for start in [1, 6, 7, 100, all[4].bytes.start, all[4].payload.start, all[9].payload.start] {
        assert_loses(&file[start..], &data, touched(&all, &(0..start)));
    }
}

#[test]
fn a_lost_end_is_reported_and_the_next_frame_is_still_read() {
    let ((data, file), (more, next_file)) = (sample(1), sample(2));
    let block = &blocks(&file)[6];
    for (end, zeros) in
        [(block.bytes.start, 0), (block.bytes.start + 9, 0), (block.bytes.end - 1, 2000)]
    {
        let kept = [&data[..12_000], &vec![0; zeros]].concat();
        let output = salvage(&file[..end]);
        assert_exit(&output, 2, &format!("may be lost at byte {}", kept.len()));
        assert!(output.stdout == kept);
        assert!(
            salvage(&[&file[..end], &next_file].concat()).stdout == [kept, more.clone()].concat()
        );
    }
}

#[test]
fn damage_across_the_border_of_two_frames_keeps_both_in_place() {
    let (data, file) = sample(1);
    // The second frame may even start with the same data as the first.
    for (more, next_file) in [sample(2), sample(1)] {
        let damage = file.len() - 200..file.len() + 200;
        let joined = [&file[..], &next_file].concat();
        for filler in [&[0; 400][..], b""] {
            let output = salvage(&spliced(&joined, damage.clone(), filler));
            assert_exit(&output, 2, "lost bytes 20000..22000");
            assert!(output.stdout == [&data[..18_000], &[0; 4000], &more[2000..]].concat());
        }
    }
}

#[test]
fn repeated_swapped_and_foreign_blocks_move_no_other_block() {
    let ((data, file), (_, other)) = (sample(1), sample(2));
    let all = blocks(&file);
    for number in [0, 4, 9] {
        let place = all[number].bytes.clone();
        assert_loses(&spliced(&file, place.clone(), &file[place].repeat(2)), &data, 0..0);
    }
    for number in [4, 9] {
        let foreign = &other[blocks(&other)[number].bytes.clone()];
        let damaged = spliced(&file, all[number].bytes.clone(), foreign);
        assert_loses(&damaged, &data, all[number].original.clone());
    }
    let (a, b) = (all[4].bytes.clone(), all[5].bytes.clone());
    let swapped = spliced(&file, a.start..b.end, &[&file[b.clone()], &file[a.clone()]].concat());
    assert_loses(&swapped, &data, 10_000..12_000);
    // As when a download is resumed from too far back.
    assert_loses(&[&file[..b.end - 9], &file[a.start - 9..]].concat(), &data, 10_000..12_000);
}

#[test]
fn a_forged_offset_costs_its_own_block() {
    let (data, file) = sample(1);
    let all = blocks(&file);
    for offset in [1, 1 << 20, 1 << 50, u64::MAX] {
        for block in [&all[4], &all[9]] {
            let header = layout::with_offset(&file, block, offset);
            let forged = spliced(&file, block.bytes.start..block.payload.start, &header);
            assert_loses(&forged, &data, block.original.clone());
        }
    }
}

#[test]
fn a_forged_offset_that_nothing_contradicts_cannot_write_without_bound() {
    let (data, file) = sample(1);
    let last = &blocks(&file)[9];
    for offset in [1 << 31, 1 << 50, u64::MAX] {
        let header = layout::with_offset(&file, last, offset);
        let forged_block = [&file[..last.bytes.start], &header, &file[last.payload.clone()]];
        let forged_end = [&file[..last.bytes.end], &layout::record(0xc0, offset, &[0; 4])];
        for forged in [forged_block.concat(), forged_end.concat()] {
            let output = salvage(&forged);
            assert_exit(&output, 2, "too many to believe");
            assert!(output.stdout == data);
            assert_exit(&feed(&mut lzc("-d --salvage --max-output 1G"), &forged), 1, "would pass");
        }
    }
}

#[test]
fn many_forged_sizes_share_one_ration_of_zeros() {
    let forged = layout::record(0x40, 64 << 20, &[0; 4]);
    let frame = [&pack("", b"")[..layout::FRAME_HEADER], &forged].concat();
    let output = feed(&mut lzc("-dv --salvage -o /dev/null"), &frame.repeat(1000));
    assert_exit(&output, 2, &format!("-> {} bytes", 1 << 30));
}

#[test]
fn max_output_allows_a_larger_lost_start() {
    let (_, file) = sample(1);
    let last = &blocks(&file)[9];
    let tail = [&layout::with_offset(&file, last, 5 << 30), &file[last.payload.clone()]].concat();
    let output = feed(&mut lzc("-dv --salvage --max-output 6G -o /dev/null"), &tail);
    assert_exit(&output, 2, &format!("-> {} bytes", (5_u64 << 30) + 2000));
}

#[test]
fn a_compressed_file_inside_the_data_does_not_mislead() {
    for inner in ["--block-size 300", "-F gzip", "-F z"] {
        let mut data = samples::random(1, 5000);
        // The second round nests it two deep.
        for _ in 0..2 {
            let packed = pack(inner, &data);
            data = [&samples::random(2, 100), &packed[..], &packed, &packed].concat();
            let file = pack("--codec huffman --block-size 8000", &data);
            let all = blocks(&file);
            for block in &all {
                let damaged = flipped(&file, block.bytes.start, 0);
                assert_loses(&damaged, &data, block.original.clone());
            }
            assert_loses(&file[50..], &data, 0..8000);
        }
    }
}

#[test]
fn no_mutation_of_joined_frames_crashes_it_or_goes_unreported() {
    let ((data, file), mut rng) = (sample(1), Rng(2));
    let joined = file.repeat(2);
    for _ in 0..150 {
        let damaged = samples::mutated(&mut rng, &joined);
        let output = salvage(&damaged);
        assert!(!stderr(&output).contains("a bug"));
        assert_eq!(output.status.success(), damaged == joined, "{}", stderr(&output));
        let mut pairs = output.stdout.chunks(2000).zip(data.chunks(2000).cycle());
        assert!(pairs.all(|(found, expected)| found == expected || found == [0; 2000]));
    }
}

#[test]
fn a_salvaged_file_is_kept_and_so_is_its_source() {
    let (data, file) = sample(1);
    let folder = Folder::with("a.lzw", &flipped(&file, 100, 0));
    assert_exit(&folder.run("decompress --salvage --rm a.lzw"), 2, "lost bytes 0..2000");
    assert!(folder.names() == "a a.lzw" && folder.read("a")[2000..] == data[2000..]);
    assert!(folder.run("-dc --salvage --range 1999:3 a.lzw").stdout == [0, data[2000], data[2001]]);
}

#[test]
fn nothing_to_salvage_is_an_error() {
    for file in [samples::random(1, 300_000), vec![0; 100], sample(1).1[..10].into()] {
        let folder = Folder::with("a.lzw", &file);
        assert_exit(&folder.run("decompress --salvage a.lzw"), 1, "nothing to salvage");
        assert_eq!(folder.names(), "a.lzw");
    }
}
