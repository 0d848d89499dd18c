//! Modes, owners and times.

use std::fs::{self, File, FileTimes, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::{Duration, SystemTime};

use crate::common::folder::Folder;
use crate::common::{LZC, assert_exit};
use crate::text;

const STRANGER: u32 = 54_321;

fn set_mode(folder: &Folder, name: &str, mode: u32) {
    fs::set_permissions(folder.path(name), Permissions::from_mode(mode)).unwrap();
}

#[test]
fn mode_and_times_carry_over_both_ways_to_the_nanosecond() {
    let at = |seconds| SystemTime::UNIX_EPOCH + Duration::new(seconds, 123_456_789);
    let (accessed, modified) = (at(1_100_000_000), at(1_000_000_000));
    for mode in [0o400, 0o640, 0o755] {
        let folder = Folder::with("a", &text());
        let times = FileTimes::new().set_accessed(accessed).set_modified(modified);
        File::open(folder.path("a")).unwrap().set_times(times).unwrap();
        set_mode(&folder, "a", mode);
        for (command, target) in [("compress --rm a", "a.lzw"), ("decompress --rm a.lzw", "a")] {
            folder.ok(command);
            let found = folder.path(target).metadata().unwrap();
            assert_eq!(found.mode() & 0o7777, mode);
            assert_eq!(
                (found.accessed().unwrap(), found.modified().unwrap()),
                (accessed, modified)
            );
        }
    }
}

#[test]
fn output_from_stdin_follows_the_umask() {
    let folder = Folder::with("a", &text());
    set_mode(&folder, "a", 0o700);
    for (umask, mode) in [("022", 0o644), ("027", 0o640), ("077", 0o600)] {
        assert_exit(&folder.shell(&format!("umask {umask}; lzc compress -fo out <a")), 0, "");
        assert_eq!(folder.path("out").metadata().unwrap().mode() & 0o7777, mode);
    }
}

/// Only root can make files for others. Anyone else finds one of root's, and cannot give it away.
#[test]
fn the_owner_carries_over_where_allowed_and_is_no_error_where_not() {
    let folder = Folder::with("a", &text());
    let owner = |name| folder.path(name).metadata().map(|it| (it.uid(), it.gid())).unwrap();
    if !rustix::process::geteuid().is_root() {
        folder.ok("compress /bin/sh -o b.lzw");
        return assert_eq!(owner("b.lzw").0, owner("a").0);
    }
    chown(folder.path("a"), Some(STRANGER), Some(STRANGER + 1)).unwrap();
    folder.ok("compress a");
    assert_eq!(owner("a.lzw"), (STRANGER, STRANGER + 1));

    // The build folder may be closed to others. `cp` keeps this process from holding the copy open.
    assert_exit(&folder.script("cp \"$0\" lzc").arg(LZC).output().unwrap(), 0, "");
    folder.write("b", &text());
    set_mode(&folder, "b", 0o4755);
    set_mode(&folder, ".", 0o777);
    let mut as_stranger = Command::new(folder.path("lzc"));
    as_stranger.arg("compress").arg(folder.path("b")).uid(STRANGER).gid(STRANGER);
    assert_exit(&as_stranger.output().unwrap(), 0, "");
    assert_eq!(owner("b.lzw"), (STRANGER, STRANGER));
    assert_eq!(folder.path("b.lzw").metadata().unwrap().mode() & 0o7777, 0o755);
}
