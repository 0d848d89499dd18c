//! gzip files (RFC 1952): headers, members and trailers, and both ways against flate2.

use std::fs;
use std::io::{Read, Write};

use flate2::Compression;

use crate::common::{assert_exit, filter, lzc, samples};
use crate::handmade::Bits;
use crate::{assert_damaged, assert_decodes, assert_same, compressed, decompress, inputs};

pub const PLAIN_HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255];
const FLAGS: usize = 3;
const HEADER_CRC: u8 = 2;
const EXTRA: u8 = 4;
const NAME: u8 = 8;
const COMMENT: u8 = 16;

pub fn member(header: &[u8], deflated: &[u8], data: &[u8]) -> Vec<u8> {
    let trailer = [crc32fast::hash(data), data.len() as u32].map(u32::to_le_bytes).concat();
    [header, deflated, &trailer].concat()
}

/// Reads one member, which must be all of `file`.
pub fn read_by_flate2(file: &[u8]) -> std::io::Result<Vec<u8>> {
    let (mut decoder, mut data) = (flate2::bufread::GzDecoder::new(file), Vec::new());
    decoder.read_to_end(&mut data)?;
    assert!(decoder.into_inner().is_empty(), "there is more than one member");
    Ok(data)
}

fn written_by_flate2(data: &[u8], level: u32) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Compression::new(level));
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

fn stored_member(header: &[u8], data: &[u8]) -> Vec<u8> {
    let length = data.len() as u32;
    let block = Bits::default().bytes(&[1]).low_first(length, 16).low_first(!length, 16);
    member(header, &block.bytes(data).pack(), data)
}

/// A header with the fields that `flags` announces, each holding `content`.
fn header(flags: u8, content: &[u8]) -> Vec<u8> {
    let mut header = vec![0x1f, 0x8b, 8, flags, 1, 2, 3, 4, 2, 3];
    if flags & EXTRA != 0 {
        header.extend([&(content.len() as u16).to_le_bytes(), content].concat());
    }
    for _ in [NAME, COMMENT].iter().filter(|&field| flags & field != 0) {
        header.extend([content, &[0]].concat());
    }
    if flags & HEADER_CRC != 0 {
        header.extend((crc32fast::hash(&header) as u16).to_le_bytes());
    }
    header
}

#[test]
fn flate2_and_lzc_read_each_other_at_every_level() {
    for data in inputs() {
        for level in 1..=9 {
            let ours = compressed(&format!("-F gzip -{level}"), &data);
            assert_same(&read_by_flate2(&ours).unwrap(), &data, &format!("level {level}"));
        }
        for level in [0, 1, 6, 9] {
            assert_decodes("", &written_by_flate2(&data, level), &data);
        }
    }
}

#[test]
fn any_number_of_threads_writes_the_same_single_member() {
    let data = samples::mixed(1, 5 << 20);
    let file = compressed("-F gzip -T1", &data);
    assert_same(&read_by_flate2(&file).unwrap(), &data, "one thread");
    assert_same(&compressed("-F gzip -T3", &data), &file, "three threads");
}

#[test]
fn our_header_has_no_name_or_time() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("named"), "data").unwrap();
    let file = filter(lzc("compress -F gzip -c named").current_dir(&folder), b"");
    assert_eq!(file[..8], PLAIN_HEADER[..8]);
}

#[test]
fn the_cheapest_kind_of_block_is_chosen() {
    let cases = [samples::random(1, 5000), b"hello, hello".to_vec(), samples::text(2, 5000)];
    for level in [1, 6, 9] {
        for (kind, data) in cases.iter().enumerate() {
            let file = compressed(&format!("-F gzip -{level}"), data);
            assert_eq!(usize::from(file[PLAIN_HEADER.len()] >> 1 & 3), kind, "level {level}");
        }
    }
}

#[test]
fn every_mix_of_header_fields_is_read() {
    for flags in 0..32 {
        assert_decodes("", &stored_member(&header(flags, b"field"), b"data"), b"data");
    }
    for length in [0, 65535] {
        assert_decodes("", &stored_member(&header(31, &vec![0xe9; length]), b"data"), b"data");
    }
}

