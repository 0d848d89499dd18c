//! What changes when a stream is a terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::process::{Command, Stdio};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use rustix::pty::{self, OpenptFlags};

use crate::common::folder::Folder;
use crate::common::{lzc, stderr};
use crate::{pack, text};

/// A pseudo-terminal at which nobody types.
struct Terminal {
    device: File,
    screen: JoinHandle<Vec<u8>>,
}

impl Terminal {
    fn new() -> Self {
        let controller = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        pty::grantpt(&controller).and_then(|()| pty::unlockpt(&controller)).unwrap();
        let path = pty::ptsname(&controller, []).unwrap().into_string().unwrap();
        let mut options = File::options();
        let device =
            options.read(true).write(true).custom_flags(libc::O_NOCTTY).open(path).unwrap();
        let screen = thread::spawn(move || {
            let mut shown = Vec::new();
            // Linux reports an error, not an end, when the last user of the device has gone.
            drop(File::from(controller).read_to_end(&mut shown));
            shown
        });
        Self { device, screen }
    }

    fn stream(&self) -> File {
        self.device.try_clone().unwrap()
    }

    fn shown(self) -> String {
        drop(self.device);
        String::from_utf8_lossy(&self.screen.join().unwrap()).into_owned()
    }
}

/// The exit status and the screen of a command that has the terminal on all three streams.
fn at_terminal(mut command: Command) -> (i32, String) {
    let terminal = Terminal::new();
    command.stdin(terminal.stream()).stdout(terminal.stream()).stderr(terminal.stream());
    let status = command.env("TERM", "xterm").status().unwrap();
    drop(command);
    (status.code().unwrap(), terminal.shown())
}

#[track_caller]
fn assert_shows(command: Command, status: i32, message: &str) {
    let (found, screen) = at_terminal(command);
    assert!(found == status && screen.contains(message), "status {found}: {screen}");
}

#[test]
fn lzc_alone_prints_short_help() {
    let (status, screen) = at_terminal(lzc(""));
    assert!(status == 0 && screen.contains("Usage:") && screen.lines().count() < 40, "{screen}");
}

#[test]
fn compressed_data_meets_a_terminal_only_by_force() {
    let folder = Folder::with("a", b"plain text");
    assert_shows(folder.lzc("compress -c a"), 1, "not written to a terminal");
    assert_shows(folder.lzc("compress"), 1, "not written to a terminal");
    assert_shows(folder.lzc("compress -cf a"), 0, "LZC");
    assert_shows(folder.lzc("decompress"), 1, "not read from a terminal");
    folder.ok("compress a");
    assert_shows(folder.lzc("decompress -c a.lzw"), 0, "plain text");
}

#[test]
fn nothing_prompts() {
    let folder = Folder::with("a", b"a");
    folder.write("a.lzw", b"earlier");
    assert_shows(folder.lzc("compress a"), 1, "already exists");
}

#[test]
fn control_characters_in_names_never_reach_the_terminal() {
    const NAME: &str = "\x1b]0;title\x07\u{9b}2J";
    let folder = Folder::with(&format!("{NAME}.lzw"), &pack("", b"a"));
    let commands = ["list", "list --json", "test -v --md5", "decompress -v", "decompress"];
    for command in commands.into_iter().chain(["stats", "entropy", "compress --codec", "-v"]) {
        let mut command = folder.lzc(command);
        command.arg(format!("{NAME}.lzw")).env("NO_COLOR", "1");
        let (_, screen) = at_terminal(command);
        assert!(
            screen.contains("2J.lzw") && !screen.contains(['\x1b', '\x07', '\u{9b}']),
            "{screen:?}"
        );
    }
}

#[test]
fn no_color_holds() {
    for (no_color, is_styled) in [("", true), ("1", false)] {
        let mut command = lzc("compress --help");
        command.env("NO_COLOR", no_color).env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
        assert_eq!(at_terminal(command).1.contains('\x1b'), is_styled);
    }
}

/// The stderr, if it is piped, of work that lasts as long as its input takes to arrive.
fn long_work(flags: &str, messages: impl Into<Stdio>) -> String {
    let mut command = lzc(&format!("compress --block-size 64k {flags}"));
    command.env("TERM", "xterm").stdin(Stdio::piped()).stdout(Stdio::null()).stderr(messages);
    let mut child = command.spawn().unwrap();
    // More than a pipe holds, so the work has begun by the time that the pause does.
    for pause in [600, 0] {
        child.stdin.as_mut().unwrap().write_all(&vec![0; 2 << 20]).unwrap();
        thread::sleep(Duration::from_millis(pause));
    }
    stderr(&child.wait_with_output().unwrap())
}

#[test]
fn progress_shows_only_for_long_work_at_a_terminal() {
    for (flags, is_shown) in [("", true), ("-q", false)] {
        let terminal = Terminal::new();
        long_work(flags, terminal.stream());
        assert_eq!(terminal.shown().contains("B/s"), is_shown);
    }
    assert_eq!(long_work("", Stdio::piped()), "");
    let folder = Folder::with("a", &text()[..100]);
    assert_eq!(at_terminal(folder.lzc("compress a")), (0, String::new()));
}

#[test]
fn progress_names_its_file_and_has_a_percentage_and_an_eta_when_the_size_is_known() {
    let (folder, terminal) =
        (Folder::with("big.bin", &crate::samples::random(1, 4 << 20)), Terminal::new());
    let mut command = folder.lzc("compress -c -T1 --codec huffman --block-size 64k big.bin");
    command.env("TERM", "xterm").stdout(Stdio::piped()).stderr(terminal.stream());
    let mut child = command.spawn().unwrap();
    drop(command);
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    thread::sleep(Duration::from_millis(600));
    assert!(child.wait_with_output().unwrap().status.success());
    let screen = terminal.shown();
    assert!(
        ["big.bin ", "% ", "/4.00 MiB", "ETA"].iter().all(|it| screen.contains(it)),
        "{screen}"
    );
}
