//! The system around lzc fails: kills, full disks, read errors, moving files and slow pipes.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Stdio;
use std::thread;
use std::time::Duration;

use crate::common::folder::{Folder, start, wait_for};
use crate::common::samples::{self, Rng};
use crate::common::{assert_exit, feed, filter, formats, lzc, stderr};
use crate::layout::{blocks, flipped};
use crate::pack;

#[test]
fn sigkill_during_rm_never_leaves_both_copies_incomplete() {
    let (data, mut rng) = (samples::mixed(1, 300_000), Rng(1));
    let copies = [("a", data.clone()), ("a.lzw", pack("", &data))];
    for (command, (source, bytes)) in ["compress", "decompress"].iter().zip(&copies) {
        // The delay homes in on the moment of the removal, however fast the machine is.
        let (mut microseconds, mut removed, mut kept) = (1000, 0, 0);
        while removed < 12 || kept < 12 {
            let folder = Folder::with(source, bytes);
            let mut child = start(&mut folder.lzc(&format!("{command} --rm {source}")));
            thread::sleep(Duration::from_micros((microseconds + rng.below(microseconds)) as u64));
            child.kill().unwrap();
            assert_eq!(stderr(&child.wait_with_output().unwrap()), "");
            let left = Vec::from_iter(copies.iter().filter(|(name, _)| folder.path(name).exists()));
            assert!(
                !left.is_empty() && left.iter().all(|(name, bytes)| folder.read(name) == *bytes)
            );
            if folder.path(source).exists() {
                (kept, microseconds) = (kept + 1, microseconds * 5 / 4 + 1);
            } else {
                (removed, microseconds) = (removed + 1, microseconds * 3 / 4 + 1);
            }
            assert!(microseconds < 10_000_000, "the source is never removed");
        }
    }
}

#[test]
fn a_file_size_limit_midway_leaves_the_source_and_the_earlier_target() {
    let data = samples::random(1, 400_000);
    for format in formats() {
        for (command, source) in [("", data.clone()), ("-d", pack(&format!("-F {format}"), &data))]
        {
            let folder = Folder::with("in", &source);
            folder.write("out", b"earlier");
            let script = format!("ulimit -f 200; lzc {command} -F {format} -f --rm in -o out");
            assert_exit(&folder.shell(&script), 1, "in: cannot write out: File too large");
            assert_eq!((&*folder.names(), &*folder.read("out")), ("in out", &b"earlier"[..]));
            assert!(folder.read("in") == source);
        }
    }
}

/// Linux fails a read from a socket whose peer has closed with data still unread.
#[test]
#[cfg(target_os = "linux")]
fn a_read_error_midway_is_not_taken_for_the_end() {
    let data = samples::random(1, 600_000);
    for format in formats() {
        let packed = pack(&format!("-F {format}"), &data);
        for (command, input) in [("", &data), ("-d", &packed), ("-d --salvage", &packed)] {
            let folder = Folder::new();
            let (mut ours, mut theirs) = std::os::unix::net::UnixStream::pair().unwrap();
            theirs.write_all(b"unread").unwrap();
            let mut command = folder.lzc(&format!("{command} -F {format} -o out"));
            command.stdin(std::os::fd::OwnedFd::from(theirs)).stderr(Stdio::piped());
            let child = command.spawn().unwrap();
            drop(command);
            ours.write_all(&input[..400_000]).unwrap();
            drop(ours);
            assert_exit(&child.wait_with_output().unwrap(), 1, "lzc: stdin: cannot read");
            assert_eq!(folder.names(), "");
        }
    }
}

