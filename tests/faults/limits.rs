//! Under a tight `ulimit`, lzc does less at once and finishes, or fails and leaves nothing.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::Write;

use rustix::pipe::fcntl_getpipe_size;

use crate::common::folder::{Folder, start};
use crate::common::{assert_exit, formats, lzc, samples, stderr};
use crate::pack;
use crate::places::unprivileged;

#[test]
fn little_memory_means_fewer_threads_and_the_same_bytes() {
    let data = samples::text(1, 1 << 20).repeat(12);
    let folder = Folder::with("a", &data);
    for (limit, flags) in [
        ("-v 150000", "--block-size 256k"),
        ("-d 100000", "--codec lz77 --block-size 256k"),
        ("-v 400000", "-F gzip -1"),
        ("-v 150000", "-F bgzf -1"),
        ("-v 150000", "-F z"),
    ] {
        let script = format!(
            "ulimit {limit}; lzc -T64 {flags} <a >b; lzc -dT64 <b | cmp - a
            lzc -dT64 --salvage <b | cmp - a"
        );
        assert_exit(&folder.shell(&script), 0, "");
        assert!(folder.read("b") == pack(flags, &data), "{flags}");
    }
}

#[test]
fn larger_blocks_later_in_a_file_mean_fewer_threads_from_there_on() {
    let small = pack("--codec huffman --block-size 16k", &samples::text(1, 400_000));
    let large = pack("--codec huffman --block-size 64M", &vec![0; 64 << 20]);
    let folder = Folder::with("a.huf", &[small, large.repeat(12)].concat());
    assert_exit(&folder.shell("ulimit -v 800000; lzc test -vT16 a.huf"), 0, "OK, 805706368 bytes");
}

#[test]
fn when_one_thread_does_not_fit_there_is_an_error_and_nothing_is_left() {
    let folder =
        Folder::with("b.huf", &pack("--codec huffman --block-size 64M", &vec![0; 64 << 20]));
    File::create(folder.path("a")).unwrap().set_len(200 << 20).unwrap();
    for command in ["-T2 --block-size 64M a", "-d b.huf"] {
        for limit in ["-d 50000", "-v 60000"] {
            let script = format!("ulimit {limit}; exec lzc --rm {command} --output-dir new/folder");
            let output = folder.shell(&script);
            assert_exit(&output, 1, "lzc: out of memory");
            assert_eq!(stderr(&output).lines().count(), 1);
            assert!(folder.names() == "a b.huf" && !folder.path("new").exists());
        }
    }
}

#[test]
fn few_descriptors_mean_fewer_open_files_in_every_command() {
    let folder = Folder::new();
    let deep = "d/".repeat(20);
    for number in 0..60 {
        folder.write(format!("{deep}{number}"), &samples::text(number, 30_000));
    }
    // Descriptors that are inherited count against the limit too.
    for limit in ["ulimit -n 6", "for _ in {1..30}; do exec {fd}</dev/null; done; ulimit -n 48"] {
        let script = format!(
            "{limit}; lzc -rT32 --rm d --output-dir o; lzc -trT32 o; lzc -lrT32 o
            lzc -drT32 --rm o/d --output-dir .; lzc entropy -T32 d; lzc stats -T32 --codec huffman d"
        );
        let output = folder.shell(&script);
        assert_eq!((output.status.code(), &*stderr(&output)), (Some(0), ""));
        assert_eq!(folder.names().split(' ').filter(|name| name.starts_with("d/")).count(), 60);
    }
    assert_exit(&folder.shell(&format!("ulimit -n 4; lzc {deep}0")), 1, "Too many open files");
    assert_eq!(folder.names().split(' ').count(), 60);
}

#[test]
fn verifying_and_measuring_get_done_when_no_thread_can_be_started() {
    let data = samples::text(1, 1 << 20).repeat(5);
    let folder = Folder::with("a", &data);
    for command in ["-c --verify --codec huffman a", "stats --codec huffman a"] {
        let mut command = folder.lzc(command);
        assert_exit(
            &command.env("RUST_MIN_STACK", (1_u64 << 60).to_string()).output().unwrap(),
            0,
            "",
        );
    }
}

#[test]
fn a_pipe_that_carries_little_keeps_its_size() {
    for format in formats() {
        let mut child = start(&mut lzc(&format!("-F {format}")));
        let stdin = child.stdin.as_mut().unwrap();
        let size = fcntl_getpipe_size(&stdin).unwrap();
        // More than the pipe holds, so lzc has begun to read.
        stdin.write_all(&vec![0; 4 * size]).unwrap();
        assert_eq!(fcntl_getpipe_size(&stdin).unwrap(), size);
        assert!(fcntl_getpipe_size(child.stdout.as_ref().unwrap()).unwrap() < 1 << 20);
        assert_exit(&child.wait_with_output().unwrap(), 0, "");
    }
}

/// With the usual 64 MiB for each user, these would spend it all if each widened its pipe.
#[test]
#[ignore = "starts 80 processes, and needs the usual allowance for pipes"]
fn busy_pipes_leave_some_of_the_users_allowance() {
    let script = "mkfifo hold done; exec 7<>hold 8<>done
        for _ in {1..80}; do
            (head -c 4M /dev/zero; echo >&8; read -u7) | lzc -T1 --codec huffman >/dev/null &
            read -u8
        done
        python3 -c 'import fcntl, os
for _ in range(100): assert fcntl.fcntl(os.pipe()[0], fcntl.F_GETPIPE_SZ) >= 65536' && ok=0
        seq 80 >&7; wait; exit ${ok-1}";
    assert_exit(&unprivileged(&Folder::new(), script), 0, "");
}
