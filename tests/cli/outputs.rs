//! An output appears whole or not at all, and never at the cost of another file.

use std::fs;
use std::io::Write;
use std::os::unix::fs::{FileTypeExt, MetadataExt, symlink};
use std::os::unix::process::ExitStatusExt;

use rustix::process::{Pid, Signal, kill_process};

use crate::common::folder::{Folder, start};
use crate::common::{assert_exit, feed, stderr};
use crate::{damaged, make_fifo, pack, text, unpack};

#[test]
fn output_grows_in_a_private_file_beside_its_target() {
    let folder = Folder::new();
    let child = start(&mut folder.script("umask 0; exec lzc compress -o a.lzw"));
    assert_eq!(folder.temporary().metadata().unwrap().mode() & 0o777, 0o600);
    assert!(!folder.path("a.lzw").exists());
    assert_exit(&child.wait_with_output().unwrap(), 0, "");
    assert_eq!(folder.names(), "a.lzw");
}

#[test]
fn an_error_leaves_the_source_and_the_earlier_target_even_with_force() {
    let folder = Folder::with("a.lzw", &damaged());
    folder.write("a", b"earlier");
    assert_exit(&folder.run("decompress -f --rm a.lzw"), 1, "a.lzw: block 4");
    assert_eq!(folder.names(), "a a.lzw");
    assert!(folder.read("a") == b"earlier" && folder.read("a.lzw") == damaged());
}

#[test]
fn a_signal_leaves_no_partial_file_and_the_earlier_target() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        // Under `nohup` or `&` the child would inherit an ignored signal. A handled one is reset.
        let always = std::sync::Arc::new(true.into());
        signal_hook::flag::register_conditional_default(signal.as_raw(), always).unwrap();
        for (command, input) in [("compress", text()), ("decompress", pack("", &text()))] {
            let folder = Folder::with("out", b"earlier");
            let mut child = start(&mut folder.lzc(&format!("{command} -f -o out")));
            child.stdin.as_mut().unwrap().write_all(&input[..input.len() / 2]).unwrap();
            folder.temporary();
            kill_process(Pid::from_child(&child), signal).unwrap();
            assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
            assert_eq!((&*folder.names(), &*folder.read("out")), ("out", &b"earlier"[..]));
        }
    }
}

#[test]
fn a_hangup_that_nohup_ignores_stays_ignored() {
    let folder = Folder::new();
    let child = start(&mut folder.script("trap '' HUP; exec lzc compress -o a.lzw"));
    folder.temporary();
    kill_process(Pid::from_child(&child), Signal::HUP).unwrap();
    assert_exit(&child.wait_with_output().unwrap(), 0, "");
    assert_eq!(folder.names(), "a.lzw");
}

#[test]
fn a_pipe_is_written_in_place_and_the_source_stays() {
    let folder = Folder::with("a", &text());
    let fifo = folder.path("fifo");
    make_fifo(&fifo);
    let child = start(&mut folder.lzc("compress -f --rm a -o fifo"));
    assert!(unpack(&fs::read(&fifo).unwrap()) == text());
    assert_exit(&child.wait_with_output().unwrap(), 0, "a: not removed");
    assert!(fifo.metadata().unwrap().file_type().is_fifo());
    assert_eq!(folder.names(), "a fifo");
}

#[test]
fn a_device_is_written_in_place_and_the_source_stays() {
    let folder = Folder::with("a", &text());
    // Through a link, so that a bug would replace the link and not the machine's device.
    symlink("/dev/null", folder.path("null")).unwrap();
    folder.ok("compress a a -o null");
    assert_exit(&folder.run("compress -f --rm a -o null"), 0, "a: not removed");
    assert!(folder.path("null").metadata().unwrap().file_type().is_char_device());
    assert_eq!(folder.names(), "a null");
}

