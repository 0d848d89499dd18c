//! lzc under other names. `twins` holds it against the real programs and `scripts` puts it under
//! their users. The tests here need only Rust, and include what lzc does in its own way.

mod scripts;
mod twins;

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Output};

use crate::common::folder::{Folder, start};
use crate::common::{LZC, assert_exit, feed, stderr};
use crate::{pack, text, unpack};

const NAMES: [&str; 7] = ["gzip", "gunzip", "zcat", "pigz", "unpigz", "compress", "uncompress"];

/// A folder of links, to put at the front of the `PATH`.
struct Links(Folder);

impl Links {
    fn to_lzc() -> Self {
        let folder = Folder::new();
        NAMES.iter().for_each(|name| symlink(LZC, folder.path(name)).unwrap());
        Self(folder)
    }

    /// The real programs are on the `PATH`, but Debian gives the name `uncompress` to gunzip.
    fn to_real_programs() -> Self {
        let folder = Folder::with("uncompress", b"#!/bin/sh\nexec compress -d \"$@\"\n");
        fs::set_permissions(folder.path("uncompress"), Permissions::from_mode(0o755)).unwrap();
        let versions = folder.shell("gzip -V; pigz -V; compress -V");
        assert_exit(&versions, 0, "");
        assert!(!String::from_utf8_lossy(&versions.stdout).contains("lzc"), "lzc has their names");
        Self(folder)
    }

    fn script(&self, folder: &Folder, script: &str) -> Command {
        let mut command = folder.script(&format!("PATH=$LINKS:$PATH\n{script}"));
        command.env("LINKS", self.0.path("")).env_remove("GZIP").env_remove("PIGZ");
        command
    }
}

/// A command line that starts with one of the names.
fn command(folder: &Folder, line: &str) -> Command {
    let (name, arguments) = line.split_once(' ').unwrap_or((line, ""));
    let mut command = folder.lzc(arguments);
    command.arg0(name).env_remove("GZIP").env_remove("PIGZ");
    command
}

fn run(folder: &Folder, line: &str) -> Output {
    feed(&mut command(folder, line), b"")
}

#[test]
fn each_name_replaces_a_file_with_its_own_format_and_back() {
    for (there, back, packed, magic) in [
        ("gzip a", "gunzip a", "a.gz", b"\x1f\x8b"),
        ("pigz a", "unpigz a.gz", "a.gz", b"\x1f\x8b"),
        ("pigz -z a", "pigz -d a", "a.zz", b"\x78\x9c"),
        ("compress a", "uncompress a", "a.Z", b"\x1f\x9d"),
    ] {
        let folder = Folder::with("a", &text());
        assert_exit(&run(&folder, there), 0, "");
        assert_eq!(folder.names(), packed);
        assert!(folder.read(packed).starts_with(magic), "{there}");
        assert_exit(&run(&folder, back), 0, "");
        assert_eq!((folder.names(), folder.read("a")), ("a".into(), text()));
    }
}

#[test]
fn the_smallest_inputs_give_the_very_bytes_of_gzip() {
    let header = b"\x1f\x8b\x08\0\0\0\0\0\0\x03";
    for (data, rest) in [
        (&b""[..], &b"\x03\0\0\0\0\0\0\0\0\0"[..]),
        (b"a", b"\x4b\x04\0\x43\xbe\xb7\xe8\x01\0\0\0"),
    ] {
        let output = feed(&mut command(&Folder::new(), "gzip"), data);
        assert_eq!(output.stdout, [header, rest].concat());
    }
}

#[test]
fn messages_and_help_carry_the_name_and_own_up_to_lzc() {
    for name in NAMES {
        let folder = Folder::new();
        assert!(
            stderr(&run(&folder, &format!("{name} none"))).starts_with(&format!("{name}: none: "))
        );
        for flag in ["--help", "-V"] {
            let output = run(&folder, &format!("{name} {flag}"));
            let page = String::from_utf8(output.stdout).unwrap();
            assert!(
                output.status.success() && page.contains(name) && page.contains("lzc"),
                "{page}"
            );
        }
    }
}

#[test]
fn a_flag_that_cannot_be_honoured_is_an_error() {
    let folder = Folder::with("a", &text());
    for (line, status) in [
        ("gzip -Z a", 1),
        ("compress -C a", 1),
        ("pigz -K a", 22),
        ("pigz -U a", 22),
        ("pigz --comment x a", 22),
        ("pigz -11 -I 5 a", 22),
    ] {
        assert_exit(&run(&folder, line), status, "is not supported");
    }
    assert_eq!(folder.names(), "a");
}

#[test]
fn the_flags_of_pigz_shape_the_stream() {
    let folder = Folder::with("a", &text().repeat(4));
    let size = |flags| {
        let packed = run(&folder, &format!("pigz -c a {flags}")).stdout;
        assert_eq!(unpack(&packed), folder.read("a"), "{flags}");
        packed.len()
    };
    let sizes = ["-6", "-i -b32", "-H", "-0"].map(size);
    assert!(sizes.is_sorted_by(|a, b| a < b), "{sizes:?}");
    assert_eq!(size("-11"), size("-9"));
    assert_exit(&run(&folder, "pigz -11 a"), 0, "-11 is level 9");
}

#[test]
fn even_force_never_costs_the_only_copy() {
    let folder = Folder::with("a.gz", &text());
    assert_exit(&run(&folder, "gzip -f a.gz"), 0, "");
    fs::rename(folder.path("a.gz.gz"), folder.path("a.gz")).unwrap();
    assert_exit(&run(&folder, "gunzip -fN a.gz"), 1, "its stored name is its own");
    assert_eq!(unpack(&folder.read("a.gz")), text());

    folder.write("cut", b"precious");
    folder.write("cut.gz", &pack("-F gzip", &text())[..1000]);
    assert_exit(&run(&folder, "gunzip -f cut.gz"), 1, "cut short");
    assert_eq!((&*folder.names(), &*folder.read("cut")), ("a.gz cut cut.gz", &b"precious"[..]));
}

#[test]
fn a_link_to_a_folder_above_is_not_followed_for_ever() {
    let folder = Folder::with("d/a", &text());
    symlink(".", folder.path("d/loop")).unwrap();
    assert_exit(&run(&folder, "gzip -rf d"), 1, "leads to a folder that holds it");
    assert_eq!(folder.names(), "d/a.gz d/loop");
}

#[test]
fn a_closed_pipe_ends_it_by_the_signal() {
    const SIGPIPE: i32 = 13;
    let folder = Folder::with("a.gz", &pack("-F gzip", &vec![0; 4 << 20]));
    let mut child = start(&mut command(&folder, "zcat a.gz"));
    drop(child.stdout.take());
    assert_eq!(child.wait().unwrap().signal(), Some(SIGPIPE));
}
