//! What differs on Windows: devices, wildcards and the console.
#![cfg(windows)]

mod common;

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::windows::io::AsRawHandle;
use std::process::{Child, Command, Stdio};
use std::{mem, ptr};

use common::folder::{Folder, start, wait_for};
use common::{LZC, assert_exit, feed, samples};
use windows_sys::Win32::Foundation::{FARPROC, STATUS_CONTROL_C_EXIT};
use windows_sys::Win32::System::Console::{AllocConsole, CTRL_C_EVENT};
use windows_sys::Win32::System::LibraryLoader::{GetModuleHandleA, GetProcAddress};
use windows_sys::Win32::System::Threading::{CreateRemoteThread, LPTHREAD_START_ROUTINE};
use windows_sys::s;

#[test]
fn nul_is_read_and_written() {
    let folder = Folder::with("a", b"text");
    folder.ok("compress a -o NUL");
    assert_eq!(folder.ok("compress -c nul"), folder.ok("compress"));
    let nul = || File::options().read(true).write(true).open("NUL").unwrap();
    assert_exit(&folder.lzc("compress").stdin(nul()).stdout(nul()).output().unwrap(), 0, "");
    assert_eq!(folder.names(), "a");
}

#[test]
fn a_console_is_written() {
    let folder = Folder::with("a", b"text");
    folder.ok("compress a");
    let console = console();
    assert_exit(&folder.lzc("-dc a.lzw").stdout(console).output().unwrap(), 0, "");
}

#[test]
fn a_range_is_found_in_a_pipe() {
    let (folder, data) = (Folder::new(), samples::text(1, 300_000));
    let packed = feed(&mut folder.lzc("compress --block-size 10k"), &data).stdout;
    assert!(
        feed(&mut folder.lzc("-dc --range 250000:99"), &packed).stdout == data[250_000..][..99]
    );
}

#[test]
fn a_paused_pipe_holds_nothing_back() {
    let folder = Folder::new();
    let mut writer = start(&mut folder.lzc("--flush-timeout 10"));
    let mut reader = folder.lzc("-d");
    reader.stdin(writer.stdout.take().unwrap()).stdout(Stdio::piped());
    let mut reader = reader.spawn().unwrap();
    writer.stdin.as_mut().unwrap().write_all(b"text").unwrap();
    let mut stdout = reader.stdout.take().unwrap();
    let reading = std::thread::spawn(move || {
        let mut text = [0; 4];
        stdout.read_exact(&mut text).map(|()| (text, stdout))
    });
    wait_for(|| reading.is_finished().then_some(()));
    let (text, _open) = reading.join().unwrap().unwrap();
    assert_eq!(&text, b"text");
    assert!(writer.wait().unwrap().success() && reader.wait().unwrap().success());
}

#[test]
fn a_file_is_known_under_another_name_and_as_a_stream() {
    let folder = Folder::with("a", b"text");
    fs::hard_link(folder.path("a"), folder.path("b")).unwrap();
    let open = || File::options().read(true).append(true).open(folder.path("a")).unwrap();
    for output in [
        folder.lzc("compress -f a -o A").output(),
        folder.lzc("compress -f a -o b").output(),
        folder.lzc("compress -f -o a").stdin(open()).output(),
        folder.lzc("compress -c a").stdout(open()).output(),
    ] {
        assert_exit(&output.unwrap(), 1, "the same file");
    }
    assert_eq!(folder.read("a"), b"text");
}

#[test]
fn wildcards_are_expanded_and_brackets_are_not() {
    let folder = Folder::new();
    for name in ["a.txt", "B.TXT", "c1.log", "c[1].log", "sub/d.md"] {
        folder.write(name, b"text");
    }
    folder.ok("*.txt --rm");
    folder.ok("compress --rm c[1].l?g");
    assert_exit(&folder.run("compress *.none"), 1, "*.none");
    fs::copy(LZC, folder.path("gzip.exe")).unwrap();
    let mut gzip = Command::new(folder.path("gzip.exe"));
    assert_exit(&feed(gzip.arg(r"s*\*.md").current_dir(folder.path("")), b""), 0, "");
    assert_eq!(folder.names(), "B.TXT.lzw a.txt.lzw c1.log c[1].log.lzw gzip.exe sub/d.md.gz");
}

#[test]
fn ctrl_c_leaves_no_temporary_file() {
    let folder = Folder::new();
    let mut child = start(&mut folder.lzc("compress -o a.lzw"));
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(b"text").unwrap();
    folder.temporary();
    press_ctrl_c(&child);
    assert_eq!(wait_for(|| child.try_wait().unwrap()).code(), Some(STATUS_CONTROL_C_EXIT));
    assert_eq!(folder.names(), "");
}

/// Does for one process what a console does for all of its own: starts a thread at `CtrlRoutine`.
#[allow(unsafe_code)]
fn press_ctrl_c(child: &Child) {
    // SAFETY: the routine takes the event as its one argument, and a system library has the same
    // address in every process.
    let thread = unsafe {
        let library = GetModuleHandleA(s!("kernelbase.dll"));
        let routine = GetProcAddress(library, s!("CtrlRoutine"));
        let routine = mem::transmute::<FARPROC, LPTHREAD_START_ROUTINE>(routine);
        let event = ptr::without_provenance(CTRL_C_EVENT as usize);
        CreateRemoteThread(
            child.as_raw_handle(),
            ptr::null(),
            0,
            routine,
            event,
            0,
            ptr::null_mut(),
        )
    };
    assert!(!thread.is_null());
}

#[allow(unsafe_code)]
fn console() -> File {
    // SAFETY: the call takes nothing, and fails if there is a console already.
    unsafe { AllocConsole() };
    File::options().read(true).write(true).open("CONOUT$").unwrap()
}
