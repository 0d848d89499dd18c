//! Files of Unix `pack`. No program that writes them is still packaged, so they are built here, and
//! gzip vouches for them.

use crate::common::{assert_exit, feed, filter, lzc, samples};
use crate::programs::program;
use crate::{assert_damaged, assert_decodes, assert_same, decompress};

/// `counts` has how many words there are of each length. They go to the bytes from 0 up, and the
/// last one to the end of the data.
fn packed(counts: &[usize], data: &[u8]) -> Vec<u8> {
    let (mut words, mut branches) = (Vec::new(), 1);
    for (length, &count) in (1..).zip(counts) {
        branches = 2 * branches - count;
        words.extend((branches..branches + count).map(|value| format!("{value:0length$b}")));
    }
    let mut file =
        [&b"\x1f\x1e"[..], &(data.len() as u32).to_be_bytes(), &[counts.len() as u8]].concat();
    file.extend(counts.iter().map(|&count| count as u8));
    *file.last_mut().unwrap() = (counts[counts.len() - 1] - 2) as u8;
    file.extend((0..words.len() - 1).map(|byte| byte as u8));
    let bits = data.iter().map(|&byte| &words[usize::from(byte)]).chain(words.last());
    let bits: Vec<u8> = bits.flat_map(|word| word.bytes()).map(|digit| digit - b'0').collect();
    file.extend(
        bits.chunks(8)
            .map(|bits| bits.iter().zip((0..8).rev()).map(|(bit, at)| bit << at).sum::<u8>()),
    );
    file
}

/// The shallowest code, a flat one, one with every byte, and the deepest.
fn cases() -> Vec<(Vec<u8>, Vec<u8>)> {
    let deepest = [vec![1; 24], vec![2]].concat();
    let codes = [vec![2], vec![0, 0, 8], vec![0, 0, 0, 0, 0, 0, 0, 255, 2], deepest];
    let with_length = |length| {
        codes.iter().map(move |counts| {
            let bytes = counts.iter().sum::<usize>() - 1;
            let random = samples::random(1, length).into_iter();
            let data = Vec::from_iter(random.map(|byte| (usize::from(byte) % bytes) as u8));
            (packed(counts, &data), data)
        })
    };
    [0, 1, 100_000].into_iter().flat_map(with_length).collect()
}

#[test]
fn codes_of_every_depth_are_read() {
    cases().iter().for_each(|(file, data)| assert_decodes("", file, data));
}

#[test]
#[ignore = "needs gzip"]
fn gzip_reads_the_same_data() {
    for (file, data) in cases() {
        assert_same(&filter(&mut program("gzip -d"), &file), &data, "gzip");
    }
}

#[test]
fn a_cut_a_wrong_length_and_an_impossible_code_are_errors() {
    let file = packed(&[1, 1, 2], &[0, 1, 2, 2, 1, 0, 0]);
    for length in 2..file.len() {
        assert_damaged("", &file[..length], "cut short");
    }
    for (at, value, cause) in [
        (5, 8, "the length is recorded as 0x8"),
        (6, 0, "1 to 25 bits"),
        (6, 26, "1 to 25 bits"),
        (7, 3, "over-subscribed"),
        (8, 0, "incomplete"),
        (9, 255, "more words than there are bytes"),
    ] {
        let mut damaged = file.clone();
        damaged[at] = value;
        assert_damaged("", &damaged, cause);
    }
}

#[test]
fn pack_is_not_written_and_sco_lzh_is_not_read() {
    assert_exit(&feed(&mut lzc("compress -F pack"), b"a"), 1, "does not write it");
    assert_exit(&decompress("", b"\x1f\xa0\0\x01"), 1, "this is SCO LZH data");
}