#[test]
fn members_are_joined_and_may_be_empty() {
    let (empty, text) = (written_by_flate2(b"", 6), samples::text(1, 1000));
    let members =
        [empty.clone(), written_by_flate2(&text, 6), stored_member(&header(31, b"x"), b""), empty];
    assert_decodes("", &members[0], b"");
    assert_decodes("", &members.concat().repeat(500), &text.repeat(500));
}

#[test]
fn trailing_zeros_are_ignored_and_other_bytes_are_a_warning() {
    let file = written_by_flate2(b"data", 6);
    assert_decodes("", &[&file[..], &[0; 700]].concat(), b"data");
    let output = decompress("", &[&file[..], b"rubbish"].concat());
    assert_exit(&output, 2, &format!("from byte {}", file.len()));
    assert_eq!(output.stdout, b"data");
}

#[test]
fn list_gives_the_true_size_and_not_the_last_trailers() {
    let file = [written_by_flate2(&[7; 1000], 6), written_by_flate2(b"end", 6)].concat();
    let listing: serde_json::Value =
        serde_json::from_slice(&filter(&mut lzc("list --json"), &file)).unwrap();
    assert_eq!(listing[0]["format"], "gzip");
    assert_eq!(listing[0]["size"], 1003);
    assert_eq!(listing[0]["compressed_size"], file.len());
}

#[test]
fn the_output_is_named_after_the_file_and_never_after_a_stored_name() {
    let z = compressed("-F z", b"data");
    let gzip = stored_member(&header(NAME, b"stored"), b"data");
    for (name, file, target) in
        [("x.gz", &gzip, "x"), ("x.tgz", &gzip, "x.tar"), ("x.taz", &z, "x.tar")]
    {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(name), file).unwrap();
        filter(lzc("decompress").arg(name).current_dir(&folder), b"");
        assert_eq!(fs::read(folder.path().join(target)).unwrap(), b"data");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    }
}

#[test]
fn a_wrong_checksum_or_length_is_refused() {
    let header = header(HEADER_CRC, b"");
    let file = stored_member(&header, b"data");
    let places =
        [(header.len() - 1, "header"), (file.len() - 8, "CRC"), (file.len() - 1, "length")];
    for (at, cause) in places {
        let mut damaged = file.clone();
        damaged[at] ^= 1;
        assert_damaged("", &damaged, cause);
    }
}

#[test]
fn an_unknown_method_or_flag_is_refused() {
    for (at, value, cause) in [(2, 7, "method"), (FLAGS, 0x20, "flag"), (FLAGS, 0x80, "flag")] {
        let mut file = stored_member(&PLAIN_HEADER, b"data");
        file[at] = value;
        assert_exit(&decompress("", &file), 1, cause);
    }
}

#[test]
fn every_cut_is_refused_as_a_cut() {
    let text = samples::text(1, 200);
    let files = [
        stored_member(&header(31, b"ab"), b"data"),
        written_by_flate2(b"ababab", 1),
        written_by_flate2(&text, 9),
    ];
    for file in files {
        for length in 1..file.len() {
            assert_damaged("", &file[..length], &format!("cut short: it ends at byte {length}"));
        }
    }
}

#[test]
fn two_cores_write_what_one_does_up_to_any_damage_in_a_long_member() {
    let data = samples::mixed(1, 3_000_000);
    let file = written_by_flate2(&data, 1);
    assert_decodes("-T2", &file.repeat(2), &data.repeat(2));
    assert_decodes("-T2 --range 2000000:5", &file, &data[2_000_000..][..5]);
    let mut flipped = file.clone();
    flipped[file.len() * 9 / 10] ^= 0x55;
    for damaged in [&file[..file.len() * 9 / 10], &file[..file.len() - 9], &flipped] {
        let [one, two] = ["-T1", "-T2"].map(|threads| decompress(threads, damaged));
        assert!(one == two && two.status.code() == Some(1) && two.stdout.len() > 2_000_000);
    }
}
