//! What lzc takes from gzip under its own name: `-N`, `-n`, `-S`, `--pass-through`, `--rsyncable`.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use crate::common::folder::Folder;
use crate::common::{assert_exit, samples};
use crate::{damaged, pack, text, unpack};

fn dated_folder(seconds: u64) -> (Folder, SystemTime) {
    let (folder, time) =
        (Folder::with("a", &text()), SystemTime::UNIX_EPOCH + Duration::from_secs(seconds));
    File::open(folder.path("a")).unwrap().set_modified(time).unwrap();
    (folder, time)
}

#[test]
fn the_name_and_time_travel_only_when_asked() {
    let (folder, time) = dated_folder(981_158_400);
    let labelled = folder.ok("-F gzip -Nc a");
    let header = flate2::read::GzDecoder::new(&labelled[..]).header().cloned().unwrap();
    assert_eq!((header.filename(), header.mtime()), (Some(&b"a"[..]), 981_158_400));
    assert_eq!(folder.ok("-F gzip -Nnc a"), pack("-F gzip", &text()));

    folder.write("in/b.gz", &labelled);
    folder.ok("decompress in/b.gz");
    folder.ok("decompress -N in/b.gz");
    folder.ok("decompress -N in/b.gz --output-dir out");
    assert_eq!(folder.names(), "a in/a in/b in/b.gz out/a");
    let modified = |name| fs::metadata(folder.path(name)).unwrap().modified().unwrap();
    assert!(modified("in/a") == time && modified("in/b") != time);
}

#[test]
fn a_name_or_time_that_cannot_be_stored_is_reported() {
    let (folder, _) = dated_folder(0);
    assert_exit(&folder.run("compress -N a"), 1, "--name does not apply to the lzc format");
    assert_exit(&folder.run("compress -N -F gzip a"), 2, "its time is not stored");
}

#[test]
fn any_suffix_is_added_and_taken_off() {
    let folder = Folder::with("d/a", &text());
    folder.ok("compress -r --rm -S -packed d");
    folder.ok("compress -r --rm -S -packed d");
    assert_eq!(folder.names(), "d/a-packed");
    folder.ok("decompress -r --rm -S -PACKED d");
    assert_eq!((folder.names(), folder.read("d/a")), ("d/a".into(), text()));
    assert_exit(&folder.run("compress --suffix= d/a"), 1, "a name of its own");
    assert_exit(&folder.run("compress -S /x d/a"), 1, "cannot lead into a folder");
}

#[test]
fn plain_data_passes_through_on_request_and_damage_does_not() {
    let folder = Folder::with("plain", b"plain\n");
    folder.write("a.lzw", &pack("", b"packed\n"));
    folder.write("bad.lzw", &damaged());
    assert_eq!(folder.ok("-dc --pass-through plain a.lzw"), b"plain\npacked\n");
    assert_exit(&folder.run("-dcf plain"), 1, "not in lzc");
    assert_exit(&folder.run("-dc --pass-through bad.lzw"), 1, "block 4");
    for line in ["-d --pass-through a.lzw", "-c --pass-through plain", "-t --pass-through plain"] {
        assert_exit(&folder.run(line), 1, "--pass-through goes with -dc");
    }
}

#[test]
fn rsyncable_output_falls_into_step_after_a_change() {
    const TRAILER: usize = 8;
    let data = samples::text(1, 1_000_000);
    let [before, after] = [&data[..], &data[1..]].map(|data| pack("-F gzip -1 --rsyncable", data));
    assert_eq!(unpack(&before), data);
    let pairs = before.iter().rev().zip(after.iter().rev()).skip(TRAILER);
    assert!(pairs.take_while(|(a, b)| a == b).count() > before.len() / 2);
    assert_exit(&Folder::new().run("--rsyncable"), 1, "does not apply");
}
