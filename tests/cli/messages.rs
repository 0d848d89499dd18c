//! Exit statuses, and what is said on stderr.

use crate::common::folder::Folder;
use crate::common::{assert_exit, feed, lzc, stderr};
use crate::{damaged, pack, text};

#[test]
fn a_usage_error_is_status_one_and_leaves_stdout_empty() {
    for arguments in ["--nonsense", "compress --codec zip", "decompress --level 3", "completions"] {
        let output = feed(&mut lzc(arguments), b"");
        assert_exit(&output, 1, "lzc: ");
        assert_eq!(output.stdout, b"");
    }
}

#[test]
fn a_message_names_the_file_the_cause_and_the_way_out() {
    let mut packed = pack("--block-size 1000", &crate::samples::random(1, 4000));
    packed[3500] ^= 1;
    let output = Folder::with("a.lzw", &packed).run("decompress a.lzw");
    assert_eq!(
        stderr(&output),
        "lzc: a.lzw: block 3 (bytes 3000..4000) fails its checksum; --salvage recovers the rest\n"
    );
}

#[test]
fn one_failed_file_does_not_stop_the_others_and_outweighs_a_warning() {
    let folder = Folder::with("bad.lzw", &damaged());
    folder.write("good.lzw", &pack("", &text()));
    folder.write("odd.lzw", &[pack("", b"odd"), b"junk".into()].concat());
    assert_exit(&folder.run("test odd.lzw good.lzw"), 2, "odd.lzw: warning");
    let output = folder.run("decompress missing.lzw bad.lzw odd.lzw good.lzw");
    for message in ["missing.lzw: No such file", "bad.lzw: block 4", "odd.lzw: warning"] {
        assert_exit(&output, 1, message);
    }
    assert_eq!(folder.names(), "bad.lzw good good.lzw odd odd.lzw");
}

#[test]
fn a_foreign_format_is_named_with_the_tool_that_reads_it() {
    let foreign: [(&[u8], _, _); 5] = [
        (b"\x28\xb5\x2f\xfd\x04\x58", "zstd", "zstd -d"),
        (b"\xfd7zXZ\0\0\x04", "xz", "xz -d"),
        (b"BZh91AY&SY", "bzip2", "bzip2 -d"),
        (b"PK\x03\x04\x14\0", "zip", "unzip"),
        (b"\x04\x22\x4d\x18\x64\x40", "lz4", "lz4 -d"),
    ];
    for (start, name, tool) in foreign {
        let folder = Folder::with("a.data", start);
        let message = format!("a.data: this is {name} data, which lzc does not read; use `{tool}`");
        for command in ["decompress", "decompress --salvage", "test", "list"] {
            assert_exit(&folder.run(&format!("{command} a.data")), 1, &message);
        }
    }
    assert_exit(&feed(&mut lzc("-d"), &text()), 1, "stdin: not in lzc, .Z or gzip format");
}

#[test]
fn quiet_hides_warnings_but_neither_errors_nor_the_status() {
    let output = feed(&mut lzc("-dq"), &[pack("", b"a"), b"junk".into()].concat());
    assert_eq!((output.status.code(), &*stderr(&output)), (Some(2), ""));
    assert_exit(&feed(&mut lzc("-dq"), &damaged()), 1, "block 4");
}

#[test]
fn verbose_reports_on_stderr_and_leaves_stdout_to_the_data() {
    let (packed, output) = (pack("", &text()), feed(&mut lzc("compress -v"), &text()));
    assert_exit(&output, 0, &format!("stdin: 50000 -> {} bytes", packed.len()));
    assert!(output.stdout == packed);
    assert_exit(&feed(&mut lzc("test -v"), &packed), 0, "stdin: OK, 50000 bytes");
}

#[test]
fn a_mistyped_command_gets_a_suggestion() {
    let folder = Folder::with("a.lzw", b"");
    assert_exit(&folder.run("compres a"), 1, "'compress'");
    assert_exit(&folder.run("--rm decompress a.lzw"), 1, "put it before the flags");
    assert_eq!(folder.names(), "a.lzw");
}
