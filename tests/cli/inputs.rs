//! What can be read: any name, links, pipes, folders, empty and joined files.

use std::fs;
use std::os::unix::fs::symlink;

use crate::common::folder::{Folder, start};
use crate::common::{assert_exit, feed, filter, lzc, samples, stderr};
use crate::{make_fifo, pack, text, unpack};

#[test]
fn no_file_or_a_dash_means_stdin_to_stdout() {
    let forms =
        [("compress", "decompress"), ("compress -", "decompress -"), ("", "-d"), ("-", "-d -")];
    for (compress, decompress) in forms {
        let packed = filter(&mut lzc(compress), &text());
        assert!(filter(&mut lzc(decompress), &packed) == text());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn any_name_works() {
    use std::os::unix::ffi::OsStrExt;
    let longest = [b'n'; 251];
    for name in [&b"caf\xe9 \xff"[..], b"-f", b"two\nlines", b" ", b".hidden", b"test", &longest] {
        let (folder, name) = (Folder::new(), std::ffi::OsStr::from_bytes(name));
        folder.write(name, &text());
        filter(folder.lzc("compress --rm --").arg(name), b"");
        assert!(!folder.path(name).exists());
        let mut packed = name.to_owned();
        packed.push(".lzw");
        filter(folder.lzc("decompress --rm --").arg(packed), b"");
        assert!(folder.read(name) == text());
    }
}

#[test]
fn named_links_fifos_and_process_substitutions_are_read() {
    let folder = Folder::with("a", &text());
    symlink("a", folder.path("link")).unwrap();
    assert!(unpack(&folder.ok("compress -c link")) == text());

    make_fifo(&folder.path("fifo"));
    let child = start(&mut folder.lzc("compress fifo"));
    fs::write(folder.path("fifo"), text()).unwrap();
    assert_exit(&child.wait_with_output().unwrap(), 0, "");
    assert!(unpack(&folder.read("fifo.lzw")) == text());

    assert!(filter(&mut folder.script("lzc -dc <(lzc -c <(cat a))"), b"") == text());
}

#[test]
fn a_folder_needs_recursive() {
    let folder = Folder::with("in/a", b"a");
    assert_exit(&folder.run("compress in"), 1, "lzc: in: is a folder; -r takes its files");
    assert_eq!(folder.names(), "in/a");
}

#[test]
fn recursive_follows_no_link_and_opens_no_special_file() {
    let folder = Folder::with("in/deep/a", &text());
    folder.write("outside/b", b"b");
    symlink("../outside", folder.path("in/folder")).unwrap();
    symlink("../outside/b", folder.path("in/link")).unwrap();
    symlink(".", folder.path("in/loop")).unwrap();
    make_fifo(&folder.path("in/fifo"));
    folder.ok("compress -r --rm in");
    assert_eq!(folder.names(), "in/deep/a.lzw in/fifo in/folder in/link in/loop outside/b");
}

#[test]
fn recursive_passes_over_files_by_their_suffix() {
    let folder = Folder::with("in/a", &text());
    folder.write("in/b.huf", &pack("--codec huffman", b"b"));
    folder.write("in/c.zst", b"c");
    assert_exit(&folder.run("compress -rv --rm in"), 0, "in/c.zst: passed over");
    assert_eq!(folder.names(), "in/a.lzw in/b.huf in/c.zst");
    folder.ok("decompress -r --rm in");
    assert_eq!(folder.names(), "in/a in/b in/c.zst");
}

#[test]
fn many_files_each_get_their_own_content() {
    let (folder, content) = (Folder::new(), |seed| samples::mixed(seed, seed as usize * 300));
    (0..60).for_each(|seed| folder.write(format!("in/{seed}"), &content(seed)));
    folder.ok("compress -T4 -r --rm in");
    folder.ok("decompress -T4 -r --rm in");
    assert!((0..60).all(|seed| folder.read(format!("in/{seed}")) == content(seed)));
}

#[test]
fn an_empty_input_comes_back_but_is_not_compressed_data() {
    let folder = Folder::with("a", b"");
    folder.ok("compress --rm a");
    folder.ok("decompress --rm a.lzw");
    assert_eq!(folder.read("a"), b"");
    folder.write("b.lzw", b"");
    for command in ["decompress", "decompress --salvage", "test", "list"] {
        assert_exit(&folder.run(&format!("{command} b.lzw")), 1, "lzc: b.lzw: the input is empty");
        assert_exit(&folder.run(command), 1, "lzc: stdin: the input is empty");
    }
    assert_eq!(folder.names(), "a b.lzw");
}

#[test]
fn joined_files_decode_to_the_joined_contents() {
    let flags = ["", "--codec huffman", "-F gzip", "-F gzip", "--codec lz77", "", "-F z"];
    let parts = [900, 40_000, 0, 7_000, 1, 0, 500].map(|size| samples::text(size as u64, size));
    let joined: Vec<u8> = flags.iter().zip(&parts).flat_map(|(it, part)| pack(it, part)).collect();
    assert!(unpack(&joined) == parts.concat());
}

#[test]
fn trailing_zeros_are_ignored_and_other_bytes_are_a_warning() {
    for flags in ["", "-F gzip"] {
        let packed = pack(flags, &text());
        let after = |tail: &[u8]| feed(&mut lzc("-d"), &[&packed, tail].concat());
        for count in [1, 512, 200_000] {
            let output = after(&vec![0; count]);
            assert!(output.status.success() && output.stdout == text());
            assert_eq!(stderr(&output), "");
        }
        for tail in [&b"x"[..], b"\0\0\0junk", &text()] {
            let output = after(tail);
            assert_exit(&output, 2, &format!("trailing garbage from byte {}", packed.len()));
            assert!(output.stdout == text());
        }
    }
}

#[test]
fn zeros_between_two_parts_are_a_warning_since_they_may_be_a_wiped_part() {
    let output = feed(&mut lzc("-d"), &[pack("", b"a"), vec![0; 30], pack("", b"c")].concat());
    assert_exit(&output, 2, "a part has been wiped");
    assert_eq!(output.stdout, b"ac");
}