#[test]
fn an_existing_target_is_refused_without_force_whatever_stdin_says() {
    let folder = Folder::with("a", &text());
    folder.write("a.lzw", b"earlier");
    let refusal = feed(&mut folder.lzc("compress a"), b"y\n");
    assert_exit(&refusal, 1, "lzc: a: a.lzw already exists; -f overwrites it");
    assert_eq!(folder.read("a.lzw"), b"earlier");
    folder.ok("compress -f a");
    assert_exit(&folder.run("decompress a.lzw"), 1, "a already exists");
    assert!(unpack(&folder.read("a.lzw")) == text());
}

#[test]
fn a_target_that_appears_meanwhile_is_not_overwritten() {
    let folder = Folder::new();
    let child = start(&mut folder.lzc("compress -o a.lzw"));
    folder.temporary();
    folder.write("a.lzw", b"newcomer");
    assert_exit(&child.wait_with_output().unwrap(), 1, "already exists");
    assert_eq!((&*folder.names(), &*folder.read("a.lzw")), ("a.lzw", &b"newcomer"[..]));
}

#[test]
fn a_link_in_the_targets_place_is_not_written_through() {
    let folder = Folder::with("a", &text());
    symlink("elsewhere", folder.path("a.lzw")).unwrap();
    assert_exit(&folder.run("compress a"), 1, "already exists");
    folder.write("elsewhere", b"precious");
    folder.ok("compress -f a");
    assert_eq!(folder.read("elsewhere"), b"precious");
}

#[test]
fn the_input_is_never_the_output_by_any_path() {
    let folder = Folder::with("a", &text());
    fs::hard_link(folder.path("a"), folder.path("hard")).unwrap();
    symlink("a", folder.path("soft")).unwrap();
    for rest in ["a -o a", "a -o ./a", "a -o hard", "a -o soft", "soft -o a", "-o a <a", "-c a >>a"]
    {
        assert_exit(&folder.shell(&format!("lzc compress -f {rest}")), 1, "are the same file");
        assert!(folder.read("a") == text(), "{rest}");
    }
}

#[test]
fn force_spares_the_other_inputs_and_outputs_of_the_command() {
    let folder = Folder::with("one/a", b"one");
    folder.write("two/a", b"two");
    let clash = folder.run("compress -f --rm one/a two/a --output-dir out");
    assert_exit(&clash, 1, "two/a: out/a.lzw is another input or output");
    assert_eq!(folder.names(), "out/a.lzw two/a");
    assert_eq!(unpack(&folder.read("out/a.lzw")), b"one");
}

#[test]
fn a_target_that_cannot_be_made_is_named() {
    let folder = Folder::with("in/a", b"a");
    assert_exit(&folder.run("compress in/a -o missing/a"), 1, "cannot create missing/a: No such");
    assert_exit(&folder.run("compress -f in/a -o in"), 1, "in is a folder; --output-dir");
    assert_eq!(folder.names(), "in/a");
}

const PRINTING_COMMANDS: [&str; 12] = [
    "compress -c a",
    "decompress -c a.lzw",
    "decompress -c --salvage a.lzw",
    "test --md5 a.lzw",
    "list a.lzw",
    "stats a",
    "entropy a",
    "explain lzw banana",
    "completions bash",
    "man",
    "--help",
    "--version",
];

#[test]
#[cfg(target_os = "linux")]
fn the_last_flush_of_every_command_is_checked() {
    let folder = Folder::with("a", b"tiny");
    folder.ok("compress a");
    for command in PRINTING_COMMANDS {
        let output = folder.shell(&format!("lzc {command} >/dev/full"));
        assert_exit(&output, 1, "No space left on device");
    }
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let folder = Folder::with("a", &text());
    folder.ok("compress a");
    for command in PRINTING_COMMANDS {
        let (_, closed) = std::io::pipe().unwrap();
        let output = folder.lzc(command).stdout(closed).output().unwrap();
        assert_eq!((output.status.code(), &*stderr(&output)), (Some(0), ""), "{command}");
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_input() {
    let output = Folder::new().shell("lzc -T3 --block-size 64k </dev/zero | lzc -dT3 | head -c 5");
    assert_eq!((output.status.code(), &*stderr(&output)), (Some(0), ""));
    assert_eq!(output.stdout, [0; 5]);
}
