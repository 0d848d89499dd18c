//! Past 4 GiB, and past one process.

use std::io::{Read, Write};
use std::process::Command;

use crate::common::folder::{Folder, start};
use crate::common::{assert_exit, filter, samples};
use crate::range::bytes_read;

const MIB: usize = 1 << 20;
const PIECES: u64 = 5 << 10;

/// One MiB of the 5 GiB: its own number, some text, and zeros, which keep the test short.
fn piece(number: u64) -> Vec<u8> {
    let mut piece = [&number.to_le_bytes()[..], &samples::text(number, 24_000)].concat();
    piece.resize(MIB, 0);
    piece
}

/// Two threads, at the 64 MiB that each may use. `-d` limits writable memory of every kind.
fn capped(folder: &Folder, arguments: &str) -> Command {
    folder.script(&format!("ulimit -d {}; exec lzc -T2 {arguments}", 2 * 64 * 1024))
}

fn round_trip_5_gib(format: &str) -> Folder {
    let folder = Folder::new();
    let mut writer = start(&mut capped(&folder, &format!("-F {format} -o big")));
    let mut stdin = writer.stdin.take().unwrap();
    let fed = (0..PIECES).try_for_each(|number| stdin.write_all(&piece(number)));
    drop(stdin);
    assert_exit(&writer.wait_with_output().unwrap(), 0, "");
    fed.unwrap();

    let mut reader = start(&mut capped(&folder, "-dc big"));
    let (stdout, mut found) = (reader.stdout.as_mut().unwrap(), vec![0; MIB]);
    let is_same = |number| stdout.read_exact(&mut found).is_ok() && found == piece(number);
    let same = (0..PIECES).map(is_same).take_while(|&same| same).count();
    let rest = reader.wait_with_output().unwrap();
    assert_exit(&rest, 0, "");
    assert_eq!((same as u64, rest.stdout.len()), (PIECES, 0));

    let listing: serde_json::Value = serde_json::from_slice(&folder.ok("list --json big")).unwrap();
    assert_eq!(listing[0]["size"], 5_u64 << 30);
    folder
}

#[test]
#[ignore = "long"]
fn five_gib_pass_through_the_container_under_a_memory_cap_and_their_end_is_cheap() {
    let folder = round_trip_5_gib("lzc");
    let output = folder.run("-dcv --range 5119M:1M big");
    assert!(output.stdout == piece(PIECES - 1));
    assert!(bytes_read(&output) < folder.path("big").metadata().unwrap().len() / 100);
}

#[test]
#[ignore = "long"]
fn five_gib_pass_through_z_under_a_memory_cap() {
    round_trip_5_gib("z");
}

#[test]
#[ignore = "long"]
fn five_gib_pass_through_gzip_under_a_memory_cap() {
    round_trip_5_gib("gzip");
}

#[test]
#[ignore = "needs GNU parallel"]
fn gnu_parallel_compresses_in_pieces_and_hands_out_ranges() {
    let data = samples::mixed(1, 7 * MIB + 12_345);
    let folder = Folder::with("big", &data);
    let run =
        |script: &str| filter(folder.script(script).env("PARALLEL_HOME", folder.path("")), b"");
    for flags in ["", "--codec lz77", "-F gzip"] {
        // `:` is GNU parallel's name for this machine, which it reaches without ssh.
        let pieces = "parallel --pipepart -k -a big --block 1M --recend '' --sshlogin 2/:";
        let joined = run(&format!("{pieces} lzc -T1 {flags} | tee joined"));
        assert!(
            joined == data.chunks(MIB).flat_map(|it| crate::pack(flags, it)).collect::<Vec<_>>()
        );
        assert!(folder.ok("-dc joined") == data);
        assert!(run("seq 0 2 6 | parallel -k lzc -dc --range {}M:2M joined") == data);
    }
}
