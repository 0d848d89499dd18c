//! Ordinary places that are awkward to write in, and holes in what is written.
#![cfg(target_os = "linux")]

use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::process::Output;

use crate::common::folder::Folder;
use crate::common::{LZC, assert_exit, feed, formats, samples};
use crate::pack;

/// Runs a script as someone whom modes bind, which root is not.
pub fn unprivileged(folder: &Folder, script: &str) -> Output {
    const STRANGER: u32 = 54_321;
    // The build folder may be closed to others. `cp` keeps this process from holding the copy open.
    assert_exit(&folder.script("mkdir bin; cp \"$0\" bin").arg(LZC).output().unwrap(), 0, "");
    let mut command = folder.script(&format!("PATH=/proc/self/fd/9:$PATH; exec 9<bin; {script}"));
    if rustix::process::geteuid().is_root() {
        chown(folder.path("."), Some(STRANGER), Some(STRANGER)).unwrap();
        command.uid(STRANGER).gid(STRANGER);
    }
    feed(&mut command, b"")
}

#[test]
fn rm_works_in_a_folder_that_cannot_be_listed() {
    let script = "seq 999 | tee f >g; mkdir d; mv g d; chmod 300 d; trap 'chmod 700 d' EXIT
        lzc --rm d/g; lzc -d --rm d/g.lzw --output-dir d/new
        cmp f d/new/g; test ! -e d/g -a ! -e d/g.lzw";
    assert_exit(&unprivileged(&Folder::new(), script), 0, "");
}

const EVERY_KIND_OF_OUTPUT: &str =
    "seq 999 | tee f >g; lzc --rm f; lzc -d --rm f.lzw --output-dir o
    cmp o/f g; lzc -r o --output-dir p; lzc -t p/o/f.lzw; lzc -fo g.lzw <g
    lzc stats --codec huffman g --report r.html; lzc explain huffman ab --svg t.svg";

#[test]
fn a_closed_ancestor_does_not_matter() {
    let script = format!(
        "mkdir -p a/b; cd a/b; trap 'chmod 700 ..' EXIT; chmod 0 ..; {EVERY_KIND_OF_OUTPUT}"
    );
    assert_exit(&unprivileged(&Folder::new(), &script), 0, "");
}

#[test]
fn folders_deeper_than_any_path_can_be_worked_in_and_walked() {
    let descend = "name=$(printf %0200d 0); for _ in {1..25}; do mkdir -p $name; cd $name; done";
    let script = format!(
        "mkdir a; (cd a; {descend}; {EVERY_KIND_OF_OUTPUT}; rm -r o p *.*)
        lzc -r --rm a --output-dir b; lzc -dr --rm b; (cd b/a; {descend}; seq 999 | cmp - g)"
    );
    assert_exit(&Folder::new().shell(&script), 0, "");
}

#[test]
fn an_inherited_descriptor_is_written_through() {
    let folder = Folder::with("a", b"data");
    let packed = pack("", b"data");
    std::os::unix::fs::symlink("/dev/fd/7", folder.path("link")).unwrap();
    for flags in ["-o /dev/fd/7", "-fo /dev/fd/7", "-fo /proc/self/fd/7", "-fo link"] {
        let script = format!("lzc a {flags} 7>out; lzc a {flags} 7>>out; test -L link");
        assert_exit(&folder.shell(&script), 0, "");
        assert_eq!(folder.read("out"), packed.repeat(2), "{flags}");
    }
    assert_exit(&folder.shell("lzc a -o /dev/fd/7 7<>out"), 1, "already exists");
    assert_exit(&folder.shell("lzc a -fo /dev/fd/7 7<out"), 1, "cannot write /dev/fd/7");
    assert_exit(&folder.shell("lzc a -fo /dev/fd/7 7>&-"), 1, "cannot create /dev/fd/7");
    assert_exit(&folder.shell("lzc a -f --rm -o /dev/fd/7 7>out"), 0, "not removed");
}

#[test]
#[ignore = "needs strace"]
fn a_file_system_without_links_or_careful_renames_works_and_overwrites_nothing() {
    for (rename, link) in [("EINVAL", "EPERM"), ("ENOSYS", "ENOSYS"), ("EPERM", "EOPNOTSUPP")] {
        let lzc = format!(
            "strace -fo /dev/null -e inject=renameat2:error={rename} \
             -e inject=link,linkat:error={link} lzc"
        );
        let folder = Folder::with("a", b"data");
        assert_exit(&folder.shell(&format!("{lzc} --rm a; {lzc} -d --rm a.lzw")), 0, "");
        assert_eq!((&*folder.names(), &*folder.read("a")), ("a", &b"data"[..]));
        let late =
            format!("(until test -e .lzc-*; do sleep 0.01; done; echo late >b) | {lzc} -o b");
        assert_exit(&folder.shell(&late), 1, "b already exists");
        assert_eq!((&*folder.names(), &*folder.read("b")), ("a b", &b"late\n"[..]));
    }
}

#[test]
#[ignore = "needs strace"]
fn new_folders_are_synced_before_the_source_goes() {
    let folder = Folder::with("in/deep/a", b"data");
    let script = "mkdir top; strace -fy -o trace lzc -r --rm in --output-dir top/x/y";
    assert_exit(&folder.shell(script), 0, "");
    let trace = String::from_utf8(folder.read("trace")).unwrap();
    let (before, _) =
        trace.split_once("\"in/deep/a\") ").filter(|it| it.0.ends_with("unlink(")).unwrap();
    for synced in ["/top>", "/top/x>", "/top/x/y>", "/top/x/y/in>", "/top/x/y/in/deep>"] {
        assert!(before.lines().any(|it| it.contains("fsync(") && it.contains(synced)), "{synced}");
    }
}

#[test]
fn folders_that_were_made_for_nothing_are_removed() {
    let folder = Folder::with("in/a.lzw", b"not compressed");
    assert_exit(&folder.run("decompress -r in --output-dir x/y"), 1, "a.lzw");
    assert!(!folder.path("x").exists());
}

fn disk_image() -> Vec<u8> {
    [vec![0; 700_001], samples::text(1, 5000), vec![0; 900_000], vec![7], vec![0; 500_003]].concat()
}

#[test]
fn runs_of_zeros_become_holes_in_every_format_unless_refused() {
    let image = disk_image();
    for format in formats() {
        let folder = Folder::with("in", &pack(&format!("-F {format}"), &image));
        for (flags, is_sparse) in [("", true), ("--verify", true), ("--no-sparse", false)] {
            folder.ok(&format!("-df -F {format} in -o out {flags}"));
            let (found, source) = (folder.path("out").metadata(), folder.path("in").metadata());
            let (found, source) = (found.unwrap(), source.unwrap());
            assert!(folder.read("out") == image, "{format} {flags}");
            assert_eq!(found.blocks() * 512 < 200_000, is_sparse, "{format} {flags}");
            assert_eq!(found.modified().unwrap(), source.modified().unwrap());
        }
    }
}

#[test]
fn zeros_are_written_out_over_earlier_bytes_and_when_appending() {
    let (image, earlier) = (disk_image(), vec![1; 3 << 20]);
    let folder = Folder::with("a.lzw", &pack("", &image));
    for (redirection, start) in
        [("-c 1<>out", 0), ("-fo /dev/fd/3 3<>out", 0), ("-c >>out", 3 << 20)]
    {
        folder.write("out", &earlier);
        assert_exit(&folder.shell(&format!("lzc -d a.lzw {redirection}")), 0, "");
        assert!(folder.read("out")[start..].starts_with(&image), "{redirection}");
    }
}
