//! `--rm` removes a source only when its data is safe elsewhere.

use std::fs;
use std::os::unix::fs::symlink;

use rustix::process::{Pid, Signal, kill_process};

use crate::common::assert_exit;
use crate::common::folder::{Folder, start};
use crate::{pack, text};

#[test]
fn the_source_is_kept_unless_rm_comes_last() {
    let folder = Folder::with("a", &text());
    for flags in ["", "-k", "--keep", "--rm -k"] {
        folder.ok(&format!("compress -f {flags} a"));
        assert_eq!(folder.names(), "a a.lzw");
    }
    folder.ok("compress -f -k --rm a");
    assert_eq!(folder.names(), "a.lzw");
    folder.ok("decompress --rm a.lzw");
    assert!(folder.names() == "a" && folder.read("a") == text());
}

#[test]
fn nothing_is_removed_when_writing_to_stdout() {
    let folder = Folder::with("a", &text());
    for flags in ["-c", "-o -"] {
        let output = folder.shell(&format!("lzc compress --rm a {flags} >out"));
        assert_exit(&output, 0, "a: not removed");
        assert_eq!(folder.names(), "a out");
    }
}

#[test]
fn nothing_is_removed_after_a_warning() {
    let folder = Folder::with("a.lzw", &[pack("", &text()), b"junk".into()].concat());
    assert_exit(&folder.run("decompress --rm a.lzw"), 2, "not removed, because of the warning");
    assert!(folder.names() == "a a.lzw" && folder.read("a") == text());
}

#[test]
fn nothing_is_removed_that_is_only_partly_read() {
    let folder = Folder::with("a.lzw", &pack("", &text()));
    assert_exit(&folder.run("decompress --rm --range 0:1 a.lzw"), 1, "--rm cannot go with");
    assert_eq!(folder.names(), "a.lzw");
}

#[test]
fn a_named_link_is_not_removed_nor_what_it_leads_to() {
    let folder = Folder::with("a", &text());
    symlink("a", folder.path("link")).unwrap();
    assert_exit(&folder.run("compress --rm link"), 2, "not removed: it is not a regular file");
    assert_eq!(folder.names(), "a link link.lzw");
}

#[test]
fn a_source_that_changed_or_was_replaced_meanwhile_stays() {
    let changes: [fn(&Folder); 3] = [
        |folder| folder.write("a", b"shorter"),
        |folder| drop(folder.shell("echo more >>a")),
        |folder| drop(folder.shell("echo new >b; mv b a")),
    ];
    for change in changes {
        let folder = Folder::new();
        fs::File::create(folder.path("a")).unwrap().set_len(64 << 20).unwrap();
        let child = start(&mut folder.lzc("compress -T1 --codec huffman --rm a"));
        folder.temporary();
        kill_process(Pid::from_child(&child), Signal::STOP).unwrap();
        change(&folder);
        kill_process(Pid::from_child(&child), Signal::CONT).unwrap();
        assert_exit(&child.wait_with_output().unwrap(), 2, "changed while it was being read");
        assert_eq!(folder.names(), "a a.huf");
    }
}

#[test]
#[ignore = "needs strace"]
fn the_output_is_read_back_synced_and_named_before_the_source_goes() {
    let folder = Folder::with("a", &text());
    for (command, source) in [("compress", "a"), ("decompress", "a.lzw")] {
        let script = format!("strace -fy -o trace lzc {command} --rm {source}");
        assert_exit(&folder.shell(&script), 0, "");
        let trace = String::from_utf8_lossy(&folder.read("trace")).into_owned();
        let (mut calls, source) = (trace.lines(), format!("\"{source}\""));
        let steps = [
            ("write(", ".lzc-"),
            ("read(", ".lzc-"),
            ("fsync(", ".lzc-"),
            ("rename", ".lzc-"),
            ("fsync(", ""),
            ("unlink", &source),
        ];
        for (name, file) in steps {
            assert!(
                calls.any(|call| call.contains(name) && call.contains(file)),
                "{name}\n{trace}"
            );
        }
    }
}