#[test]
fn an_input_that_grows_or_shrinks_while_it_is_read_is_reported() {
    const SIZE: usize = 4 << 20;
    let data = samples::random(1, SIZE);
    let packed = pack("--codec huffman --block-size 64k", &data);
    // Nobody reads the output until the change is made, so lzc is held up partway.
    let resized = |flags: &str, input: &[u8], size: usize| {
        let folder = Folder::with("a", input);
        let mut child = start(&mut folder.lzc(&format!("{flags} -c -T2 a")));
        let mut first = [0];
        child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
        File::options().write(true).open(folder.path("a")).unwrap().set_len(size as u64).unwrap();
        let mut output = child.wait_with_output().unwrap();
        output.stdout.insert(0, first[0]);
        output
    };
    for size in [2 * SIZE, SIZE / 2, 0] {
        let output = resized("--codec huffman --block-size 64k", &data, size);
        assert_exit(&output, 2, "a: warning: it changed while it was being read");
        let read = filter(&mut lzc("-d"), &output.stdout);
        assert!(read.len() >= size && data.starts_with(&read[..read.len().min(SIZE)]));
    }
    assert_exit(&resized("-d", &packed, 2 * SIZE), 2, "it changed while it was being read");
    assert_exit(&resized("-d", &packed, 0), 1, "cut short");
}

#[test]
fn a_worker_that_fails_stops_the_others_after_all_before_it_is_written() {
    let data = samples::text(1, 2_000_000);
    let file = pack("--block-size 20000", &data);
    for block in blocks(&file).iter().step_by(11) {
        let output = feed(&mut lzc("-d -T8"), &flipped(&file, block.payload.start + 50, 1));
        assert_exit(&output, 1, &format!("(bytes {:?})", block.original));
        assert!(output.stdout == data[..block.original.start]);
    }
}

#[test]
fn the_work_gets_done_when_no_thread_can_be_started() {
    let data = samples::text(1, 500_000);
    let without_threads = |flags, input| {
        let impossible_stack = (1_u64 << 60).to_string();
        filter(lzc(flags).env("RUST_MIN_STACK", impossible_stack), input)
    };
    let packed = without_threads("-T8 --block-size 16k", &data);
    assert!(without_threads("-d -T8", &packed) == data);
}

/// Each datagram is one read, whatever room the reader offers.
#[test]
fn one_byte_reads_give_the_same_output() {
    let trickle = |flags: &str, input: &[u8]| {
        let (ours, theirs) = std::os::unix::net::UnixDatagram::pair().unwrap();
        let mut command = lzc(flags);
        command.stdin(std::os::fd::OwnedFd::from(theirs)).stdout(Stdio::piped());
        let child = command.spawn().unwrap();
        drop(command);
        // An empty datagram reads as the end. A decoder may stop before it.
        input.chunks(1).chain([&[][..]]).for_each(|byte| drop(ours.send(byte)));
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success(), "{flags}");
        output.stdout
    };
    let data = samples::mixed(1, 2500);
    for flags in
        formats().iter().map(|name| format!("-F {name}")).chain(["--block-size 500".into()])
    {
        let packed = trickle(&flags, &data);
        assert!(packed == pack(&flags, &data), "{flags}");
        for decode in ["-d", "-d --salvage"] {
            assert!(trickle(&format!("{flags} {decode}"), &packed) == data, "{flags} {decode}");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_slow_reader_holds_the_input_back_and_gets_every_byte() {
    const SIZE: usize = 12 << 20;
    let data = samples::random(1, SIZE);
    let folder = Folder::with("a", &data);
    let mut input = File::open(folder.path("a")).unwrap();
    let mut command = lzc("-T4 --codec huffman --block-size 64k");
    let mut child =
        command.stdin(input.try_clone().unwrap()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut stdout, mut packed) = (child.stdout.take().unwrap(), Vec::new());
    while (&mut stdout).take(300_000).read_to_end(&mut packed).unwrap() > 0 {
        thread::sleep(Duration::from_millis(5));
        // The two handles share one position.
        let read = std::io::Seek::stream_position(&mut input).unwrap() as usize;
        assert!(read < packed.len() + (3 << 20), "{read} read for {} written", packed.len());
    }
    assert!(wait_for(|| child.try_wait().unwrap()).success());
    assert!(filter(&mut lzc("-d"), &packed) == data);
}
