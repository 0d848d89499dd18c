//! What people type out of habit: a bare name, a level from another tool, a list of names.

use crate::common::folder::Folder;
use crate::common::{assert_exit, feed, stderr};
use crate::{pack, text, unpack};

#[test]
fn a_first_word_that_is_a_path_and_no_command_is_compressed() {
    let folder = Folder::with("notes.txt", &text());
    folder.write("list", b"a file with a command's name");
    folder.write("in/a", b"a");
    folder.ok("notes.txt list");
    assert!(unpack(&folder.read("notes.txt.lzw")) == text());
    assert!(folder.ok("notes.txt.lzw -dc") == text());
    assert!(String::from_utf8(folder.ok("list list.lzw")).unwrap().contains("lzw"));
    assert_exit(&folder.run("in"), 1, "is a folder; -r");
    assert_exit(&folder.run("missing.txt"), 1, "missing.txt");
    assert_eq!(folder.names(), "in/a list list.lzw notes.txt notes.txt.lzw");
}

#[test]
fn a_level_above_9_is_level_9_with_a_notice() {
    let folder = Folder::with("a", &text());
    let [fastest, best] = ["-1", "-9"].map(|level| pack(&format!("--codec lz77 {level}"), &text()));
    assert!(fastest != best);
    for (flags, expected, notice) in [
        ("-c -10", &best, "level 10"),
        ("compress -c -11", &best, "level 11"),
        ("a -1 -kc22fT12", &best, "level 22"),
        ("-c -11 -1", &fastest, "level 11"),
        ("-cq -123456789012345678901", &best, ""),
        ("-c -1 -1", &fastest, ""),
        ("-c1 -T11", &fastest, ""),
    ] {
        let file = if flags.starts_with('a') { "" } else { "a" };
        let output = folder.run(&format!("{flags} --codec lz77 {file}"));
        assert_exit(&output, 0, notice);
        assert!(output.stdout == *expected, "{flags}");
        assert_eq!(stderr(&output).is_empty(), notice.is_empty(), "{flags}");
    }
    assert_exit(&folder.run("stats -19 --codec huffman a"), 0, "level 19");
    folder.write("-11", b"a file");
    assert_eq!(unpack(&folder.ok("-c -- -11")), b"a file");
}

#[test]
fn every_command_takes_names_from_a_list() {
    let folder = Folder::with("one", b"1");
    folder.write("two words", b"2");
    folder.write("line\nend", b"3");
    folder.write("-", b"4");
    folder.write("lines", b"two words\r\n\r\n-\r\n");
    assert_exit(
        &feed(&mut folder.lzc("one --files-from lines --files0-from -"), b"line\nend\0"),
        0,
        "",
    );
    let packed = b"one.lzw\0two words.lzw\0line\nend.lzw\0-.lzw";
    assert_eq!(feed(&mut folder.lzc("decompress -c --files0-from -"), packed).stdout, b"1234");
    for command in ["test --md5", "list", "stats --codec huffman", "entropy"] {
        let output = feed(&mut folder.lzc(&format!("{command} --files-from -")), b"two words.lzw");
        assert_exit(&output, 0, "");
        assert!(String::from_utf8_lossy(&output.stdout).contains("two words"), "{command}");
    }
}

#[test]
fn an_empty_list_is_no_work_and_a_bad_one_is_an_error() {
    let folder = Folder::with("empty", b"");
    let output = feed(&mut folder.lzc("--files-from empty"), b"not to be read");
    assert_eq!((output.status.code(), &*output.stdout), (Some(0), &b""[..]));
    assert_exit(&folder.run("--files-from missing"), 1, "missing: No such file");
    assert_exit(&folder.run("--files-from ."), 1, "not a list");
    assert_exit(&folder.run("--files-from - -"), 1, "stdin can be read only once");
    assert_exit(
        &feed(&mut folder.lzc("--files-from -"), b"gone\nempty\n"),
        1,
        "gone: No such file",
    );
    assert_eq!(folder.names(), "empty empty.lzw");
}
