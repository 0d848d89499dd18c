//! Waiting for a pipe. No call waits without reading, so the pipe is looked at again and again.
#![allow(unsafe_code, reason = "the standard library cannot look into a pipe")]

use std::fs::File;
use std::os::windows::io::AsRawHandle;
use std::ptr::null_mut;
use std::thread;
use std::time::{Duration, Instant};

use windows_sys::Win32::System::Pipes::PeekNamedPipe;

/// A pipe may hold only 4 KiB, so a busy one is often empty for much less time than a sleep takes.
const NAP: Duration = Duration::from_millis(1);

/// Says whether a read would now return at once. `None` waits for as long as that takes.
pub fn wait_to_read(file: &File, timeout: Option<Duration>) -> bool {
    let start = Instant::now();
    while is_empty_pipe(file) {
        match start.elapsed() {
            waited if timeout.is_some_and(|timeout| waited >= timeout) => return false,
            waited if waited < NAP => thread::yield_now(),
            _ => thread::sleep(NAP),
        }
    }
    true
}

/// The call fails for a closed pipe and for a console, which are left to the read.
fn is_empty_pipe(file: &File) -> bool {
    let (pipe, mut held) = (file.as_raw_handle(), 0);
    // SAFETY: the handle is open, and the only pointer that is not null is to `held`.
    let is_pipe = unsafe { PeekNamedPipe(pipe, null_mut(), 0, null_mut(), &mut held, null_mut()) };
    is_pipe != 0 && held == 0
}

pub fn wait_to_write(_: &File) {}

pub fn widen_pipe(_: &File) {}
