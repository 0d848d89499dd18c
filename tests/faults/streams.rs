//! Streams that are closed, non-blocking or live.
//!
//! No test here measures time. A live input stays open until the result has come, so holding that
//! back is a hang, which `wait_for` ends.

use std::io::{Read, Write};
use std::process::{Child, ChildStdin};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};

use crate::common::folder::{Folder, start, wait_for};
use crate::common::{assert_exit, feed, filter, formats, lzc, samples};
use crate::layout::{blocks, flipped};
use crate::pack;

/// An lzc whose stdin stays open.
struct Live {
    child: Child,
    stdin: ChildStdin,
    written: Arc<Mutex<Vec<u8>>>,
    collector: thread::JoinHandle<()>,
}

impl Live {
    fn new(flags: &str) -> Self {
        let mut child = start(&mut lzc(flags));
        let (stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let written = Arc::new(Mutex::new(Vec::new()));
        let (shared, mut buffer) = (written.clone(), vec![0; 1 << 16]);
        let collector = thread::spawn(move || {
            while let count @ 1.. = stdout.read(&mut buffer).unwrap() {
                shared.lock().unwrap().extend(&buffer[..count]);
            }
        });
        Self { child, stdin, written, collector }
    }

    fn send(&mut self, bytes: &[u8]) {
        // It may rightly have stopped reading.
        drop(self.stdin.write_all(bytes));
    }

    fn written(&self) -> Vec<u8> {
        self.written.lock().unwrap().clone()
    }

    #[track_caller]
    fn expect(&self, expected: &[u8]) {
        wait_for(|| (self.written.lock().unwrap().len() >= expected.len()).then_some(()));
        assert!(self.written().starts_with(expected));
    }

    #[track_caller]
    fn expect_exit(mut self, status: i32, message: &str) {
        wait_for(|| self.child.try_wait().unwrap());
        assert_exit(&self.child.wait_with_output().unwrap(), status, message);
    }

    #[track_caller]
    fn finish(self) -> Vec<u8> {
        drop(self.stdin);
        assert_exit(&self.child.wait_with_output().unwrap(), 0, "");
        self.collector.join().unwrap();
        self.written.lock().unwrap().clone()
    }
}

#[test]
fn a_closed_stream_is_an_error_where_it_is_used_and_only_there() {
    let folder = Folder::with("a", b"some text");
    folder.write("empty.lzw", &pack("", b""));
    folder.ok("compress a");
    for command in [
        "-c a",
        "-dc a.lzw",
        "-dc empty.lzw",
        "a -o /dev/stdout",
        "test --md5 a.lzw",
        "list a.lzw",
        "stats a",
        "stats --json a",
        "entropy --csv a",
        "explain lzw banana",
        "completions bash",
        "man",
        "--help",
        "list --help",
        "--version",
    ] {
        assert_exit(&folder.shell(&format!("lzc {command} >&-")), 1, "stdout: it is closed");
    }
    for command in [
        "",
        "-o out",
        "-d -F v42bis",
        "test",
        "list",
        "stats",
        "entropy",
        "explain lzw",
        "/dev/stdin -o out",
        "--files-from -",
    ] {
        assert_exit(&folder.shell(&format!("lzc {command} <&-")), 1, "stdin: it is closed");
    }
    assert_exit(&folder.shell("lzc list a.lzw 1<a"), 1, "cannot write stdout");
    assert_exit(&folder.shell("lzc -fv a <&- >&- 2>&-; lzc -t a.lzw <&- >&-"), 0, "");
    assert_exit(&folder.shell("lzc 0<>/dev/null 1<>/dev/null"), 0, "");
    assert_eq!(folder.names(), "a a.lzw empty.lzw");
}

#[test]
fn non_blocking_streams_are_waited_for_and_stay_as_they_are() {
    let through = |flags: &str, input: &[u8]| {
        let ((stdin, mut feeder), (mut drain, stdout)) =
            (std::io::pipe().unwrap(), std::io::pipe().unwrap());
        fcntl_setfl(&stdin, OFlags::NONBLOCK).and(fcntl_setfl(&stdout, OFlags::NONBLOCK)).unwrap();
        let mut child =
            lzc(flags).stdin(stdin.try_clone().unwrap()).stdout(stdout).spawn().unwrap();
        let (input, pause) = (input.to_vec(), Duration::from_millis(40));
        thread::spawn(move || {
            thread::sleep(pause);
            feeder.write_all(&input)
        });
        thread::sleep(3 * pause);
        let mut output = Vec::new();
        drain.read_to_end(&mut output).unwrap();
        assert!(child.wait().unwrap().success(), "{flags}");
        assert!(fcntl_getfl(&stdin).unwrap().contains(OFlags::NONBLOCK));
        output
    };
    let data = samples::random(1, 300_000);
    for flags in formats().iter().map(|name| format!("-F {name}")) {
        assert!(through(&format!("-d {flags}"), &through(&flags, &data)) == data);
    }
    let text = Vec::from_iter(data[..4000].iter().map(|byte| b'a' + byte % 26));
    for flags in ["explain lzw --json", "entropy --json", "completions zsh"] {
        assert_eq!(through(flags, &text), filter(&mut lzc(flags), &text));
    }
}

#[test]
fn all_that_has_arrived_is_decoded_wherever_the_input_pauses() {
    let data = samples::mixed(1, 400_000);
    thread::scope(|scope| {
        for format in formats() {
            let data = &data;
            scope.spawn(move || {
                let blocks = if format == "lzc" { "--block-size 50000" } else { "" };
                let packed = pack(&format!("-F {format} {blocks}"), data);
                let mut live = ["-T1", "-T3", "--salvage"]
                    .map(|it| Live::new(&format!("-d -F {format} {it}")));
                let length = packed.len();
                let cuts = [0, 19, 20, 300, length / 3, length / 2, length - 5, length];
                for &[start, end] in cuts.array_windows() {
                    // What a decoder makes of a file that is cut here. GIF's last sub-block waits.
                    let whole =
                        if format == "gif" && end < length { end.saturating_sub(255) } else { end };
                    let expected =
                        feed(&mut lzc(&format!("-d -F {format}")), &packed[..whole]).stdout;
                    // A cut BGZF block is decoded as far as it goes, and a live one only when whole.
                    let withheld = if format == "bgzf" && end < length { 1 << 16 } else { 0 };
                    live.iter_mut().for_each(|live| live.send(&packed[start..end]));
                    live.iter().for_each(|it| {
                        it.expect(&expected[..expected.len().saturating_sub(withheld)])
                    });
                }
                assert!(live.into_iter().all(|live| live.finish() == *data), "{format}");
            });
        }
    });
}

#[test]
fn tiny_joined_parts_are_decoded_as_they_come() {
    for flags in ["-d", "-d --salvage", "-d --pass-through"] {
        let (mut live, mut expected) = (Live::new(flags), Vec::new());
        for format in ["gzip", "lzc", "lzc", "bgzf", "gzip", "z"] {
            live.send(&pack(&format!("-F {format}"), b"a\n"));
            expected.extend(b"a\n");
            live.expect(&expected);
        }
        assert_eq!(live.finish(), expected);
    }
    let mut live = Live::new("-d --pass-through");
    live.send(b"plain\n");
    live.expect(b"plain\n");
    live.finish();
}

#[test]
fn a_flush_makes_all_so_far_decodable_and_the_whole_is_one_ordinary_file() {
    let pieces = [b"first line\n".to_vec(), samples::text(1, 1 << 20), b"x".to_vec()];
    for flags in
        ["-T1", "--verify --codec lz77", "-F gzip", "-F bgzf", "-F zlib -T1", "--block-size 11"]
    {
        let (mut live, mut sent) =
            (Live::new(&format!("--flush-timeout 5 {flags}")), Vec::<u8>::new());
        let decode = if flags.contains("zlib") { "-d -F zlib" } else { "-d" };
        for piece in pieces.iter().filter(|it| it.len() < 100 || !flags.contains("block-size")) {
            live.send(piece);
            sent.extend(piece);
            let so_far = wait_for(|| {
                Some(feed(&mut lzc(decode), &live.written())).filter(|it| it.stdout == sent)
            });
            assert!(!so_far.status.success(), "an unfinished file passes for a whole one");
        }
        let packed = live.finish();
        assert!(filter(&mut lzc(decode), &packed) == sent);
        if flags == "-F gzip" {
            let mut by_peer = Vec::new();
            flate2::read::GzDecoder::new(&packed[..]).read_to_end(&mut by_peer).unwrap();
            assert!(by_peer == sent);
        }
    }
}

#[test]
fn input_that_never_stops_trickling_is_flushed_too() {
    let mut live = Live::new("--flush-timeout 200");
    wait_for(|| {
        live.send(b"x");
        (!live.written().is_empty()).then_some(())
    });
    live.finish();
}

#[test]
fn a_flush_timeout_changes_nothing_for_a_file_and_is_refused_where_it_cannot_work() {
    let folder = Folder::with("a", &samples::text(1, 1_200_000));
    for format in ["lzc", "gzip"] {
        let plain = folder.ok(&format!("-c -F {format} a"));
        assert!(folder.ok(&format!("-c -F {format} a --flush-timeout 0")) == plain);
    }
    assert_exit(&folder.run("-F z --flush-timeout 5 a"), 1, "--flush-timeout");
    assert_exit(&folder.run("--flush-timeout 86400001 a"), 1, "86400000");
}

#[test]
fn an_error_does_not_wait_for_more_input() {
    let data = samples::text(1, 2_000_000);
    let [container, gzip, bgzf] =
        ["--block-size 600k", "-F gzip", "-F bgzf"].map(|it| pack(it, &data));
    let last_but_one = blocks(&container)[2].payload.clone();
    let cases = [
        (
            flipped(&container, last_but_one.start + 99, 1)[..last_but_one.end + 99].to_vec(),
            "block 2",
        ),
        (flipped(&gzip, gzip.len() - 6, 1), "CRC"),
        (flipped(&bgzf, bgzf.len() - 34, 1)[..bgzf.len() - 28].to_vec(), "CRC"),
        ([pack("-F gzip", b"a"), flipped(&gzip[..40], 0, 1)].concat(), "header"),
        (b"\x1f\x9d\x90a\xfe\xff\xff".to_vec(), "code"),
        (b"junk".to_vec(), "stdin"),
    ];
    for (input, message) in cases {
        for threads in [1, 4] {
            let mut live = Live::new(&format!("-d -T{threads}"));
            live.send(&input);
            live.expect_exit(1, message);
        }
    }
    let mut live = Live::new("-d -T4 --range 700k:1");
    live.send(&container[..blocks(&container)[1].payload.end]);
    live.expect_exit(0, "");
    let mut live = Live::new("-T4 -F gif --symbol-bits 2");
    live.send(&data[..1_100_000]);
    live.expect_exit(1, "stdin");
}
