//! Folders, stdin, and files that are empty, unreadable or oddly named.

use crate::common::{assert_exit, feed, filter};
use crate::{Folder, column, number, rows};

const COMMANDS: [&str; 2] = ["stats --codec huffman", "entropy"];

#[test]
fn folders_are_taken_in_sorted_order_on_any_number_of_threads() {
    let folder = Folder::new();
    let names = Vec::from_iter((0..60).map(|n| format!("top/{}/{n:02}", n / 7)));
    names.iter().rev().for_each(|name| folder.write(name, name.repeat(50).as_bytes()));
    for command in COMMANDS {
        for threads in [1, 5] {
            let rows = folder.json(&format!("{command} top -T{threads}"));
            let paths = column(&rows, "path").into_iter().map(|path| path.replace('\\', "/"));
            assert_eq!(Vec::from_iter(paths), names);
        }
    }
}

#[test]
fn no_path_reads_stdin_which_can_be_read_only_once() {
    let folder = Folder::new();
    for command in COMMANDS {
        let rows = rows(&filter(&mut folder.lzc(&format!("{command} --json")), b"piped"));
        assert_eq!((column(&rows, "path"), number(&rows[0], "size")), (vec!["-"], 5.0));
        assert_exit(&folder.run(&format!("{command} - -")), 1, "only once");
    }
}

#[test]
fn an_empty_file_gives_numbers_and_no_nan() {
    let folder = Folder::holding(&[("empty", b"")]);
    let stats = folder.json("stats empty");
    for key in ["ratio", "saving", "bits_per_byte", "compress_mb_s", "decompress_mb_s"] {
        assert_eq!(number(&stats[0], key), 0.0);
    }
    assert_eq!(stats[0]["round_trip_md5"], "d41d8cd98f00b204e9800998ecf8427e");
    for command in ["stats", "stats --sweep", "stats --by-type", "stats --report -", "entropy"] {
        let text = folder.text(&format!("{command} empty"));
        assert!(text.contains("empty") || text.contains("1 file"), "{text}");
        assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
    }
}

#[test]
fn an_empty_folder_is_said_to_be_empty() {
    for command in COMMANDS {
        let output = Folder::new().run(&format!("{command} . --json"));
        assert_exit(&output, 0, "no files");
        assert!(rows(&output.stdout).is_empty());
    }
}

#[test]
fn a_missing_file_is_reported_and_the_rest_go_on() {
    let folder = Folder::holding(&[("a", b"1"), ("b", b"2")]);
    for command in COMMANDS {
        let output = folder.run(&format!("{command} a gone b --json"));
        assert_exit(&output, 1, "lzc: gone: ");
        assert_eq!(column(&rows(&output.stdout), "path"), ["a", "b"]);
    }
}

/// Permissions do not stop root, but nobody can open a socket as a file.
#[cfg(unix)]
#[test]
fn an_unreadable_file_is_reported_and_the_rest_go_on() {
    let folder = Folder::holding(&[("a", b"1"), ("b", b"2")]);
    std::os::unix::net::UnixListener::bind(folder.path("socket")).unwrap();
    for command in COMMANDS {
        let output = folder.run(&format!("{command} a socket b --json"));
        assert_exit(&output, 1, "lzc: socket: ");
        assert_eq!(column(&rows(&output.stdout), "path"), ["a", "b"]);
    }
}

#[cfg(unix)]
#[test]
fn links_in_folders_are_not_followed_and_a_named_loop_is_an_error() {
    let folder = Folder::holding(&[("top/a", b"1")]);
    std::os::unix::fs::symlink("..", folder.path("top/up")).unwrap();
    std::os::unix::fs::symlink("loop", folder.path("top/loop")).unwrap();
    for command in COMMANDS {
        assert_eq!(column(&folder.json(&format!("{command} top")), "path"), ["top/a"]);
        assert_exit(&folder.run(&format!("{command} top/loop")), 1, "lzc: top/loop: ");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_are_not_text_stay_apart_and_never_reach_the_terminal_raw() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let folder = Folder::holding(&[("a.\x1b[2J\u{9b}", b"1")]);
    folder.write(OsStr::from_bytes(b"b\xfe"), b"2");
    folder.write(OsStr::from_bytes(b"b\xff"), b"3");
    for command in COMMANDS {
        let rows = folder.json(&format!("{command} ."));
        assert_eq!(column(&rows, "path"), ["./a.\x1b[2J\u{9b}", r"./b\xfe", r"./b\xff"]);
    }
    for command in ["stats", "stats --by-type", "stats --sweep", "entropy"] {
        for notation in ["", "--json", "--csv"] {
            let text = folder.text(&format!("{command} {notation} ."));
            assert!(!text.contains(['\x1b', '\u{9b}']), "{text}");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_long_pipe_without_a_temporary_folder_names_the_way_out() {
    let folder = Folder::new();
    let output = feed(folder.lzc("stats").env("TMPDIR", folder.path("gone")), &vec![0; 5 << 20]);
    assert_exit(&output, 1, "TMPDIR");
}

#[cfg(target_os = "linux")]
#[test]
fn a_closed_pipe_is_no_error_and_a_full_disk_is_one() {
    let folder = Folder::new();
    (0..100).for_each(|n| folder.write(n.to_string(), b"data"));
    for command in ["stats", "stats --json", "stats --csv", "stats --report -", "entropy --csv"] {
        let mut command = folder.lzc(&format!("{command} ."));
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command.stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
        let full = std::fs::File::create("/dev/full").unwrap();
        assert_exit(&command.stdout(full).output().unwrap(), 1, "No space left");
    }
}
