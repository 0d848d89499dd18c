//! `--salvage` on formats without blocks: all before the damage, and gzip's later members.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::common::samples::{self, Rng};
use crate::common::{assert_exit, feed, filter, lzc};
use crate::layout::{flipped, spliced};
use crate::pack;

fn member(level: u32, data: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::new(level));
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

#[track_caller]
fn salvaged(file: &[u8]) -> Vec<u8> {
    let output = feed(&mut lzc("decompress --salvage"), file);
    assert_exit(&output, 2, "warning");
    output.stdout
}

#[test]
fn sound_files_in_any_mix_come_back_with_no_warning() {
    let data = samples::text(1, 30_000);
    let parts = ["-F gzip", "-F gzip", "", "-F gzip", "-F z"].map(|flags| pack(flags, &data));
    assert!(filter(&mut lzc("-d --salvage"), &parts.concat()) == data.repeat(5));
}

#[test]
fn all_that_came_before_the_damage_is_kept() {
    let data = samples::text(1, 400_000);
    for format in ["gzip", "z", "tiff"] {
        let file = pack(&format!("-F {format}"), &data);
        let middle = file.len() / 2;
        let output = feed(
            &mut lzc(&format!("-d --salvage -F {format}")),
            &spliced(&file, middle..middle + 512, &[0xff; 512]),
        );
        assert_exit(&output, 2, "right only up to the damage");
        assert!(output.stdout.starts_with(&data[..180_000]), "{format}");
    }
}

#[test]
fn a_cut_member_keeps_all_that_an_independent_decoder_gets() {
    let data = samples::text(1, 100_000);
    let file = member(6, &data);
    for end in [5000, file.len() / 2, file.len() - 9, file.len() - 1] {
        let mut expected = Vec::new();
        let mut oracle = flate2::read::GzDecoder::new(&file[..end]);
        std::io::copy(&mut oracle, &mut expected).unwrap_err();
        let kept = salvaged(&file[..end]);
        assert!(kept.starts_with(&expected) && data.starts_with(&kept), "{end}");
    }
}

#[test]
fn the_members_around_a_damaged_one_are_kept() {
    let parts = [1, 2, 3, 4].map(|seed| samples::mixed(seed, 30_000));
    let (later, mut rng) = (parts[2..].concat(), Rng(1));
    for level in [0, 6] {
        let [a, b, c, d] = parts.each_ref().map(|part| member(level, part));
        let mut damaged = vec![flipped(&b, 0, 0), flipped(&b, 2, 1), flipped(&b, b.len() - 5, 0)];
        for _ in 0..15 {
            let at = 10 + rng.below(b.len() - 600);
            let sector = spliced(&b, at..at + 512, &[0x55; 512]);
            damaged.extend([b[..at].into(), b[at..].into(), sector]);
        }
        for b in damaged {
            let kept = salvaged(&[&a[..], &b, &c, &d].concat());
            assert!(kept.starts_with(&parts[0]) && kept.ends_with(&later));
        }
    }
}

#[test]
fn a_large_member_is_found_after_a_lost_start() {
    let data = samples::text(2, 3_000_000);
    let file = [member(6, &samples::text(1, 10_000)), member(1, &data)].concat();
    assert!(salvaged(&file[100..]) == data);
}

#[test]
fn a_file_stored_inside_a_member_is_not_taken_for_a_later_one() {
    let inner = [member(6, b"inner").repeat(2), pack("", b"inner")];
    let outer = member(0, &[&inner[0][..], b"between", &inner[1], b"after"].concat());
    let file = [member(6, b"first "), flipped(&outer, 11, 0), member(6, b"last")].concat();
    assert_eq!(salvaged(&file), b"first last");
}

#[test]
fn a_flood_of_false_starts_ends() {
    // Each promises a name that never ends.
    let flood = [0x1f, 0x8b, 8, 8].repeat(200_000);
    assert_eq!(salvaged(&[member(6, b"first"), flood].concat()), b"first");
}
