//! BGZF (the SAM specification, section 4.1): blocks built with flate2, and `bgzip` and `tabix`.

use std::io::{Read, Write};

use crate::common::folder::Folder;
use crate::common::{assert_exit, filter, lzc, samples};
use crate::gzip::member;
use crate::{
    assert_damaged, assert_decodes, assert_same, compressed, decompress, deflated, inputs,
};

/// As the specification prints it.
const END_BLOCK: &[u8] =
    b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";
const LENGTH_FIELD: usize = 16;

fn block(data: &[u8]) -> Vec<u8> {
    let stream = deflated(data);
    let length = (stream.len() as u16 + 25).to_le_bytes();
    member(&[&END_BLOCK[..LENGTH_FIELD], &length].concat(), &stream, data)
}

/// Blocks of many sizes, some of them empty.
fn blocks(mut data: &[u8]) -> Vec<Vec<u8>> {
    let mut blocks = Vec::new();
    for size in [60_000, 1, 0, 30_000, 777].into_iter().cycle() {
        blocks.push(block(data.split_off(..size.min(data.len())).unwrap()));
        if data.is_empty() {
            break;
        }
    }
    [blocks, vec![END_BLOCK.into()]].concat()
}

#[test]
fn flate2_reads_each_of_our_blocks_from_where_the_one_before_says() {
    for data in [inputs(), vec![samples::random(1, 1_200_000)]].concat() {
        let file = compressed("-F bgzf -T3", &data);
        assert!(file.ends_with(END_BLOCK) && file == compressed("-F bgzf -T1", &data));
        let (mut rest, mut read) = (&file[..], Vec::new());
        while !rest.is_empty() {
            assert_eq!(rest[..LENGTH_FIELD], END_BLOCK[..LENGTH_FIELD]);
            let length = u16::from_le_bytes([rest[LENGTH_FIELD], rest[LENGTH_FIELD + 1]]);
            let block = rest.split_off(..usize::from(length) + 1).unwrap();
            assert!(flate2::read::GzDecoder::new(block).read_to_end(&mut read).unwrap() <= 1 << 16);
        }
        assert_same(&read, &data, "flate2");
    }
}

#[test]
fn blocks_are_read_on_any_number_of_threads_and_among_other_members() {
    let data = samples::mixed(1, 1_500_000);
    let file = blocks(&data).concat();
    for flags in ["-T1", "-T3", "-F bgzf", "-F gzip", "--salvage"] {
        assert_decodes(flags, &file, &data);
    }
    // The third is too long for a block, but is still a gzip member.
    let (plain, long) = (compressed("-F gzip", b"b"), vec![0; 70_000]);
    let joined = [block(b"a"), plain, block(&long), block(b"c"), END_BLOCK.into()];
    assert_decodes("", &joined.concat(), &[b"ab", &long[..], b"c"].concat());
    let listed = String::from_utf8(filter(&mut lzc("list --json"), &file)).unwrap();
    assert!(listed.contains(r#""format": "bgzf""#) && listed.contains(r#""size": 1500000,"#));
}

#[test]
fn a_range_decodes_only_its_own_blocks() {
    let data = samples::mixed(2, 400_000);
    let mut blocks = blocks(&data);
    let file = blocks.concat();
    for start in [0, 59_999, 60_000, 60_001, 65_536, 90_778, 399_999, 400_000] {
        for length in [0, 1, 100_000] {
            let part = &data[start..data.len().min(start + length)];
            assert_decodes(&format!("--range {start}:{length}"), &file, part);
        }
    }
    assert_exit(&decompress("--range 400001:", &file), 1, "has only 400000 bytes");
    for damaged in [0, 5] {
        blocks[damaged][100] ^= 1;
    }
    assert_decodes("--range 60000:30778", &blocks.concat(), &data[60_000..90_778]);
    assert_decodes("--range 200000:", &blocks.concat(), &data[200_000..]);
    assert_eq!(decompress("", &blocks.concat()).status.code(), Some(1));
}

#[test]
fn a_missing_end_block_is_a_warning_unless_gzip_is_asked_for() {
    let file = [block(b"abc"), block(b"def")].concat();
    for flags in ["", "--salvage"] {
        let output = decompress(flags, &file);
        assert_exit(&output, 2, "end block is missing");
        assert_eq!(output.stdout, b"abcdef");
        assert_decodes(&format!("{flags} -F gzip"), &file, b"abcdef");
    }
    assert_exit(&decompress("-F bgzf", &compressed("-F gzip", b"")), 1, "gzip format, not bgzf");
}

#[test]
fn damage_is_an_error_after_the_blocks_before_it() {
    let (first, second) = (block(b"first"), block(&samples::text(1, 300)));
    let with = |second: &[u8]| [&first, second, END_BLOCK].concat();
    for at in LENGTH_FIELD..second.len() - 9 {
        let mut flipped = second.clone();
        flipped[at] ^= 0x10;
        let output = decompress("-T2", &with(&flipped));
        // A length that points at no block leaves a sound gzip member.
        let is_whole = at < LENGTH_FIELD + 2 && output.stdout.len() == 305;
        assert!(output.status.code() == Some(1) || is_whole, "{at}");
        assert!(output.stdout.starts_with(b"first"));
    }
    for length in 1..second.len() {
        assert_damaged("", &[&first, &second[..length]].concat(), "cut short");
    }
    let mut swallowing = second.clone();
    swallowing[LENGTH_FIELD] += END_BLOCK.len() as u8;
    assert_damaged("", &with(&swallowing), "not as long as it says");
}

#[test]
fn the_bgz_suffix_picks_the_format() {
    let folder = Folder::with("a", b"data");
    folder.ok("compress --rm a -o a.bgz");
    assert!(folder.read("a.bgz").ends_with(END_BLOCK));
    folder.ok("decompress a.bgz");
    assert_eq!(folder.read("a"), b"data");
}

#[test]
#[ignore = "needs tabix"]
fn bgzip_and_lzc_read_each_other_and_tabix_indexes_ours() {
    let mut table = Vec::new();
    (0..200_000).for_each(|at| writeln!(table, "c1\t{at}\t{}", at + 1).unwrap());
    let script = "for level in 1 6 9; do
            lzc -c -F bgzf -$level t.bed >t.bed.gz
            bgzip -t t.bed.gz
            bgzip -dc t.bed.gz | cmp - t.bed
            bgzip -l $level <t.bed | lzc -d | cmp - t.bed
        done
        tabix -p bed t.bed.gz
        tabix t.bed.gz c1:150001-150001";
    let output = Folder::with("t.bed", &table).shell(script);
    assert_exit(&output, 0, "");
    assert_eq!((&output.stdout[..], &output.stderr[..]), (&b"c1\t150000\t150001\n"[..], &b""[..]));
}
