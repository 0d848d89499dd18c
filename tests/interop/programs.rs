//! Both directions against the real programs, at every level, width and number of threads.

use std::process::Command;

use crate::common::{filter, samples, shared};
use crate::{assert_decodes, assert_same, compressed, inputs};

const THREADS: [&str; 3] = ["-T1", "-T2", "-T5"];

pub fn program(line: &str) -> Command {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command.args(words);
    command
}

/// With one input large enough to be shared out among threads.
fn inputs_and(size: usize) -> Vec<Vec<u8>> {
    [inputs(), vec![samples::mixed(5, size)]].concat()
}

#[track_caller]
fn assert_readers_read_ours(readers: &[&str], flags: &str, data: &[u8]) {
    let [file, others @ ..] =
        THREADS.map(|threads| compressed(&format!("{flags} {threads}"), data));
    others.iter().for_each(|other| assert_same(other, &file, &format!("{flags} on more threads")));
    for reader in readers {
        assert_same(&filter(&mut program(reader), &file), data, &format!("{flags} | {reader}"));
    }
}

#[test]
#[ignore = "needs ncompress, gzip and pigz"]
fn uncompress_gzip_and_pigz_read_our_z_files_at_every_width() {
    for data in inputs_and(20 << 20) {
        for width in 9..=16 {
            let readers = ["compress -dc", "gzip -dc", "pigz -dc"];
            assert_readers_read_ours(&readers, &format!("-F z -b {width}"), &data);
        }
    }
}

#[test]
#[ignore = "needs ncompress"]
fn we_read_what_compress_writes_at_every_width() {
    for data in inputs_and(20 << 20) {
        // Once a 9-bit dictionary fills, ncompress 4.2.4 writes what it cannot read itself.
        for width in if data.len() < 256 { 9..=16 } else { 10..=16 } {
            let file = filter(&mut program(&format!("compress -cf -b {width}")), &data);
            THREADS.iter().for_each(|threads| assert_decodes(threads, &file, &data));
        }
    }
}

#[test]
#[ignore = "needs gzip, pigz, libdeflate-tools and isal"]
fn gzip_pigz_libdeflate_and_igzip_read_our_gzip_files_at_every_level() {
    for data in inputs_and(3 << 20) {
        for level in 1..=9 {
            let readers = ["gzip -dc", "pigz -dc", "libdeflate-gzip -dc", "igzip -dc"];
            assert_readers_read_ours(&readers, &format!("-F gzip -{level}"), &data);
        }
    }
}

#[test]
#[ignore = "needs gzip, pigz, libdeflate-tools and isal"]
fn we_read_what_gzip_pigz_libdeflate_and_igzip_write_at_every_level() {
    let levels = [("gzip", 1..=9), ("pigz", 0..=9), ("libdeflate-gzip", 1..=12), ("igzip", 0..=3)];
    let leveled =
        levels.into_iter().flat_map(|(name, all)| all.map(move |n| format!("{name} -{n}")));
    let others =
        ["gzip --rsyncable", "pigz -H", "pigz -U", "pigz -i -b 32", "pigz -p1", "pigz -p5"];
    let writers: Vec<_> = leveled.chain(others.map(String::from)).collect();
    for data in inputs_and(3 << 20) {
        for writer in &writers {
            let file = filter(program(writer).arg("-c"), &data);
            THREADS.iter().for_each(|threads| assert_decodes(threads, &file, &data));
        }
    }
}

#[test]
#[ignore = "needs ../shared/tools/v42bis-peer, Python and libspandsp2"]
fn spandsp_and_lzc_read_each_other() {
    let spandsp = |arguments: String, input: &[u8]| {
        filter(
            program("python3").arg(shared("tools/v42bis-peer")).args(arguments.split(' ')),
            input,
        )
    };
    // Stretches of a few hundred bytes make both encoders change mode at every kind of string.
    let restless = (0..1500).flat_map(|seed| samples::mixed(seed, 600)).collect();
    let inputs = [inputs(), vec![restless]].concat();
    // spandsp stops at 4096 codewords.
    for (codewords, max_string) in [(512, 6), (512, 250), (1000, 7), (2048, 6), (4096, 32)] {
        let flags = format!("-F v42bis --codewords {codewords} --max-string {max_string}");
        for data in &inputs {
            let read =
                spandsp(format!("decode {codewords} {max_string}"), &compressed(&flags, data));
            assert_same(&read, data, &flags);
            // Told to compress always, spandsp loses an input of one byte.
            let modes = ["dynamic", "never", "always"];
            for mode in modes.iter().filter(|&&mode| mode != "always" || data.len() != 1) {
                let stream = spandsp(format!("encode {codewords} {max_string} {mode}"), data);
                assert_decodes(&flags, &stream, data);
            }
        }
    }
}
